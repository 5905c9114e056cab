"""Runs `xrqc serve` on a free port of the loopback address."""

import os
import re
import subprocess
import tempfile
from pathlib import Path


class XrqcServer:
    def __init__(self, xrqc: str, *flags: str) -> None:
        self.errors = tempfile.NamedTemporaryFile()
        self.process = subprocess.Popen(
            [xrqc, "serve", "--port", "0", *flags], stdout=subprocess.PIPE, stderr=self.errors, text=True
        )
        assert self.process.stdout
        announced = re.search(r"http://127\.0\.0\.1:(\d+)/", self.process.stdout.readline())
        if not announced:
            log = self.log()
            self.close()
            raise RuntimeError(f"xrqc serve did not start: {log}")
        self.address, self.port = announced[0], int(announced[1])
        self.endpoint = self.address + "sparql"

    def log(self) -> str:
        return Path(self.errors.name).read_text()

    def memory_bytes(self) -> int:
        """Without the pages of a mapped store, which the kernel may drop."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("RssAnon:")[2].split()[0]) * 1024

    def processor_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def close(self) -> None:
        with self.process, self.errors:
            self.process.terminate()
            try:
                self.process.wait(30)
            finally:
                self.process.kill()
