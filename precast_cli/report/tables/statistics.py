"""Tests and intervals, with the instance as the unit: each algorithm's mean RPD on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from precast_cli.report.measures.results import Results
from precast_cli.report.tables.table import Heading, Row, Table, lowest
from precast_cli.wording import counted

ALPHA = 0.05
TIE_DECIMALS = 9  # Equal plans can differ in their means' last bits.
RESAMPLES = 2000
MAX_PAIRED = 20
EXACT_UP_TO = 13


def signed_rank(differences: Any) -> tuple[float, int]:
    """Wilcoxon's two-sided p without the ties, and the side that the ranks favour: -1, 0 or 1."""
    values = np.round(np.asarray(differences, float), TIE_DECIMALS)
    values = values[np.isfinite(values) & (values != 0)]
    if not len(values):
        return 1.0, 0
    ranks = np.sign(values) * stats.rankdata(np.abs(values))
    return _p_of_ranks(tuple(np.sort(ranks).tolist())), int(np.sign(ranks.sum()))


@lru_cache(maxsize=4096)
def _p_of_ranks(ranks: tuple[float, ...]) -> float:
    if len(ranks) == 1:
        return 1.0
    if len(set(map(abs, ranks))) < len(ranks) <= EXACT_UP_TO:
        # What `wilcoxon` does for equal ranks in a small sample, but on all sign changes at once.
        test = stats.permutation_test((ranks,), np.sum, permutation_type="samples", vectorized=True, n_resamples=np.inf)
        return float(test.pvalue)
    return float(stats.wilcoxon(ranks).pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, running = [1.0] * len(p_values), 0.0
    for rank, position in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        running = adjusted[position] = min(1.0, max(running, (len(p_values) - rank) * p_values[position]))
    return adjusted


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
        low = high = values[0]
        if values.min() < values.max():
            rng = np.random.default_rng(0)
            low, high = stats.bootstrap(
                (values,), np.mean, n_resamples=RESAMPLES, method="percentile", rng=rng
            ).confidence_interval
        rows.append(Row([label, values.mean(), low, high, rank]))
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
    for (one, other), (p, side), adjusted in zip(pairs, tests, holm([p for p, _ in tests]), strict=True):
        difference = means[one] - means[other]
        finding = f"{other if side > 0 else one} is better" if adjusted < ALPHA else "cannot be told apart"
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
