"""What the benchmark measures, stage by stage."""

import argparse
import contextlib
import fnmatch
import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from baseline import PLANS, Plan
from datasets import BASE, QUERIES, Dataset, LiveStores
from glue import Glue
from situations import FILTER_PLANS, SITUATIONS, chosen_plan, generate_countries
from soak import Soak, hold_clients
from timing import Attempt, Timing, fastest, in_turns, race, repeated, time_function, time_process
from xrqc_server import XrqcServer

PRUNABLE = ["rdf-xml-uri", "rdf-xml-xpath", "rdf-xml-data", "rdf-xml-uri-each", "rdf-xml-xpath-each"]
STRATEGIES = ["independent", "xml-rdf", "xml-rdf-data", *(s + end for s in PRUNABLE for end in ("", "-pr"))]
CONTENDERS = ["baseline", "auto", "store", *STRATEGIES]

WORKLOADS = [f"w{workload}-q{number}" for workload in range(1, 5) for number in range(1, 9)]
UNSELECTIVE = ["w1-q1", "w1-q3", "w1-q7"]
LOOKUPS = ["lookup-xml", "lookup-rdf"]
SOCCER = ["soccer-q1", "soccer-q2", "soccer-q3"]
SERVED = [*LOOKUPS, "w1-q2", "w2-q4", "w3-q6", "w4-q2"]
GROWTH = 10

Table = dict[str, dict[str, Timing]]  # By query, then by contender.


@dataclass
class Load:
    documents: int
    xml_bytes: int
    input_bytes: int
    store_bytes: int
    peak_bytes: int
    seconds: float


@dataclass
class Results:
    tables: dict[str, Table] = field(default_factory=dict)  # By stage.
    loads: dict[str, Load] = field(default_factory=dict)  # By stage.
    server_load_seconds: tuple[float, float] | None = None
    soak: Soak | None = None
    faults: list[str] = field(default_factory=list)


