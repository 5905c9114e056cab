"""The data and the three situations of the XQueryFILTER paper: which side is slow decides the plan."""

import random
import shutil
import subprocess

from datasets import BASE, VOCABULARY, Dataset

SITUATIONS = {
    "filter-slow-endpoint": "slow endpoint",
    "filter-balanced": "balanced",
    "filter-slow-xml": "slow XML store",
}
FILTER_PLANS = {"parallel": "independent", "SPARQL first": "rdf-xml-uri", "XQuery first": "xml-rdf"}

COUNTRIES, MAILS, WORDS, FACTS = 1000, 30, 50, 60
RARE = 50  # One country in so many has an alert, and one is an island.


def generate_countries(data: Dataset) -> None:
    """A document of mails for each country, and triples about it."""
    stamp = data.folder / "complete"
    if stamp.exists():
        return
    shutil.rmtree(data.folder, ignore_errors=True)
    data.xml.mkdir(parents=True)
    dice = random.Random(data.seed)
    words = ["".join(dice.choices("aeioulmnprst", k=dice.randint(3, 9))) for _ in range(5000)]
    triples = []
    for number in range(max(2 * RARE, round(COUNTRIES * data.factor))):
        level = "alert" if dice.randrange(RARE) == 0 else "calm"
        mails = "".join(f"<mail>{' '.join(dice.choices(words, k=WORDS))}</mail>\n" for _ in range(MAILS))
        (data.xml / f"{number}.xml").write_text(f"<safety level='{level}'>\n{mails}</safety>\n")
        country = f"<{VOCABULARY}country{number}>"
        kind = "Island" if dice.randrange(RARE) == 0 else "Mainland"
        triples.append(f"{country} <{VOCABULARY}safetyInfo> <{BASE}{number}.xml> .\n")
        triples.append(f"{country} <{VOCABULARY}kind> <{VOCABULARY}{kind}> .\n")
        triples += [f'{country} <{VOCABULARY}fact> "{word}" .\n' for word in dice.sample(words, FACTS)]
    data.rdf.write_text("".join(triples))
    stamp.touch()


def chosen_plan(compile_command: list[str]) -> str:
    printed = subprocess.run(compile_command, check=True, stdout=subprocess.PIPE, text=True).stdout
    if ", in parallel" in printed:
        return "parallel"
    return "XQuery first" if ", XQuery first" in printed else "SPARQL first"
