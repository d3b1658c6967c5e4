"""Tests and intervals, with the instance as the unit: each algorithm's mean RPD on it."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from scipy import stats

from precast_cli.report.measures.inference import (
    ALPHA,
    RESAMPLES,
    TIE_DECIMALS,
    fewest_instances,
    holm,
    mean_interval,
    signed_rank,
)
from precast_cli.report.measures.results import Results
from precast_cli.report.tables.table import Heading, Row, Table, lowest
from precast_cli.support.wording import counted

MAX_PAIRED = 20


@dataclass(frozen=True)
class Statistics:
    summary: str
    tables: list[Table]


def compare_algorithms(results: Results) -> Statistics:
    means = results.wide("rpd_mean").round(TIE_DECIMALS)
    # An algorithm that is held to small books would otherwise take the large ones out of every test.
    limited = [each.label for each in results.manifest.algorithms if (each.max_orders or math.inf) < max(results.sizes)]
    limited = [label for label in limited if label in results.labels]
    means = means.drop(columns=limited).dropna()
    instances, algorithms = means.shape
    aside = f" Left out, for want of runs at every size: {', '.join(limited)}." if limited else ""
    if instances < 2 or not algorithms:
        return Statistics(
            f"Tests and intervals need two instances with runs of every algorithm; there are {instances}.", []
        )
    tables = [_intervals(means)]
    if algorithms == 1:
        return Statistics(f"There is one algorithm, so there is nothing to compare it with.{aside}", tables)
    if (means.nunique(axis=1) == 1).all():
        return Statistics(
            f"The algorithms tie on all {instances} instances, so no test can tell them apart.{aside}", tables
        )
    if algorithms == 2:
        summary = "Friedman's test needs three algorithms; for two, the Wilcoxon test answers the same question."
    else:
        test = stats.friedmanchisquare(*means.to_numpy().T)
        finding = "The algorithms differ" if test.pvalue < ALPHA else "The algorithms cannot be told apart"
        summary = (
            f"{finding}: Friedman's test on {counted(instances, 'instance')} gives chi-squared = {test.statistic:.1f} "
            f"with {algorithms - 1} degrees of freedom, p = {test.pvalue:.2g}."
        )
    if algorithms > MAX_PAIRED:
        return Statistics(f"{summary} Pairwise tests are made for up to {MAX_PAIRED} algorithms.{aside}", tables)
    return Statistics(summary + aside, [*tables, _pairs(means)])


def _intervals(means: Any) -> Table:
    rows = []
    for label, rank in means.rank(axis=1).mean().items():
        values = means[label].to_numpy()
        rows.append(Row([label, values.mean(), *mean_interval(values), rank]))
    for column in (1, 4):
        for number in lowest([row.values[column] for row in rows], range(len(rows))):
            rows[number].best.add(column)
    headings = [
        Heading("Algorithm"),
        *(Heading(title, decimals=3) for title in ("ARPD", "95% from", "to")),
        Heading("Mean rank", decimals=2),
    ]
    note = f"Percentile bootstrap over {len(means)} instances, with {RESAMPLES:,} resamples."
    return Table("intervals", "ARPD (%) of the mean over all sizes", note, headings, rows)


def _pairs(means: Any) -> Table:
    pairs = list(combinations(means.columns, 2))
    tests = [signed_rank(means[one] - means[other]) for one, other in pairs]
    rows = []
    undecided = "cannot be told apart" if len(means) >= fewest_instances(len(pairs)) else "too few instances"
    for (one, other), (p, side), adjusted in zip(pairs, tests, holm([p for p, _ in tests]), strict=True):
        difference = means[one] - means[other]
        finding = f"{other if side > 0 else one} is better" if adjusted < ALPHA else undecided
        counts = "/".join(str(int(each.sum())) for each in (difference < 0, difference == 0, difference > 0))
        values = [
            one,
            other,
            difference.mean(),
            counts,
            f"{p:.2g}",
            f"{adjusted:.2g}",
            finding if difference.any() else "tie everywhere",
        ]
        rows.append(Row(values))
    headings = [
        Heading("A"),
        Heading("B"),
        Heading("A - B", decimals=3),
        *map(Heading, ("A wins/ties/loses", "p", "Holm p", "Finding")),
    ]
    note = f"Two-sided, on each instance's mean RPD, without the ties. A finding needs a Holm p below {ALPHA}."
    return Table("wilcoxon", "Pairwise Wilcoxon signed-rank tests", note, headings, rows)
