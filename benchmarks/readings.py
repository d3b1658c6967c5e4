"""Judge the article's claims under each reading and budget of the study `readings`, and count the verdicts."""

from collections import Counter, defaultdict
from itertools import product
from pathlib import Path

import click
from common import ROOT, print_header, print_row

from precast_cli.report.article import SIX
from precast_cli.report.claims.article import LEADS_ON_HGA, LEADS_ON_LS2, judge_comparisons
from precast_cli.report.claims.rules import Verdict
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.traces import BUDGETS, at_shares
from precast_cli.report.part import part_of

# The study's entries that stand for the article's algorithms under the other reading.
OTHER_ENTRIES = {
    "searches": {"HGA_LS2": "HGA_LS2-best", "HGA_VNA": "HGA_VNA-best"},
    "destroy": {"HIG_LS2": "HIG_LS2-d6"},
}
CHOICES = {
    "quote_cost_from": ("due_min", "start"),
    "rejected": ("in_place", "at_end"),
    "searches": ("unsearched", "best"),
    "destroy": ("tuned", "6"),
    "budget": tuple(reversed(BUDGETS)),
}


def cases(study):
    """Each reading at each budget: its choices, and the runs of its six algorithms under the article's names."""
    *reading_keys, _ = CHOICES
    for levels in product(*(CHOICES[key] for key in reading_keys)):
        reading, labels = dict(zip(reading_keys, levels, strict=True)), dict(zip(SIX, SIX, strict=True))
        for key, entries in OTHER_ENTRIES.items():
            labels |= entries if reading[key] != CHOICES[key][0] else {}
        where = [f"{key}={level}" for key, level in reading.items() if key not in OTHER_ENTRIES]
        for budget, results in at_shares(part_of(study, list(labels.values()), where)).items():
            yield reading | {"budget": budget}, results, {label: name for name, label in labels.items()}


def tally(verdicts):
    counts = Counter(verdicts)
    return f"{counts[Verdict.HOLDS]} / {counts[Verdict.FAILS]}"


def print_verdicts(verdicts, sizes):
    """`verdicts` has pairs of a case's choices and its verdict, by claim and size."""
    print("The cases in which a claim holds / does not hold. The others are undecided.\n")
    columns = [(key, level) for key, levels in CHOICES.items() for level in levels]
    print_header("Claim", "J", "Cases", "All", *(f"{key} {level}" for key, level in columns))
    for number, size in product(sorted({number for number, _ in verdicts}), sizes):
        if found := verdicts.get((number, size)):
            parts = (tally(verdict for case, verdict in found if case[key] == level) for key, level in columns)
            print_row(number, size, len(found), tally(verdict for _, verdict in found), *parts)


def print_amounts(arpds, sizes):
    """`arpds` has pairs of a case's choices and its ARPDs of the mean and of the best run, by size."""
    print("\nThe 16 readings at each budget: who is best, and the range of the leads of HIG_VNA in points.\n")
    counts = "HIG_VNA best", "HIG_LS1 best", "HIG_LS2 second", "HIG_LS3 last", "The article's ranking"
    over_hga = (f"Lead over HGA_VNA, best run, searches {level}" for level in CHOICES["searches"])
    print_header("J", "Budget", *counts, "Lead over HIG_LS2, mean", *over_hga)
    for size in sizes:
        for budget in CHOICES["budget"]:
            found = [(case["searches"], *both) for case, both in arpds[size] if case["budget"] == budget]
            means = [mean for _, mean, _ in found]
            bests = ([best for searches, _, best in found if searches == level] for level in CHOICES["searches"])
            places = (sum(column) for column in zip(*map(places_of, means), strict=True))
            leads = span(means, "HIG_LS2"), *(span(each, "HGA_VNA") for each in bests)
            print_row(size, budget, *places, *leads)
        articles = LEADS_ON_LS2[size], LEADS_ON_HGA[size], LEADS_ON_HGA[size]
        print_row(size, "The article", *[""] * len(counts), *(f"{lead:.2f}" for lead in articles))


def places_of(arpds):
    """Whether HIG_VNA is best, HIG_LS1 best, HIG_LS2 second, HIG_LS3 last, and the ranking the article's."""
    ranks = arpds.round(9).rank(method="max")
    first, second = ranks["HIG_VNA"] == 1, ranks["HIG_LS2"] == 2
    last = ranks.nlargest(1, "all").index.tolist() == ["HIG_LS3"]
    return first, ranks["HIG_LS1"] == 1, second, last, first and second and last


def span(arpds, rival):
    leads = [each[rival] - each["HIG_VNA"] for each in arpds]
    return f"{min(leads):z.2f} to {max(leads):z.2f}"


@click.command(help=__doc__)
@click.argument("folder", default=ROOT / "results/readings-published", type=click.Path(exists=True, path_type=Path))
def main(folder):
    study, verdicts, arpds = Results.load(folder), defaultdict(list), defaultdict(list)
    for case, results, names in cases(study):
        for claim in judge_comparisons(results):
            for finding in claim.findings:
                verdicts[claim.number, int(finding.size)].append((case, finding.verdict))
        for size in study.sizes:
            both = [results.wide(f"rpd_{of}", size).mean().rename(names) for of in ("mean", "max")]
            arpds[size].append((case, both))
    print_verdicts(verdicts, study.sizes)
    print_amounts(arpds, study.sizes)


if __name__ == "__main__":
    main()
