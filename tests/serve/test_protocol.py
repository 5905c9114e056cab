"""The SPARQL Protocol, as curl and SPARQLWrapper speak it."""

import json
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import rdflib
import rdflib.compare
import SPARQLWrapper  # type: ignore[import]
from serving import BASE, CAMPAIGN, CAMPAIGN_FLAGS, ENDLESS, FIGURE, XRQC, ServerTest, ask, curl, numbers
from xrqc_server import XrqcServer

TSV = ("-H", "Accept: text/tab-separated-values")
RDF_XML = ("-H", "Accept: application/rdf+xml")
GRAPH = r"""CONSTRUCT { ?s ?p ?o . ?s <urn:x:1a> "<&\"\r\n é"@fr, "" } WHERE { ?s ?p ?o }"""


def run(query: str, *flags: str) -> str:
    return subprocess.check_output([XRQC, "run", "-e", query, *CAMPAIGN_FLAGS, *flags]).decode()


def listeners_of(process: int) -> list[str]:
    """The IPv4 addresses on which the process listens."""
    own = {str(link.readlink()) for link in Path(f"/proc/{process}/fd").iterdir() if link.exists()}
    sockets = [line.split() for line in Path(f"/proc/{process}/net/tcp").read_text().splitlines()[1:]]
    listening = [fields[1] for fields in sockets if fields[3] == "0A" and f"socket:[{fields[9]}]" in own]
    return [socket.inet_ntoa(int(address[:8], 16).to_bytes(4, sys.byteorder)) for address in listening]


