"""Times one contender on one query, and picks the fastest of several."""

import hashlib
import os
import select
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from glue import Row

GRACE_SECONDS = 10


@dataclass(frozen=True)
class Timing:
    seconds: float  # After a time-out, the limit.
    rows: int = 0
    digest: str = ""  # Of the answer; empty if there was none.
    timed_out: bool = False
    error: str = ""
    note: str = ""


Attempt = Callable[[], Timing]


def answered(seconds: float, rows: Iterable[Row]) -> Timing:
    lines = sorted(map("\t".join, rows))
    return Timing(seconds, len(lines), hashlib.sha256("\n".join(lines).encode()).hexdigest())


def answered_in_tsv(seconds: float, results: bytes) -> Timing:
    """The terms must need no escapes."""
    lines = results.decode().splitlines()[1:]
    return answered(seconds, (tuple(cell[1:-1] for cell in line.split("\t")) for line in lines))


def time_function(function: Callable[[], list[Row]]) -> Timing:
    start = time.perf_counter()
    rows = set(function())
    return answered(time.perf_counter() - start, rows)


def ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    """Popen.wait polls, too coarsely for runs of a few milliseconds."""
    descriptor = os.pidfd_open(process.pid)
    try:
        return bool(select.select([descriptor], [], [], seconds)[0])
    finally:
        os.close(descriptor)


def time_process(command: list[str], limit: float) -> Timing:
    """Times the whole process, and reads its output as TSV results."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err) as process:
            ended = ends_within(process, limit)
            seconds = time.perf_counter() - start
            if not ended:
                process.send_signal(signal.SIGINT)  # Lets it remove its temporary data.
                ends_within(process, GRACE_SECONDS)
                process.kill()
                return Timing(limit, timed_out=True)
        out.seek(0)
        err.seek(0)
        if process.returncode:
            return Timing(
                seconds, error=f"exit {process.returncode}: {err.read().decode(errors='replace')[:500]}"
            )
        return answered_in_tsv(seconds, out.read())


def repeated(attempt: Attempt, first: Timing, repeats: int) -> Timing:
    """The median of further runs; the first one warmed the caches. A run without an answer is the last."""
    runs = [first]
    while len(runs) <= repeats and runs[-1].digest:
        runs.append(attempt())
    if not runs[-1].digest:
        return runs[-1]
    if len({run.digest for run in runs}) > 1:
        return replace(first, error="the answer changes from run to run")
    return replace(first, seconds=statistics.median(run.seconds for run in runs[1:] or runs))


def in_turns(attempts: dict[str, Attempt], rounds: int) -> dict[str, Timing]:
    """The median time of each. Taking turns lets a slow moment of the machine hit all alike."""
    runs = [{name: attempt() for name, attempt in attempts.items()} for _ in range(rounds)]
    failures = {name: run for each in runs for name, run in each.items() if not run.digest}
    medians = {name: Timing(statistics.median(each[name].seconds for each in runs)) for name in attempts}
    return medians | failures


def race(attempts: dict[str, Attempt], repeats: int) -> dict[str, Timing]:
    """Runs each once, and repeats the leader, and the runner-up if it is close."""
    timings = {name: attempt() for name, attempt in attempts.items()}
    leaders = sorted((timing.seconds, name) for name, timing in timings.items() if timing.digest)[:2]
    for seconds, name in leaders:
        if seconds < 1.25 * leaders[0][0]:
            again = repeated(attempts[name], timings[name], repeats)
            # A rival that is stopped in a repeat keeps its better time.
            timings[name] = timings[name] if again.timed_out else again
    return timings


def fastest(timings: dict[str, Timing]) -> Timing:
    name = min(timings, key=lambda name: (bool(timings[name].error), timings[name].seconds))
    return replace(timings[name], note=name)
