"""Paired tests and intervals, with the instance as the unit."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np
from scipy import stats

ALPHA = 0.05
TIE_DECIMALS = 9  # Equal plans can differ in their means' last bits.
RESAMPLES = 2000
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


def fewest_instances(tests: int) -> int:
    """With fewer, not even a difference on every instance is significant after Holm's correction."""
    return next(instances for instances in count(1) if tests * 2 / 2**instances < ALPHA)


def mean_interval(values: Any) -> tuple[float, float]:
    """The 95% percentile bootstrap interval of the mean."""
    values = np.asarray(values, float)
    if values.min() == values.max():
        return values[0], values[0]
    result = stats.bootstrap(
        (values,), np.mean, n_resamples=RESAMPLES, method="percentile", rng=np.random.default_rng(0)
    )
    return result.confidence_interval.low, result.confidence_interval.high
