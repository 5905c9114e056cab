"""Holds many clients on `xrqc serve`, and checks every answer and the server's memory."""

import contextlib
import http.client
import itertools
import os
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from datasets import QUERIES
from timing import Timing, answered_in_tsv
from xrqc_server import XrqcServer

CLIENTS = 32
SAMPLES = 40
HEADERS = {"Content-Type": "application/sparql-query", "Accept": "text/tab-separated-values"}


@dataclass
class Soak:
    queries: list[str]
    seconds: float
    answers: int
    median_seconds: float
    slow_seconds: float  # The 99th percentile.
    early_bytes: int  # The server's peak in the first half,
    late_bytes: int  # and its median in the last quarter.
    faults: list[str]


@dataclass
class Client:
    seconds: list[float] = field(default_factory=list)
    faults: set[str] = field(default_factory=set)


def keep_asking(port: int, expected: dict[str, Timing], first: int, deadline: float) -> Client:
    client = Client()
    texts = [(name, (QUERIES / f"{name}.xrq").read_bytes()) for name in expected]
    checked: dict[str, bytes] = {}
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        for name, text in itertools.islice(itertools.cycle(texts), first, None):
            start = time.perf_counter()
            try:
                connection.request("POST", "/sparql", text, HEADERS)
                reply = connection.getresponse()
                body = reply.read()
            except (OSError, http.client.HTTPException) as error:
                client.faults.add(f"{name}: {error!r}")
                break
            finally:
                client.seconds.append(time.perf_counter() - start)
            if reply.status != 200:
                client.faults.add(f"{name}: status {reply.status}: {body[:200]!r}")
            elif body == checked.get(name) or answered_in_tsv(0, body).digest == expected[name].digest:
                checked[name] = body
            else:
                client.faults.add(f"{name}: the answer differs from that of xrqc run")
            if time.perf_counter() > deadline:
                break
    return client


def hold_clients(server: XrqcServer, expected: dict[str, Timing], seconds: float) -> Soak:
    start, memory = time.perf_counter(), []
    deadline = start + seconds
    with ThreadPoolExecutor(CLIENTS) as pool:
        running = [pool.submit(keep_asking, server.port, expected, n, deadline) for n in range(CLIENTS)]
        for _ in range(SAMPLES):
            time.sleep(seconds / SAMPLES)
            memory.append(server.memory_bytes())
    clients = [each.result() for each in running]
    times = [each for client in clients for each in client.seconds]
    faults = sorted({fault for client in clients for fault in client.faults})
    early, late = max(memory[:SAMPLES // 2]), statistics.median_low(memory[-SAMPLES // 4:])
    # A sanitizer holds freed memory back.
    if late > 1.1 * early + 16e6 and "XRQC_SANITIZED" not in os.environ:
        faults.append(f"the server's memory grows from {early / 1e6:.0f} MB to {late / 1e6:.0f} MB")
    return Soak(
        list(expected),
        time.perf_counter() - start,
        len(times),
        statistics.median(times),
        statistics.quantiles(times, n=100, method="inclusive")[-1],
        early,
        late,
        faults,
    )
