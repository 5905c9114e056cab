"""What the other tests assume of scripts/stores. XRQC_ALL_SERVERS=1 adds the servers that Maven fetches."""

import contextlib
import json
import os
import sys
import tempfile
import unittest
import urllib.request
from pathlib import Path
from urllib.parse import urlencode

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts/lib"))

from servers import BaseX, Server, Settings, XmlServer, all_servers  # noqa: E402

LOOPBACK = {"0100007F", "0000000000000000FFFF00000100007F"}  # As /proc/net writes 127.0.0.1.


def local_addresses(pid: int) -> set[str]:
    """Of all the process's TCP and UDP sockets, whether they listen or call."""
    held = set()
    for descriptor in Path(f"/proc/{pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            held.add(os.readlink(descriptor))
    rows = [line.split() for table in Path("/proc/net").glob("[tu][cd]p*") if table.name[3:] in ("", "6")
            for line in table.read_text().splitlines()[1:]]
    return {row[1].partition(":")[0] for row in rows if f"socket:[{row[9]}]" in held}


def get(address: str, accept: str = "*/*", **parameters: str) -> str:
    request = urllib.request.Request(f"{address}?{urlencode(parameters)}", headers={"Accept": accept})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as reply:
        return str(reply.read().decode())


def texts(server: Server, database: str) -> str:
    query = "string-join(sort(collection('{}') ! string()), '|')"
    if isinstance(server, BaseX):
        return server.execute("XQUERY " + query.format(database))
    return get(f"http://127.0.0.1:{server.ports[0]}/exist/rest/db",
               _query=query.format("/db/" + database), _wrap="no")


def triples(server: Server, graph: str) -> list[list[str]]:
    query = f"SELECT * {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"
    reply = json.loads(get(server.flags()[1], "application/sparql-results+json", query=query))
    return [[row[name]["value"] for name in "spo"] for row in reply["results"]["bindings"]]


class ServersTest(unittest.TestCase):
    def write(self, name: str, text: str) -> Path:
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")
        return file

    def check_xml_loader(self, server: Server) -> None:
        old = self.write("old.xml", "<a>old</a>")
        self.write("new/a.xml", "<a><b>hi</b> <b> there </b></a>")
        self.write("new/sub folder/ü.mei", "<a>ü</a>")
        self.write("new/notes.txt", "no XML")
        for source, name in [(old, "kept"), (old, "replaced"), (self.folder / "new", "replaced")]:
            server.load(source, name)
        self.assertEqual(texts(server, "kept"), "old")
        self.assertEqual(texts(server, "replaced"), "hi  there |ü")

    def check_rdf_loader(self, server: Server) -> None:
        old, new = self.write("old.ttl", '<s> <p> "old" .'), self.write("new.ttl", '<#s> <p> "ü" .')
        for source, name in [(old, "urn:kept"), (old, "urn:replaced"), (new, "urn:replaced")]:
            server.load(source, name, "http://example.org/x")
        self.assertEqual(triples(server, "urn:kept"),
                         [["http://example.org/s", "http://example.org/p", "old"]])
        self.assertEqual(triples(server, "urn:replaced"),
                         [["http://example.org/x#s", "http://example.org/p", "ü"]])

    def test_each_server_loads_and_stays_on_loopback(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for server in all_servers(self.folder).values():
            if server.needs_maven and os.environ.get("XRQC_ALL_SERVERS") != "1":
                continue
            with self.subTest(server.name), contextlib.ExitStack() as running:
                running.callback(server.stop, gently=False)
                server.start(Settings(free_ports=True, quick_start=True, memory_mb=256))
                (self.check_xml_loader if isinstance(server, XmlServer) else self.check_rdf_loader)(server)
                addresses = local_addresses(server.running_pid() or 0)
                self.assertTrue(addresses)
                self.assertLessEqual(addresses, LOOPBACK)
