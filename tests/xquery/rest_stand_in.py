"""Speaks the documented REST protocol of BaseX 9, BaseX 10 or eXist-db, and runs queries on a real BaseX 9.

Usage: rest_stand_in.py basex9|basex10|exist BASEX_PORT [CERTIFICATE KEY]. It prints its own port, and
ends with its input. The first step of a request's path can name a fault, which spoils the replies to fetches
and to the creation of a database; with "-once" after its name, only one. "narrow" refuses long requests.
"""

import base64
import contextlib
import re
import ssl
import sys
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/lib"))

from basex_session import BaseXError, BaseXSession  # noqa: E402

ENGINE, BASEX_PORT = sys.argv[1], int(sys.argv[2])
BASEX, EXIST = "{http://basex.org/rest}", "{http://exist.sourceforge.net/NS/exist}"
LOGIN = "Basic " + base64.b64encode(b"admin:admin").decode()
NARROW_BYTES = 16_000
REFUSALS = {"error": (500, "The disk is full."), "busy": (429, "Later."), "unavailable": (503, "Later.")}
UNKNOWN = {
    "basex9": r"db:get|db:put|job:",
    "basex10": r"db:open|db:is-raw|db:retrieve|db:store|jobs:|'chop'",
    "exist": r"\b(db|index|jobs?|user|update):[a-z]",
}
AS_BASEX_9 = [
    (r"db:get\(", "db:open("),
    (r"db:get-binary\(", "db:retrieve("),
    (r'db:put-binary\(("[^"]*"), (".*"), ("[^"]*")\)', r"db:store(\1, \3, \2)"),
    (r"job:remove", "jobs:stop"),
    (r"job:", "jobs:"),
    (r"'stripws'", "'chop'"),
]


def evaluate(query: str, parameters: dict[str, str]) -> str:
    if unknown := re.search(UNKNOWN[ENGINE], query):
        raise BaseXError(f"Stopped at ., 1/1:\n[XPST0017] Unknown function: {unknown[0]}.")
    for pattern, replacement in AS_BASEX_9 if ENGINE == "basex10" else []:
        query = re.sub(pattern, replacement, query)
    with contextlib.closing(BaseXSession(BASEX_PORT)) as session:
        session.execute("SET SERIALIZER " + ",".join(f"{name}={value}" for name, value in parameters.items()))
        return session.execute("XQUERY " + query)


def settings(request: ElementTree.Element, tag: str) -> dict[str, str]:
    return {each.attrib["name"]: each.attrib["value"] for each in request.iter(tag)}


def answer_as_exist(request: ElementTree.Element) -> str:
    """By default: ten items, wrapped. Between items there is a space, whatever the query declares."""
    query = re.sub(r"declare option output:item-separator [^;]*;", "", request.findtext(EXIST + "text", ""))
    items = evaluate(query, {"method": "text", "item-separator": "\ue000"}).split("\ue000")
    start, most = int(request.get("start", "1")) - 1, int(request.get("max", "10"))
    text = " ".join(items[start:start + most] if most > 0 else items[start:])
    if settings(request, EXIST + "property").get("method") != "text":
        text = escape(text)
    return text if request.get("wrap") == "no" else f"<exist:result>{text}</exist:result>"


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    strikes: Counter[str] = Counter()

    def log_message(self, format: str, *arguments: object) -> None:
        pass

    def reply(self, status: int, text: str, kind: str = "text/plain", cut: bool = False) -> None:
        body = text.encode()
        self.send_response(status)
        if status == 401:
            self.send_header("WWW-Authenticate", 'Basic realm="BaseX"')
        if status in (429, 503):
            self.send_header("Retry-After", "0")
        self.send_header("Content-Type", kind + "; charset=UTF-8")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:-40] if cut else body)
        self.close_connection = cut

    def flood(self) -> None:
        self.send_response(200)
        self.send_header("Connection", "close")
        self.end_headers()
        with contextlib.suppress(OSError):
            while True:
                self.wfile.write(b"x" * 65536)

    def fault_for(self, query: str) -> str:
        if "local:row" not in query and "db:create" not in query:
            return ""
        fault = self.path.split("/")[1]
        self.strikes[fault] += 1
        return fault.removesuffix("-once") if self.strikes[fault] == 1 else fault

    def fail_unasked(self, fault: str) -> bool:
        """False unless it is one of the faults that need no output of the query."""
        if fault == "page":
            self.reply(200, "<html><body>Please log in</body></html>", "text/html")
        elif fault in REFUSALS:
            self.reply(*REFUSALS[fault])
        elif fault == "endless":
            self.flood()
        elif fault in ("dropped", "stall"):
            self.close_connection = fault == "dropped"
        else:
            return False
        return True

    def spoil(self, fault: str, text: str) -> None:
        first_row = text.partition("\n")[0] + "\n"
        if fault == "short":
            self.reply(200, first_row)
        elif fault == "late-error":
            self.reply(200, first_row + "Stopped at ., 1/1:\n[basex:memory] Out of main memory.\n")
        else:
            self.reply(200, text, cut=fault == "cut")

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        if self.path.startswith("/narrow/") and len(body) > NARROW_BYTES:
            return self.reply(413, "Too large.")
        request = ElementTree.fromstring(body)
        is_known, is_exist = self.headers["Authorization"] == LOGIN, ENGINE == "exist"
        if request.tag != (EXIST if is_exist else BASEX) + "query" or not self.path.endswith(
            "/rest/db" if is_exist else "/rest"
        ):
            return self.reply(404, "Not found.")
        if not is_known and not is_exist:
            return self.reply(401, "Access denied.")
        query = "".join(request.itertext())
        if self.fail_unasked(fault := self.fault_for(query)):
            return
        if not is_known:  # A guest is not challenged, and may read nothing here.
            for text in request.iter(EXIST + "text"):
                text.text = re.sub(r'collection\("[^"]*"\)', "()", query)
        try:
            output = answer_as_exist(request) if is_exist else evaluate(
                query, settings(request, BASEX + "parameter")
            )
        except BaseXError as error:
            return self.reply(400, str(error))
        self.spoil(fault, output)


server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
if len(sys.argv) > 3:
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(sys.argv[3], sys.argv[4])
    server.socket = tls.wrap_socket(server.socket, server_side=True)
threading.Thread(target=server.serve_forever, daemon=True).start()
print(server.server_port, flush=True)
sys.stdin.read()
