"""Debian's Virtuoso."""

import subprocess
import uuid
from pathlib import Path

from .server import RdfServer, ServerError, Settings


def sql_string(text: str) -> str:
    return "'" + "".join(chr(byte) if chr(byte).isalnum() and byte < 128 else f"\\{byte:03o}"
                         for byte in text.encode()) + "'"


class Virtuoso(RdfServer):
    name = "virtuoso"
    title = "Virtuoso 7.2"
    usual_ports = [8890, 1111]
    write_path = "/sparql-graph-crud-auth"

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
        return f"http://dba:dba@127.0.0.1:{self.ports[0]}{self.write_path}"

    def execute(self, *statements: str) -> None:
        command = ["isql-vt", f"127.0.0.1:{self.ports[1]}", "dba", "dba", "exec=" + "; ".join(statements)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode or "*** Error" in done.stdout + done.stderr:
            raise ServerError(f"virtuoso: {done.stderr.strip() or done.stdout.strip()}")

    def load(self, source: Path, name: str, base: str = "") -> None:
        link = self.home / f"{uuid.uuid4().hex}.ttl"  # The server may read its own folder only.
        link.symlink_to(source.resolve(strict=True))
        base = base or source.resolve().as_uri()
        any_character_in_iris = 32
        try:
            self.execute(
                f"DB.DBA.SPARUL_CLEAR({sql_string(name)}, 0, 0)",
                f"DB.DBA.TTLP_MT(file_to_string_output('{link.name}'), {sql_string(base)}, "
                f"{sql_string(name)}, {any_character_in_iris})")
        finally:
            link.unlink()
