"""Reports of studies with factors, events, a focus or a budget in evaluations."""

import math

import pandas as pd
import pytest

from precast_cli import load_study
from precast_cli.report.claims.article import judge_claims
from precast_cli.report.claims.rules import Verdict
from precast_cli.report.claims.tables import in_brief
from precast_cli.report.contents import contents_of
from precast_cli.report.measures.entries import find
from precast_cli.report.measures.traces import SHARES, tnr_by_share

TWO = ["HIG_VNA", "HIG_LS2"]
GAMMA = "instances.quote_cost"


def rows_of(contents, name):
    (table,) = (each for each in contents.tables if each.name == name)
    return [row.values for row in table.rows]


def reversed_at_9(run):
    """At gamma = 0, HIG_VNA earns 200 and its rival 180. At 9, it earns 80 and its rival 100."""
    gamma, is_first = run.setting.levels[GAMMA], run.algorithm.label == "HIG_VNA"
    tnr = {0: (180, 200), 9: (100, 80)}[gamma][is_first]
    return {"tnr": tnr, "accepted_share": tnr / 400, "total_tardiness": gamma, "mean_quote_delay": None if gamma else 2}


def test_each_setting_has_its_own_best_plan_measures_and_verdict(made_up, tmp_path):
    results = made_up(TWO, reversed_at_9, [5], 6, 1, vary={GAMMA: [0, 9]})
    contents = contents_of(results)
    assert rows_of(contents, "settings") == [
        ["0", 0, 10, "HIG_VNA", "significant"],
        ["9", 20, 0, "HIG_LS2", "significant"],
    ]
    assert rows_of(contents, "factor-instances-quote_cost")[1:3] == [
        ["0", "HIG_LS2", 10, 180, 45, 0, 2],
        pytest.approx(["9", "HIG_VNA", 20, 80, 20, 9, math.nan], nan_ok=True),
    ]
    assert in_brief(*judge_claims(results)) == f"holds at {GAMMA} = 0; does not hold at {GAMMA} = 9"
    assert [row[2::4] for row in rows_of(contents, "claims")] == [["0", Verdict.HOLDS], ["9", Verdict.FAILS]]
    assert contents.finding.startswith("Of 2 settings, HIG_VNA does best in 1, HIG_LS2 does best in 1.")
    for table in contents.tables:
        assert "setting" in table.title or table.headings[0].title == GAMMA, table.name
    study = load_study(tmp_path)
    assert study.arpd[[GAMMA, "arpd_mean"]].to_numpy().tolist() == [[0, 0], [0, 10], [9, 20], [9, 0]]
    assert study.runs.groupby(GAMMA)["tnr"].max().to_dict() == {0: 200, 9: 100}
    assert study.runs["trace"][0] == [[0.01, 200]]


def test_settings_on_the_same_problem_share_the_best_plan_and_count_shared_work_once(made_up, precast, tmp_path):
    vary = {"params.destroy": [1, 2], "instances.sizes": [[5], [6]]}
    results = made_up(
        ["HIG_VNA", "HGA_VNA"], lambda run: 50 * run.algorithm.params.get("destroy", 1), [5], 1, 1, vary=vary
    )
    assert (len(results.runs), results.distinct["seconds"].sum()) == (8, 6)
    precast("report", ".", "--tables-only")
    arpd = pd.read_csv(tmp_path / "report/arpd.csv")
    assert arpd[arpd["instances.sizes"] == "[5]"]["arpd_mean"].tolist() == [50, 50, 0, 50]
    assert pd.read_csv(tmp_path / "report/runs.csv").columns[:3].tolist() == [*vary, "instance"]
    assert "over all levels of instances.sizes" in (tmp_path / "report/factor-params-destroy.md").read_text()


def test_with_events_each_repetition_has_its_own_best_plan(made_up, write):
    def outcome(run):
        tnr = run.repetition * {"replan": 90, "keep": 80, "hindsight": 100}[run.algorithm.policy]
        disruption = {"broken_promises": run.repetition, "missed_deadlines": 0, "moved_pieces": 4}
        return {"tnr": tnr, "seconds": 2, "events": [{"at": 1, "order": "O1"}], **disruption}

    write("known.csv", "orders,tnr\nj5-01,1000\n")
    algorithms = [{"name": "HIG_VNA", "label": policy, "policy": policy} for policy in ("replan", "keep", "hindsight")]
    results = made_up(algorithms, outcome, [5], 1, 2, events={"rush_orders": 0.3}, best_known="known.csv")
    contents = contents_of(results)
    assert rows_of(contents, "events")[1] == ["5", "keep", "keep", 20, 120, 1.5, 0, 4]
    assert contents.finding.startswith("replan does best of the 2 algorithms") and not results.caveats
    assert "events" in contents.figures and "anytime" not in contents.figures


