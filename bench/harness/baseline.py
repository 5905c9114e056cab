"""Each query as hand-written XQuery and SPARQL, with the join in the client.

A query has a plan for each direction that could win. The benchmark times them all and reports the fastest.
Unlike xrqc, the plans know the data: where each kind of record lies, that IDs are unique, and that there is
no schema to reason with.
"""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from operator import itemgetter

from datasets import BASE
from glue import Glue, Records, Row, join, keys

Plan = Callable[[Glue], list[Row]]
Plans = dict[str, Plan]

ITEMS = Records("/site/regions/*", "item")
PEOPLE = Records("/site/people", "person")
AUCTIONS = Records("/site/open_auctions", "open_auction")
SALES = Records("/site/closed_auctions", "closed_auction")
TEAMS = Records("/league", "team")

SECOND_THREAD = ThreadPoolExecutor(1)


@dataclass(frozen=True)
class Join:
    """The records $n that pass `predicate` and give `rows`, joined with the ?s of a graph pattern.

    A result has the XML's columns, then the pattern's.
    """

    records: Records
    predicate: str
    rows: str
    columns: str
    pattern: str
    shortcut: str = ""  # A quicker way to the records that give any row.

    def xml_side(self, glue: Glue) -> list[Row]:
        if not self.predicate and not self.shortcut:
            return glue.scan(self.records, self.rows)
        nodes = self.shortcut or f"{self.records.parents}/{self.records.name}{self.predicate}"
        return glue.select(self.records, nodes, self.rows)

    def rdf_side(self, glue: Glue) -> list[Row]:
        return glue.sparql(
            f"SELECT ?s {self.columns} {{ {self.pattern} {self.records.sparql_filter('?s')} }}"
        )

    def rdf_first(self, glue: Glue) -> list[Row]:
        triples = self.rdf_side(glue)
        return join(glue.at(self.records, keys(triples), self.predicate, self.rows), triples)

    def xml_first(self, glue: Glue) -> list[Row]:
        nodes = self.xml_side(glue)
        return join(nodes, glue.sparql_for(keys(nodes), f"?s {self.columns}", self.pattern))

    def both_at_once(self, glue: Glue) -> list[Row]:
        triples = SECOND_THREAD.submit(self.rdf_side, glue)
        return join(self.xml_side(glue), triples.result())

    def plans(self, finish: Callable[[Glue, list[Row]], list[Row]] = lambda _, rows: rows) -> Plans:
        def finished(plan: Plan) -> Plan:
            return lambda glue: finish(glue, plan(glue))

        directions = [self.rdf_first, self.both_at_once]
        if self.predicate or self.shortcut:
            directions.append(self.xml_first)
        return {plan.__name__: finished(plan) for plan in directions}


def q1(selection: str, p: str) -> Plans:
    return Join(ITEMS, selection, "$n/name", "?note", f"?s {p} ?note").plans()


def q2(selection: str, p: str) -> Plans:
    def rdf_first(glue: Glue) -> list[Row]:
        triples = glue.sparql(
            f"""SELECT ?s ?note {{ ?s {p} ?note
            FILTER (REGEX(STR(?s), "/item[(/].*/keyword[(0-9)]*$")) }}"""
        )
        rows = "local:descend($n, $steps) ! local:row(($n/name, .))"
        return join(glue.at(ITEMS, keys(triples), selection, rows), triples)

    return {"rdf_first": rdf_first}


def q3(selection: str, p: str, q: str) -> Plans:
    rows = "local:row(($n/name, $n/emailaddress))"
    return Join(PEOPLE, selection, rows, "?far", f"?s {p} ?near . ?near {q} ?far").plans()


def q4(selection: str, p: str) -> Plans:
    rows = "local:row((local:by-id($n/buyer/@person)/name, $n/price))"
    return Join(SALES, selection, rows, "?note", f"?s {p} ?note").plans()


def q5(selection: str, p: str, q: str) -> Plans:
    rows = "local:row((local:by-id($n/itemref/@item)/name, $n/current))"
    return Join(AUCTIONS, selection, rows, "?note ?source", f"?s {p} ?note . ?source {q} ?s").plans()


def q6(selection: str, p: str, q: str) -> Plans:
    rows = f"""for $sale in db:attribute($db, $n/@id, 'item')/../parent::closed_auction{selection}
               return local:row(($n/name, local:by-id($sale/buyer/@person)/name, $sale/price))"""
    sold = selection and f"{SALES.parents}/closed_auction{selection}/local:by-id(itemref/@item)"
    return Join(ITEMS, "", rows, "?far", f"?s {p} ?near . ?near {q} ?far", sold).plans()


