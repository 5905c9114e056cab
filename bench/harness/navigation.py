"""Whether axes and document order are linear: the same queries on one document, and on ten times as much."""

import random
import subprocess
from collections.abc import Iterator
from functools import partial

from datasets import BASE
from report import machine, markdown_table, milliseconds
from stages import GROWTH, Benchmark, Results
from timing import Timing, time_process

NAVIGATION_MARKERS = (
    "<!-- the stage navigation writes from here -->",
    "<!-- the stage navigation writes up to here -->",
)
SPEECHES, LINES, WORDS, SPEECHES_A_PAGE = 25_000, 6, 90, 40
RARE_WORD = "hapax"

GROWING = {
    "`?node/preceding::pb[1]`": "SELECT ?page (COUNT(*) AS ?nodes) { XML { //* {uri ?node} }"
    " XML { ?node/preceding::pb[1]/@n {val ?page} } } GROUP BY ?page",
    "`following-sibling::*[1]`": "SELECT ?name (COUNT(*) AS ?nodes)"
    " { XML { //* {uri ?node}/following-sibling::*[1] {name ?name} } } GROUP BY ?name",
    "`ancestor::`": "SELECT ?name (COUNT(*) AS ?lines)"
    " { XML { //l {uri ?line}/ancestor::* {name ?name} } } GROUP BY ?name",
    "`{order}`": "SELECT ?n { XML { //l {order ?place}/@n {val ?n} } } ORDER BY DESC(?place) LIMIT 10",
}
LOOKUPS = {
    "`contains text`, a rare word": "SELECT ?n"
    f' {{ XML {{ //l[. contains text "{RARE_WORD}"]/@n {{val ?n}} }} }}',
    "a look-up by an attribute": 'SELECT ?who { XML { //sp[l/@n = "7.0"]/@who {val ?who} } }',
}


def play(speeches: int, seed: int) -> Iterator[str]:
    """The speeches are siblings, of 4 kB each."""
    dice = random.Random(seed)
    words = ["".join(dice.choices("aeioulmnrst", k=dice.randint(4, 9))) for _ in range(5000)]
    yield "<play>"
    for speech in range(speeches):
        if speech % SPEECHES_A_PAGE == 0:
            yield f'<pb n="{speech // SPEECHES_A_PAGE}"/>'
        yield f'<sp who="role{dice.randrange(30)}">'
        for line in range(LINES):
            rare = [RARE_WORD] * (speech == speeches // 2 and line == 0)
            yield f'<l n="{speech}.{line}">{" ".join(dice.choices(words, k=WORDS) + rare)}</l>'
        yield "</sp>\n"
    yield "</play>"


def navigation(benchmark: Benchmark) -> None:
    """The store file's answers are checked against BaseX's. --factor scales both sizes."""
    options = benchmark.options
    benchmark.live.start()
    smaller = max(SPEECHES_A_PAGE, round(SPEECHES * options.factor / GROWTH))
    for speeches in (smaller, GROWTH * smaller):
        file, store = options.work / "play.xml", options.work / "play.xr"
        address = benchmark.live.basex.address(f"play-{speeches}")
        file.write_text("".join(play(speeches, options.seed)))
        targets = ["--into", str(store), "--index-words", "--into-xml", address, "--replace"]
        subprocess.run([benchmark.xrqc, "load", "--xml", str(file), "--base", BASE, *targets], check=True)
        for name, query in (GROWING | LOOKUPS).items():
            sources = {"store": ["--store", str(store)]}
            if name in GROWING:
                sources["live"] = ["--xml", address]
            command = [benchmark.xrqc, "run", "-e", query, "--format", "tsv"]
            timings = {
                contender: benchmark.measure(partial(time_process, command + flags, 3 * options.timeout))
                for contender, flags in sources.items()
            }
            benchmark.record(f"navigation {speeches}", name, timings, {})


def growth_cells(small: Timing | None, large: Timing | None) -> list[str]:
    if not small or not large:
        return [""] * 3
    ratio = f"{large.seconds / small.seconds:.1f}x" if small.digest and large.digest else ""
    return [milliseconds(small), milliseconds(large), ratio]


def navigation_section(results: Results, command: str) -> list[str]:
    """Empty if the stage has not run."""
    tables = {int(name.split()[1]): rows for name, rows in results.tables.items() if "navigation " in name}
    if not tables:
        return []
    (fewer, small), (more, large) = tables.items()
    head = ["query"]
    for title in ("`--store`", "BaseX"):
        head += [f"{title}, {fewer:,} siblings, ms", f"{more:,}, ms", "growth"]
    rows = []
    for name, timings in large.items():
        store, live = (growth_cells(small[name].get(key), timings.get(key)) for key in ("store", "live"))
        rows.append([name, *store, *live])
    return [f"Measured by `{command}` on {machine()}.", markdown_table(head, rows)]
