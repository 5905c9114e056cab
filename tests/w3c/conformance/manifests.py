"""Finds the tests of a manifest.ttl, the form in which the RDF and SPARQL suites list them."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from urllib.parse import urljoin

from answering.program import Program
from answering.terms import Term

from .graphs import RDF, Graph, local_name, path_of
from .queries import check_query, check_syntax
from .suite import Test
from .syntaxes import check_reading, check_triples

MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
SYNTAXES = "Test(?:Turtle|Trig|NTriples|NQuads|XML)"


def runner_of(program: Program, graph: Graph, entry: Term, folder: Path,
              base: str) -> Callable[[], None] | None:
    kind = " ".join(map(local_name, graph.all(entry, RDF + "type")))
    actions = graph.all(entry, MF + "action")
    if found := re.fullmatch(r"(Positive|Negative)SyntaxTest(?:11)?", kind):
        return partial(check_syntax, program, path_of(actions[0]), found[1] == "Positive")
    if found := re.fullmatch(SYNTAXES + "(Positive|Negative)(?:Syntax|Eval)", kind):
        return partial(check_reading, program, path_of(actions[0]), found[1] == "Positive")
    if re.fullmatch(SYNTAXES + "Eval", kind):
        file = path_of(actions[0])
        own_base = urljoin(base, f"{file.parent.relative_to(folder).as_posix()}/")
        return partial(check_triples, program, file, own_base, path_of(graph.one(entry, MF + "result")))
    if kind == "QueryEvaluationTest":
        default, named = (sorted(map(path_of, graph.all(actions[0], QT + role)))
                          for role in ("data", "graphData"))
        is_lax = Term("iri", MF + "LaxCardinality") in graph.all(entry, MF + "resultCardinality")
        return partial(check_query, program, path_of(graph.one(actions[0], QT + "query")), default, named,
                       path_of(graph.one(entry, MF + "result")), is_lax)
    return None


def manifest_tests(program: Program, file: Path) -> Iterator[Test]:
    graph, folder = Graph(program, file), file.parent
    for manifest in graph.instances(MF + "Manifest"):
        base = [*(iri.text for iri in graph.all(manifest, MF + "assumedTestBase")), folder.as_uri() + "/"][0]
        for entries in graph.all(manifest, MF + "entries"):
            for entry in graph.members(entries):
                yield Test(f"{folder.parent.name}/{folder.name}", local_name(entry),
                           runner_of(program, graph, entry, folder, base))
