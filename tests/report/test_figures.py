"""What the figures of the objective, the ranks and the factors show."""

import pytest

from precast_cli.report.figures.breakdown import bars_figure, levels_figure
from precast_cli.report.figures.ranks import critical_difference_figure, groups_within
from precast_cli.report.figures.revenue import examples_of, gammas_of
from precast_cli.report.measures.breakdown import SIZE, Breakdown
from precast_cli.report.measures.inference import critical_difference
from precast_cli.report.measures.standings import Standings
from precast_cli.study.folder.manifest import SampleOrder


@pytest.mark.parametrize(("since", "at_the_wish"), [("due_min", 450), ("start", 450 - 3 * 100)])
@pytest.mark.parametrize("scale", [1, 1000])
def test_figure_2_follows_the_objective_until_an_order_earns_nothing(since, at_the_wish, scale):
    # It is finished 10 hours after the wished date, at hour 100, and that costs 50.
    dates = {"due_min": 100, "due_max": 120, "quote_cost_from": since}
    examples = examples_of([SampleOrder(label="A", profit=500 * scale, tardiness_cost=5, **dates)])
    assert examples[0].revenues(3)[0] == at_the_wish + 500 * (scale - 1)
    gammas = gammas_of(examples)
    assert gammas == sorted(set(gammas)) and len(gammas) == 6 and 3 in gammas
    earns = [all(each.revenues(gamma).max() > 0 for each in examples) for gamma in gammas]
    assert earns[0] and not earns[-1]


def test_critical_differences_agree_with_the_printed_tables():
    # For four algorithms, the tables of the two tests give q = 2.569 and 2.394.
    found = [critical_difference(4, 14, has_control) / (20 / 84) ** 0.5 for has_control in (False, True)]
    assert found == pytest.approx([2.569, 2.394], abs=1e-3)


def test_only_the_longest_groups_get_a_bar():
    assert groups_within([1, 1.5, 1.9, 2.6, 5], 1) == [(0, 2), (2, 3)]


def test_the_figures_show_the_tables_values(made_up):
    names = ["HIG_VNA", "HIG_LS1", "HIG_LS2"]

    def outcome(run):
        return run.setting.levels["instances.quote_cost"] + 10 - names.index(run.algorithm.name)

    results = made_up(names, outcome, [5], 10, 1, vary={"instances.quote_cost": [9, 0, 3]})
    tnr = levels_figure(Breakdown.of(results, ["instances.quote_cost"])).axes[1]
    assert tnr.lines[0].get_xydata().tolist() == [[0, 10], [3, 13], [9, 19]]
    assert [bar.get_width() for bar in bars_figure(Breakdown.of(results, [SIZE])).axes[1].patches] == [14, 13, 12]
    # The critical difference is 1.05, so only neighbours are joined.
    lines = critical_difference_figure(Standings.of(results)).axes[0].lines
    assert [list(line.get_xdata()) for line in lines if line.get_linewidth() > 3] == [[1, 2], [2, 3]]
