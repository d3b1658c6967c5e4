"""Each verdict, both ways, on made-up studies."""

import random

import pytest

from precast_cli.report.claims import FAILS, HOLDS, UNCLEAR, judge_claims

BEST_FIRST = ["HIG_VNA", "HIG_LS2", "HGA_LS2", "HGA_VNA", "HIG_LS1", "HIG_LS3"]
EARLIEST_FIRST = ["HIG_LS1", "HIG_VNA", "HIG_LS2", "HIG_LS3", "HGA_LS2", "HGA_VNA"]


def verdicts(results):
    return {claim.number: claim.verdict for claim in judge_claims(results)}


@pytest.mark.parametrize(("direction", "expected"), [(1, HOLDS), (-1, FAILS)])
def test_comparisons_both_ways(made_up, direction, expected):
    rng = random.Random(1)

    def outcome(run):
        rank, pace = (each[::direction].index(run.algorithm.name) for each in (BEST_FIRST, EARLIEST_FIRST))
        # At J = 20, the lower an algorithm ranks, the fewer instances it solves with its first run.
        solves = run.instance.size == 20 and run.repetition == 1 and int(run.instance.name[-2:]) <= 10 - 2 * rank
        tnr = 1000 if solves else 1000 - 10 * rank * (run.repetition + rng.random() / 10)
        return {"tnr": tnr, "trace": [[0.001, 1], [0.1 * (pace + 1 + rng.random() / 2), tnr]]}

    found = verdicts(made_up(BEST_FIRST, outcome, count=14))
    assert found == dict.fromkeys(range(3, 9), expected)


def test_equal_algorithms_cannot_be_told_apart(made_up):
    assert verdicts(made_up(BEST_FIRST, lambda run: 1000)) == dict.fromkeys(range(3, 9), UNCLEAR)


def test_failing_at_one_size_fails_the_claim(made_up):
    results = made_up(
        BEST_FIRST[:2], lambda run: 1000 - ((run.algorithm.name == "HIG_VNA") == (run.instance.size == 20))
    )
    (claim,) = judge_claims(results)
    assert (claim.number, claim.verdict, claim.by_size) == (4, FAILS, {20: FAILS, 50: HOLDS})
    assert claim.ours == "J = 20: -0.10; J = 50: 0.10"


@pytest.mark.parametrize(
    ("enumeration_tnr", "enumeration_seconds", "expected"),
    [
        (1001, {20: 2, 50: 3}, {1: HOLDS, 2: HOLDS}),
        (1002, {20: 3, 50: 2}, {1: FAILS, 2: FAILS}),
        (998, {20: 0.5, 50: 0.8}, {1: FAILS, 2: FAILS}),
        (1000, {20: 1, 50: 1}, {1: HOLDS, 2: UNCLEAR}),
    ],
)
def test_rule_against_enumeration(made_up, enumeration_tnr, enumeration_seconds, expected):
    def outcome(run):
        return (
            1000
            if run.algorithm.name == "HIG_VNA"
            else {"tnr": enumeration_tnr, "seconds": enumeration_seconds[run.instance.size]}
        )

    assert verdicts(made_up(["HIG_VNA", "HIG_ENUM"], outcome, stop={"iterations": 5})) == expected
