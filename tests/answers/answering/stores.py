"""The places where a test's data can lie, and how it gets there."""

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path

from .cases import Case, Data
from .live import BASEX_SERVERS, MAVEN_SERVERS, RDF_SERVERS, READ_ONLY_SERVERS, XML_SERVERS, Servers
from .program import Outcome, Program

FILES, STORE_FILE, SHARDS, TRIPLES = "files", "store-file", "shards", "triples"
SHARD_SERVER, SHARD_COUNT = "basex", 3


@dataclass(frozen=True)
class Store:
    """Where each side lies. `triples` are kept by the server of the documents."""

    xml: str = FILES
    rdf: str = FILES

    @property
    def parts(self) -> list[str]:
        return [part for part in dict.fromkeys([self.xml, self.rdf]) if part != FILES] or [FILES]

    @property
    def name(self) -> str:
        return "+".join(self.parts)

    @property
    def xml_server(self) -> str:
        return SHARD_SERVER if self.xml == SHARDS else self.xml

    @property
    def servers(self) -> set[str]:
        return {self.xml_server, self.rdf} & {*XML_SERVERS, *RDF_SERVERS}

    @property
    def aliases(self) -> list[str]:
        """The names by which a case can speak of this store."""
        return [self.name, *self.parts, *self.servers, *["endpoint"] * (self.rdf in RDF_SERVERS)]

    def may_refuse(self, strategy: str) -> bool:
        """A -data strategy writes to the side that runs second."""
        second = self.rdf if strategy.startswith("xml-") else self.xml
        return "-data" in strategy and second in READ_ONLY_SERVERS

    def suits(self, data: Data) -> bool:
        """Without data for one of its servers, a store would only repeat another."""
        if self.xml == STORE_FILE:
            return bool(data.xml or data.rdf)
        return ((self.xml == FILES or self.rdf == TRIPLES or bool(data.xml))
                and (self.rdf == FILES or data.has_triples))


def every_store() -> dict[str, Store]:
    stores = [Store(STORE_FILE, STORE_FILE), *(Store(xml, TRIPLES) for xml in [*BASEX_SERVERS, SHARDS])]
    stores += [Store(xml, rdf) for xml in [FILES, SHARDS, *XML_SERVERS] for rdf in [FILES, *RDF_SERVERS]]
    return {store.name: store for store in stores}


def stores_on(servers: list[str]) -> list[Store]:
    """Each server alone, and in at least one pair. They are ordered so that few servers run at a time."""
    xml, rdf = ([name for name in servers if name in side] for side in (XML_SERVERS, RDF_SERVERS))
    stores = []
    for index in range(max(len(xml), len(rdf))):
        for name in xml[index:index + 1]:
            stores += [Store(name), *[Store(name, TRIPLES)] * (name in BASEX_SERVERS)]
            stores += [Store(SHARDS)] * (name == SHARD_SERVER)
        stores += [Store(FILES, name) for name in rdf[index:index + 1]]
        if xml and rdf:
            stores.append(Store(xml[min(index, len(xml) - 1)], rdf[min(index, len(rdf) - 1)]))
    return stores


def stores_named(name: str) -> list[Store]:
    """One store, or a group. Raises KeyError for any other name."""
    usual = [server for server in XML_SERVERS + RDF_SERVERS if server not in MAVEN_SERVERS]
    groups = {"local": [Store(), Store(STORE_FILE, STORE_FILE)], "maven": stores_on(MAVEN_SERVERS)}
    groups["usual"] = groups["local"] + stores_on(usual)
    groups["all"] = groups["usual"] + groups["maven"]
    return groups[name] if name in groups else [every_store()[name]]


@dataclass
class Loaded:
    flags: list[str]
    outcome: Outcome  # Of loading. If that failed, it stands for the outcome of every query.
    graph: str | None = None  # On an endpoint, the graph that holds the merge of the data.
    named_graphs: list[str] = field(default_factory=list)

    def flags_for(self, case: Case) -> list[str]:
        """An endpoint holds other data too, so it is told the dataset, as far as the case chooses none."""
        if self.graph is None or re.search(r"\bFROM\b", case.query) or "--named-graph" in case.run_options:
            return self.flags
        default = [] if "--graph" in case.run_options else ["--graph", self.graph]
        return self.flags + default + repeated("--named-graph", self.named_graphs)