class Benchmark:
    def __init__(self, options: argparse.Namespace, live: LiveStores) -> None:
        self.options, self.live = options, live
        self.xrqc = str(options.bin / "xrqc")
        self.results = Results()
        self.stored: set[Dataset] = set()

    def dataset(self, kind: str, growth: int = 1) -> Dataset:
        options = self.options
        data = Dataset(options.work, kind, options.factor * growth, options.ratio, options.seed)
        data.generate(options.bin / "xrqc-generate")
        return data

    def chosen(self, queries: list[str]) -> list[str]:
        return [query for query in queries if any(fnmatch.fnmatch(query, p) for p in self.options.queries)]

    def load_store(self, data: Dataset, repeats: int = 0) -> Load:
        """The median run by time."""
        xml_sizes = [file.stat().st_size for file in data.xml.iterdir()]
        runs = []
        for _ in range(max(1, repeats)):
            data.store.unlink(missing_ok=True)
            os.sync()  # Else the generator's unwritten files would share the disk with the load.
            # A child of this interpreter would report the interpreter's peak memory, if that is higher.
            with tempfile.NamedTemporaryFile("r") as kilobytes:
                timing = time_process(
                    [
                        "time",
                        "-f%M",
                        "-o",
                        kilobytes.name,
                        self.xrqc,
                        "load",
                        "--xml",
                        str(data.xml),
                        "--rdf",
                        str(data.rdf),
                        "--base",
                        BASE,
                        "--into",
                        str(data.store),
                    ],
                    3600,
                )
                if not timing.digest:
                    raise RuntimeError(f"loading {data.name}: {timing.error or 'timed out'}")
                runs.append((timing.seconds, int(kilobytes.read()) * 1024))
        self.stored.add(data)
        seconds, peak = sorted(runs)[len(runs) // 2]
        return Load(
            len(xml_sizes),
            sum(xml_sizes),
            sum(xml_sizes) + data.rdf.stat().st_size,
            data.store.stat().st_size,
            peak,
            seconds,
        )

    def run_command(self, query: str, flags: list[str]) -> list[str]:
        return [self.xrqc, "run", str(QUERIES / f"{query}.xrq"), "--format", "tsv", *flags]

    def on_store(self, data: Dataset, query: str) -> Timing:
        if data not in self.stored:
            self.load_store(data)
        command = self.run_command(query, ["--store", str(data.store)])
        return self.measure(partial(time_process, command, self.options.timeout), 3)

    def on_servers(self, data: Dataset, query: str, strategy: str, limit: float) -> Timing:
        timing = time_process(
            self.run_command(query, [*self.live.flags(data), "--strategy", strategy]), limit
        )
        if timing.timed_out:
            self.live.settle()
        return timing

    def on_glue(self, data: Dataset, plan: Plan) -> Timing:
        limit = self.options.timeout
        glue = Glue(self.live.basex.ports[0], self.live.virtuoso.ports[0], data.name, data.graph, limit)
        with contextlib.closing(glue), contextlib.suppress(TimeoutError):
            return time_function(partial(plan, glue))
        self.live.settle()
        return Timing(limit, timed_out=True)

    def by_hand(self, data: Dataset, query: str, repeats: int) -> dict[str, Timing]:
        return race({name: partial(self.on_glue, data, plan) for name, plan in PLANS[query].items()}, repeats)

    def race_strategies(
        self, data: Dataset, query: str, names: list[str], auto: Timing | None
    ) -> dict[str, Timing]:
        """Stops a strategy that is far behind the leader: it cannot be the best, and the run must end."""
        leader = auto.seconds if auto and auto.digest else self.options.timeout

        def attempt(name: str) -> Timing:
            nonlocal leader
            limit = min(max(0.5, self.options.patience * leader), self.options.timeout)
            timing = self.on_servers(data, query, name, limit)
            if timing.digest:
                leader = min(leader, timing.seconds)
            return timing

        return race({name: partial(attempt, name) for name in names}, self.options.repeats)

    def measure(self, attempt: Attempt, more_often: int = 1) -> Timing:
        return repeated(attempt, attempt(), self.options.repeats * more_often)

    def record(self, stage: str, query: str, timings: dict[str, Timing], others: dict[str, Timing]) -> None:
        """`others` are checked like the rest, but not reported."""
        self.results.tables.setdefault(stage, {})[query] = timings
        everyone = timings | others
        faults = [f"{name}: {timing.error}" for name, timing in everyone.items() if timing.error]
        if len({timing.digest for timing in everyone.values()} - {""}) > 1:
            faults.append(
                "the answers differ: "
                + ", ".join(
                    f"{name} {t.rows} rows {t.digest[:6]}" for name, t in everyone.items() if t.digest
                )
            )
        self.results.faults += [f"{stage}, {query}: {fault}" for fault in faults]
        times = (f"{name} {'>' * t.timed_out}{t.seconds * 1000:.0f}" for name, t in everyone.items())
        rows = max((timing.rows for timing in everyone.values()), default=0)
        print(f"{stage} {query}, {rows} rows, ms: {', '.join(times)}", *faults, sep="\n  ", file=sys.stderr)

    def contest(self, stage: str, data: Dataset, queries: list[str], allowed: list[str]) -> None:
        options = self.options
        contenders = [name for name in allowed if name in options.contenders]
        if queries and set(contenders) - {"store"}:
            self.live.load(data)
        for query in queries:
            timings, plans = {}, {}
            if "baseline" in contenders:
                plans = self.by_hand(data, query, options.repeats)
                timings["baseline"] = fastest(plans)
            if "auto" in contenders:
                timings["auto"] = self.measure(partial(self.on_servers, data, query, "auto", options.timeout))
            if "store" in contenders:
                timings["store"] = self.on_store(data, query)
            forced = [name for name in contenders if name in STRATEGIES]
            timings |= self.race_strategies(data, query, forced, timings.get("auto"))
            self.record(stage, query, timings, plans)

    def load(self) -> None:
        data = self.dataset("split")
        self.results.loads["load"] = self.load_store(data, self.options.repeats)
        if set(self.options.contenders) - {"store"}:
            self.results.server_load_seconds = self.live.load(data)

    def workloads(self) -> None:
        data, queries = self.dataset("split"), self.chosen(WORKLOADS)
        if self.options.repeats and set(self.options.contenders) - {"store"}:
            self.live.load(data)
            for query in queries[-8:]:  # Java compiles BaseX while it runs.
                self.by_hand(data, query, 0)
                if "auto" in self.options.contenders:
                    self.on_servers(data, query, "auto", self.options.timeout)
        self.contest("workloads", data, queries, CONTENDERS)

    def compile(self) -> None:
        def attempt(*arguments: str) -> Attempt:
            return partial(time_process, [self.xrqc, *arguments], self.options.timeout)

        for query in self.chosen(WORKLOADS):
            file = str(QUERIES / f"{query}.xrq")
            attempts = {"version": attempt("--version"), "compile": attempt("compile", file)}
            self.record("compile", query, in_turns(attempts, max(1, 7 * self.options.repeats)), {})

    def soccer(self) -> None:
        self.contest("soccer", self.dataset("soccer"), self.chosen(SOCCER), CONTENDERS)

    def single(self) -> None:
        data = self.dataset("single")
        self.results.loads["single"] = self.load_store(data, self.options.repeats)
        self.contest("single", data, self.chosen(WORKLOADS), ["auto", "store"])
        # The URIs differ, but the nodes do not.
        for query, timings in self.results.tables.get("single", {}).items():
            split = self.results.tables.get("workloads", {}).get(query, {})
            if len({t.rows for t in [*timings.values(), *split.values()] if t.digest}) > 1:
                self.results.faults.append(f"single, {query}: the number of rows depends on the splitting")

    def growth(self) -> None:
        small, large = self.dataset("split"), self.dataset("split", GROWTH)
        self.results.loads["growth"] = self.load_store(large)
        self.contest("small", small, self.chosen(UNSELECTIVE + LOOKUPS), ["store"])
        for query in self.chosen(UNSELECTIVE + LOOKUPS) if "store" in self.options.contenders else []:
            # Alone, the tree pattern of lookup-rdf matches every node.
            check = "rdf-xml-xpath" if query == "lookup-rdf" else "independent"
            command = self.run_command(query, ["--store", str(large.store), "--strategy", check])
            self.record(
                "growth",
                query,
                {"store": self.on_store(large, query)},
                {check: time_process(command, self.options.timeout)},
            )

    def lookups(self) -> None:
        self.contest("lookups", self.dataset("split"), self.chosen(LOOKUPS), ["baseline", "auto", "store"])

    def soak(self) -> None:
        data, queries = self.dataset("split"), self.chosen(SERVED)
        if not queries or "store" not in self.options.contenders:
            return
        expected = {query: self.on_store(data, query) for query in queries}
        with contextlib.closing(XrqcServer(self.xrqc, "--store", str(data.store))) as server:
            self.results.soak = hold_clients(server, expected, self.options.soak_seconds)
        self.results.faults += [f"soak, {fault}" for fault in self.results.soak.faults]

    def filters(self) -> None:
        options = self.options
        data = Dataset(options.work, "countries", options.factor, options.ratio, options.seed)
        for query in self.chosen(list(SITUATIONS)):
            generate_countries(data)
            self.live.load(data)
            on_servers = partial(self.on_servers, data, query, limit=options.timeout)
            planning = [self.xrqc, "compile", str(QUERIES / f"{query}.xrq"), *self.live.flags(data)]
            # It goes first, or it would learn from the runs of the fixed plans.
            sampled = chosen_plan(planning)
            auto = self.measure(partial(on_servers, "auto"))
            auto = replace(auto, note=f"{sampled}|{chosen_plan(planning)}")
            plans: dict[str, Attempt] = {plan: partial(on_servers, s) for plan, s in FILTER_PLANS.items()}
            self.record("filters", query, race(plans, options.repeats) | {"auto": auto}, {})


STAGES: dict[str, Callable[[Benchmark], None]] = {
    stage.__name__: stage
    for stage in (
        Benchmark.load,
        Benchmark.workloads,
        Benchmark.lookups,
        Benchmark.compile,
        Benchmark.soak,
        Benchmark.soccer,
        Benchmark.filters,
        Benchmark.single,
        Benchmark.growth,
    )
}
