"""The servers of scripts/stores, each started at its first use."""

import contextlib
import shlex
import subprocess
import sys
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[3] / "scripts"
sys.path.insert(0, str(SCRIPTS / "lib"))

from servers import BaseX, RdfServer, all_servers  # noqa: E402

KNOWN = all_servers(Path())
RDF_SERVERS = [name for name, server in KNOWN.items() if isinstance(server, RdfServer)]
XML_SERVERS = [name for name in KNOWN if name not in RDF_SERVERS]
BASEX_SERVERS = [name for name, server in KNOWN.items() if isinstance(server, BaseX)]
# xrqc writes only to BaseX, and to an address of the Graph Store Protocol.
READ_ONLY_SERVERS = [name for name, server in KNOWN.items()
                     if (server.write_path == server.query_path if isinstance(server, RdfServer)
                         else name not in BASEX_SERVERS)]
MAVEN_SERVERS = [name for name, server in KNOWN.items() if server.needs_maven]


class ServerFailure(Exception):
    pass


class Servers:
    def __init__(self, state: Path) -> None:
        """A server that already runs in `state` is used, and left running."""
        self.state = state
        self.supervisors: dict[str, subprocess.Popen[str]] = {}
        self.printed: dict[str, list[str]] = {}

    def flags(self, name: str) -> list[str]:
        """xrqc's flags for the server, without a database or a graph."""
        if name not in self.supervisors:
            # The server ends when this pipe closes, so also when the runner is killed.
            supervisor = self.supervisors[name] = subprocess.Popen(
                [sys.executable, SCRIPTS / "stores", "start", "--state", self.state, "--servers", name,
                 "--free-ports", "--no-example", "--quick-start", "--attached"],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            assert supervisor.stdout
            self.printed[name] = shlex.split(supervisor.stdout.readline())
        if not self.printed[name]:
            raise ServerFailure(f"{name} did not start")
        return self.printed[name]

    def address(self, name: str, database: str) -> str:
        return self.flags(name)[1].removesuffix("/") + "/" + database

    def load(self, name: str, source: Path, database: str) -> "subprocess.CompletedProcess[str]":
        """Fills a database or a graph with the server's own loader."""
        self.flags(name)
        return subprocess.run([sys.executable, SCRIPTS / "stores", "load", "--state", self.state, name,
                               source, database], capture_output=True, text=True)

    def keep_only(self, names: set[str]) -> None:
        for name in self.supervisors.keys() - names:
            with contextlib.suppress(BrokenPipeError):
                self.supervisors.pop(name).communicate()
