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


# The rules in words, each after the claims that it bears on.
_RULES = {
    "1": f"Claim 1 holds if the two differ by less than {MAX_DEVIATION}% on every instance.",
    "234568": "At each size, a claim is taken as one or more comparisons of two algorithms. Each gets a two-sided "
    f"Wilcoxon test over the instances, at the level {ALPHA}. The claim holds if every test is significant in its "
    "favour. It does not hold if any test is significant against it, after Holm's correction. Otherwise the algorithms "
    "cannot be told apart. Only the direction is judged, not the amount. If the instances are too few for a test to be "
    "significant, there is no verdict. Brackets hold 95% intervals, which do not decide the verdict.",
    "2": "Whether the saving grows is judged by a Mann-Whitney test of the largest size against the smallest.",
    "34568": "Algorithms that cannot be told apart are said to reach the best plan if each finds it in "
    f"{NEARLY_ALWAYS:.0%} of its runs or, for a claim about the maximum, on {NEARLY_ALWAYS:.0%} of the instances.",
    "38": "A ranking such as A < B goes from the best or quickest to the worst or slowest.",
    "7": "Claim 7 is judged by its counts, without a test. It holds if they fall strictly in the article's order. It "
    "does not hold if a later count exceeds an earlier one, unless all the algorithms reach the best plan.",
    "8": f"For claim 8, a run has settled once it is within {SETTLED_WITHIN:.1%} of its own last TNR. The common "
    f"target is {TARGET_WITHIN:.0%} below the instance's best plan, and a run that misses it counts with all its time.",
}


def rules_of(numbers: set[str]) -> str:
    """The rules for these claims, a paragraph on each line."""
    return "\n".join(rule for claims, rule in _RULES.items() if numbers.intersection(claims))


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
