"""The expected answer of a SPARQL test, from any of the forms that the suites use."""

import json
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urljoin
from xml.etree import ElementTree

from answering.program import Program
from answering.terms import Row, Term, literal, parse_tsv

from .graphs import Graph

SRX = "{http://www.w3.org/2005/sparql-results#}"
RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"


@dataclass
class Solutions:
    variables: list[str]
    bindings: list[dict[str, Term]]


Result = bool | Solutions | list[Row]


def term_of(file: Path, kind: str, text: str, language: str | None, datatype: str | None) -> Term:
    if kind == "uri":
        return Term("iri", text if ":" in text else urljoin(file.as_uri(), text))
    if kind == "bnode":
        return Term("blank", "_:" + text)
    return literal(text, "@" + language if language else datatype or "")


def from_xml(file: Path) -> Result:
    root = ElementTree.parse(file).getroot()
    if (answer := root.findtext(SRX + "boolean")) is not None:
        return answer.strip() == "true"
    language = "{http://www.w3.org/XML/1998/namespace}lang"
    return Solutions(
        [variable.attrib["name"] for variable in root.iter(SRX + "variable")],
        [{binding.attrib["name"]: term_of(file, value.tag.removeprefix(SRX), value.text or "",
                                          value.get(language), value.get("datatype"))
          for binding in result for value in binding} for result in root.iter(SRX + "result")])


def from_json(file: Path) -> Result:
    root = json.loads(file.read_bytes())
    if "boolean" in root:
        return bool(root["boolean"])
    return Solutions(root["head"]["vars"], [
        {name: term_of(file, value["type"], value["value"], value.get("xml:lang"), value.get("datatype"))
         for name, value in result.items()} for result in root["results"]["bindings"]])


def from_tsv(text: str) -> Solutions:
    columns, rows = parse_tsv(text, "")
    variables = [column[1:] for column in columns]
    return Solutions(variables, [dict(zip(variables, row)) for row in rows])


def from_graph(graph: Graph) -> Result:
    for results in graph.instances(RS + "ResultSet"):
        for answer in graph.all(results, RS + "boolean"):
            return answer.text == "true"
        solutions = sorted(graph.all(results, RS + "solution"),
                           key=lambda solution: [int(n.text) for n in graph.all(solution, RS + "index")])
        return Solutions([variable.text for variable in graph.all(results, RS + "resultVariable")], [
            {graph.one(binding, RS + "variable").text: graph.one(binding, RS + "value")
             for binding in graph.all(solution, RS + "binding")} for solution in solutions])
    return graph.triples


def read_result(program: Program, file: Path) -> Result:
    match file.suffix:
        case ".srx":
            return from_xml(file)
        case ".srj":
            return from_json(file)
        case ".tsv":
            return from_tsv(file.read_bytes().decode())
    return from_graph(Graph(program, file))
