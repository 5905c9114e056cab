"""The XML conformance tests, for a processor that reads DTDs and namespaces and does not validate."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from xml.parsers import expat

from answering.program import Program
from answering.terms import parse_tsv

from .suite import BAD_DATA, Failure, Test, checked

STATUSES = {"valid": [0], "invalid": [0], "not-wf": [BAD_DATA], "error": [0, BAD_DATA]}


def root_element(document: bytes) -> list[object]:
    """Its tags, characters and processing instructions, so that two canonical forms can be compared."""
    events: list[object] = []
    edges: list[int] = []

    def tag(*parts: object) -> None:
        edges.append(len(events))
        events.append(parts)

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = parser.EndElementHandler = tag
    parser.CharacterDataHandler = events.extend
    parser.ProcessingInstructionHandler = lambda target, text: events.append(("?", target, text))
    parser.Parse(document, True)
    return events[edges[0]:edges[-1] + 1]


def check_document(program: Program, file: Path, kind: str, output: Path | None) -> None:
    outcome = program.run("run", "-e", "SELECT ?root { XML { /* {cont ?root} } }", "--xml", file, "--dtd",
                          "--format", "tsv")
    printed = checked(outcome, *STATUSES[kind])
    if outcome.status == 0:
        [(root,)] = parse_tsv(printed, "")[1]
        if output and root_element(root.text.encode()) != root_element(output.read_bytes()):
            raise Failure(f"the root is {root.text[:400]}")


def catalog_tests(program: Program, file: Path) -> Iterator[Test]:
    """Some catalogs have no root element, so they are not parsed as XML. Any other file has no tests."""
    text = re.sub(r"<!--.*?-->", "", file.read_text(errors="replace"), flags=re.DOTALL)
    for tag in re.findall(r"<TEST\s[^>]*>", text):
        test = {name: value for name, _, value in re.findall(r"""(\w+)\s*=\s*(["'])(.*?)\2""", tag)}
        if {"ID", "URI", "TYPE"} <= test.keys():
            applies = ("1.0" in test.get("VERSION", "1.0") and "5" in test.get("EDITION", "5")
                       and "1.1" not in test.get("RECOMMENDATION", "") and test.get("NAMESPACE") != "no")
            output = file.parent / test["OUTPUT"] if "OUTPUT" in test else None
            run = partial(check_document, program, file.parent / test["URI"], test["TYPE"], output)
            yield Test(f"xml/{file.parent.name}", test["ID"], run if applies else None)
