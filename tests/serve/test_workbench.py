"""The workbench in headless Chromium. With SCREENSHOTS=FOLDER, it saves a picture of each view."""

import json
import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.wait import WebDriverWait
from serving import BASE, CAMPAIGN, CAMPAIGN_FLAGS, ENDLESS, FIGURE, ServerTest, numbers
from xrqc_server import XrqcServer

MARKUP = "<img src=icon.svg><b>bold</b>"
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1440,1040"
)


class Workbench(ServerTest):
    server: XrqcServer
    browser: Any
    downloads: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = cls.serve(*CAMPAIGN_FLAGS, f"--example={CAMPAIGN}/figure2.xrq", "--max-queries=1")
        cls.downloads = cls.folder({})
        options: Any = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.add_experimental_option("prefs", {"download.default_directory": str(cls.downloads)})
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver") or ""), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def setUp(self) -> None:
        self.browser.get(self.server.address)
        self.await_text("#summary", "3 documents")

    def tearDown(self) -> None:
        """A breach of the Content-Security-Policy is logged too."""
        log = self.browser.get_log("browser")
        self.assertEqual([line for line in log if line["source"] != "network"], [])

    def texts(self, selector: str) -> list[str]:
        script = "return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)"
        return list(self.browser.execute_script(script, selector))

    def await_that(self, condition: Callable[[], object], what: str) -> None:
        wait: Any = WebDriverWait(self.browser, 40, 0.05)
        wait.until(lambda _: condition(), what)

    def await_text(self, selector: str, words: str) -> None:
        self.await_that(lambda: any(words in text for text in self.texts(selector)), f"{selector}: {words}")

    def find(self, selector: str, words: str = "") -> WebElement:
        self.await_text(selector, words)
        script = """const [selector, words] = arguments;
            return [...document.querySelectorAll(selector)].find((n) => n.textContent.includes(words))"""
        found: WebElement = self.browser.execute_script(script, selector, words)
        return found

    def write(self, query: str) -> None:
        script = "document.querySelector('.CodeMirror').CodeMirror.setValue(arguments[0])"
        self.browser.execute_script(script, query)

    def run_query(self, query: str) -> None:
        self.write(query)
        self.find("#run").click()

    def picture(self, name: str) -> None:
        if folder := os.environ.get("SCREENSHOTS"):
            self.browser.save_screenshot(f"{folder}/{name}.png")

    def test_an_example_is_highlighted_answered_and_explained(self) -> None:
        self.find("#examples button", "figure2.xrq").click()
        self.await_text("#status", "1 row")
        self.assertEqual(self.texts("#view th"), ["?post", "?author"])
        self.assertEqual(self.texts("#view td")[1], ":Charlie")
        for style, word in {"keyword": "XML", "tag": "h2", "builtin": "cont", "atom": ":authorOf"}.items():
            self.assertIn(word, self.texts(f"#editor .cm-{style}"))

        self.find("#tab-plan").click()
        self.await_text(".operator.rdf", "fetch rdf")
        self.assertEqual(self.texts(".rows.actual b")[0], "1")
        self.assertEqual(len(self.texts(".rows.estimated")), len(self.texts(".operator")))
        self.picture("plan")

        self.find("#tab-queries").click()
        self.await_text(".pane:first-child", "microblog")
        self.await_text(".pane:last-child", "authorOf")
        before = self.texts("#view")
        self.find("#strategy option", "xml-rdf").click()
        self.await_text(".pane:last-child", "VALUES")
        self.assertNotEqual(self.texts("#view"), before)
        self.picture("queries")

    def test_the_general_examples_have_answers(self) -> None:
        for name in self.texts("#examples button")[1:]:
            self.find("#examples button", name).click()
            self.await_text("#status", " ms")
            self.assertTrue(self.texts("#view td, #view .cm-tag"), name)
        self.assertEqual(self.texts("#downloads button"), ["trees.xml", "triples.ttl"])

    def test_a_node_opens_in_its_document_with_its_annotations(self) -> None:
        self.run_query(FIGURE.replace("?post ?author", "?author ?body ?post").strip())
        self.find("#view .iri", "microblog.xml#").click()
        self.await_text("#node td", "rdfs:seeAlso")
        self.assertEqual(self.texts("#node mark"), ["<body>Visiting Iowa today</body>"])
        self.picture("workbench")
        self.find("#node .iri", "newspaper.xml#").click()
        self.await_text("#node mark", "a stop in Iowa")

    def test_errors_are_marked_in_place(self) -> None:
        self.write('SELECT * {\n  BIND("𝄞" AS ?c) XML { //a {url ?a} }\n}')
        self.await_text("#diagnostics", "did you mean 'uri'?")
        self.assertEqual(self.texts(".marked-error"), ["url"])
        self.find("body").send_keys(Keys.CONTROL, Keys.ENTER)
        self.await_text(".failure", "2:30: error")
        self.picture("error")
        self.write("ASK {}")
        self.await_that(lambda: not self.texts(".marked-error, #diagnostics li"), "the mark goes")

    def test_an_empty_answer_explains_itself(self) -> None:
        for form in ("SELECT ?t", "CONSTRUCT { <urn:s> <urn:p> ?t }"):
            self.run_query(form + " { XML { //blogtitel {val ?t} } }")
            self.await_text("#status", "0 rows" if form == "SELECT ?t" else "Nothing constructed")
            self.await_text(".reason", "did you mean 'blogtitle'?")
        self.picture("empty")

    def test_a_warning_stays_with_its_query(self) -> None:
        self.browser.get(self.serve("--xml", str(CAMPAIGN)).address)
        self.await_text("#summary", "3 documents")
        self.run_query("SELECT ?t { XML { //h2 {val ?t} } OPTIONAL { ?s ?p ?t } }")
        self.await_text("#warnings li", "no triples are given; add --rdf")
        self.picture("warning")
        self.find("#tab-plan").click()
        self.await_text(".operator", "fetch xml")
        self.assertEqual(len(self.texts("#warnings li")), 1)
        self.run_query("ASK {}")
        self.assertEqual(self.texts("#warnings li"), [])

    def test_the_outline_starts_queries(self) -> None:
        for entry, cell in {"blogtitle": "campaign", "workedWith": "Alice", "Story": "newspaper"}.items():
            self.find("#outline .entry", entry).click()
            self.await_text("#view td", cell)

    def test_namesakes_are_told_apart_and_blank_nodes_kept_together(self) -> None:
        notes = "<s> <a/is> [ <says> 1 ] ; <b/is> [ <says> 2 ] ."
        self.browser.get(self.serve("--rdf", str(self.folder({"a.ttl": notes})), "--base", BASE).address)
        self.find("#outline .entry", "is (a)").click()
        self.assertCountEqual(self.texts("#outline code"), ["says", "is (a)", "is (b)"])
        self.find("#view .iri", "/s").click()
        self.await_text("#node td", "says")
        self.assertEqual(self.texts("#node td:nth-child(2)"), ["…/is", "…/says", "…/is", "…/says"])

    def test_a_download_has_the_rows_that_the_table_leaves_out(self) -> None:
        self.run_query(f"SELECT * {{ {numbers(40, 'a', 'b')} }}")
        self.await_text("#status", "First 1,000 rows")
        self.assertEqual(self.texts(".reason"), [])
        self.find("#downloads button", "JSON").click()
        file = self.downloads / "answer.json"
        self.await_that(lambda: file.exists() and file.stat().st_size, "the download")
        self.assertEqual(len(json.loads(file.read_text())["results"]["bindings"]), 1600)

    def test_stop_frees_the_server(self) -> None:
        self.run_query(ENDLESS)
        self.find("#stop").click()
        self.await_text("#status", "Stopped")
        self.run_query("ASK { XML { //h2 } }")
        self.await_text(".verdict", "Yes")

    def test_data_stays_text(self) -> None:
        folder = self.folder(
            {
                "page.xml": '<p xml:lang="en"><b>bold</b><img src="icon.svg"/></p>',
                "notes.ttl": f'<page.xml#/p> <urn:says> "{MARKUP}", <javascript:void(0)> .',
            }
        )
        self.browser.get(self.serve("--xml", str(folder), "--rdf", str(folder), "--base", BASE).address)
        self.find("#outline .entry", "@lang").click()
        self.await_text("#view td", "page.xml#/p/@xml:lang")
        self.run_query("SELECT * { ?node ?p ?o XML { ?node {cont ?xml} } }")
        self.await_text("#view td", MARKUP)
        self.find("#view .iri", "page.xml#/p").click()
        self.await_text("#node td", MARKUP)
        self.await_text("#node mark", "<b>bold</b>")
        self.assertEqual(self.texts("main img, main b, main a"), [])
