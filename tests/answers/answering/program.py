"""Runs the xrqc program."""

import os
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

SECONDS = 120


@dataclass
class Outcome:
    status: int
    out: str
    err: str


class Program:
    def __init__(self, path: Path, folder: Path) -> None:
        """It runs in `folder`, and keeps its statistics there."""
        self.path, self.folder = path.absolute(), folder
        self.environment = os.environ | {"XDG_CACHE_HOME": str(folder / "cache"), "no_proxy": "*"}

    def run(self, *arguments: str | Path, text: str = "") -> Outcome:
        try:
            done = subprocess.run([self.path, *arguments], input=text.encode(), capture_output=True,
                                  cwd=self.folder, env=self.environment, timeout=SECONDS)
        except subprocess.TimeoutExpired:
            return Outcome(-1, "", f"no end after {SECONDS} s")
        return Outcome(done.returncode, done.stdout.decode(errors="replace"),
                       done.stderr.decode(errors="replace"))

    @cached_property
    def optional_passes(self) -> list[str]:
        listed = [line.split() for line in self.run("compile", "--list-passes").out.splitlines()]
        names = [words[0] for words in listed if words[1:2] == ["optional"]]
        if not names:
            raise OSError(f"{self.path} lists no optional pass")
        return names
