"""Stands before the REST API of a real XML server, and spoils its replies.

Usage: rest_proxy.py SERVER_PORT [CERTIFICATE KEY]. It prints its own port, and ends with its input. The
first step of a request's path names a fault, which spoils the replies to fetches and to the creation of a
database; with "-once" after its name, only one. "narrow" refuses long requests, and "sound" spoils nothing.
"""

import contextlib
import ssl
import sys
import threading
from collections import Counter
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

SERVER_PORT = int(sys.argv[1])
NARROW_BYTES = 16_000
REFUSALS = {"error": (500, "The disk is full."), "busy": (429, "Later."), "unavailable": (503, "Later.")}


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
        if self.fail_unasked(fault := self.fault_for(body.decode())):
            return
        headers = {name: value for name, value in self.headers.items() if name != "Expect"}
        with contextlib.closing(HTTPConnection("127.0.0.1", SERVER_PORT)) as connection:
            connection.request("POST", "/" + self.path.split("/", 2)[2], body, headers)
            answer = connection.getresponse()
            output = answer.read().decode()
        if answer.status != 200:
            return self.reply(answer.status, output)
        self.spoil(fault, output)


server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
if len(sys.argv) > 2:
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(sys.argv[2], sys.argv[3])
    server.socket = tls.wrap_socket(server.socket, server_side=True)
threading.Thread(target=server.serve_forever, daemon=True).start()
print(server.server_port, flush=True)
sys.stdin.read()
