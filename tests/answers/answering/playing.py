"""Runs one case on one store, under each strategy that is worth running."""

import re
import shlex
import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from .cases import STRATEGIES, Case, Expectation
from .judging import fault_of
from .program import Outcome, Program
from .stores import TRIPLES, Loaded, Store
from .terms import EXAMPLE

FIXED = STRATEGIES[1:]
# Between them these differ in all that makes a strategy: direction, access, batches and pruning.
PROBES = ["independent", "xml-rdf-data", "rdf-xml-xpath-each-pr"]
NO_TEMPORARY_DATA = Expectation(status=2, error="stores temporary data")
NO_NAMED_GRAPHS = Expectation(status=2, error="has no named graphs")


@dataclass
class Verdict:
    runs: int = 0
    departs: bool = False
    fault: str | None = None


class Player:
    def __init__(self, program: Program, strategies: list[str], full: bool, turn: int) -> None:
        """Given no strategies, it chooses them. `turn` moves the rotation on."""
        self.program, self.strategies, self.full, self.turn = program, strategies, full, turn
        self.crossing: dict[Case, bool] = {}

    def joins_the_sides(self, case: Case) -> bool:
        """If not, the fixed strategies all have one plan. A query that needs sources to compile may."""
        if case not in self.crossing and re.search(r"(?i)\bxml\b", case.query):
            plans = [self.program.run("compile", "-", "--emit", "ir", "--strategy", strategy, "--base",
                                      case.data.base, *case.run_options, text=query_of(case))
                     for strategy in PROBES]
            self.crossing[case] = any(plan.status or plan.out != plans[0].out for plan in plans)
        return self.crossing.get(case, False)

    def strategies_for(self, case: Case, store: Store) -> list[str]:
        if self.strategies:
            return self.strategies
        crossing = self.joins_the_sides(case)
        if crossing and (self.full or not store.servers):
            return STRATEGIES
        if crossing or self.full:
            turn = self.turn + zlib.crc32(f"{case.name} {store.name}".encode())
            return ["auto", FIXED[turn % len(FIXED)]]
        return ["auto"]

    def play(self, case: Case, store: Store, loaded: Loaded) -> Verdict:
        variants = [["--strategy", strategy] for strategy in self.strategies_for(case, store)]
        if case.each_pass_off and store == Store():
            variants += [[*variants[0], "--disable-pass", name] for name in self.program.optional_passes]
        verdict = Verdict()
        for variant in variants:
            accepted = case.accepted(store.aliases, variant[1])
            if store.may_refuse(variant[1]):
                accepted.append(NO_TEMPORARY_DATA)
            if store.rdf == TRIPLES and names_graphs(case):
                accepted.append(NO_NAMED_GRAPHS)
            flags = loaded.flags_for(case) + case.run_options + variant
            outcome, trees = loaded.outcome, None
            if loaded.outcome.status == 0:
                outcome, trees = self.run(case, accepted, flags)
                outcome.err = loaded.outcome.err + outcome.err
            faults = [fault_of(expected, outcome, trees, case.data.base) for expected in accepted]
            verdict.runs += 1
            if all(faults):
                step = "loading" if loaded.outcome.status else shlex.join(flags)
                verdict.fault = f"{step}\n{faults[0]}"
                break
            verdict.departs |= accepted[faults.index(None)] is not case.expected
        return verdict

    def run(self, case: Case, accepted: list[Expectation], flags: list[str]) -> tuple[Outcome, str | None]:
        """Also returns the text of trees.xml, if the case is about trees."""
        accepted = [case.expected, *accepted]
        if all(expected.trees is None for expected in accepted):
            is_graph = any(expected.triples is not None for expected in accepted)
            is_answer = any(expected.status == 0 for expected in accepted)
            form = ["--format", "nt" if is_graph else "tsv"] * is_answer
            return self.program.run("run", "-", *form, *flags, text=query_of(case)), None
        with tempfile.TemporaryDirectory(dir=self.program.folder) as folder:
            trees, triples = Path(folder, "out/trees.xml"), Path(folder, "out/triples.ttl")
            outcome = self.program.run("run", "-", "-o", trees.parent, *flags, text=query_of(case))
            if triples.exists():
                outcome.out = self.program.run("run", "-e", "CONSTRUCT WHERE { ?s ?p ?o }", "--format", "nt",
                                               "--rdf", triples, "--base", case.data.base,
                                               "--entailment", "none").out
            return outcome, trees.read_bytes().decode() if trees.exists() else None


def names_graphs(case: Case) -> bool:
    flags = {"--graph", "--named-graph"}.intersection(case.run_options)
    return bool(flags or re.search(r"\b(GRAPH|FROM)\b", case.query))


def query_of(case: Case) -> str:
    return f"PREFIX : <{EXAMPLE}>\n{case.query}\n"
