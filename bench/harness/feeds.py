"""The four queries of May and Stuckenschmidt on blog feeds, with the triples kept as RDF/XML in BaseX."""

import random
import subprocess
from collections.abc import Iterator
from functools import partial

from report import machine, markdown_table, milliseconds
from stages import Benchmark, Results
from timing import repeated, time_process

FEEDS_MARKERS = "<!-- the stage feeds writes from here -->", "<!-- the stage feeds writes up to here -->"
TRIPLES, GROWTH = 6206, 100
SITE = "http://example.org/feeds/"
DC = "http://purl.org/dc/elements/1.1/"

# The query, and the seconds that the paper gives for its own XQuery and for Jena.
QUERIES = {
    "one subject": (f"SELECT ?p ?o {{ <{SITE}0> ?p ?o }}", 10.0, 3.1),
    "one predicate": (f"SELECT ?s ?o {{ ?s <{DC}title> ?o }}", 2.0, 3.8),
    "search in objects": ('SELECT * { ?s ?p ?o FILTER(CONTAINS(?o, "Web Service")) }', 2.1, 3.3),
    "join": (
        f'SELECT * {{ ?s <{DC}title> ?t ; ?p ?o FILTER(CONTAINS(?t, "Memory Leak") && !sameTerm(?t, ?o)) }}',
        443.0,
        3.4,
    ),
}


def feed(number: int, seed: int) -> Iterator[str]:
    """6,206 triples, on which the queries give as many rows as the paper's: 101, 2,810, 24 and 244."""
    dice = random.Random(seed * 1000 + number)
    words = "cache index thread parser schema release notes query patch build".split()
    channel = f"<{SITE}{number}>"
    for item in range(101):
        yield f"{channel} <http://purl.org/rss/1.0/item> <{SITE}{number}/{item}> .\n"
    for item in range(2810):
        subject = f"<{SITE}{number}/{item}>"
        topic = "Memory Leak" if item < 122 else "Web Service" if item >= 2786 else dice.choice(words)
        yield f'{subject} <{DC}title> "{topic}: {" ".join(dice.choices(words, k=4))}" .\n'
        yield f'{subject} <{DC}creator> "writer {dice.randrange(50)}" .\n'
        if item < TRIPLES - 101 - 2 * 2810:
            yield f'{subject} <{DC}description> "{" ".join(dice.choices(words, k=30))}" .\n'


def feeds(benchmark: Benchmark) -> None:
    """Each answer is checked against that on the file. --factor scales the larger size."""
    options = benchmark.options
    benchmark.live.start()
    for copies in (1, max(2, round(GROWTH * options.factor))):
        file, address = options.work / f"feeds-{copies}.nt", benchmark.live.basex.address(f"feeds-{copies}")
        file.write_text("".join(line for number in range(copies) for line in feed(number, options.seed)))
        load = [benchmark.xrqc, "load", "--rdf", str(file), "--into-rdf", address, "--replace"]
        subprocess.run(load, check=True)
        for name, (query, _, _) in QUERIES.items():
            command = [benchmark.xrqc, "run", "-e", query, "--rdf"]
            attempt = partial(time_process, [*command, address], options.timeout)
            benchmark.record(
                f"feeds {copies * TRIPLES}",
                name,
                {"xquery": repeated(attempt, attempt(), options.repeats)},
                {"file": time_process([*command, str(file)], options.timeout)},
            )


def feeds_section(results: Results, command: str) -> list[str]:
    """Empty if the stage has not run."""
    tables = {int(name.split()[1]): rows for name, rows in results.tables.items() if "feeds " in name}
    head = ["query", "the paper's XQuery, ms", "its Jena, ms"]
    head += [cell for triples in tables for cell in (f"{triples:,} triples: rows", "ms")]
    rows = []
    for name, (_, galax, jena) in QUERIES.items():
        timings = [table[name]["xquery"] for table in tables.values()]
        cells = [cell for timing in timings for cell in (f"{timing.rows:,}", milliseconds(timing))]
        rows.append([name, f"{galax * 1000:,.0f}", f"{jena * 1000:,.0f}", *cells])
    return [f"Measured by `{command}` on {machine()}.", markdown_table(head, rows)] if tables else []
