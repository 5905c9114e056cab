"""The generated data, and the servers that hold it."""

import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from servers import BaseX, Settings, Virtuoso

BASE = "http://example.org/data/"
VOCABULARY = "http://example.org/"
QUERIES = Path(__file__).resolve().parent.parent / "queries"


@dataclass(frozen=True)
class Dataset:
    work: Path
    kind: str  # split, single or soccer
    factor: float
    ratio: float
    seed: int

    @property
    def name(self) -> str:
        return f"{self.kind}-f{self.factor:g}-r{self.ratio:g}-s{self.seed}".replace(".", "_")

    @property
    def folder(self) -> Path:
        return self.work / self.name

    @property
    def xml(self) -> Path:
        return self.folder / "xml"

    @property
    def rdf(self) -> Path:
        return self.folder / "annotations.nt"

    @property
    def store(self) -> Path:
        return self.folder / "store.xr"

    @property
    def graph(self) -> str:
        return f"urn:graph:{self.name}"

    def generate(self, generator: Path) -> None:
        """Keeps data that is newer than the generator."""
        stamp = self.folder / "complete"
        if stamp.exists() and stamp.stat().st_mtime > generator.stat().st_mtime:
            return
        shutil.rmtree(self.folder, ignore_errors=True)
        shape = {"split": "--split=1000", "single": "--split=0", "soccer": "--soccer"}[self.kind]
        subprocess.run(
            [
                generator,
                f"--factor={self.factor}",
                f"--ratio={self.ratio}",
                f"--seed={self.seed}",
                shape,
                self.folder,
            ],
            check=True,
        )
        os.sync()  # Or the kernel would write it out while something is being timed.
        stamp.touch()


class LiveStores:
    """BaseX and Virtuoso, started at their first use unless an earlier run has left them running."""

    def __init__(self, state: Path) -> None:
        self.state = state
        self.basex, self.virtuoso = BaseX(state), Virtuoso(state)

    def start(self) -> None:
        if self.basex.running_pid() and self.virtuoso.running_pid():
            return
        self.stop()
        for server in (self.basex, self.virtuoso):
            server.start(Settings(free_ports=True, memory_mb=4096, max_rows=1_000_000))

    def stop(self) -> None:
        for server in (self.basex, self.virtuoso):
            server.stop(gently=False)
        shutil.rmtree(self.state, ignore_errors=True)

    def load(self, data: Dataset) -> tuple[float, float]:
        """Returns the seconds that each server's own loader took, now or in the run that left the data."""
        self.start()
        stamp = self.state / f"{data.name}.loaded"
        if not stamp.exists() or stamp.stat().st_mtime < data.rdf.stat().st_mtime:
            start = time.perf_counter()
            self.basex.load(data.xml, data.name)
            between = time.perf_counter()
            self.virtuoso.load(data.rdf, data.graph, BASE)
            stamp.write_text(f"{between - start} {time.perf_counter() - between}")
        xml, rdf = map(float, stamp.read_text().split())
        return xml, rdf

    def flags(self, data: Dataset) -> list[str]:
        return [
            "--xml",
            self.basex.address(data.name),
            "--base",
            BASE,
            "--rdf",
            self.virtuoso.address(),
            "--graph",
            data.graph,
            "--rdf-write",
            self.virtuoso.write_address(),
        ]

    def processor_ticks(self) -> int:
        lines = [
            Path(f"/proc/{server.running_pid()}/stat").read_text() for server in (self.basex, self.virtuoso)
        ]
        return sum(int(ticks) for line in lines for ticks in line.rpartition(")")[2].split()[11:13])

    def settle(self) -> None:
        """Servers go on with a query whose client has left, which would slow the next contender."""
        self.basex.execute("XQUERY jobs:list()[. != jobs:current()] ! jobs:stop(.)")
        deadline = time.monotonic() + 70  # Virtuoso gives a query a minute.
        while time.monotonic() < deadline:
            before = self.processor_ticks()
            time.sleep(0.06)
            if self.processor_ticks() - before <= 1:
                return