def test_a_budget_in_evaluations_is_read_in_evaluations(made_up):
    fields = {"tnr": 10, "evaluations": 5000, "trace": [[0.9, 5], [0.95, 10]], "trace_evaluations": [40, 2000]}
    results = made_up(["HIG_VNA", "AUTO"], lambda run: fields, [5], 1, 1, {"evaluations_per_order": 1000})
    for share, value in zip(SHARES, tnr_by_share(results.runs)[0], strict=True):
        assert str(value) == ("nan" if share < 0.008 else "5.0" if share < 0.4 else "10.0")
    contents = contents_of(results)
    assert [row[2] for row in rows_of(contents, "budgets")] == [100, 50, 50, 0]
    assert rows_of(contents, "targets") == [[5, 100, 2, 100, 2]]
    assert "1,000 evaluations per order" in contents.budget_warning
    assert results.caveats == ["With the same seed and evaluations, AUTO may give other plans on another machine."]


def test_a_focus_is_tested_against_each_of_the_others_alone(made_up):
    tnrs = {"HIG_VNA": 100, "HIG_LS1": 90, "HIG_LS2": 90, "HIG_LS3": 80}
    # Seven instances are enough for three tests, and too few for the six of all pairs.
    contents = contents_of(made_up(list(tnrs), lambda run: tnrs[run.algorithm.name], [5], 7, 1, focus="HIG_LS1"))
    assert [row[:2] for row in rows_of(contents, "wilcoxon")] == [["HIG_LS1", name] for name in [*TWO, "HIG_LS3"]]
    assert contents.finding.endswith(
        "HIG_LS1 is significantly better than HIG_LS3; it is significantly worse than HIG_VNA; "
        "it cannot be told apart from HIG_LS2."
    )


@pytest.mark.parametrize(
    ("entries", "vary", "found"),
    [
        ({"a": {}}, {}, "a"),
        ({"a": {"rejected": "at_end"}}, {}, "a"),
        ({"a": {"rejected": "at_end"}, "b": {}}, {}, "b"),
        ({"a": {"start": "random"}, "b": {"destroy": 0}, "c": {"local_search": "none"}}, {}, None),
        ({"a": {"destroy": 2}, "b": {"destroy": 3}}, {}, None),
        ({"a": {}}, {"params.start": ["random"]}, "a"),
    ],
)
def test_which_entry_stands_for_the_articles_algorithm(made_up, entries, vary, found):
    algorithms = [
        {"name": "HIG", "label": key, "params": {"local_search": "LS2"} | each} for key, each in entries.items()
    ]
    entry = find(made_up(algorithms, lambda run: 1, [5], 1, 1, vary=vary), "HIG_LS2")
    assert (entry and entry.label) == found


def test_tuning_gives_a_choice_for_each_setting(made_up):
    def outcome(run):
        return 100 - abs(run.algorithm.params["destroy"] - run.setting.levels[GAMMA])

    results = made_up([{"name": "HIG_VNA", "levels": {"destroy": [2, 4]}}], outcome, [5], 1, 1, vary={GAMMA: [2, 4]})
    assert [row[3] for row in rows_of(contents_of(results), "table2-by-setting")] == ["destroy 2", "destroy 4"]


def test_a_setting_without_runs_or_with_few_does_not_stop_the_report(made_up):
    def outcome(run):
        return (
            1
            if run.setting.levels[GAMMA] == 0 or (run.setting.levels[GAMMA], run.algorithm.name) == (3, TWO[0])
            else None
        )

    contents = contents_of(made_up(TWO, outcome, [5], 2, 1, vary={GAMMA: [0, 3, 9]}))
    assert [row[0] for row in rows_of(contents, "settings")] == ["0", "3"] and contents.finding.startswith("So far")