class Protocol(ServerTest):
    server: XrqcServer

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = cls.serve(*CAMPAIGN_FLAGS)

    def test_the_parameters_choose_the_dataset(self) -> None:
        graph = BASE + "annotations.ttl"
        default, named = "ASK FROM <urn:none> { ?s ?p ?o }", "ASK { GRAPH ?g { ?s ?p ?o } }"
        for query, parameters, holds in [
            (default, f"default-graph-uri=urn:other&default-graph-uri={graph}", True),
            (default, f"named-graph-uri={graph}", False),
            (named, f"named-graph-uri={graph}", True),
            (named, f"default-graph-uri={graph}", False),
            (named, "default-graph-uri=", True),
        ]:
            with self.subTest(query=query, parameters=parameters):
                self.assertEqual(json.loads(ask(self.server, query, "-d", parameters).body)["boolean"], holds)

    def test_every_form_of_request_gives_the_answer(self) -> None:
        form = ["--data-urlencode", f"query={FIGURE}"]
        direct = ["--data-binary", FIGURE, "-H", "Content-Type: application/sparql-query; charset=UTF-8"]
        for arguments in (
            form,
            [*form, "-G"],
            [*form, "--http1.0"],
            [*form, "-d", "strategy=rdf-xml-xpath-pr"],
            [*form, "-G", "-d", "padding=" + "x" * 100_000],
            direct,
            [*direct, "-H", "Transfer-Encoding: chunked"],
            [*direct, "-H", "Expect: 100-continue", "--expect100-timeout", "200"],
        ):
            with self.subTest(arguments[-1][:40]):
                self.assertEqual(curl(self.server.endpoint, *TSV, *arguments).body, run(FIGURE))

    def test_content_is_negotiated(self) -> None:
        for query, accept, media_type, name in (
            (FIGURE, "", "application/sparql-results+json", "json"),
            (FIGURE, "*/*", "application/sparql-results+json", "json"),
            (FIGURE, "application/sparql-results+xml", "application/sparql-results+xml", "xml"),
            (FIGURE, "*/*, TEXT/CSV", "text/csv", "csv"),
            (FIGURE, "application/json;q=0.2, text/csv; q=0.9", "text/csv", "csv"),
            (FIGURE, "text/tab-separated-values;q=0, text/*", "text/csv", "csv"),
            ("ASK { XML { //h2 } }", "application/json", "application/json", "json"),
            (GRAPH, "*/*", "text/turtle", "ttl"),
            (GRAPH, "application/n-triples", "application/n-triples", "nt"),
        ):
            with self.subTest(accept):
                answer = ask(self.server, query, "-H", f"Accept: {accept}")
                self.assertEqual((answer.media_type, answer.body), (media_type, run(query, "--format", name)))

    def test_bad_requests_are_told_why(self) -> None:
        query = ["-d", "query=ASK{}"]
        for arguments, status, words in (
            (["-d", "query=SELECT * { XML { //a {url ?a} } }"], 400, "1:23: error: unknown binding 'url'"),
            (["-d", "query=%FF"], 400, "error"),
            (["-d", "query=%F"], 400, "%25"),
            (["-G"], 400, "'query' is missing"),
            ([*query, *query], 400, "more than once"),
            ([*query, "-d", "strategy=guess"], 400, "no strategy 'guess'"),
            (["-d", "update=CLEAR ALL"], 400, "read-only"),
            (["-d", "CLEAR ALL", "-H", "Content-Type: application/sparql-update"], 400, "read-only"),
            (["-d", "query=CONSTRUCT { XML { <a/> } } WHERE {}"], 400, "XML trees"),
            (["-d", "query=CONSTRUCT { <a> <urn:1> 1 } {}", *RDF_XML], 400, "predicate <urn:1>"),
            (["-d", f"query=ASK {{ SERVICE <{self.server.endpoint}> {{}} }}"], 403, "--allow-service"),
            (["-d", "query=ASK { FILTER EXISTS { XQueryFILTER(true()) } }"], 403, "--allow-xquery-filter"),
            (["-X", "DELETE"], 405, "read-only"),
            ([*query, "-H", "Accept: image/png"], 406, "text/csv"),
            ([*query, "-H", "Content-Length: 100000000"], 413, "8 MiB"),
            ([*query, "-H", "Content-Type: text/plain"], 415, "application/sparql-query"),
            (["-X", "NO METHOD"], 400, "no HTTP request"),
        ):
            with self.subTest(arguments):
                self.assert_refused(curl(self.server.endpoint, *arguments), status, words)
        self.assert_refused(curl(self.server.address + "CMakeLists.txt"), 404, "/sparql")

    def test_requests_may_follow_each_other_without_waiting(self) -> None:
        request = "{} /sparql?query=ASK%7B%7D HTTP/1.1\r\nEmpty:\r\nHost: localhost\r\n{}\r\n"
        requests = request.format("HEAD", "") + request.format("GET", "Connection: close\r\n")
        with socket.create_connection(("127.0.0.1", self.server.port), 60) as client:
            client.sendall(requests.encode())
            replies = client.makefile().read()
        self.assertEqual((replies.count("HTTP/1.1 200 OK"), replies.count("boolean")), (2, 1))

    def converse(self, *pieces: bytes) -> str:
        """What the server replies until it closes the connection."""
        with socket.create_connection(("127.0.0.1", self.server.port), 60) as client:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for piece in pieces:
                client.sendall(piece)
                time.sleep(0.002)
            return client.makefile().read()

    def test_requests_may_arrive_in_any_pieces(self) -> None:
        post = b"POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/sparql-query\r\n"
        # A trailer is no header, and a line break may stand between requests.
        chunks = b"3;a=b\r\nASK\r\n2\r\n{}\r\n0\r\nOrigin: null\r\n\r\n"
        requests = (post + b"Transfer-Encoding: chunked\r\n\r\n" + chunks
                    + post + b"Content-Length: 5\r\n\r\nASK{}\r\n"
                    + b"GET /sparql?query=ASK{} HTTP/1.0\r\n\r\n")
        for size in (1, 2, 7, len(requests)):
            with self.subTest(size):
                replies = self.converse(*(requests[at:at + size] for at in range(0, len(requests), size)))
                self.assertEqual((replies.count("HTTP/1.1 200 OK"), replies.count("boolean")), (3, 3))

    def test_malformed_and_huge_requests_end_the_connection(self) -> None:
        post = b"POST /sparql HTTP/1.1\r\nHost: localhost\r\n"
        chunked = post + b"Transfer-Encoding: chunked\r\n\r\n"
        filler = b"Filler: " + b"x" * 50_000 + b"\r\n"
        for name, request, status in (
            ("version", b"GET / HTTP/3.0\r\n\r\n", 400),
            ("two lengths", post + b"Content-Length: 1\r\nContent-Length: 2\r\n\r\nab", 400),
            ("length and chunks", post + b"Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n", 400),
            ("coding", post + b"Transfer-Encoding: gzip\r\n\r\n", 400),
            ("chunk size", chunked + b"x\r\n\r\n", 400),
            ("chunks", chunked + (b"100000\r\n" + b"x" * 0x100000 + b"\r\n") * 9, 413),
            ("chunk line", chunked + b"1;" + b"x" * 300_000, 431),
            ("address", b"GET /" + b"x" * 300_000, 431),
            ("header", post + b"Filler: " + b"x" * 70_000 + b"\r\n\r\n", 431),
            ("headers", post + filler * 6 + b"\r\n", 431),
        ):
            with self.subTest(name):
                reply = self.converse(request)
                self.assertEqual((reply.split()[1], reply.count("HTTP/1.1 ")), (str(status), 1), reply)

    def test_bytes_that_are_not_utf8_do_not_break_json(self) -> None:
        example = self.folder({}) / os.fsdecode(b"caf\xe9.xrq")
        example.write_text("ASK {}")
        setup = curl(self.serve(*CAMPAIGN_FLAGS, f"--example={example}").address + "api/setup")
        self.assertEqual(json.loads(setup.body)["examples"][0]["name"], "caf\ufffd.xrq")

    def test_a_long_warning_is_cut_between_characters(self) -> None:
        server = self.serve("--rdf", str(CAMPAIGN), "--allow-service")
        silent = f"SERVICE SILENT <{server.address}{'é' * 900}> {{ ?s ?p ?o }}"
        warning = ask(server, f"ASK {{ {silent} }}").headers["xrqc-warning"]
        self.assertLessEqual(len(warning), 500)
        self.assertRegex(json.loads(warning), r"/é{50,}\.\.\.$")

    def test_sparqlwrapper_works_unchanged(self) -> None:
        client = SPARQLWrapper.SPARQLWrapper(self.server.endpoint)
        client.setQuery(FIGURE)
        self.assertEqual(len(client.queryAndConvert().getElementsByTagName("result")), 1)
        client.setReturnFormat(SPARQLWrapper.JSON)
        for method, body in (("GET", "urlencoded"), ("POST", "urlencoded"), ("POST", "postdirectly")):
            client.setMethod(method)
            client.setRequestMethod(body)
            [row] = client.queryAndConvert()["results"]["bindings"]
            self.assertEqual(row["author"], {"type": "uri", "value": "http://example.org/Charlie"})
        client.setQuery("SELECT ?x { ?x }")
        self.assertRaises(SPARQLWrapper.SPARQLExceptions.QueryBadFormed, client.query)

    def test_sparqlwrapper_gets_a_graph_as_rdf_xml(self) -> None:
        client = SPARQLWrapper.SPARQLWrapper(self.server.endpoint)
        client.setQuery(GRAPH)
        graph = rdflib.Graph().parse(data=client.query().response.read(), format="xml")
        self.assertGreater(len(graph), 20)
        turtle = rdflib.Graph().parse(data=run(GRAPH))
        self.assertTrue(rdflib.compare.isomorphic(graph, turtle))  # type: ignore[no-untyped-call]

    def test_clients_at_once_get_their_own_answers(self) -> None:
        def echo(number: int) -> str:
            query = f"SELECT ({number} AS ?n) {{ XML {{ /blog }} }}"
            return ask(self.server, query, "-H", "Accept: text/csv").body

        with ThreadPoolExecutor(32) as pool:
            self.assertEqual(list(pool.map(echo, range(64))), [f"n\r\n{n}\r\n" for n in range(64)])

    def test_other_names_and_sites_are_refused(self) -> None:
        for header, status in (
            ("Host: localhost:80", 200),
            ("Host: [::1]:80", 200),
            ("Host: example.org", 403),
            ("Host: localhost.example.org", 403),
            ("Host:", 400),
            (f"Origin: {self.server.address[:-1]}", 200),
            ("Origin: http://127.0.0.1", 403),
            ("Origin: null", 403),
            ("Sec-Fetch-Site: same-origin", 200),
            ("Sec-Fetch-Site: same-site", 403),
            ("Sec-Fetch-Site: cross-site", 403),
        ):
            for path in ("sparql", "api/preview"):
                with self.subTest(header, path=path):
                    answer = curl(self.server.address + path, "-d", "query=ASK{}", "-H", header)
                    self.assertEqual(answer.status, status)
                    self.assertNotIn("access-control-allow-origin", answer.headers)
                    self.assertIn("default-src 'none'", answer.headers["content-security-policy"])

    def test_flags_allow_names_sites_and_service(self) -> None:
        site = "https://pages.example.org"
        allowances = ["--allow-host=example.org", f"--allow-origin={site}", "--allow-service"]
        server = self.serve(*CAMPAIGN_FLAGS, *allowances)
        answer = ask(server, "ASK {}", "-H", "Host: example.org", "-H", f"Origin: {site}")
        self.assertEqual((answer.status, answer.headers["access-control-allow-origin"]), (200, site))
        preflight = curl(server.endpoint, "-X", "OPTIONS", "-H", f"Origin: {site}")
        self.assertIn("Content-Type", preflight.headers["access-control-allow-headers"])
        self.assertEqual(ask(server, "ASK {}", "-H", "Origin: https://example.com").status, 403)
        remote = f"SELECT ?o {{ SERVICE <{self.server.endpoint}> {{ ?s </workedWith> ?o }} }}"
        self.assertEqual(ask(server, remote, *TSV).body, "?o\n<http://example.org/Bob>\n")

    def test_it_listens_on_the_loopback_address_or_where_it_is_told(self) -> None:
        command = [XRQC, "serve", *CAMPAIGN_FLAGS, "--port", "0", "--host", "127.0.0.2"]
        other = self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        self.addCleanup(other.terminate)
        assert other.stdout
        address = other.stdout.readline().split()[1]
        self.assertEqual(curl(address).status, 200)
        self.assertEqual(listeners_of(other.pid), ["127.0.0.2"])
        self.assertEqual(listeners_of(self.server.process.pid), ["127.0.0.1"])

    def test_files_are_read_once_and_csv_is_guarded_unless_raw(self) -> None:
        folder = self.folder({"a.xml": "<a>=A1</a>"})
        guarded, raw = self.serve("--xml", str(folder)), self.serve("--xml", str(folder), "--raw-csv")
        (folder / "a.xml").unlink()
        for server, cell in ((guarded, "'=A1"), (raw, "=A1")):
            answer = ask(server, "SELECT ?a { XML { /a {val ?a} } }", "-H", "Accept: text/csv")
            self.assertEqual(answer.body, f"a\r\n{cell}\r\n")

    def test_an_example_may_be_saved_in_any_way(self) -> None:
        example = self.folder({}) / "a.xrq"
        example.write_bytes("# é\r\nASK {}".encode("utf-16"))
        setup = curl(self.serve(*CAMPAIGN_FLAGS, f"--example={example}").address + "api/setup")
        self.assertEqual(json.loads(setup.body)["examples"], [{"name": "a.xrq", "query": "# é\nASK {}"}])

    def test_the_warnings_of_a_run_reach_its_client_alone(self) -> None:
        server = self.serve("--rdf", str(CAMPAIGN), "--allow-service")
        silent = f"SERVICE SILENT <{self.server.address}é> {{ ?s ?p ?o }}"
        answer = ask(server, f"ASK {{ {silent} }}")
        self.assertRegex(json.loads(answer.headers["xrqc-warning"]), "^SERVICE SILENT failed.*/é")
        self.assertIn("SERVICE SILENT failed", server.log())
        self.assertNotIn("xrqc-warning", ask(server, "ASK {}").headers)
        doubtful = ask(server, "ASK { FILTER (BOUND(?z)) }")
        self.assertRegex(doubtful.headers["xrqc-warning"], r'^"line 1: .*\?z')

        # An EXISTS, unlike a branch that is only a SERVICE, is not started ahead of its turn.
        branches = f"{{ {numbers(200, 'a', 'b')} }} UNION {{ FILTER EXISTS {{ {silent} }} }}"
        late = ask(server, f"SELECT * {{ {branches} }}", "--raw")
        self.assertRegex(late.body[-1000:], r'\r\n0\r\nXRQC-Warning: "SERVICE SILENT failed.*"\r\n\r\n$')

    def test_a_taken_port_is_bad_usage(self) -> None:
        command = [XRQC, "serve", *CAMPAIGN_FLAGS, "--port", str(self.server.port)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        self.assertEqual(done.returncode, 2)
        self.assertIn("cannot listen on 127.0.0.1", done.stderr)


class Limits(ServerTest):
    def await_that(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.05)

    def keep_busy(self, server: XrqcServer) -> socket.socket:
        start = server.processor_seconds()
        client = self.enterContext(socket.create_connection(("127.0.0.1", server.port)))
        client.sendall(
            "POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/sparql-query\r\n"
            f"Content-Length: {len(ENDLESS)}\r\n\r\n{ENDLESS}".encode()
        )
        self.await_that(lambda: server.processor_seconds() > start + 0.3)
        return client

    def test_each_query_has_its_own_time(self) -> None:
        server = self.serve(*CAMPAIGN_FLAGS, "--timeout", "0.2")
        self.assert_refused(ask(server, ENDLESS), 503, "time ran out")
        self.await_that(lambda: ask(server, "ASK {}").status == 200)

    def test_each_query_has_its_own_memory(self) -> None:
        server = self.serve(*CAMPAIGN_FLAGS, "--max-memory", "1M")
        self.assert_refused(ask(server, f"SELECT * {{ {numbers(99, *'abc')} }} ORDER BY ?b"), 503, "1 MiB")
        self.assertEqual(ask(server, FIGURE).status, 200)

    def test_a_query_stops_when_its_client_leaves(self) -> None:
        server = self.serve(*CAMPAIGN_FLAGS, "--max-queries", "1", "--timeout", "1000")
        client = self.keep_busy(server)
        self.assertEqual(ask(server, FIGURE, "-m", "0.3").status, 0, "it must wait for its turn")
        client.close()
        self.assertEqual(ask(server, FIGURE).status, 200)

    def test_a_signal_ends_the_server_and_its_queries(self) -> None:
        server = self.serve(*CAMPAIGN_FLAGS, "--timeout", "1000")
        self.keep_busy(server)
        server.process.terminate()
        self.assertEqual(server.process.wait(60), 0)

    def test_a_late_failure_never_looks_like_an_answer(self) -> None:
        rows = "".join(f'<urn:s{n}> <urn:p> "{n:04} {"x" * 1000}" .\n' for n in range(3000))
        folder = self.folder({"rows.nt": rows + '<urn:last> <urn:p> "\\u0001 is no XML character" .'})
        server = self.serve("--rdf", str(folder))
        query, xml = "SELECT ?o { ?s ?p ?o } ORDER BY DESC(?o)", "Accept: application/sparql-results+xml"
        whole = ask(server, query)
        self.assertEqual((whole.curl_status, whole.headers["transfer-encoding"]), (0, "chunked"))
        self.assertEqual(len(json.loads(whole.body)["results"]["bindings"]), 3001)
        broken = ask(server, query, "-H", xml)
        self.assertEqual((broken.status, broken.curl_status), (200, 18), "18 is curl's partial transfer")
        self.assertIn("an answer broke off: XML cannot hold", server.log())
        self.assertGreaterEqual(ask(server, query, "-H", xml, "--http1.0").status, 400)

    def test_a_failing_store_is_named_in_the_log_alone(self) -> None:
        store = self.serve("--rdf", str(CAMPAIGN), "--base", BASE)
        server = self.serve("--rdf", store.address.replace("//", "//reader:secret@") + "missing")
        answer = ask(server, "ASK { ?s <urn:p> ?o }")
        self.assertEqual(answer.status, 503)
        self.assertEqual(answer.body, "a store failed; the server's log has the cause\n")
        self.assertIn(f"127.0.0.1:{store.port}", server.log())
        self.assertNotIn("secret", server.log())
