"""Tests and intervals, as tables and in words."""

from dataclasses import dataclass

import pandas as pd

from precast_cli.report.measures.inference import ALPHA, SHUFFLES, fewest_instances, friedman, mean_interval
from precast_cli.report.measures.standings import MAX_PAIRED, Standings
from precast_cli.report.tables.table import Heading, Row, Table, lowest
from precast_cli.support.wording import counted

_METHODS = {"exact": "exact", "shuffled": f"from {SHUFFLES:,} random permutations", "approximate": "from chi-squared"}


@dataclass(frozen=True)
class Statistics:
    summary: str
    tables: list[Table]


def compare_algorithms(standings: Standings) -> Statistics:
    means, left_out = standings.means, ", ".join(standings.left_out)
    instances, algorithms = means.shape
    aside = f" The tests leave out what does not run at every size: {left_out}." if left_out else ""
    if instances < 2 or not algorithms:
        return Statistics(
            f"Tests and intervals need two instances with runs of every algorithm; this study has {instances}.", []
        )
    tables = [_intervals(means)]
    if algorithms == 1:
        return Statistics(f"There is one algorithm, so there is nothing to compare it with.{aside}", tables)
    if standings.all_tie:
        return Statistics(
            f"The algorithms tie on all {instances} instances, so no test can tell them apart.{aside}", tables
        )
    if algorithms == 2:
        summary = "Friedman's test needs three algorithms; for two, the Wilcoxon test answers the same question."
    else:
        summary = _friedman_in_words(means)
    if not standings.pairs:
        return Statistics(f"{summary} Pairwise tests are made for up to {MAX_PAIRED} algorithms.{aside}", tables)
    return Statistics(summary + aside, [*tables, pairs_table(standings)])


def _friedman_in_words(means: pd.DataFrame) -> str:
    test = friedman(means.to_numpy())
    finding = "The algorithms differ" if test.p < ALPHA else "The algorithms cannot be told apart"
    is_floor = test.method == "shuffled" and test.p <= 1 / (1 + SHUFFLES)
    return (
        f"{finding}: Friedman's test on {counted(len(means), 'instance')} gives chi-squared = {test.chi_squared:.1f}, "
        f"p = {test.p:.3g}{' or less' if is_floor else ''} ({_METHODS[test.method]})."
    )


def _intervals(means: pd.DataFrame) -> Table:
    rows = []
    for label, rank in means.rank(axis=1).mean().items():
        values = means[label].to_numpy()
        low, high = mean_interval(values)
        rows.append(Row([str(label), values.mean(), max(0.0, low), high, rank]))  # No RPD is below 0.
    for column in (1, 4):
        for number in lowest([row.values[column] for row in rows], range(len(rows))):
            rows[number].best.add(column)
    headings = [
        Heading("Algorithm"),
        *(Heading(title, decimals=3) for title in ("ARPD", "95% from", "to")),
        Heading("Mean rank", decimals=2),
    ]
    note = (
        "On each instance, the best algorithm has rank 1. "
        f"The interval is Student's t interval over {len(means)} instances, widened for skewness."
    )
    if len(means) < fewest_instances(1):
        note += " With so few instances, it is only a rough guide."
    return Table("intervals", "ARPD (%) of the mean over all sizes, with 95% intervals", note, headings, rows)


def pairs_table(standings: Standings) -> Table:
    rows = []
    undecided = "cannot be told apart" if standings.has_enough_instances else "too few instances"
    for test in standings.pairs:
        difference = standings.means[test.one] - standings.means[test.other]
        finding = f"{test.winner} is better" if test.winner else undecided if difference.any() else "tie everywhere"
        counts = "/".join(str(int(each.sum())) for each in (difference < 0, difference == 0, difference > 0))
        p_values = (f"{test.p:.2g}", f"{test.holm_p:.2g}")
        rows.append(Row([test.one, test.other, difference.mean(), counts, *p_values, finding]))
    headings = [
        Heading("A"),
        Heading("B"),
        Heading("A - B", decimals=3),
        *map(Heading, ("A wins/ties/loses", "p", "Holm p", "Finding")),
    ]
    note = (
        "Each two-sided test compares the two algorithms' mean RPD on each instance, and leaves out the ties. "
        "A - B is the difference in ARPD, so a negative one favours A. "
        f"Holm p allows for the number of tests, and a finding needs it to be below {ALPHA}."
    )
    title = "Pairwise Wilcoxon signed-rank tests"
    if standings.focus is not None:
        title = f"Wilcoxon signed-rank tests of {standings.focus} against each of the others"
    return Table("wilcoxon", title, note, headings, rows, key_columns=2)
