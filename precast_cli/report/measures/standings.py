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
    focus: str | None = None  # The one to test against each of the others, in place of all pairs.
    yardsticks: frozenset[str] = frozenset()  # These know every event in advance, so they are no candidates to lead.

    @classmethod
    def of(cls, results: Results) -> "Standings":
        # An algorithm that is held to small instances would otherwise take the large ones out of every test.
        limits = {each.label: each.max_orders or math.inf for each in results.algorithms}
        limited = [label for label in results.labels if limits[label] < max(results.sizes)]
        means = results.wide("rpd_mean").round(TIE_DECIMALS).drop(columns=limited).dropna()
        focus = results.manifest.focus if results.manifest.focus in means.columns else None
        yardsticks = frozenset(each.label for each in results.algorithms if each.policy == "hindsight")
        return cls(means, limited, focus, frozenset() if yardsticks >= set(means.columns) else yardsticks)

    @cached_property
    def arpd(self) -> "pd.Series[float]":
        """From the best algorithm to the worst."""
        return self.means.mean().round(TIE_DECIMALS).sort_values(kind="stable")

    @cached_property
    def candidates(self) -> list[str]:
        """Those that could lead, from the best to the worst."""
        return [label for label in self.arpd.index if label not in self.yardsticks]

    @cached_property
    def leaders(self) -> list[str]:
        return [label for label in self.candidates if self.arpd[label] == self.arpd[self.candidates[0]]]

    def beaten_by(self, label: str) -> set[str]:
        """The algorithms that are significantly worse than this one."""
        return {each for test in self.pairs if test.winner == label for each in (test.one, test.other)} - {label}

    @property
    def all_tie(self) -> bool:
        return bool((self.means.nunique(axis=1) == 1).all())

    @cached_property
    def pairs(self) -> list[PairTest]:
        """The focus against each of the others. Without one, every pair, or none if there are too many."""
        labels = list(self.means.columns)
        pairs = list(combinations(labels, 2)) if len(labels) <= MAX_PAIRED else []
        if self.focus is not None:
            pairs = [(self.focus, other) for other in labels if other != self.focus]
        tests = [signed_rank(self.means[one] - self.means[other]) for one, other in pairs]
        return [
            PairTest(one, other, p, holm_p, (other if side > 0 else one) if holm_p < ALPHA else None)
            for (one, other), (p, side), holm_p in zip(pairs, tests, holm([p for p, _ in tests]), strict=True)
        ]

    @property
    def has_enough_instances(self) -> bool:
        """Whether any pair's test could be significant."""
        return len(self.means) >= fewest_instances(len(self.pairs))
