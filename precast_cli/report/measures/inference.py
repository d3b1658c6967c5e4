"""Tests and intervals that hold for few instances and for many ties. The instance is the unit."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import count, permutations
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

ALPHA = 0.05
TIE_DECIMALS = 9  # Equal plans can differ in their means' last bits.
LARGE_SAMPLE = 200  # With more instances that are not ties, the usual approximations hold.
SHUFFLES = 9999
_MOST_ENUMERATED_ALGORITHMS = 7
_MOST_ENUMERATED_SUMS = 50_000


def signed_rank(differences: Any) -> tuple[float, int]:
    """Wilcoxon's two-sided p without the ties, and the side that the ranks favour: -1, 0 or 1."""
    values = np.round(np.asarray(differences, float), TIE_DECIMALS)
    values = values[np.isfinite(values) & (values != 0)]
    if not len(values):
        return 1.0, 0
    ranks = _whole_ranks(np.abs(values))
    positive, negative = int(ranks[values > 0].sum()), int(ranks[values < 0].sum())
    if len(values) > LARGE_SAMPLE:
        p = float(stats.wilcoxon(values).pvalue)
    else:  # SciPy's exact test does not allow for equal ranks.
        p = min(1.0, 2 * float(_chances_of_rank_sums(tuple(sorted(ranks)))[: min(positive, negative) + 1].sum()))
    return p, int(np.sign(positive - negative))


def _whole_ranks(values: Any) -> NDArray[np.int64]:
    """Twice the ranks along the last axis, since equal values share a rank that may end in a half."""
    return np.array(np.rint(2 * stats.rankdata(values, axis=-1)), np.int64)


@lru_cache(maxsize=64)
def _chances_of_rank_sums(ranks: tuple[int, ...]) -> NDArray[np.float64]:
    """The chance of each sum from 0 up, if each rank is counted on the toss of a coin."""
    chances, reach = np.zeros(sum(ranks) + 1), 1
    chances[0] = 0.5 ** len(ranks)
    for rank in ranks:
        chances[rank : rank + reach] += chances[:reach].copy()
        reach += rank
    return chances


class Friedman(NamedTuple):
    chi_squared: float
    p: float
    method: Literal["exact", "shuffled", "approximate"]


def friedman(table: Any) -> Friedman:
    """Whether the columns differ, given a row for each instance. At least one row must not be a tie."""
    ranks = _whole_ranks(table)
    ranks = ranks[np.ptp(ranks, axis=1) > 0]
    instances, algorithms = ranks.shape
    ranks -= algorithms + 1  # Each row now sums to 0.
    observed = int(_spread(ranks.sum(axis=0)))
    chi_squared = (algorithms - 1) * observed / float((ranks**2).sum())
    if instances > LARGE_SAMPLE:
        return Friedman(chi_squared, float(stats.chi2.sf(chi_squared, algorithms - 1)), "approximate")
    if (p := _enumerated_p(ranks, observed)) is not None:
        return Friedman(chi_squared, p, "exact")
    rng = np.random.default_rng(0)
    sums = sum(rng.permuted(np.tile(row, (SHUFFLES, 1)), axis=1) for row in ranks)
    return Friedman(chi_squared, (1 + int((_spread(sums) >= observed).sum())) / (1 + SHUFFLES), "shuffled")


def _spread(rank_sums: Any) -> Any:
    return (rank_sums**2).sum(axis=-1)


def _enumerated_p(ranks: NDArray[np.int64], observed: int) -> float | None:
    """The chance of such a spread over every way to reorder each row, or None if there are too many ways."""
    algorithms = ranks.shape[1]
    if algorithms > _MOST_ENUMERATED_ALGORITHMS:
        return None
    sums, chances, enumerated = np.zeros((1, algorithms), np.int64), np.ones(1), 0
    for row in ranks:
        orders = np.array(sorted(set(permutations(row.tolist()))))
        enumerated += len(sums) * len(orders)
        if enumerated > _MOST_ENUMERATED_SUMS:
            return None
        # The spread does not depend on which algorithm has which sum, so sums that differ only in that are one case.
        reached = np.sort((sums[:, None] + orders).reshape(-1, algorithms))
        sums, case = np.unique(reached, axis=0, return_inverse=True)
        chances = np.asarray(np.bincount(case.ravel(), np.repeat(chances / len(orders), len(orders))), float)
    return min(1.0, float(chances[_spread(sums) >= observed].sum()))


def rank_sum(first: Any, second: Any) -> tuple[float, int]:
    """Mann and Whitney's two-sided p for two unpaired samples, and 1 if the first is the greater, else -1 or 0."""
    first, second = (np.round(np.asarray(each, float), TIE_DECIMALS) for each in (first, second))
    is_large = min(len(first), len(second)) > LARGE_SAMPLE
    method = "asymptotic" if is_large else stats.PermutationMethod(SHUFFLES, batch=500, rng=np.random.default_rng(0))
    test = stats.mannwhitneyu(first, second, method=method)
    return float(test.pvalue), int(np.sign(test.statistic - len(first) * len(second) / 2))


def holm(p_values: Sequence[float]) -> list[float]:
    adjusted, running = [1.0] * len(p_values), 0.0
    for rank, position in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        running = adjusted[position] = min(1.0, max(running, (len(p_values) - rank) * p_values[position]))
    return adjusted


def fewest_instances(tests: int) -> int:
    """With fewer, not even a difference on every instance is significant after Holm's correction."""
    return next(instances for instances in count(1) if tests * 2 / 2**instances < ALPHA)


def critical_difference(algorithms: int, instances: int, has_control: bool) -> float:
    """The least significant difference of two mean ranks: Nemenyi's, or against one control, Bonferroni and Dunn's."""
    if has_control:
        quantile = stats.norm.ppf(1 - ALPHA / (2 * (algorithms - 1)))
    else:
        quantile = stats.studentized_range.ppf(1 - ALPHA, algorithms, math.inf) / math.sqrt(2)
    return float(quantile) * math.sqrt(algorithms * (algorithms + 1) / (6 * instances))


def mean_interval(values: Any) -> tuple[float, float]:
    """A 95% interval of the mean: Student's, widened on the side of the sample's long tail.

    RPDs are skewed, since many are near 0 and none is below it, and Student's interval alone then misses too often.
    Each end is the farther of Student's and that from Hall's transformation, which removes the skewness.
    """
    values = np.round(np.asarray(values, float), TIE_DECIMALS)
    if values.min() == values.max():
        return float(values[0]), float(values[0])
    size, mean, deviation = len(values), float(values.mean()), float(values.std(ddof=1))
    skewness = size * float((((values - mean) / deviation) ** 3).sum()) / ((size - 1) * (size - 2)) if size > 2 else 0
    bend, t = skewness / (6 * math.sqrt(size)), _students_quantile(size - 1)

    def unskewed(quantile: float) -> float:
        return (math.cbrt(1 + 6 * bend * (quantile - bend)) - 1) / (2 * bend) if abs(bend) > 1e-6 else quantile

    error = deviation / math.sqrt(size)
    return mean - error * max(t, unskewed(t)), mean - error * min(-t, unskewed(-t))


@lru_cache(maxsize=64)
def _students_quantile(degrees_of_freedom: int) -> float:
    return float(stats.t.ppf(1 - ALPHA / 2, degrees_of_freedom))
