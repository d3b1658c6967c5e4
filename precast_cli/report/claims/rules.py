"""How a set of comparisons at one size becomes a verdict."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from precast_cli.report.measures.inference import ALPHA, fewest_instances, holm, signed_rank
from precast_cli.report.measures.traces import SETTLED_WITHIN, TARGET_WITHIN

NEARLY_ALWAYS = 0.9
MAX_DEVIATION = 0.16


class Verdict(StrEnum):
    HOLDS = "holds"
    FAILS = "does not hold"
    AT_BEST = "both reach the best plan"
    ALL_AT_BEST = "all reach the best plan"
    UNCLEAR = "cannot be told apart"
    NONE = "too few instances"


RULES = (
    "At each size, claims 2 to 6 and 8 are sets of comparisons, each a two-sided Wilcoxon test over the instances, at "
    f"{ALPHA}. A claim holds if every one is significant its way, and does not hold if any is significant the other "
    "way after Holm's correction. Directions are judged, not amounts. Otherwise, if the algorithms of each open "
    f"comparison reach the best plan in {NEARLY_ALWAYS:.0%} of their runs (for the maximum: of the instances), the "
    "verdict says so; if not, they cannot be told apart. Where the instances are too few for a test to be significant, "
    f"there is no verdict. Claim 1 holds if no instance deviates by {MAX_DEVIATION}% or more. Claim 2's growth is a "
    "Mann-Whitney test of the largest size against the smallest. Claim 7 holds if the counts fall strictly in the "
    "article's order, and does not hold if a later one exceeds an earlier one, unless all are at the best. A run has "
    f"settled once it is within {SETTLED_WITHIN:.1%} of its own last TNR. The common target is {TARGET_WITHIN:.0%} "
    "below the instance's best plan, and a run that misses it counts as its whole time. Brackets hold 95% intervals."
)


class Comparison(NamedTuple):
    """`margins` has a value for each instance, which the claim says is positive."""

    margins: Any
    are_at_best: bool = False


def judge(comparisons: Sequence[Comparison]) -> Verdict:
    """To hold, a claim must pass every test, which needs no correction. To fail, one is enough, which does."""
    if len(comparisons[0].margins) < fewest_instances(len(comparisons)):
        return Verdict.NONE
    tests = [signed_rank(each.margins) for each in comparisons]
    if any(p < ALPHA and side < 0 for p, (_, side) in zip(holm([p for p, _ in tests]), tests, strict=True)):
        return Verdict.FAILS
    open_ones = [each for each, (p, side) in zip(comparisons, tests, strict=True) if p >= ALPHA or side <= 0]
    if not open_ones:
        return Verdict.HOLDS
    if all(each.are_at_best for each in open_ones):
        return Verdict.AT_BEST if len(open_ones) == 1 else Verdict.ALL_AT_BEST
    return Verdict.UNCLEAR


def judge_counts(counts: Iterable[int], instances: int) -> Verdict:
    """Counts of instances, which the claim says fall strictly."""
    counts = list(counts)
    if instances < fewest_instances(1):
        return Verdict.NONE
    if counts == sorted(set(counts), reverse=True):
        return Verdict.HOLDS
    if min(counts) >= NEARLY_ALWAYS * instances:
        return Verdict.ALL_AT_BEST
    return Verdict.UNCLEAR if counts == sorted(counts, reverse=True) else Verdict.FAILS
