"""The acronyms and terms that a report's page may use, and what they mean."""

import re
from collections.abc import Iterable

from precast_cli.report.contents import Contents
from precast_cli.report.measures.results import Results
from precast_cli.report.tables.table import Table

_ALWAYS = {"instance", "run", "J", "TNR", "CPU"}
TERMS = {
    "instance": "One set of orders to plan.",
    "run": "One search by one algorithm on one instance. Repeated runs have different random seeds.",
    "J": "The number of orders in an instance, also called its size.",
    "TNR": "Total net revenue: the accepted orders' profits, less the costs of later due dates and of lateness. "
    "Higher is better.",
    "RPD": "Relative percentage deviation: by how many percent a TNR is below the best one for its instance. "
    "Lower is better.",
    "ARPD": "The average RPD over instances.",
    "max": "The best of an algorithm's runs on an instance: the one with the maximum TNR. "
    "Beside it, mean is the average of those runs.",
    "budget": "The time, or the number of iterations or evaluations, that a run may use.",
    "factor": "A key of the study's config that is tried at several values, which are called its levels.",
    "setting": "One level of each factor. All settings have the same random seeds.",
    "event": "A breakdown or a rush order, which is not known until it happens.",
    "Policy": "What a run does at an event: replan searches again, keep leaves the sequence as it is, and hindsight "
    "knew every event from the start.",
    "HIG": "Hybrid iterated greedy. It repeatedly removes some orders from the sequence, puts each back where it "
    "earns most, and then applies a local search.",
    "HGA": "Hybrid genetic algorithm. It breeds a population of sequences, and applies a local search to one of them "
    "in each generation.",
    "LS1": "The local search that swaps two orders.",
    "LS2": "The local search that moves one order to its best position.",
    "LS3": "The local search that chooses at random between a swap and such a move.",
    "VNA": "The variable neighbourhood search, which alternates between swaps (LS1) and moves (LS2).",
    "ENUM": "HIG_ENUM is HIG_VNA, but it finds each due date by enumeration, that is, by trying every permitted date. "
    "The other algorithms calculate the best date directly, by a rule.",
    "annealed": "An annealed HIG sometimes continues from a worse plan. The article's HIGs never do.",
    "AUTO": "The default solver of precast. It is not in the article.",
    "EXACT": "The solver of precast that tries to prove a plan optimal. It is not in the article.",
    "CPSAT": "A model of the problem for CP-SAT, the constraint solver of Google's OR-Tools. It is not in the article.",
    "S/N": "Taguchi's signal-to-noise ratio. It is high if the RPD is both low and steady.",
    "CPU": "Central processing unit. CPU time is the time for which a run had a processor core.",
}


def terms_of(results: Results, contents: Contents, tables: Iterable[Table]) -> set[str]:
    """The terms that a page with these tables of the study uses, even as a part of a name such as HIG_VNA."""
    manifest = results.manifest
    texts = [
        *(manifest.title or "", manifest.description or "", contents.finding, contents.budget_warning),
        *(f"{each.label} {each.name}" for each in results.algorithms),
        *(text for table in tables for text in (table.title, table.note, *(each.full for each in table.headings))),
    ]
    text = "\n".join(texts)
    used = {term for term in TERMS if re.search(rf"(?<![^\W_]){term}s?(?![^\W_])", text)}
    used -= {"factor", "setting", "event"}  # Also everyday words.
    return _ALWAYS | used | {*["factor", "setting"] * bool(results.factors), *["event"] * results.is_dynamic}


def explained(terms: set[str]) -> dict[str, str]:
    return {term: meaning for term, meaning in TERMS.items() if term in terms}
