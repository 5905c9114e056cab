"""The results as Markdown."""

import os
import re
import statistics
from collections.abc import Iterable, Iterator
from pathlib import Path

from goals import all_goals, best_strategies, column
from situations import FILTER_PLANS, SITUATIONS
from soak import CLIENTS, Soak
from stages import GROWTH, STRATEGIES, Results, Table
from timing import Timing, fastest

PAPERS_LARGEST_BYTES = 17e9


def markdown_table(head: list[str], rows: Iterable[list[str]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(head) - text_columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, rule, *rows])


def milliseconds(timing: Timing | None) -> str:
    if timing is None or timing.error:
        return "failed" if timing else ""
    value = timing.seconds * 1000
    return "> " * timing.timed_out + (f"{value:.1f}" if value < 100 else f"{value:,.0f}")


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f} MB"


def row_count(timings: dict[str, Timing]) -> str:
    return f"{max((timing.rows for timing in timings.values()), default=0):,}"


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    cores = len(os.sched_getaffinity(0))
    return f"{cores} cores{f' ({model[1]})' if model else ''} and {memory:.0f} GiB of memory"


def query_table(results: Results, queries: Table) -> str:
    best, single = best_strategies(queries), results.tables.get("single", {})
    return markdown_table(
        [
            "query",
            "rows",
            "baseline",
            "`auto`",
            "best fixed",
            "which",
            "`--store`",
            "one document: `auto`",
            "one document: `--store`",
        ],
        (
            [
                query,
                row_count(timings),
                milliseconds(timings.get("baseline")),
                milliseconds(timings.get("auto")),
                milliseconds(best.get(query)),
                best[query].note if query in best and best[query].digest else "",
                milliseconds(timings.get("store")),
                *(milliseconds(single.get(query, {}).get(name)) for name in ("auto", "store")),
            ]
            for query, timings in queries.items()
        ),
    )


def strategy_table(queries: Table) -> str:
    tried = [name for name in STRATEGIES if column(queries, name)]
    return markdown_table(
        ["query", *tried],
        (
            [query, *(milliseconds(queries[query].get(name)) for name in tried)]
            for query in best_strategies(queries)
        ),
    )


def filter_table(situations: Table) -> str:
    def row(query: str, timings: dict[str, Timing]) -> list[str]:
        best = fastest({plan: timings[plan] for plan in FILTER_PLANS}).note
        choices = [plan if plan == best else f"**{plan}**" for plan in timings["auto"].note.split("|")]
        return [SITUATIONS[query], best, *choices, row_count(timings), *map(milliseconds, timings.values())]

    head = ["situation", "fastest", "`auto` at first", "`auto` later", "rows", *FILTER_PLANS, "`auto`"]
    return markdown_table(head, (row(query, timings) for query, timings in situations.items()), 4)


def loading_section(results: Results) -> Iterator[str]:
    titles = {"load": "split", "single": "one document", "growth": f"{GROWTH} times the data"}
    yield "## Loading"
    yield markdown_table(
        ["data", "documents", "XML", "XML and RDF", "`load --into`", "peak memory", "store"],
        (
            [
                titles[stage],
                f"{load.documents:,}",
                megabytes(load.xml_bytes),
                megabytes(load.input_bytes),
                f"{load.seconds:.2f} s",
                megabytes(load.peak_bytes),
                megabytes(load.store_bytes),
            ]
            for stage, load in results.loads.items()
        ),
    )
    if results.server_load_seconds:
        xml, rdf = results.server_load_seconds
        yield f"With their own loaders, BaseX takes {xml:.1f} s on the split data and Virtuoso {rdf:.1f} s."
    if large := results.loads.get("growth"):
        scale = PAPERS_LARGEST_BYTES / large.input_bytes
        yield (
            f"The paper's largest instance has 17 GB. Extrapolated in proportion from the last row, it "
            f"loads in {large.seconds * scale / 60:.0f} minutes, "
            f"given {large.peak_bytes * scale / 1e9:.0f} GB "
            f"of memory, into a store of {large.store_bytes * scale / 1e9:.0f} GB."
        )


def soak_section(soak: Soak) -> Iterator[str]:
    yield "## Serving"
    yield (
        f"{CLIENTS} clients on the same machine ask `xrqc serve --store` for {', '.join(soak.queries)} "
        f"in turn, without pause, for {soak.seconds:.0f} s. Each answer is compared with that of `xrqc run`. "
        "The memory is the server's own, without the mapped store."
    )
    figures = {
        "answers": f"{soak.answers:,}",
        "a second": f"{soak.answers / soak.seconds:,.0f}",
        "median ms": milliseconds(Timing(soak.median_seconds)),
        "99th percentile ms": milliseconds(Timing(soak.slow_seconds)),
        "memory: peak of the first half": megabytes(soak.early_bytes),
        "median of the last quarter": megabytes(soak.late_bytes),
    }
    yield markdown_table(list(figures), [list(figures.values())], 0)


def growth_section(small: Table, grown: Table) -> Iterator[str]:
    yield "## Growth of `--store` queries"
    yield markdown_table(
        ["query", "rows", "ms", f"{GROWTH} times the data: rows", "ms"],
        (
            [
                query,
                *(
                    cell
                    for timings in (small[query], large)
                    for cell in (row_count(timings), milliseconds(timings["store"]))
                ),
            ]
            for query, large in grown.items()
        ),
    )


def compile_section(table: Table) -> Iterator[str]:
    compiling, starting = (
        statistics.geometric_mean(t.seconds * 1000 for t in column(table, n).values())
        for n in ("compile", "version")
    )
    yield from [
        "## Compiling",
        f"`xrqc compile` takes {compiling:.1f} ms, and `xrqc --version` {starting:.1f} ms.",
    ]


def sections(results: Results, command: str, chart: str = "") -> Iterator[str]:
    tables = results.tables
    queries = tables.get("workloads", {}) | tables.get("lookups", {}) | tables.get("soccer", {})
    yield "## Goals"
    yield f"Measured by `{command}` on {machine()}."
    yield markdown_table(
        ["what", "goal", "measured", "met"],
        ([g.what, g.wanted, g.measured, "yes" if g.met else "**no**"] for g in all_goals(results)),
        4,
    )
    if queries:
        yield from ["## Queries", *([f"![Time of each query, by contender]({chart})"] if chart else [])]
        yield "Times are in milliseconds. `>` marks a run that was stopped at that time."
        yield query_table(results, queries)
    if best_strategies(queries):
        yield from ["## The fixed strategies on live stores", strategy_table(queries)]
    if "filters" in tables:
        yield "## The plans of XQueryFILTER"
        yield "Times are in milliseconds. A choice of `auto` that is not the fastest plan is in bold."
        yield filter_table(tables["filters"])
    if results.loads:
        yield from loading_section(results)
    if "growth" in tables:
        yield from growth_section(tables["small"], tables["growth"])
    if results.soak:
        yield from soak_section(results.soak)
    if "compile" in tables:
        yield from compile_section(tables["compile"])
