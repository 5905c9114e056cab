"""BaseX: Debian's and the later ones, over their own protocol and over REST."""

import contextlib
import hashlib
import shutil
from pathlib import Path

from basex_session import BaseXSession, checked_database_name, md5

from .java import java, sources
from .server import Settings, XmlServer


class BaseX(XmlServer):
    name = "basex"
    title = "BaseX 9.7"
    usual_ports = [1984]
    class_path = "/usr/share/java/basex.jar"
    keep_white_space = "SET CHOP false"

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        self.set_password()
        return [*java(self, settings, self.class_path), f"-Dorg.basex.path={self.home}/",
                *self.main(ports), "-n127.0.0.1", f"-p{ports[0]}", "-z"]

    def main(self, ports: list[int]) -> list[str]:
        return ["org.basex.BaseXServer"]

    def set_password(self) -> None:
        """Before the first start, since BaseX 10 and later would make one up."""
        users = self.home / "data/users.xml"
        if not users.exists():
            users.parent.mkdir(exist_ok=True)
            users.write_text(
                '<users><user name="admin" permission="admin">'
                f'<password algorithm="digest"><hash>{md5("admin:BaseX:admin")}</hash></password>'
                '<password algorithm="salted-sha256"><salt>1</salt>'
                f'<hash>{hashlib.sha256(b"1admin").hexdigest()}</hash></password></user></users>')

    def address(self, database: str = "") -> str:
        return f"basex://admin:admin@127.0.0.1:{self.ports[0]}/{database}"

    def execute(self, *commands: str) -> str:
        """Settings last from one command to the next. Only the final output is returned."""
        with contextlib.closing(BaseXSession(self.ports[0])) as session:
            return [session.execute(command) for command in commands][-1]

    def load(self, source: Path, name: str, base: str = "") -> None:
        # BaseX's defaults would follow XIncludes and read *.xml only.
        self.execute(self.keep_white_space, "SET XINCLUDE false",
                     "SET CREATEFILTER " + ",".join("*" + suffix for suffix in self.suffixes),
                     f"CREATE DB {checked_database_name(name)} {source.resolve(strict=True)}")


class LaterBaseX(BaseX):
    needs_maven = True
    class_path = ""
    keep_white_space = "SET STRIPWS false"


class BaseXRest(LaterBaseX):
    """REST is on the second port. Commands and loads still take the first."""

    @property
    def group(self) -> str:
        return self.name.removesuffix("-rest")

    def main(self, ports: list[int]) -> list[str]:
        shutil.copytree(sources("basex-rest"), self.home / "webapp", dirs_exist_ok=True)
        return ["-Dorg.basex.STOPPORT=-1", "org.basex.BaseXHTTP", f"-h{ports[1]}"]

    def address(self, database: str = "") -> str:
        return f"basex+http://admin:admin@127.0.0.1:{self.ports[1]}/rest/{database}"


class BaseX10(LaterBaseX):
    name = "basex10"
    title = "BaseX 10.7"
    usual_ports = [1910]


class BaseX10Rest(BaseXRest):
    name = "basex10-rest"
    title = "BaseX 10.7 (REST)"
    usual_ports = [1920, 8910]


class BaseX11(LaterBaseX):
    name = "basex11"
    title = "BaseX 11.8"
    usual_ports = [1911]


class BaseX11Rest(BaseXRest):
    name = "basex11-rest"
    title = "BaseX 11.8 (REST)"
    usual_ports = [1921, 8911]


class BaseX12(LaterBaseX):
    name = "basex12"
    title = "BaseX 12.4"
    usual_ports = [1912]
