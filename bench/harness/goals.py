"""The speed goals, as ratios within one run. A goal whose measurements were not taken is left out."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from stages import GROWTH, LOOKUPS, STRATEGIES, UNSELECTIVE, Results, Table
from timing import Timing, fastest


@dataclass(frozen=True)
class Goal:
    what: str
    wanted: str
    measured: str
    met: bool


def column(table: Table, contender: str) -> dict[str, Timing]:
    return {query: timings[contender] for query, timings in table.items() if contender in timings}


def best_strategies(table: Table) -> dict[str, Timing]:
    forced = {
        query: {s: t for s, t in timings.items() if s in STRATEGIES} for query, timings in table.items()
    }
    return {query: fastest(timings) for query, timings in forced.items() if timings}


def at_most(what: str, ratio: float, limit: float) -> Goal:
    return Goal(what, f"at most {limit:g}x", f"{ratio:.2f}x", ratio <= limit)


def faster(what: str, ratio: float, least: float) -> Goal:
    return Goal(what, f"{least:g}x faster", f"{ratio:.1f}x faster", ratio >= least)


def compare(
    what: str,
    ours: dict[str, Timing],
    theirs: dict[str, Timing],
    mean: float | None = None,
    worst: float | None = None,
    against_rival: bool = False,
) -> Iterator[Goal]:
    """Bounds our time over theirs: the geometric mean, the worst query, or both.

    A rival that was stopped counts with its limit. Where both times are xrqc's, both must be of answers.
    """
    ratios = {query: ours[query].seconds / theirs[query].seconds for query in ours if query in theirs}
    if not ratios:
        return
    goals = []
    if mean is not None:
        ratio = statistics.geometric_mean(ratios.values())
        goals.append(at_most(what, ratio, mean) if mean >= 1 else faster(what, 1 / ratio, 1 / mean))
    if worst is not None:
        query = max(ratios, key=ratios.__getitem__)
        goals.append(at_most(f"{what}, worst query ({query})", ratios[query], worst))
    sides = [ours] if against_rival else [ours, theirs]
    unanswered = sum(any(side[query].timed_out or side[query].error for side in sides) for query in ratios)
    for goal in goals:
        yield Goal(
            goal.what, goal.wanted, f"{goal.measured}, {unanswered} unanswered", False
        ) if unanswered else goal


def loading_goals(results: Results) -> Iterator[Goal]:
    if not (split := results.loads.get("load")):
        return
    if results.server_load_seconds:
        yield faster(
            "`load --into` against loading BaseX and Virtuoso",
            sum(results.server_load_seconds) / split.seconds,
            10,
        )
    yield at_most("peak memory while loading, against the input", split.peak_bytes / split.input_bytes, 2)
    yield at_most("size of the store, against the input", split.store_bytes / split.input_bytes, 2)
    if large := results.loads.get("growth"):
        yield at_most(f"{GROWTH} times the data: load time", large.seconds / split.seconds, 12)
        yield at_most(f"{GROWTH} times the data: peak memory", large.peak_bytes / split.peak_bytes, 12)
    if single := results.loads.get("single"):
        yield at_most("one document against many: load time", single.seconds / split.seconds, 3)


def all_goals(results: Results) -> Iterator[Goal]:
    workloads, compiled, single, small, large = (
        results.tables.get(stage, {}) for stage in ("workloads", "compile", "single", "small", "growth")
    )
    auto, store, baseline = (column(workloads, name) for name in ("auto", "store", "baseline"))
    race = partial(compare, against_rival=True)
    yield from race("`auto` on live stores against the baseline", auto, baseline, 1, 2)
    yield from race("`auto` against the best fixed strategy", auto, best_strategies(workloads), 1.25, 2)
    yield from race("`--store` against the baseline", store, baseline, 1 / 25)
    yield from compare(
        "`compile` against `--version`", column(compiled, "compile"), column(compiled, "version"), worst=2
    )
    yield from loading_goals(results)
    for kind, queries, limit in (("unselective queries", UNSELECTIVE, 12), ("look-ups", LOOKUPS, 2)):
        grown = {query: timing for query, timing in column(large, "store").items() if query in queries}
        yield from compare(f"{GROWTH} times the data: {kind}", grown, column(small, "store"), worst=limit)
    yield from compare("one document against many: `--store`", column(single, "store"), store, 3, 3)
    yield from compare("one document against many: live", column(single, "auto"), auto, 3, 3)
