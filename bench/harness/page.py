"""Puts the results into the docs page, and their chart beside it."""

from collections.abc import Iterable
from pathlib import Path

from chart import dot_plot
from goals import best_strategies, column
from report import sections
from stages import Results

START, END = "<!-- bench/run writes from here -->", "<!-- bench/run writes up to here -->"


def replace_between(page: Path, markers: tuple[str, str], body: Iterable[str]) -> None:
    before, start, rest = page.read_text().partition(markers[0])
    _, end, after = rest.partition(markers[1])
    if not end:
        raise RuntimeError(f"{page} lacks the lines {' and '.join(markers)}")
    page.write_text("\n\n".join([before + start, *body, end + after]))


def rewrite_page(page: Path, results: Results, command: str) -> None:
    chart, workloads = page.with_suffix(".svg"), results.tables.get("workloads", {})
    if workloads:
        chart.write_text(
            dot_plot(
                list(workloads),
                {
                    "hand-written baseline": column(workloads, "baseline"),
                    "best fixed strategy, live": best_strategies(workloads),
                    "auto, live": column(workloads, "auto"),
                    "--store": column(workloads, "store"),
                },
            )
        )
    replace_between(page, (START, END), sections(results, command, chart.name if workloads else ""))
