"""A server on loopback, which keeps its data, log and process id in one folder."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2]
START_SECONDS = 180


class ServerError(Exception):
    pass


@dataclass(frozen=True)
class Settings:
    free_ports: bool = False
    quick_start: bool = False
    memory_mb: int = 1024
    max_rows: int = 10_000


def claim_ports(wanted: list[int]) -> list[int]:
    """Checks that the ports are free; for 0, finds one."""
    with contextlib.ExitStack() as held:
        try:
            probes = [held.enter_context(socket.create_server(("127.0.0.1", port))) for port in wanted]
        except OSError as error:
            raise ServerError(f"{error.strerror}; try --free-ports") from error
        ports = [probe.getsockname()[1] for probe in probes]
    return ports


def accepts(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def birth(pid: int) -> str | None:
    """Tells a live process from any other that has had its id."""
    try:
        state, *fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    return None if state == "Z" and fields[16] == "1" else f"{boot}/{fields[18]}"


class Server(ABC):
    name: str
    title: str
    usual_ports: list[int]
    needs_maven = False

    def __init__(self, state: Path) -> None:
        self.home = state.resolve() / self.name
        self.record = self.home / "process.json"
        self.child: subprocess.Popen[bytes] | None = None  # Set if this object started the server.

    @abstractmethod
    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        """Writes the configuration, and returns the command that runs the server."""

    def set_up(self) -> None:
        """What is left to do once the ports are open."""

    @abstractmethod
    def load(self, source: Path, name: str, base: str = "") -> None:
        """Makes the source the whole content of that database or graph. The base is for Turtle."""

    @abstractmethod
    def flags(self, name: str = "") -> list[str]:
        """What points xrqc at that database or graph."""

    @property
    def group(self) -> str:
        """Its group in scripts/packages.txt."""
        return self.name

    def running_pid(self) -> int | None:
        if not self.record.exists():
            return None
        process = json.loads(self.record.read_text())
        alive = process["birth"] is not None and birth(process["pid"]) == process["birth"]
        return int(process["pid"]) if alive else None

    @property
    def ports(self) -> list[int]:
        if self.running_pid() is None:
            raise ServerError(f"{self.name} is not running in {self.home.parent}")
        return list(json.loads(self.record.read_text())["ports"])

    def start(self, settings: Settings) -> None:
        """Does nothing to a server that is running. One that was stopped keeps its data, unless in memory."""
        if self.running_pid() is not None:
            return
        subprocess.run([SCRIPTS / "install", self.group], check=True)
        self.home.mkdir(parents=True, exist_ok=True)
        ports = claim_ports([0 if settings.free_ports else port for port in self.usual_ports])
        log = self.home / "server.log"
        with log.open("w") as output:
            process = self.child = subprocess.Popen(
                self.prepare(ports, settings), cwd=self.home, env=os.environ | {"LC_ALL": "C.UTF-8"},
                stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True)
        self.record.write_text(json.dumps({"pid": process.pid, "birth": birth(process.pid), "ports": ports}))
        deadline = time.monotonic() + START_SECONDS
        try:
            while not all(accepts(port) for port in ports):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise ServerError("it did not open its ports")
                time.sleep(0.05)
            self.set_up()
        except (ServerError, OSError) as error:
            self.stop()
            said = log.read_text(errors="replace")
            raise ServerError(f"{self.name} did not start: {error}\n{said}") from error

    def stop(self, gently: bool = True) -> None:
        """A gentle stop gives the server half a minute to write its data out."""
        for request in [signal.SIGTERM, signal.SIGKILL] if gently else [signal.SIGKILL]:
            if (pid := self.running_pid()) is not None:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, request)
            deadline = time.monotonic() + 30
            while self.running_pid() is not None and time.monotonic() < deadline:
                time.sleep(0.02)
        self.record.unlink(missing_ok=True)
        if self.child is not None:
            self.child.poll()  # Leaves no zombie.


class XmlServer(Server):
    """Loads a file, or a folder's files with these suffixes, and keeps their white space."""

    suffixes = [".xml", ".mei", ".cellml"]

    @abstractmethod
    def address(self, database: str = "") -> str:
        """What --xml takes. It ends with the database's name."""

    def flags(self, name: str = "") -> list[str]:
        return ["--xml", self.address(name)]


class RdfServer(Server):
    """Loads a Turtle or N-Triples file."""

    query_path = "/sparql"
    write_path: str

    def address(self) -> str:
        return f"http://127.0.0.1:{self.ports[0]}{self.query_path}"

    def write_address(self) -> str:
        return f"http://127.0.0.1:{self.ports[0]}{self.write_path}"

    def flags(self, name: str = "") -> list[str]:
        named = ["--graph", name] if name else []
        return ["--rdf", self.address(), "--rdf-write", self.write_address(), *named]
