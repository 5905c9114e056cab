"""The runner must fail what is wrong, and refuse what it cannot read."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from answering.terms import Row, parse_terms, same_rows

DATA = """== xml a.xml
<r><e>1</e><e>2</e></r>
== rdf a.ttl
<a.xml#/r/e> :p [] . <a.xml#/r/e(2)> :p [] .
"""
VALUES = "SELECT ?v { XML { //e {val ?v} } } ORDER BY ?v"
BLANKS = "SELECT ?b { ?e :p ?b XML { //e {uri ?e} } }"
TREES = "CONSTRUCT { XML { <n {uri ?n}>{?v}</n> } ?n :p 1 } { XML { //e[1] {val ?v} } }"


def play(text: str, *options: str) -> tuple[int, str]:
    with tempfile.NamedTemporaryFile("w", suffix=".test", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        done = subprocess.run([sys.executable, "-B", Path(__file__).with_name("play"), file.name,
                               "--store", "files", *options], capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


class Playing(unittest.TestCase):
    def test_each_wrong_expectation_fails(self) -> None:
        wrong = [
            (VALUES, '-- rows\n"1"', 'not expected:\n    "2"'),
            (VALUES, '-- rows\n"1"\n"2"\n"2"', 'missing:\n    "2"'),
            (VALUES, "-- rows\n1\n2", "missing"),
            (VALUES, '-- rows ordered\n"2"\n"1"', "in the wrong order"),
            (VALUES, '-- rows\n?w\n"1"\n"2"', "the first line is ?v"),
            (VALUES, "-- count 3", "2 rows, not 3"),
            (VALUES, "-- count 2\n-- warning anything", "lacks 'anything'"),
            (VALUES, "-- error 1 anything", "exit 0, not 1"),
            (VALUES, "-- count 2\n-- on files: a reason\n-- count 1", "2 rows, not 1"),
            (VALUES, "-- count 1\n-- on basex: a reason\n-- count 2", "2 rows, not 1"),
            (BLANKS, "-- rows\n_:a\n_:a", "with other blank nodes"),
            (BLANKS, "-- count 2\n-- on files under xml-rdf: a reason\n-- count 1", "--strategy xml-rdf\n"),
            ("SELECT ?v { XML { //none {val ?v} } }", "-- rows\n-- no-warning note", "has 'note'"),
            ("SELECT", "-- error 1 another message", "lacks 'another message'"),
            ("SELECT", "-- rows", "exit 1, not 0"),
            ("ASK {}", "-- ask false", "the answer is true"),
            ("ASK { :no :no :no }", "-- rows", "the first line is false"),
            ("CONSTRUCT { :a :b 1 } {}", "-- triples\n:a :b 2", "missing"),
            (TREES, "-- trees\n<n>2</n>", "the trees are\n  <n>1</n>"),
            (TREES, "-- trees\n<n>1</n>\n-- triples", "not expected"),
            ("ASK { @@ }", "-- table\n:a :b :c => -- ask true", "the answer is false"),
        ]
        for query, expectation, fault in wrong:
            with self.subTest(expectation):
                status, output = play(f"{DATA}== case c\n{query}\n{expectation}\n")
                self.assertIn(fault, output)
                self.assertEqual((status, output.splitlines()[-1]), (1, "0 passed, 1 failed"))

    def test_the_summary_counts_cases_runs_and_departures(self) -> None:
        text = (f"{DATA}== case joined\n{BLANKS}\n-- rows\n_:a\n_:b\n"
                f"== case one side\n{VALUES}\n-- count 1\n-- maybe-on files: a reason\n-- count 2\n")
        self.assertEqual(play(text), (0, "files: 2 cases run, 2 passed (15 runs, 1 with a stated refusal or "
                                         "difference)\n2 passed, 0 failed\n"))
        self.assertIn("1 passed (2 runs)", play(text, "--case", "join", "--strategy", "auto,xml-rdf")[1])
        self.assertEqual(play(text, "--case", "no such")[0], 2)

    def test_a_failure_to_load_is_the_outcome_of_the_cases(self) -> None:
        text = "== xml a.xml\n<r>\n== case c\nASK { XML { /r } }\n"
        self.assertEqual(play(text + "-- error 3 a.xml", "--store", "local")[0], 0)
        output = play(text + "-- ask true\n== case d\nASK {}\n-- ask true", "--store", "store-file")[1]
        self.assertEqual(output.count("loading\n  exit 3, not 0"), 1)
        self.assertIn("0 passed, 2 failed", output)

    def test_a_slip_in_the_file_is_an_error(self) -> None:
        case = "== case c\nASK {}\n-- ask true\n"
        slips = {
            "== cas c": ":1: unknown directive '== cas'",
            case + "-- row": ":4: unknown directive '-- row'",
            case + "--warning a": "unknown directive",
            "== case c\nASK {}\n-- rows sorted": "unknown directive '-- rows sorted'",
            "== case c\nASK {}": "expects no result",
            case + "-- on files: a reason": "expects no result",
            case + "-- on virtuso: a reason": "no store is called 'virtuso'",
            case + "-- on files under fast: a reason": "no strategy is called 'fast'",
            case + "-- on files": "STORES: REASON",
            case + "-- count 1": "has its result already",
            case + "stray": "takes no lines",
            case + case: "another case",
            case + "== xml a.xml\n<a/>": "data comes before its cases",
            "== case c\nASK {}\n-- rows\nParis": "this is no term: Paris",
            "== case c\nASK { @@ }\n-- table\n=> 1 => 1\n2 -> 1": ":5: write 'TEXT => ROW",
            "# Nothing else": "has no case",
        }
        for text, message in slips.items():
            with self.subTest(text):
                status, output = play(text + "\n")
                self.assertEqual(status, 2)
                self.assertIn(message, output)

    def test_blank_nodes_are_renamed_one_to_one(self) -> None:
        def cycles(*names: str) -> list[Row]:
            return [parse_terms(f"_:{a} _:{b}", "")
                    for name in names for a, b in zip(name, name[1:] + name[0])]

        self.assertTrue(same_rows(cycles("abcd", "ef"), cycles("xy", "stuv")))
        self.assertFalse(same_rows(cycles("abcdef"), cycles("abc", "def")))
