"""eXist-db's core with its REST servlet. A database is a collection below /db."""

import base64
import shutil
from pathlib import Path
from urllib.parse import quote

from basex_session import checked_database_name

from .java import java, sources
from .server import Settings, XmlServer
from .web import request

ROOT = "/exist/rest/db/"
LOGIN = {"Authorization": "Basic " + base64.b64encode(b"admin:admin").decode()}


class Exist(XmlServer):
    name = "exist"
    title = "eXist-db 6.3"
    usual_ports = [8080]
    needs_maven = True

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        for configuration in ["conf.xml", "controller-config.xml"]:
            shutil.copy(sources(self.name) / configuration, self.home)
        (self.home / "data").mkdir(exist_ok=True)
        return [*java(self, settings), f"-Dexist.home={self.home}", "Launcher", str(ports[0])]

    def set_up(self) -> None:
        request(self, "GET", ROOT, headers=LOGIN)

    def address(self, database: str = "") -> str:
        return f"exist+http://admin:admin@127.0.0.1:{self.ports[0]}{ROOT}{database}"

    def load(self, source: Path, name: str, base: str = "") -> None:
        collection = ROOT + checked_database_name(name)
        source = source.resolve(strict=True)
        files = {source.name: source}
        if source.is_dir():
            files = {file.relative_to(source).as_posix(): file for file in sorted(source.rglob("*"))
                     if file.suffix in self.suffixes and file.is_file()}
        request(self, "DELETE", collection, headers=LOGIN, tolerated=404)
        for path, file in files.items():
            request(self, "PUT", f"{collection}/{quote(path)}", file.read_bytes(),
                    LOGIN | {"Content-Type": "application/xml"})