class Loader:
    def __init__(self, program: Program, servers: Servers) -> None:
        self.program, self.servers = program, servers
        self.done: dict[tuple[str, ...], Outcome] = {}

    def load(self, data: Data, store: Store) -> Loaded:
        # Equal data has one name, so it is loaded once, also by several runs on servers that stay up.
        name = "answers-" + hashlib.sha256(repr(data).encode()).hexdigest()[:16]
        xml, rdf = self.write(data.xml, name, "xml"), self.write(data.rdf, name, "rdf")
        options = data.load_options + ([] if "--base" in data.load_options else ["--base", data.base])
        plain = [option for option in options if option != "--embedded-rdf"]
        if store.xml == STORE_FILE:
            return Loaded(["--store", f"{name}.xr"], self.once("--into", f"{name}.xr", *xml, *rdf, *options))

        loads = []
        sources = [*(xml if plain != options else []), *rdf, *options]
        graph = f"urn:graph:{name}" if store.rdf in RDF_SERVERS else None
        has_quads = any(path.endswith((".trig", ".nq")) for path in data.rdf)
        named = self.graphs_in(sources) if graph and has_quads else []
        if store.rdf != FILES:
            loads.append(self.load_triples(store, name, sources, graph, named))
            rdf, options = self.rdf_flags(store, name), plain
        if store.xml != FILES and xml:
            names = [f"{name}-{shard}" for shard in range(SHARD_COUNT)] if store.xml == SHARDS else [name]
            addresses = [self.servers.address(store.xml_server, each) for each in names]
            loads.append(self.by_own_loader(store.xml, xml[1], name) if store.xml in READ_ONLY_SERVERS
                         else self.once(*repeated("--into-xml", addresses), *xml, *plain))
            xml = repeated("--xml", addresses)
        status = next((load.status for load in loads if load.status), 0)
        return Loaded(xml + rdf + options, Outcome(status, "", "".join(load.err for load in loads)),
                      graph, named)

    def graphs_in(self, sources: list[str]) -> list[str]:
        listed = self.program.run("run", "-e", "SELECT ?g { GRAPH ?g {} }", "--format", "csv", *sources)
        return listed.out.split()[1:]

    def write(self, files: dict[str, str], name: str, side: str) -> list[str]:
        folder = self.program.folder / name / side
        for path, text in [] if folder.exists() else files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(text.encode())
        return [f"--{side}", str(folder)] if files else []

    def rdf_flags(self, store: Store, name: str) -> list[str]:
        if store.rdf == TRIPLES:
            return ["--rdf", self.servers.address(store.xml_server, name)]
        flags = self.servers.flags(store.rdf)
        return flags[:2] if store.rdf in READ_ONLY_SERVERS else flags

    def load_triples(self, store: Store, name: str, sources: list[str], merge: str | None,
                     named: list[str]) -> Outcome:
        flags = self.rdf_flags(store, name)
        if merge is None or store.rdf not in READ_ONLY_SERVERS:
            return self.once("--into-rdf", *flags[1:], *(["--graph", merge] if merge else []), *sources)
        graphs = {merge: "?s ?p ?o"} | {graph: f"GRAPH <{graph}> {{ ?s ?p ?o }}" for graph in named}
        for number, (graph, pattern) in enumerate(graphs.items()):
            file = str(self.program.folder / f"{name}-{number}.nt")
            written = self.program.run("run", "-e", f"CONSTRUCT {{ ?s ?p ?o }} WHERE {{ {pattern} }}",
                                       "--entailment", "none", "-o", file, *sources)
            loaded = written if written.status else self.by_own_loader(store.rdf, file, graph)
            if loaded.status:
                return loaded
        return written

    def once(self, *arguments: str) -> Outcome:
        if arguments not in self.done:
            self.done[arguments] = self.program.run("load", "--replace", *arguments)
        return self.done[arguments]

    def by_own_loader(self, server: str, source: str, name: str) -> Outcome:
        if (server, source, name) not in self.done:
            done = self.servers.load(server, Path(source), name)
            self.done[server, source, name] = Outcome(done.returncode, "", done.stderr)
        return self.done[server, source, name]


def repeated(flag: str, values: list[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]
