"""Each verdict, both ways, on made-up studies."""

import random

import pytest

from precast_cli.report.claims.article import judge_claims
from precast_cli.report.claims.rules import Verdict
from precast_cli.report.claims.tables import budget_claims_table, claims_table, in_brief
from precast_cli.report.measures.traces import at_shares
from precast_cli.report.tables.anytime import budget_table, target_table

BEST_FIRST = ["HIG_VNA", "HIG_LS2", "HGA_LS2", "HGA_VNA", "HIG_LS1", "HIG_LS3"]
EARLIEST_FIRST = ["HIG_LS1", "HIG_VNA", "HIG_LS2", "HIG_LS3", "HGA_LS2", "HGA_VNA"]
NUMBERS = ["3a", "3b", "4", "5", "6", "7", "8a", "8b"]


def verdicts(results):
    return {claim.number: {each.verdict for each in claim.findings} for claim in judge_claims(results)}


def ranked(direction):
    rng = random.Random(1)

    def outcome(run):
        rank, pace = (each[::direction].index(run.algorithm.name) for each in (BEST_FIRST, EARLIEST_FIRST))
        # At J = 20, the lower an algorithm ranks, the fewer instances it solves with its first run.
        solves = run.instance.size == 20 and run.repetition == 1 and int(run.instance.name[-2:]) <= 5 - rank
        tnr = 10_000 if solves else 10_000 - 5 * rank * (run.repetition + rng.random() / 10)
        return {"tnr": tnr, "trace": [[0.001, 1], [0.1 * (pace + 1 + rng.random() / 2), tnr]]}

    return outcome


@pytest.mark.parametrize(("direction", "expected"), [(1, Verdict.HOLDS), (-1, Verdict.FAILS)])
def test_comparisons_both_ways(made_up, direction, expected):
    assert verdicts(made_up(BEST_FIRST, ranked(direction), count=14)) == {number: {expected} for number in NUMBERS}


@pytest.mark.parametrize(("params", "is_annealed"), [({}, True), ({"temperature": 0}, False)])
def test_verdicts_on_annealed_algorithms_say_so(made_up, params, is_annealed):
    results = made_up([{"name": name, "params": params} for name in BEST_FIRST[:2]], ranked(1))
    assert ("annealed" in claims_table(judge_claims(results), results).title) == is_annealed


def test_too_few_instances_get_no_verdict(made_up):
    results = made_up(BEST_FIRST, ranked(-1), count=5)
    assert verdicts(results) == {number: {Verdict.NONE} for number in NUMBERS}
    assert in_brief(judge_claims(results)[0]) == "no verdict (too few instances)"
    # Six are enough for one test, but not for the twelve of a ranking.
    found = verdicts(made_up(BEST_FIRST, ranked(-1), [50], count=6))
    assert (found["4"], found["3a"]) == ({Verdict.FAILS}, {Verdict.NONE})


def test_equals_at_the_best_plan_are_told_from_equals_below_it(made_up):
    found = verdicts(made_up(BEST_FIRST, lambda run: 1000))
    assert [found[number] for number in ("3a", "3b", "7")] == [{Verdict.ALL_AT_BEST}] * 3
    assert [found[number] for number in "456"] == [{Verdict.AT_BEST}] * 3
    found = verdicts(made_up([*BEST_FIRST, "AUTO"], lambda run: 1000 + (run.algorithm.name == "AUTO")))
    assert found == {number: {Verdict.UNCLEAR} for number in NUMBERS}


def test_each_size_has_its_own_verdict(made_up):
    results = made_up(
        BEST_FIRST[:2], lambda run: 1000 - ((run.algorithm.name == "HIG_VNA") == (run.instance.size == 20))
    )
    (claim,) = judge_claims(results)
    assert claim.findings == [
        ("20", "0.30", "-0.10 (-0.10 to -0.10)", Verdict.FAILS),
        ("50", "1.12", "0.10 (0.10 to 0.10)", Verdict.HOLDS),
    ]
    assert in_brief(claim) == "holds at J = 50; does not hold at J = 20"


def test_claim_3_is_judged_on_the_maximum_too(made_up):
    def outcome(run):
        rank = BEST_FIRST.index(run.algorithm.name)
        return 1000 + rank if run.repetition == 1 else 900 - 10 * rank

    found = verdicts(made_up(BEST_FIRST, outcome))
    assert (found["3a"], found["3b"]) == ({Verdict.HOLDS}, {Verdict.FAILS})


def test_an_algorithm_that_stalls_is_not_quick_to_a_common_target(made_up):
    def outcome(run):
        tnr = 900 if run.algorithm.name == "HIG_LS1" else 1000
        return {"tnr": tnr, "trace": [[0.1 * (1 + EARLIEST_FIRST.index(run.algorithm.name)), tnr]]}

    results = made_up(EARLIEST_FIRST, outcome, [50])
    assert (verdicts(results)["8a"], verdicts(results)["8b"]) == ({Verdict.HOLDS}, {Verdict.FAILS})
    table = target_table(results)
    assert table.texts(table.rows[0])[:5] == ["50", "0", "", "100", "200.0"]


def test_the_ranking_and_the_verdict_can_change_with_the_budget(made_up):
    def outcome(run):
        trace = [[0.005, 500], [0.5, 1000]] if run.algorithm.name == "HIG_VNA" else [[0.0005, 800], [0.05, 900]]
        return {"tnr": trace[-1][1], "trace": trace}

    results = made_up(BEST_FIRST[:2], outcome, [50])
    budgets = at_shares(results)
    assert [row.values for row in budget_table(results, budgets).rows] == [
        [50, "1/1000", 100, 20, "HIG_LS2 < HIG_VNA"],
        [50, "1/100", 50, 20, "HIG_LS2 < HIG_VNA"],
        [50, "1/10", 50, 10, "HIG_LS2 < HIG_VNA"],
        [50, "all", 0, 10, "HIG_VNA < HIG_LS2"],
    ]
    assert budget_claims_table(budgets).rows[0].values[2:] == ["50", *[Verdict.FAILS] * 3, Verdict.HOLDS]


@pytest.mark.parametrize(
    ("enumeration_tnr", "enumeration_seconds", "same", "saves", "grows"),
    [
        (1001, {20: 2, 50: 3}, Verdict.HOLDS, Verdict.HOLDS, Verdict.HOLDS),
        (1002, {20: 3, 50: 2}, Verdict.FAILS, Verdict.HOLDS, Verdict.FAILS),
        (998, {20: 0.5, 50: 0.8}, Verdict.FAILS, Verdict.FAILS, Verdict.HOLDS),
        (1000, {20: 1, 50: 1}, Verdict.HOLDS, Verdict.UNCLEAR, Verdict.UNCLEAR),
    ],
)
def test_rule_against_enumeration(made_up, enumeration_tnr, enumeration_seconds, same, saves, grows):
    def outcome(run):
        enumerated = {"tnr": enumeration_tnr, "seconds": enumeration_seconds[run.instance.size]}
        return 1000 if run.algorithm.name == "HIG_VNA" else enumerated

    first, second = judge_claims(made_up(["HIG_VNA", "HIG_ENUM"], outcome, stop={"iterations": 5}))
    assert [each.verdict for each in first.findings + second.findings] == [same, same, saves, saves, grows]
    assert "by construction" in first.caveat and "how many due dates" in second.caveat
