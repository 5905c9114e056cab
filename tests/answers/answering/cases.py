"""What a test file says: data, queries, and what each must give."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from .terms import EXAMPLE, Row

STRATEGIES = ["auto", "independent", "xml-rdf", "xml-rdf-data"] + [
    f"rdf-xml-{access}{pruning}"
    for pruning in ("", "-pr") for access in ("uri", "xpath", "data", "uri-each", "xpath-each")]


@dataclass(eq=False)
class Data:
    xml: dict[str, str] = field(default_factory=dict)
    rdf: dict[str, str] = field(default_factory=dict)
    load_options: list[str] = field(default_factory=list)

    @property
    def base(self) -> str:
        options = self.load_options
        return options[options.index("--base") + 1] if "--base" in options else EXAMPLE

    @property
    def has_triples(self) -> bool:
        return bool(self.rdf) or "--embedded-rdf" in self.load_options


@dataclass
class Expectation:
    """What is None is not checked."""

    status: int = 0
    error: str | None = None
    ask: bool | None = None
    columns: list[str] | None = None
    rows: list[Row] | None = None
    ordered: bool = False
    count: int | None = None
    triples: list[Row] | None = None
    trees: str | None = None
    warnings: list[str] = field(default_factory=list)
    absent_warnings: list[str] = field(default_factory=list)

    @property
    def has_result(self) -> bool:
        return any(part is not None
                   for part in (self.error, self.ask, self.rows, self.count, self.triples, self.trees))


@dataclass
class Departure:
    """What some stores give in place of the right answer or, if `optional`, may give."""

    stores: list[str]
    strategies: list[str]
    optional: bool
    expected: Expectation = field(default_factory=Expectation)

    def applies(self, store_names: list[str], strategy: str) -> bool:
        return (any(fnmatchcase(name, pattern) for name in store_names for pattern in self.stores)
                and any(fnmatchcase(strategy, pattern) for pattern in self.strategies))


@dataclass(eq=False)
class Case:
    name: str
    place: str
    data: Data
    query: str
    run_options: list[str]
    each_pass_off: bool
    expected: Expectation = field(default_factory=Expectation)
    departures: list[Departure] = field(default_factory=list)

    def accepted(self, store_names: list[str], strategy: str) -> list[Expectation]:
        """A run must meet one of these. The first is the one to report against."""
        applying = [each for each in self.departures if each.applies(store_names, strategy)]
        certain = [each.expected for each in applying if not each.optional]
        return (certain[:1] or [self.expected]) + [each.expected for each in applying if each.optional]