def q7(selection: str, p: str, q: str) -> Plans:
    def with_people(glue: Glue, items: list[Row]) -> list[Row]:
        by_person = [(person, name, category, note) for name, category, person, note in items]
        return list(
            map(itemgetter(0, 1, 3, 2), join(by_person, glue.at(PEOPLE, keys(by_person), "", "$n/name")))
        )

    rows = "local:row(($n/name, local:by-id($n/incategory[1]/@category)/name))"
    pattern = f"?s {p} ?person . ?person {q} ?note {PEOPLE.sparql_filter('?person')}"
    return Join(ITEMS, selection, rows, "?person ?note", pattern).plans(with_people)


def q8(selection: str, p: str, q: str) -> Plans:
    def asking_by_buyer(glue: Glue, found: list[Row]) -> list[Row]:
        return join(found, glue.sparql_for(keys(found), "?s ?note", f"?s {q} ?note"))

    def asking_for_all(glue: Glue, found: list[Row]) -> list[Row]:
        return join(found, glue.sparql(f"SELECT ?s ?note {{ ?s {q} ?note {PEOPLE.sparql_filter('?s')} }}"))

    rows = f"""for $buyer in local:by-id($n/buyer/@person) return local:row((
               {PEOPLE.uri_expression("$buyer")}, local:by-id($n/itemref/@item)/name, $buyer/name))"""
    sales = Join(SALES, selection, rows, "?note", f"?s {p} ?note")
    return {
        f"{direction}, {second.__name__}": plan
        for second in (asking_by_buyer, asking_for_all)
        for direction, plan in sales.plans(second).items()
    }


def lookup_xml(glue: Glue) -> list[Row]:
    person = glue.select(PEOPLE, "/site/people/person[@id = 'person7']", "$n/name")
    return join(person, glue.sparql_for(keys(person), "?s ?property ?note", "?s ?property ?note"))


def lookup_rdf(glue: Glue) -> list[Row]:
    triples = glue.sparql(f'SELECT ?node ?p {{ :r7 ?p ?node FILTER (STRSTARTS(STR(?node), "{BASE}")) }}')
    return join(
        triples,
        glue.xquery(
            f"""
        for $uri in tokenize($input, '&#10;')
        let $steps := tokenize(substring-after($uri, '{BASE}'), '#?/')
        return local:descend(db:open($db, head($steps)), tail($steps)) ! local:row(($uri, name()))""",
            keys(triples),
        ),
    )


def soccer_q1(glue: Glue) -> list[Row]:
    players = keys(glue.sparql("SELECT ?s { ?s :p7 ?value }"))
    return [row[1:] for row in glue.at(TEAMS, players, "", "$n[local:descend(., $steps)]/name")]


def soccer_q2(glue: Glue) -> list[Row]:
    pending = SECOND_THREAD.submit(glue.sparql, "SELECT DISTINCT ?s { ?s ?property ?value }")
    teams = glue.xquery("db:open($db)/league/team ! local:row((name, count(player)))")
    positions = re.findall(r"/team\(?(\d*)\)?/player\(?(\d*)\)?$", "\n".join(keys(pending.result())), re.M)
    return [
        team[:1] for t, player in positions if int(player or 1) <= int((team := teams[int(t or 1) - 1])[1])
    ]


def soccer_q3(glue: Glue) -> list[Row]:
    players = glue.xquery(
        f"""
        for $team in db:open($db)/league/team[name = 'Team 7']
        let $uri := {TEAMS.uri_expression("$team")}
        for $n in 1 to count($team/player)
        return concat($uri, '/player', local:position($n))"""
    )
    return glue.sparql_for(keys(players), "DISTINCT ?property", "?s ?property ?value")


# For each query: the selection of workloads 3 and 4, the properties of 1 and 3, and those of 2 and 4.
SHAPES: list[tuple[Callable[..., Plans], str, str, str]] = [
    (q1, "[location = 'France']", ":p1", ":p12"),
    (q2, "[payment = 'Cash']", ":p1", ":p3"),
    (q3, "[profile/business = 'Yes']", ":p1 :p2", ":p3 :p4"),
    (q4, "[price > 400]", ":p2", ":p12"),
    (q5, "[type = 'Featured']", ":p1 :p2", ":p2 :p4"),
    (q6, "[price > 400]", ":p1 :p2", ":p2 :p3"),
    (q7, "[payment = 'Cash']", ":p1 ?property", ":p1 :p1"),
    (q8, "[price > 400]", ":p1 :p2", ":p1 :p8"),
]

PLANS: dict[str, Plans] = {
    f"w{workload}-{shape.__name__}": shape(
        selection * (workload > 2), *(common if workload % 2 else rare).split()
    )
    for workload in range(1, 5)
    for shape, selection, common, rare in SHAPES
} | {
    plan.__name__.replace("_", "-"): {"direct": plan}
    for plan in (lookup_xml, lookup_rdf, soccer_q1, soccer_q2, soccer_q3)
}
