"""The real servers that xrqc is tested on, each run on loopback."""

from pathlib import Path

from .basex import BaseX, BaseX10, BaseX10Rest, BaseX11, BaseX11Rest, BaseX12
from .exist import Exist
from .server import SCRIPTS, RdfServer, Server, ServerError, Settings, XmlServer
from .sparql import Blazegraph, Fuseki, Oxigraph, Rdf4j
from .virtuoso import Virtuoso

__all__ = ["SCRIPTS", "BaseX", "Exist", "Oxigraph", "RdfServer", "Server", "ServerError", "Settings",
           "Virtuoso", "XmlServer", "all_servers"]


def all_servers(state: Path) -> dict[str, Server]:
    kinds: list[type[Server]] = [BaseX, BaseX10, BaseX10Rest, BaseX11, BaseX11Rest, BaseX12, Exist,
                                 Virtuoso, Oxigraph, Fuseki, Rdf4j, Blazegraph]
    return {kind.name: kind(state) for kind in kinds}
