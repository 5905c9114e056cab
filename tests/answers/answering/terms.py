"""RDF terms in Turtle's syntax, as a test writes them and as xrqc prints them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

EXAMPLE = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
PREFIXES = {
    "": EXAMPLE,
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": XSD,
}


class Term(NamedTuple):
    kind: str  # iri, literal, blank or unbound
    text: str = ""
    tag: str = ""  # A literal's @language or datatype; empty for a string.


Row = tuple[Term, ...]
UNBOUND = Term("unbound")

NAME = r"<[^<>\s]*>|[a-z]*:[^\s]*"
TOKEN = re.compile(rf"""[ \t]*(?:
      (?P<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')(?:(?P<language>@[-A-Za-z0-9]+)|\^\^(?P<type>{NAME}))?
    | (?P<blank>_:\S+) | (?P<iri><[^>]*>|{NAME}) | (?P<unbound>UNDEF) | (?P<boolean>true|false)
    | (?P<double>[-+]?(?:\d+\.?\d*|\.\d+)[eE][-+]?\d+) | (?P<decimal>[-+]?\d*\.\d+) | (?P<integer>[-+]?\d+)
    )(?![^ \t])""", re.VERBOSE)
ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f", '"': '"', "'": "'", "\\": "\\"}


def unescaped(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        if len(escape[1]) > 1:
            return chr(int(escape[1][1:], 16))
        if escape[1] not in ESCAPES:
            raise ValueError(f"unknown escape {escape[0]}")
        return ESCAPES[escape[1]]

    return re.sub(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", character, text)


def iri_of(token: str, base: str) -> str:
    if token.startswith("<"):
        text = unescaped(token[1:-1])
        return text if re.match(r"[A-Za-z][-+.A-Za-z0-9]*:", text) else base + text
    prefix, _, local = token.partition(":")
    if prefix not in PREFIXES:
        raise ValueError(f"unknown prefix {prefix}:")
    return PREFIXES[prefix] + local


def literal(text: str, tag: str = "") -> Term:
    return Term("literal", text, "" if tag == XSD + "string" else tag.lower() if tag[:1] == "@" else tag)


def parse_terms(line: str, base: str) -> Row:
    """The terms have blanks between them. `base` is put before a relative IRI."""
    terms, at, line = [], 0, line.rstrip(" \t")
    while at < len(line):
        token = TOKEN.match(line, at)
        if not token:
            raise ValueError(f"this is no term: {line[at:].strip()[:60]}")
        at = token.end()
        if token["string"]:
            tag = iri_of(token["type"], base) if token["type"] else token["language"] or ""
            terms.append(literal(unescaped(token["string"][1:-1]), tag))
        elif token["iri"]:
            terms.append(Term("iri", iri_of(token["iri"], base)))
        elif token["blank"]:
            terms.append(Term("blank", token["blank"]))
        elif token["unbound"]:
            terms.append(UNBOUND)
        else:
            terms.append(literal(token[0].strip(), f"{XSD}{token.lastgroup}"))
    return tuple(terms)


def lines_of(text: str) -> list[str]:
    """Unlike str.splitlines, this leaves U+2028 and its like inside a line."""
    return text.removesuffix("\n").split("\n") if text else []


def parse_tsv(text: str, base: str) -> tuple[list[str], list[Row]]:
    """The columns, with their question marks, and the rows."""
    if not text:
        raise ValueError("there is no heading")
    heading, *lines = lines_of(text)
    rows = [tuple(term for cell in line.split("\t") for term in parse_terms(cell, base) or [UNBOUND])
            for line in lines]
    return heading.split(), rows if heading else [() for _ in lines]


def parse_triples(text: str, base: str) -> list[Row]:
    return [parse_terms(line.removesuffix("."), base) for line in lines_of(text) if line]


def show_term(term: Term, base: str) -> str:
    """As a test would write it."""
    if term.kind == "iri":
        known = [f"{prefix}:{term.text.removeprefix(iri)}" for prefix, iri in PREFIXES.items()
                 if re.fullmatch(re.escape(iri) + r"\w+", term.text)]
        return known[0] if known else f"<{term.text.removeprefix(base)}>"
    if term.kind != "literal":
        return term.text or "UNDEF"
    bare = TOKEN.fullmatch(term.text)
    if bare and term.tag == f"{XSD}{bare.lastgroup}" and term.text == term.text.strip():
        return term.text
    quote = "'" if '"' in term.text and "'" not in term.text else '"'
    escapes = {ESCAPES[letter]: "\\" + letter for letter in "tnr\\" + quote}
    text = "".join(escapes.get(c, c if c.isprintable() else f"\\U{ord(c):08X}".replace("U0000", "u"))
                   for c in term.text)
    tag = term.tag if term.tag[:1] in "@" else "^^" + show_term(Term("iri", term.tag), base)
    return quote + text + quote + tag


def show_row(row: Row, base: str) -> str:
    return " ".join(show_term(term, base) for term in row)


def without_labels(row: Row) -> Row:
    return tuple(Term("blank", "_:") if term.kind == "blank" else term for term in row)


def same_rows(these: Sequence[Row], those: Sequence[Row], ordered: bool = False) -> bool:
    """Whether renaming blank nodes, one to one, makes the rows equal."""
    if ordered:
        return numbered_blanks(these) == numbered_blanks(those)
    if Counter(map(without_labels, these)) != Counter(map(without_labels, those)):
        return False
    sides = [[row for row in rows if any(term.kind == "blank" for term in row)] for rows in (these, those)]
    return can_rename(sides, {(side, term): 0 for side, rows in enumerate(sides)
                              for row in rows for term in row if term.kind == "blank"})


def numbered_blanks(rows: Sequence[Row]) -> list[list[Term | int]]:
    numbers: dict[Term, int] = {}
    return [[numbers.setdefault(term, len(numbers)) if term.kind == "blank" else term for term in row]
            for row in rows]


Colours = dict[tuple[int, Term], int]


def refined(sides: list[list[Row]], colours: Colours) -> Colours:
    """Splits the colours of both sides' blank nodes by the rows that they stand in, until none splits."""
    while True:
        places: dict[tuple[int, Term], list[object]] = {node: [] for node in colours}
        for side, rows in enumerate(sides):
            for row in rows:
                coloured = tuple(colours.get((side, term), term) for term in row)
                for column, term in enumerate(row):
                    if term.kind == "blank":
                        places[side, term].append((column, coloured))
        palette: dict[object, int] = {}
        split = {node: palette.setdefault((colours[node], frozenset(Counter(seen).items())), len(palette))
                 for node, seen in places.items()}
        if len(palette) == len(set(colours.values())):
            return split
        colours = split


def can_rename(sides: list[list[Row]], colours: Colours) -> bool:
    colours = refined(sides, colours)
    classes: dict[int, tuple[list[Term], list[Term]]] = {}
    for (side, term), colour in colours.items():
        classes.setdefault(colour, ([], []))[side].append(term)
    if any(len(left) != len(right) for left, right in classes.values()):
        return False
    guess = {old: new for left, right in classes.values() for old, new in zip(left, right)}
    if Counter(tuple(guess.get(term, term) for term in row) for row in sides[0]) == Counter(sides[1]):
        return True
    left, right = max(classes.values(), key=lambda nodes: len(nodes[0]))
    return len(left) > 1 and any(can_rename(sides, colours | {(0, left[0]): -1, (1, partner): -1})
                                 for partner in right)


def difference(expected: Sequence[Row], found: Sequence[Row], base: str) -> str:
    """Says how rows differ that are not the same."""
    wanted, got = Counter(map(without_labels, expected)), Counter(map(without_labels, found))
    parts = {"missing": list((wanted - got).elements()), "not expected": list((got - wanted).elements())}
    if wanted == got:
        parts = {"in the wrong order" if same_rows(expected, found) else "with other blank nodes": [*found]}
    return "\n".join(f"{len(rows)} of the rows {title}:" + "".join("\n  " + show_row(row, base)[:300]
                                                                   for row in rows[:8])
                     for title, rows in parts.items() if rows)
