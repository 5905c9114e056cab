"""The tests of Turtle, TriG, N-Triples, N-Quads and RDF/XML."""

from pathlib import Path

from answering.program import Program
from answering.terms import lines_of, parse_terms

from .graphs import ALL_TRIPLES, rows_in
from .queries import compare
from .suite import BAD_DATA, checked

ALL_QUADS = "SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }"


def check_reading(program: Program, file: Path, is_good: bool) -> None:
    checked(program.run("run", "-e", ALL_TRIPLES, "--rdf", file), 0 if is_good else BAD_DATA)


def check_triples(program: Program, file: Path, base: str, result: Path) -> None:
    """`base` is that of the file's folder, and `result` is N-Triples or N-Quads."""
    lines = [line.strip(" \t\r") for line in lines_of(result.read_bytes().decode())]
    expected = [parse_terms(line.removesuffix("."), "") for line in lines if line and line[0] != "#"]
    # A triple outside any graph lies in the graph of its file.
    own = parse_terms(f"<{base}{file.name}>", "")
    quads = {row if len(row) == 4 else row + own for row in expected}
    compare(list(quads), rows_in(program, file, ALL_QUADS, "--base", base))
