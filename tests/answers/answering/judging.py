"""Compares what a run gave with what its case expects."""

from .cases import Expectation
from .program import Outcome
from .terms import Row, difference, parse_triples, parse_tsv, same_rows


def fault_of(expected: Expectation, outcome: Outcome, trees: str | None, base: str) -> str | None:
    """None if the run is right. `trees` is the trees.xml that it wrote."""
    if outcome.status != expected.status:
        return f"exit {outcome.status}, not {expected.status}\n{outcome.err or outcome.out[:600]}"
    for text in [expected.error or "", *expected.warnings]:
        if text not in outcome.err:
            return f"standard error lacks '{text}'\n{outcome.err}"
    for text in expected.absent_warnings:
        if text in outcome.err:
            return f"standard error has '{text}'\n{outcome.err}"
    try:
        return fault_of_answer(expected, outcome.out, base) or fault_of_trees(expected.trees, trees)
    except ValueError as error:
        return f"the answer cannot be read: {error}\n{outcome.out[:600]}"


def fault_of_answer(expected: Expectation, printed: str, base: str) -> str | None:
    if expected.ask is not None:
        return None if printed == f"{expected.ask}\n".lower() else f"the answer is {printed[:600]}"
    if expected.triples is not None:
        return fault_of_rows(expected.triples, parse_triples(printed, base), False, base)
    if expected.rows is None and expected.count is None:
        return None
    columns, rows = parse_tsv(printed, base)
    if not all(column.startswith("?") for column in columns) or expected.columns not in (None, columns):
        return f"the first line is {' '.join(columns)}"
    if expected.rows is None:
        return None if len(rows) == expected.count else f"{len(rows)} rows, not {expected.count}"
    return fault_of_rows(expected.rows, rows, expected.ordered, base)


def fault_of_rows(expected: list[Row], found: list[Row], ordered: bool, base: str) -> str | None:
    return None if same_rows(expected, found, ordered) else difference(expected, found, base)


def fault_of_trees(expected: str | None, written: str | None) -> str | None:
    if expected is None:
        return None
    if written is None:
        return "there is no trees.xml"
    inside = written.partition("<xr>")[2].rpartition("</xr>")[0].strip("\n")
    return None if inside == expected else f"the trees are\n{inside[:2000]}"
