"""Manifests and expected results that are written in RDF."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

from answering.program import Program
from answering.terms import PREFIXES, Row, Term, parse_tsv

from .suite import checked

RDF = PREFIXES["rdf"]
ALL_TRIPLES = "SELECT ?s ?p ?o { ?s ?p ?o }"


def rows_in(program: Program, file: Path, query: str, *flags: str) -> list[Row]:
    outcome = program.run("run", "-e", query, "--rdf", file, "--entailment=none", "--format=tsv", *flags)
    return parse_tsv(checked(outcome), "")[1]


def path_of(iri: Term) -> Path:
    return Path(unquote(urlsplit(iri.text).path))


def local_name(iri: Term) -> str:
    return iri.text.replace("#", "/").rpartition("/")[2]


class Graph:
    """xrqc reads it. The syntax tests hold that reader to results that are read without it."""

    def __init__(self, program: Program, file: Path) -> None:
        self.triples = rows_in(program, file, ALL_TRIPLES)
        self.index: dict[tuple[Term, str], list[Term]] = {}
        for subject, predicate, value in self.triples:
            self.index.setdefault((subject, predicate.text), []).append(value)

    def all(self, subject: Term, predicate: str) -> list[Term]:
        return self.index.get((subject, predicate), [])

    def one(self, subject: Term, predicate: str) -> Term:
        values = self.all(subject, predicate)
        if len(values) != 1:
            raise ValueError(f"{subject.text} has {len(values)} values of {predicate}")
        return values[0]

    def instances(self, kind: str) -> list[Term]:
        return [s for s, p, o in self.triples if p.text == RDF + "type" and o.text == kind]

    def members(self, collection: Term) -> list[Term]:
        members = []
        while collection.text != RDF + "nil":
            members.append(self.one(collection, RDF + "first"))
            collection = self.one(collection, RDF + "rest")
        return members
