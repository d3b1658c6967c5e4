"""How the algorithms stand against each other over all instances, by their mean RPD on each."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import pandas as pd

from precast_cli.report.measures.inference import ALPHA, TIE_DECIMALS, fewest_instances, holm, signed_rank
from precast_cli.report.measures.results import Results

MAX_PAIRED = 20


class PairTest(NamedTuple):
    one: str
    other: str
    p: float
    holm_p: float
    winner: str | None  # None unless the difference is significant.


@dataclass(frozen=True)
class Standings:
    means: pd.DataFrame  # Algorithms across, and down, the instances on which they all have runs.
    left_out: list[str]

    @classmethod
    def of(cls, results: Results) -> "Standings":
        # An algorithm that is held to small instances would otherwise take the large ones out of every test.
        limits = {each.label: each.max_orders or math.inf for each in results.manifest.algorithms}
        limited = [label for label in results.labels if limits[label] < max(results.sizes)]
        return cls(results.wide("rpd_mean").round(TIE_DECIMALS).drop(columns=limited).dropna(), limited)

    @property
    def all_tie(self) -> bool:
        return bool((self.means.nunique(axis=1) == 1).all())

    @cached_property
    def pairs(self) -> list[PairTest]:
        """A test for each pair, or none if there are too many algorithms."""
        labels = list(self.means.columns)
        pairs = list(combinations(labels, 2)) if len(labels) <= MAX_PAIRED else []
        tests = [signed_rank(self.means[one] - self.means[other]) for one, other in pairs]
        return [
            PairTest(one, other, p, holm_p, (other if side > 0 else one) if holm_p < ALPHA else None)
            for (one, other), (p, side), holm_p in zip(pairs, tests, holm([p for p, _ in tests]), strict=True)
        ]

    @property
    def has_enough_instances(self) -> bool:
        """Whether any pair's test could be significant."""
        return len(self.means) >= fewest_instances(len(self.pairs))
