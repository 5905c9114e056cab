"""Reads a .test file. Whatever the format does not know is an error."""

import re
import shlex
from dataclasses import dataclass, field, replace
from fnmatch import filter as matching
from pathlib import Path

from .cases import STRATEGIES, Case, Data, Departure, Expectation
from .terms import PREFIXES, Row, lines_of, parse_terms

TURTLE_PREFIXES = "".join(f"@prefix {prefix}: <{iri}> . " for prefix, iri in PREFIXES.items())
DIRECTIVE = re.compile(r"((?:==|--) ?[^\s]*) *(.*)")
HOLE = "@@"
ROW_IN_TABLE = re.compile(r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|<[^>]*>|[^;])+""")


class FormatError(Exception):
    pass


@dataclass
class Section:
    """A directive, and the lines up to the next one."""

    line: int
    directive: str
    argument: str
    body: list[str] = field(default_factory=list)

    def text(self) -> str:
        """Without the comments and empty lines at its end, which lead up to the next directive."""
        lines = list(self.body)
        while lines and is_comment(lines[-1]):
            lines.pop()
        return expanded("\n".join(lines))

    def entries(self) -> list[str]:
        return [line for line in lines_of(self.text()) if not is_comment(line)]

    def expect(self, argument: bool | None, body: bool = False) -> None:
        """With None, the argument may be left out."""
        if argument is not None and argument != bool(self.argument):
            raise ValueError(f"'{self.directive}' {'needs an' if argument else 'takes no'} argument")
        if not body and self.entries():
            raise ValueError(f"'{self.directive}' takes no lines, but has: {self.entries()[0]}")


def is_comment(line: str) -> bool:
    return line.startswith("#") or not line.strip()


def expanded(text: str) -> str:
    """{{3:a@# }} is a0 a1 a2."""
    return re.sub(r"\{\{(\d+):(.*?)\}\}(?!\})",
                  lambda found: "".join(found[2].replace("@#", str(n)) for n in range(int(found[1]))),
                  text, flags=re.DOTALL)


def sections_of(text: str) -> list[Section]:
    sections = [Section(1, "the start of the file", "")]
    for number, line in enumerate(lines_of(text), 1):
        if directive := DIRECTIVE.fullmatch(line.rstrip()):
            sections.append(Section(number, directive[1], directive[2]))
        else:
            sections[-1].body.append(line)
    return sections


def patterns_of(text: str, names: list[str], kind: str) -> list[str]:
    patterns = text.replace(",", " ").split()
    for pattern in patterns:
        if not matching(names, pattern):
            raise ValueError(f"no {kind} is called '{pattern}'; there are {', '.join(names)}")
    return patterns


class Reader:
    def __init__(self, path: Path, store_names: list[str]) -> None:
        self.path, self.store_names = path, store_names
        self.cases: list[Case] = []
        self.data = Data()
        self.prologue = ""
        self.run_options: list[str] = []
        self.each_pass_off = False
        self.case: Case | None = None

    def read(self) -> list[Case]:
        start, *sections = sections_of(self.path.read_text(encoding="utf-8"))
        section = start
        try:
            start.expect(argument=False)
            for section in sections:
                if section.directive.startswith("=="):
                    self.end_case()
                    self.read_file_directive(section)
                else:
                    self.read_case_directive(section)
            self.end_case()
            if not self.cases:
                raise ValueError("the file has no case")
        except ValueError as error:
            raise FormatError(f"{self.path}:{section.line}: {error}") from error
        return self.cases

    def read_file_directive(self, section: Section) -> None:
        match section.directive:
            case "== xml" | "== rdf":
                section.expect(argument=True, body=True)
                self.add_file(section)
            case "== load-options":
                section.expect(argument=True)
                self.unused_data().load_options += shlex.split(section.argument)
            case "== new-data":
                section.expect(argument=False)
                self.data, self.prologue, self.run_options, self.each_pass_off = Data(), "", [], False
            case "== prologue":
                section.expect(argument=False, body=True)
                self.prologue += section.text() + "\n"
            case "== run-options":
                section.expect(argument=True)
                self.run_options += shlex.split(section.argument)
            case "== each-pass-off":
                section.expect(argument=False)
                self.each_pass_off = True
            case "== case":
                section.expect(argument=True, body=True)
                self.case = Case(section.argument, f"{self.path}:{section.line}", self.data,
                                 self.prologue + section.text(), [*self.run_options], self.each_pass_off)
            case _:
                raise ValueError(f"unknown directive '{section.directive}'")

    def unused_data(self) -> Data:
        if self.cases and self.cases[-1].data is self.data:
            raise ValueError("data comes before its cases; '== new-data' starts afresh")
        return self.data

    def add_file(self, section: Section) -> None:
        name, data = section.argument, self.unused_data()
        files = data.xml if section.directive == "== xml" else data.rdf
        if name in files or name.startswith("/") or ".." in Path(name).parts:
            raise ValueError(f"'{name}' is there already, or lies outside the folder")
        files[name] = (TURTLE_PREFIXES if name.endswith((".ttl", ".trig")) else "") + section.text() + "\n"

    def read_case_directive(self, section: Section) -> None:
        case = self.case
        if case is None:
            raise ValueError(f"'{section.directive}' stands outside a case, or after its '-- table'")
        match section.directive:
            case "-- run-options":
                section.expect(argument=True)
                case.run_options += shlex.split(section.argument)
            case "-- each-pass-off":
                section.expect(argument=False)
                case.each_pass_off = True
            case "-- on" | "-- maybe-on":
                section.expect(argument=True)
                case.departures.append(self.departure(section))
            case "-- table":
                section.expect(argument=False, body=True)
                self.read_table(section, case)
            case _:
                expected = case.departures[-1].expected if case.departures else case.expected
                self.read_expectation(section, expected)

    def departure(self, section: Section) -> Departure:
        where, _, reason = section.argument.partition(":")
        stores, _, strategies = where.partition(" under ")
        if not reason.strip() or not stores.strip():
            raise ValueError(f"write '{section.directive} STORES: REASON'")
        return Departure(patterns_of(stores, self.store_names, "store"),
                         patterns_of(strategies or "*", STRATEGIES, "strategy"),
                         optional=section.directive == "-- maybe-on")

    def read_expectation(self, section: Section, expected: Expectation) -> None:
        before = replace(expected)
        match section.directive, section.argument.split():
            case "-- rows", [] | ["ordered"]:
                lines = section.entries()
                expected.columns = lines.pop(0).split() if lines and lines[0].startswith("?") else None
                expected.rows, expected.ordered = self.rows_of(lines), bool(section.argument)
            case "-- triples", []:
                expected.triples = self.rows_of([line.removesuffix(" .") for line in section.entries()])
            case "-- trees", []:
                expected.trees = section.text()
            case "-- count", [number] if number.isdigit():
                section.expect(argument=True)
                expected.count = int(number)
            case "-- ask", ["true" | "false"]:
                section.expect(argument=True)
                expected.ask = section.argument == "true"
            case "-- error", [status, _, *_] if status.isdigit() and int(status):
                section.expect(argument=True)
                expected.status, expected.error = int(status), section.argument.split(maxsplit=1)[1]
            case "-- warning", [_, *_]:
                section.expect(argument=True)
                expected.warnings.append(section.argument)
            case "-- no-warning", _:
                section.expect(argument=None)
                expected.absent_warnings.append(section.argument or "warning:")
            case _:
                raise ValueError(f"unknown directive '{f'{section.directive} {section.argument}'.strip()}'")
        completes = {"-- trees": replace(before, triples=None), "-- triples": replace(before, trees=None)}
        if "warning" not in section.directive and completes.get(section.directive, before).has_result:
            raise ValueError("the case has its result already")

    def rows_of(self, lines: list[str]) -> list[Row]:
        return [parse_terms(line, self.data.base) for line in lines]

    def read_table(self, section: Section, template: Case) -> None:
        """Each line makes a case of its own."""
        if HOLE not in template.query or template.expected.has_result or not section.entries():
            raise ValueError(f"a table needs lines, a query with {HOLE}, and no other result")
        first = section.line
        for section.line, line in enumerate(section.body, first + 1):
            if is_comment(line):
                continue
            filling, arrow, result = (part.strip() for part in f"{expanded(line)} ".rpartition(" => "))
            if not arrow:
                raise ValueError("write 'TEXT => ROW ; ROW'")
            expected = replace(template.expected)
            if result.startswith("-- "):
                self.read_expectation(sections_of(result)[1], expected)
            else:
                expected.rows = self.rows_of([*filter(str.strip, ROW_IN_TABLE.findall(result))])
            self.case = replace(template, name=f"{template.name}: {filling[:100]}", expected=expected,
                                query=template.query.replace(HOLE, filling),
                                place=f"{self.path}:{section.line}")
            self.end_case()

    def end_case(self) -> None:
        case, self.case = self.case, None
        if case is None:
            return
        if not all(each.has_result for each in [case.expected, *(each.expected for each in case.departures)]):
            raise FormatError(f"{case.place}: the case, or one of its '-- on', expects no result")
        if any(other.name == case.name for other in self.cases):
            raise FormatError(f"{case.place}: another case is called '{case.name}'")
        self.cases.append(case)


def read_cases(path: Path, store_names: list[str]) -> list[Case]:
    return Reader(path, store_names).read()
