"""The SPARQL query tests."""

import re
from decimal import Decimal, InvalidOperation
from pathlib import Path

from answering.program import Program
from answering.terms import UNBOUND, XSD, Row, Term, difference, parse_triples, same_rows

from .results import Solutions, from_tsv, read_result
from .suite import BAD_QUERY, Failure, checked

NUMBERS = [XSD + name for name in ("integer", "decimal", "float", "double")]


def by_value(term: Term) -> Term:
    """SPARQL does not say how a computed number is spelt."""
    try:
        return term._replace(text=str(Decimal(term.text).normalize())) if term.tag in NUMBERS else term
    except InvalidOperation:
        return term


def compare(expected: list[Row], found: list[Row], ordered: bool = False) -> None:
    if not same_rows(expected, found, ordered):
        raise Failure(difference(expected, found, ""))


def check_syntax(program: Program, query: Path, is_good: bool) -> None:
    checked(program.run("check", query), 0 if is_good else BAD_QUERY)


def source_flags(text: str, folder: Path, default: list[Path], named: list[Path]) -> list[str]:
    """A file's triples lie in the graph that has the file's URI."""
    chosen = [folder / name for name in re.findall(r"(?i)\bFROM\s+(?:NAMED\s+)?<([^:>]+)>", text)]
    flags = [f"--rdf={file}" for file in dict.fromkeys(default + named + chosen)]
    if not chosen and (named or re.search(r"(?i)\bGRAPH\s*([?$<]|\w*:)", text)):
        for flag, files in (("--graph", default), ("--named-graph", named)):
            flags += [f"{flag}={graph}" for graph in [file.as_uri() for file in files] or ["urn:no-graph"]]
    return flags


def check_query(program: Program, query: Path, default: list[Path], named: list[Path], result: Path,
                any_multiplicity: bool) -> None:
    text, expected = query.read_bytes().decode(), read_result(program, result)
    printed = checked(program.run(
        "run", query, *source_flags(text, query.parent, default, named), "--entailment", "none",
        "--duplicates", "keep", "--format", "nt" if isinstance(expected, list) else "tsv"))
    if isinstance(expected, bool):
        if printed != f"{expected}\n".lower():
            raise Failure(f"the answer is {printed}")
    elif isinstance(expected, list):
        compare(expected, parse_triples(printed, ""))
    else:
        ordered = re.search(r"(?i)\bORDER\s+BY\b", text.rpartition("}")[2]) is not None
        compare_solutions(expected, from_tsv(printed), ordered, any_multiplicity)


def compare_solutions(expected: Solutions, found: Solutions, ordered: bool, any_multiplicity: bool) -> None:
    if set(expected.variables) != set(found.variables):
        raise Failure(f"the columns are {found.variables}, not {expected.variables}")
    sides = [[tuple(binding.get(name, UNBOUND) for name in found.variables) for binding in side.bindings]
             for side in (expected, found)]
    if any_multiplicity:
        sides = [list(dict.fromkeys(rows)) for rows in sides]
    wanted, got = ([tuple(map(by_value, row)) for row in rows] for rows in sides)
    compare(wanted, got, ordered)
