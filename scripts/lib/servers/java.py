"""The command line of a server that is written in Java."""

import socket
from pathlib import Path

from .server import SCRIPTS, Server, Settings


def sources(folder: str) -> Path:
    """A server's pom.xml, launcher and configuration. scripts/install links `installed` into it."""
    return SCRIPTS / "servers" / folder


def java(server: Server, settings: Settings, class_path: str = "") -> list[str]:
    """Up to the main class. The class path defaults to what Maven fetched for the server."""
    installed = (sources(server.group) / "installed").resolve()
    # Java then asks no name server, so neither a DTD nor an update check reaches another host by its name.
    hosts = server.home / "hosts"
    hosts.write_text(f"127.0.0.1 localhost {socket.gethostname()}\n")
    quick = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"] if settings.quick_start else []
    return ["java", *quick, f"-Xmx{settings.memory_mb}m", f"-Djdk.net.hosts.file={hosts}",
            f"-Djava.io.tmpdir={server.home}", "-Djava.awt.headless=true",
            "-cp", class_path or f"{installed}/classes:{installed}/dependency/*"]
