"""The outline, and nodes in their documents, from files and from live stores."""

import json
import os
import unittest
from pathlib import Path
from typing import Any

from serving import BASE, ServerTest, curl
from servers import BaseX, Settings, Virtuoso
from xrqc_server import XrqcServer

PLAY = (
    '<play xmlns:n="urn:n"><!-- <sp>no</sp> --><?pi <sp>?><cast who="ann"><sp>inner</sp></cast>'
    '<sp a="1 > 0 b=&quot;" b="2" xml:lang="fr">é<!--c-->two<l></l>three</sp><n:sp xml:id="ann" n:b="3">'
    '<sp>deep</sp></n:sp><sp key="bo">last</sp></play>'
)
LONG = "<long>" + "".join(f"<l>{n}{'é' * 40}</l>" for n in range(3000)) + "</long>"
NOTES = f"""@prefix : <http://example.org/> .
<{BASE}play.xml#ann> a :Speech ; :note [ :says "fine" ] .
:bo :likes <{BASE}play.xml#ann> . :bo :likes :tea ."""


class FromFiles(ServerTest):
    server: XrqcServer

    @classmethod
    def sources(cls, folder: Path) -> list[str]:
        return ["--xml", str(folder), "--rdf", str(folder)]

    @classmethod
    def setUpClass(cls) -> None:
        folder = cls.folder({"play.xml": PLAY, "long.xml": LONG, "notes.ttl": NOTES})
        flags = [f"--base={BASE}", "--id-attr=key", "--allow-xquery-filter"]
        cls.server = cls.serve(*cls.sources(folder), *flags)

    def call(self, name: str, *arguments: str) -> Any:
        answer = curl(f"{self.server.address}api/{name}", *arguments)
        self.assertEqual(answer.status, 200, answer.body + self.server.log())
        return json.loads(answer.body)

    def node(self, uri: str) -> Any:
        return self.call("node", "--data-urlencode", f"uri={BASE}{uri}")

    def test_the_outline_counts_paths_predicates_and_classes(self) -> None:
        outline = self.call("outline")
        paths: list[str] = []
        for path in outline["paths"]:
            paths.append(("" if path["parent"] is None else paths[path["parent"]]) + "/" + path["step"])
        counts = {text: path["nodes"] for text, path in zip(paths, outline["paths"])}
        self.assertLessEqual({"/long/l": 3000, "/play/sp": 3, "/play/cast/@who": 1}.items(), counts.items())
        self.assertEqual(outline["documents"], 2)
        self.assertEqual(outline["predicates"][0], {"iri": "http://example.org/likes", "triples": 2})
        self.assertEqual(outline["classes"], [{"iri": "http://example.org/Speech", "triples": 1}])

    def test_each_kind_of_node_is_marked(self) -> None:
        whole = self.node("play.xml")["excerpt"]["node"]
        for fragment, text in {
            "/play": whole,
            "/play/cast/sp": "<sp>inner</sp>",
            "/play/sp/l": "<l></l>",
            "/play/sp/@b": 'b="2"',
            "/play/sp/@xml:lang": 'xml:lang="fr"',
            "/play/sp/text()": "é",
            "/play/sp/text()(3)": "three",
            "/play/sp(2)/sp": "<sp>deep</sp>",
            "ann": '<n:sp xmlns:n="urn:n" xml:id="ann" n:b="3"><sp>deep</sp></n:sp>',
            "ann/@n:b": 'n:b="3"',
            "bo/text()": "last",
        }.items():
            with self.subTest(fragment):
                excerpt = self.node(f"play.xml#{fragment}")["excerpt"]
                self.assertEqual(excerpt["node"], text)
                self.assertEqual(excerpt["before"] + text + excerpt["after"], whole)

    def test_other_iris_have_no_document(self) -> None:
        for uri in ("play.xml#/play/sp(2)", "play.xml#/play/sp(9)", "play.xml#nobody", "absent.xml"):
            self.assertIsNone(self.node(uri)["excerpt"], uri)
        answer = curl(self.server.address + "api/node", "-d", "uri=urn:a b")
        self.assert_refused(answer, 400, "no absolute IRI")

    def test_a_long_document_is_cut_around_the_node(self) -> None:
        for fragment, omits_start in (("/long/l(1501)", True), ("/long", False)):
            excerpt = self.node(f"long.xml#{fragment}")["excerpt"]
            self.assertEqual((excerpt["omitsStart"], excerpt["omitsEnd"]), (omits_start, True))
            self.assertIn(excerpt["before"] + excerpt["node"] + excerpt["after"], LONG)
            self.assertTrue(excerpt["node"].startswith("<l>1500é" if omits_start else "<long>"))

    def test_annotations_go_both_ways_and_through_blank_nodes(self) -> None:
        triples = self.node("play.xml#ann")["triples"]
        names = sorted(predicate["text"].rpartition("/")[2] for _, predicate, _ in triples)
        self.assertEqual(names, ["22-rdf-syntax-ns#type", "likes", "note", "says"])


@unittest.skipIf("XRQC_NO_SERVERS" in os.environ, "it needs servers")
class FromLiveStores(FromFiles):
    @classmethod
    def sources(cls, folder: Path) -> list[str]:
        state = cls.folder({})
        basex, virtuoso = BaseX(state), Virtuoso(state)
        for store in (basex, virtuoso):
            cls.addClassCleanup(store.stop, gently=False)
            store.start(Settings(free_ports=True, quick_start=True, memory_mb=256))
        basex.load(folder, "texts")
        virtuoso.load(folder / "notes.ttl", "urn:notes", BASE)
        return ["--xml", basex.address("texts"), "--rdf", virtuoso.address(), "--graph", "urn:notes"]

    def test_a_flag_allows_code_in_the_store(self) -> None:
        query = "SELECT ?t { XML { /play/sp {val ?t} } XQueryFILTER(starts-with(?t, 'de')) }"
        [[term]] = self.call("preview", "--data-urlencode", f"query={query}")["rows"]
        self.assertEqual(term["text"], "deep")
