"""What the tests of the server share. XRQC names the program."""

import os
import subprocess
import sys
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts/lib"))

from xrqc_server import XrqcServer  # noqa: E402

XRQC = os.environ["XRQC"]
BASE = "http://example.org/data/"
CAMPAIGN = ROOT / "examples/campaign"
CAMPAIGN_FLAGS = ["--xml", str(CAMPAIGN), "--rdf", str(CAMPAIGN), "--base", BASE]
FIGURE = (CAMPAIGN / "figure2.xrq").read_text()


def numbers(count: int, *names: str) -> str:
    """A pattern with `count` to the power of the names' number as solutions."""
    return " ".join(f"VALUES ?{name} {{ {' '.join(map(str, range(count)))} }}" for name in names)


ENDLESS = f"ASK {{ {numbers(200, *'abcde')} FILTER(?a + ?b + ?c + ?d + ?e < 0) }}"


@dataclass
class Answer:
    status: int
    media_type: str
    body: str
    headers: dict[str, str]
    curl_status: int


def curl(address: str, *arguments: str) -> Answer:
    with tempfile.NamedTemporaryFile("r") as head:
        done = subprocess.run(
            ["curl", "-q", "-s", "--noproxy", "*", "-m", "100", "-D", head.name, *arguments, address],
            capture_output=True,
        )
        first, *lines = head.read().strip().split("\n\n")[-1].splitlines() or ["none 0"]
    headers = {name.lower(): value for name, _, value in (line.partition(": ") for line in lines)}
    media_type = headers.get("content-type", "").partition(";")[0]
    return Answer(int(first.split()[1]), media_type, done.stdout.decode(), headers, done.returncode)


def ask(server: XrqcServer, query: str, *arguments: str) -> Answer:
    return curl(server.endpoint, "--data-urlencode", f"query={query}", *arguments)


class ServerTest(unittest.TestCase):
    """Whatever it starts or makes lasts until the class's last test."""

    @classmethod
    def serve(cls, *flags: str) -> XrqcServer:
        server = XrqcServer(XRQC, *flags)
        cls.addClassCleanup(server.close)
        return server

    @classmethod
    def folder(cls, files: dict[str, str]) -> Path:
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        for name, text in files.items():
            (folder / name).write_text(text)
        return folder

    def assert_refused(self, answer: Answer, status: int, words: str) -> None:
        self.assertEqual((answer.status, answer.media_type), (status, "text/plain"), answer.body)
        self.assertIn(words, answer.body)
