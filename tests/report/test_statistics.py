"""The tests against counting by brute force, and the interval against samples whose true mean is known."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

from precast_cli.report.measures.inference import LARGE_SAMPLE, friedman, holm, mean_interval, rank_sum, signed_rank
from precast_cli.report.measures.standings import Standings
from precast_cli.report.tables.statistics import compare_algorithms

THREE = ["HIG_VNA", "HIG_LS1", "AUTO"]
# Each draws samples of that shape, whose true mean is 1.
POPULATIONS = {
    "normal": lambda rng, shape: rng.normal(1, 1, shape),
    "exponential": lambda rng, shape: rng.exponential(1, shape),
    "exponential, mirrored": lambda rng, shape: 2 - rng.exponential(1, shape),
}


def test_holm_by_hand():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


@pytest.mark.parametrize("size", [1, 5, 8, 15])
def test_wilcoxons_p_is_the_share_of_all_sign_changes(size):
    differences = np.random.default_rng(size).choice([-3, -1, 1, 2, 3.5], size)
    ranks = np.sign(differences) * stats.rankdata(abs(differences))
    sums = np.array(list(product([-1, 1], repeat=size))) @ ranks
    expected = (abs(sums) >= abs(ranks.sum())).mean()
    assert signed_rank([*differences, 0]) == (pytest.approx(expected), np.sign(ranks.sum()))


@pytest.mark.parametrize("size", [LARGE_SAMPLE, LARGE_SAMPLE + 1])
def test_the_exact_and_the_approximate_tests_meet_at_a_large_sample(size):
    table = np.random.default_rng(1).normal([0, 0.1, 0.2], 1, (size, 3))
    assert signed_rank(table[:, 1])[0] == pytest.approx(stats.wilcoxon(table[:, 1]).pvalue, abs=0.002)
    usual = stats.friedmanchisquare(*table.T)
    assert friedman(table)[:2] == (pytest.approx(usual.statistic), pytest.approx(usual.pvalue, abs=0.015))


@pytest.mark.parametrize(("instances", "algorithms"), [(2, 3), (5, 3), (3, 4)])
def test_friedmans_p_is_the_share_of_all_reorderings(instances, algorithms):
    table = np.random.default_rng(instances).integers(0, 3, (instances, algorithms))
    ranks = stats.rankdata(table, axis=1)
    spreads = (np.array(list(product(*map(permutations, ranks)))).sum(axis=1) ** 2).sum(axis=1)
    expected = (spreads >= (ranks.sum(axis=0) ** 2).sum()).mean()
    assert friedman(table) == (
        pytest.approx(stats.friedmanchisquare(*table.T).statistic),
        pytest.approx(expected),
        "exact",
    )


def test_friedmans_p_comes_from_shuffles_when_there_are_too_many_reorderings():
    # By chance, the one loser among ten algorithms is the same on two instances one time in ten.
    assert friedman([[1] + [0] * 9] * 2)[1:] == (pytest.approx(0.1, abs=0.01), "shuffled")


def test_mann_and_whitneys_p_is_the_share_of_all_splits():
    values = [1, 1, 2, 2, 2, 3, 2, 3, 3, 3, 4, 4]
    ranks = stats.rankdata(values)
    expected = 2 * np.mean([sum(part) <= ranks[:6].sum() for part in combinations(ranks, 6)])
    assert rank_sum(values[:6], values[6:]) == (pytest.approx(expected), -1)


@pytest.mark.parametrize("population", POPULATIONS)
@pytest.mark.parametrize("size", [6, 10, 40])
def test_the_interval_covers_the_true_mean(population, size):
    low, high = np.transpose(list(map(mean_interval, POPULATIONS[population](np.random.default_rng(0), (3000, size)))))
    assert 0.93 <= ((low <= 1) & (high >= 1)).mean() <= 0.98


def test_the_interval_of_a_symmetric_sample_is_students():
    values = [1, 2, 4, 6, 8, 9]
    assert mean_interval(values) == pytest.approx(tuple(stats.ttest_1samp(values, 0).confidence_interval()))


def test_three_losses_among_ten_ties_are_no_finding(made_up):
    # By chance, one algorithm of three takes all three losses 3 / 3**3 of the time.
    results = made_up(THREE, lambda run: 100 - (run.algorithm.name == "AUTO" and run.instance.name < "j5-04"), [5])
    statistics = compare_algorithms(Standings.of(results))
    assert "cannot be told apart" in statistics.summary and "p = 0.111 (exact)" in statistics.summary
    assert [row.values[2] for row in statistics.tables[0].rows] == [0, 0, 0]  # No interval reaches below 0.


@pytest.mark.parametrize(
    ("algorithms", "count", "spread", "words"),
    [
        (THREE[:1], 5, 1, "one algorithm"),
        (THREE[:2], 1, 1, "need two instances"),
        (THREE, 5, 0, "tie on all 5 instances"),
        (THREE[:2], 5, 1, "needs three algorithms"),
        (THREE, 8, 1, "The algorithms differ: Friedman's test on 8 instances gives chi-squared = 16.0"),
    ],
)
def test_statistics_in_plain_words(made_up, algorithms, count, spread, words):
    results = made_up(algorithms, lambda run: 100 - spread * algorithms.index(run.algorithm.name), [5], count)
    assert words in compare_algorithms(Standings.of(results)).summary
