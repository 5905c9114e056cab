"""BaseX, Virtuoso and Oxigraph on loopback. Each keeps its data, log and process id in one folder."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import time
import urllib.parse
import uuid
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

from basex_session import BaseXSession, checked_database_name

SCRIPTS = Path(__file__).resolve().parent.parent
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
    usual_ports: list[int]

    def __init__(self, state: Path) -> None:
        self.home = state.resolve() / self.name
        self.record = self.home / "process.json"

    @abstractmethod
    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        """Writes the configuration, and returns the command that runs the server."""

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
        subprocess.run([SCRIPTS / "install", self.name], check=True)
        self.home.mkdir(parents=True, exist_ok=True)
        ports = claim_ports([0 if settings.free_ports else port for port in self.usual_ports])
        log = self.home / "server.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                self.prepare(ports, settings), cwd=self.home, env=os.environ | {"LC_ALL": "C.UTF-8"},
                stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True)
        self.record.write_text(json.dumps({"pid": process.pid, "birth": birth(process.pid), "ports": ports}))
        deadline = time.monotonic() + START_SECONDS
        while not all(accepts(port) for port in ports):
            if process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                raise ServerError(f"{self.name} did not start:\n{log.read_text(errors='replace')}")
            time.sleep(0.05)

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


class BaseX(Server):
    name = "basex"
    usual_ports = [1984]

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        quick = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"] if settings.quick_start else []
        return ["java", *quick, f"-Xmx{settings.memory_mb}m", f"-Dorg.basex.path={self.home}/",
                "-cp", "/usr/share/java/basex.jar", "org.basex.BaseXServer",
                "-n127.0.0.1", f"-p{ports[0]}", "-z"]

    def address(self, database: str = "") -> str:
        return f"basex://admin:admin@127.0.0.1:{self.ports[0]}/{database}"

    def execute(self, *commands: str) -> str:
        """Settings last from one command to the next. Only the final output is returned."""
        with contextlib.closing(BaseXSession(self.ports[0])) as session:
            return [session.execute(command) for command in commands][-1]

    def load(self, source: Path, database: str) -> None:
        # BaseX's defaults would drop whitespace, follow XIncludes and read *.xml only.
        self.execute("SET CHOP false", "SET XINCLUDE false", "SET CREATEFILTER *.xml,*.mei,*.cellml",
                     f"CREATE DB {checked_database_name(database)} {source.resolve(strict=True)}")


class RdfServer(Server):
    def address(self) -> str:
        return f"http://127.0.0.1:{self.ports[0]}/sparql"

    @abstractmethod
    def write_address(self) -> str:
        """Where the server takes the Graph Store Protocol."""

    @abstractmethod
    def load(self, source: Path, graph: str, base: str) -> None:
        """Makes the Turtle or N-Triples file the graph's whole content."""


def sql_string(text: str) -> str:
    return "'" + "".join(chr(byte) if chr(byte).isalnum() and byte < 128 else f"\\{byte:03o}"
                         for byte in text.encode()) + "'"


class Virtuoso(RdfServer):
    name = "virtuoso"
    usual_ports = [8890, 1111]

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        buffers = settings.memory_mb * 85  # Two thirds of the memory, in pages of 8 kB.
        sections: dict[str, dict[str, object]] = {
            "Database": {"DatabaseFile": "data.db", "TransactionFile": "data.trx", "LockFile": "data.lck",
                         "ErrorLogFile": "errors.log", "xa_persistent_file": "data.pxa",
                         "TempStorage": "TempDatabase"},
            "TempDatabase": {"DatabaseFile": "temp.db", "TransactionFile": "temp.trx"},
            "Parameters": {"ServerPort": f"127.0.0.1:{ports[1]}", "DisableUnixSocket": 1, "CaseMode": 2,
                           "DirsAllowed": ".", "NumberOfBuffers": buffers,
                           "MaxDirtyBuffers": buffers * 3 // 4, "MaxQueryMem": f"{settings.memory_mb}M"},
            "HTTPServer": {"ServerPort": f"127.0.0.1:{ports[0]}", "ServerThreads": 10, "Charset": "UTF-8",
                           "MaxKeepAlives": 10, "KeepAliveTimeout": 60},
            "SPARQL": {"ResultSetMaxRows": settings.max_rows, "MaxQueryExecutionTime": 60},
        }
        (self.home / "virtuoso.ini").write_text("".join(
            f"[{title}]\n" + "".join(f"{key} = {value}\n" for key, value in section.items())
            for title, section in sections.items()))
        return ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]

    def write_address(self) -> str:
        return f"http://dba:dba@127.0.0.1:{self.ports[0]}/sparql-graph-crud-auth"

    def execute(self, *statements: str) -> None:
        command = ["isql-vt", f"127.0.0.1:{self.ports[1]}", "dba", "dba", "exec=" + "; ".join(statements)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode or "*** Error" in done.stdout + done.stderr:
            raise ServerError(f"virtuoso: {done.stderr.strip() or done.stdout.strip()}")

    def load(self, source: Path, graph: str, base: str) -> None:
        link = self.home / f"{uuid.uuid4().hex}.ttl"  # The server may read its own folder only.
        link.symlink_to(source.resolve(strict=True))
        any_character_in_iris = 32
        try:
            self.execute(
                f"DB.DBA.SPARUL_CLEAR({sql_string(graph)}, 0, 0)",
                f"DB.DBA.TTLP_MT(file_to_string_output('{link.name}'), {sql_string(base)}, "
                f"{sql_string(graph)}, {any_character_in_iris})")
        finally:
            link.unlink()


class Oxigraph(RdfServer):
    name = "oxigraph"
    usual_ports = [7878]

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        return [shutil.which("node") or "nodejs", str(SCRIPTS / "oxigraph/server.js"), str(ports[0])]

    def write_address(self) -> str:
        return f"http://127.0.0.1:{self.ports[0]}/store"

    def load(self, source: Path, graph: str, base: str) -> None:
        import http.client  # Slow to import, and needed only here.

        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.ports[0])) as connection:
            connection.request("PUT", "/store?" + urllib.parse.urlencode({"graph": graph, "base": base}),
                               source.read_bytes(), {"Content-Type": "text/turtle"})
            reply = connection.getresponse()
            if reply.status >= 300:
                raise ServerError(f"oxigraph: {reply.read().decode()}")


def all_servers(state: Path) -> dict[str, Server]:
    return {server.name: server for server in (BaseX(state), Virtuoso(state), Oxigraph(state))}
