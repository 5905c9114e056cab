"""The baseline's client: open connections to both servers, and the few ways in which it asks them."""

import csv
import http.client
import io
import re
import urllib.parse
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from basex_session import BaseXSession
from datasets import BASE, VOCABULARY

Row = tuple[str, ...]
VALUES_BATCH = 4000  # Virtuoso refuses more than 4,094.

# Our patterns are in the right order. Left to itself, Virtuoso takes a thousand times as long on some.
SPARQL_PROLOG = f'DEFINE sql:select-option "order" PREFIX : <{VOCABULARY}> '

XQUERY_FUNCTIONS = f"""
declare function local:row($cells) {{ string-join($cells, '&#9;') }};
declare function local:by-id($ids) {{ db:attribute($db, $ids, 'id')/.. }};
declare function local:position($n) {{ if ($n > 1) then concat('(', $n, ')') else '' }};
declare function local:uri($record, $position) {{
  concat('{BASE}', db:path($record), '#/', string-join($record/ancestor-or-self::*/name(), '/'),
         local:position($position))
}};
declare function local:descend($node, $steps) {{
  fold-left($steps, $node, function($parent, $step) {{
    let $parts := tokenize($step, '[()]')
    return $parent/*[name() = $parts[1]][xs:integer(($parts[2], 1)[1])]
  }})
}};
"""


@dataclass(frozen=True)
class Records:
    """A kind of record, by the path from the root to its parents and its own name."""

    parents: str
    name: str

    def sparql_filter(self, variable: str) -> str:
        return f'FILTER (REGEX(STR({variable}), "/{self.name}[(0-9)]*$"))'

    def uri_expression(self, node: str) -> str:
        # Counting siblings is the quickest way in documents of a thousand elements.
        return f"local:uri({node}, count({node}/preceding-sibling::{self.name}) + 1)"


def join(left: Iterable[Row], right: Iterable[Row]) -> list[Row]:
    """A hash join on the first columns, which it drops."""
    index = defaultdict(list)
    for row in right:
        index[row[0]].append(row[1:])
    return [row[1:] + match for row in left for match in index.get(row[0], ())]


def keys(rows: Iterable[Row]) -> list[str]:
    return list({row[0] for row in rows})


class Glue:
    def __init__(
        self, basex_port: int, virtuoso_port: int, database: str, graph: str, timeout: float
    ) -> None:
        self.basex = BaseXSession(basex_port, timeout)
        self.virtuoso = http.client.HTTPConnection("127.0.0.1", virtuoso_port, timeout)
        self.virtuoso.connect()
        self.database, self.graph = database, graph

    def close(self) -> None:
        self.basex.close()
        self.virtuoso.close()

    def sparql(self, query: str) -> list[Row]:
        form = {"query": SPARQL_PROLOG + query, "default-graph-uri": self.graph}
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": "text/csv"}
        self.virtuoso.request("POST", "/sparql", urllib.parse.urlencode(form).encode(), headers)
        reply = self.virtuoso.getresponse()
        text = reply.read().decode()
        if reply.status != 200 or reply.getheader("X-SPARQL-MaxRows") or reply.getheader("X-SQL-State"):
            raise RuntimeError(f"Virtuoso gave no whole answer: {text[:300]}")
        return [tuple(row) for row in csv.reader(io.StringIO(text))][1:]

    def sparql_for(self, subjects: list[str], columns: str, pattern: str) -> list[Row]:
        """Runs the pattern with ?s bound to each of the IRIs."""
        rows = []
        unsent = iter(subjects)
        while values := "> <".join(islice(unsent, VALUES_BATCH)):
            rows += self.sparql(f"SELECT {columns} {{ VALUES ?s {{ <{values}> }} {pattern} }}")
        return rows

    def xquery(self, body: str, lines: Iterable[str] = ()) -> list[Row]:
        """The body returns rows of tab-separated text, and may read the lines from $input."""
        prolog = f"declare variable $db := '{self.database}'; declare variable $input external;"
        query = f"{prolog}{XQUERY_FUNCTIONS}string-join(({body}), '&#10;')"
        text = self.basex.query(query, input="\n".join(lines))
        return [tuple(line.split("\t")) for line in text.splitlines()]

    def scan(self, records: Records, rows: str) -> list[Row]:
        """For each record $n, the rows after its URI."""
        return self.xquery(
            f"""
            for $parent in db:open($db){records.parents}
            let $first := concat(local:uri($parent, 1), '/{records.name}')
            for $n at $position in $parent/{records.name}
            for $row in ({rows})
            return concat($first, local:position($position), '&#9;', $row)"""
        )

    def select(self, records: Records, nodes: str, rows: str) -> list[Row]:
        """The same for the few records that a path selects, which BaseX may find through an index."""
        return self.xquery(
            f"""
            for $n in db:open($db){nodes}
            for $row in ({rows})
            return concat({records.uri_expression("$n")}, '&#9;', $row)"""
        )

    def at(self, records: Records, uris: Iterable[str], predicate: str, rows: str) -> list[Row]:
        """Goes straight to the record $n that each URI lies in, opening each parent once.

        Returns the rows after the URI. They may read the URI's remaining steps from $steps.
        """
        shape = re.compile(rf"{re.escape(BASE)}(.*)#.*/(\w+)/{records.name}(?:\((\d+)\))?(/.*)?")
        by_parent = defaultdict(list)
        known = [match for match in map(shape.fullmatch, uris) if match]
        for number, match in enumerate(known):
            by_parent[f"{match[1]} {match[2]}"].append(f"{number}/{match[3] or 1}{match[4] or ''}")
        found = self.xquery(
            f"""
            for $line in tokenize($input, '&#10;')
            let $fields := tokenize($line, ' ')
            let $records := db:open($db, $fields[1]){records.parents}[name() = $fields[2]]/{records.name}
            for $target in subsequence($fields, 3)
            let $parts := tokenize($target, '/'), $steps := subsequence($parts, 3)
            for $n in $records[xs:integer($parts[2])]{predicate}
            for $row in ({rows})
            return concat($parts[1], '&#9;', $row)""",
            (" ".join([parent, *targets]) for parent, targets in by_parent.items()),
        )
        return [(known[int(row[0])][0], *row[1:]) for row in found]
