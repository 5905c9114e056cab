"""The RDF servers that are loaded over HTTP."""

import codecs
import shutil
import time
from pathlib import Path
from urllib.parse import urlencode

from .java import java, sources
from .server import SCRIPTS, START_SECONDS, RdfServer, ServerError, Settings
from .web import request

EMPTY_QUERY = "?" + urlencode({"query": "ASK {}"})
TURTLE = {"Content-Type": "text/turtle; charset=utf-8"}


def turtle_with_base(source: Path, base: str) -> bytes:
    """No protocol has a parameter for the base. The declaration leaves the lines their numbers."""
    declaration = f"@base <{base or source.resolve().as_uri()}> . "
    return declaration.encode() + source.read_bytes().removeprefix(codecs.BOM_UTF8)


class GraphStoreServer(RdfServer):
    def load(self, source: Path, name: str, base: str = "") -> None:
        request(self, "PUT", f"{self.write_path}?{urlencode({'graph': name})}",
                turtle_with_base(source, base), TURTLE)


class Oxigraph(GraphStoreServer):
    name = "oxigraph"
    title = "Oxigraph 0.5"
    usual_ports = [7878]
    write_path = "/store"

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        return [shutil.which("node") or "nodejs", str(SCRIPTS / "oxigraph/server.js"), str(ports[0])]


class Fuseki(GraphStoreServer):
    name = "fuseki"
    title = "Fuseki 5.6"
    usual_ports = [3030]
    needs_maven = True
    query_path = "/ds/sparql"
    write_path = "/ds/data"

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        return [*java(self, settings), "org.apache.jena.fuseki.main.cmds.FusekiMainCmd",
                "--localhost", f"--port={ports[0]}", "--quiet", "--mem", "/ds"]

    def set_up(self) -> None:
        request(self, "GET", self.query_path + EMPTY_QUERY)


class Rdf4j(GraphStoreServer):
    name = "rdf4j"
    title = "RDF4J 4.1"
    usual_ports = [8081]
    needs_maven = True
    query_path = "/rdf4j-server/repositories/data"
    write_path = query_path + "/rdf-graphs/service"

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        return [*java(self, settings), f"-Dorg.eclipse.rdf4j.appdata.basedir={self.home}/data",
                "Launcher", str(ports[0]), str((sources(self.name) / "installed/webapp").resolve())]

    def set_up(self) -> None:
        exists_already = 409
        request(self, "PUT", self.query_path, (sources(self.name) / "repository.ttl").read_bytes(), TURTLE,
                tolerated=exists_already)


class Blazegraph(RdfServer):
    """It has no Graph Store Protocol: writes go to the endpoint, and name their graph in Blazegraph's way."""

    name = "blazegraph"
    title = "Blazegraph 2.1.5"
    usual_ports = [9999]
    needs_maven = True
    query_path = write_path = "/blazegraph/sparql"

    def prepare(self, ports: list[int], settings: Settings) -> list[str]:
        # The jar's own main class does not find the web application after Java 8.
        jar = next((sources(self.name) / "installed/dependency").resolve().glob("blazegraph-*.jar"))
        return [*java(self, settings), "-Djetty.host=127.0.0.1", f"-Djetty.home=jar:{jar.as_uri()}!/war",
                f"-Djetty.overrideWebXml=jar:{jar.as_uri()}!/war/WEB-INF/override-web.xml",
                "-Ddefault.nic=lo",  # Otherwise it pings this machine's addresses, to choose one to print.
                f"-Djetty.start.timeout={START_SECONDS}",
                "-Dcom.bigdata.Banner.quiet=true", "com.bigdata.rdf.sail.webapp.NanoSparqlServer",
                str(ports[0]), "kb", str(sources(self.name) / "quads.properties")]

    def set_up(self) -> None:
        # It answers before it has created its namespace.
        deadline = time.monotonic() + START_SECONDS
        while request(self, "GET", self.query_path + EMPTY_QUERY, tolerated=404) == 404:
            if time.monotonic() > deadline:
                raise ServerError("it did not create its namespace")
            time.sleep(0.05)

    def load(self, source: Path, name: str, base: str = "") -> None:
        turtle = turtle_with_base(source, base)
        request(self, "DELETE", f"{self.write_path}?{urlencode({'c': f'<{name}>'})}")
        request(self, "POST", f"{self.write_path}?{urlencode({'context-uri': name})}", turtle, TURTLE)
