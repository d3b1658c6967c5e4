"""Studies with `events`, through the commands."""

import json

import pytest

from precast_cli.study.folder.manifest import read_manifest
from tests.builders import ROOT

BREAKDOWNS = {"every_hours": 20, "hours": [2, 8]}
EVENTS = {"rush_orders": 0.3, "breakdowns": BREAKDOWNS}
POLICIES = [{"name": "HIG_LS2", "label": policy, "policy": policy} for policy in ("replan", "keep", "hindsight")]
ONE = {"sizes": [9], "count": 1}


def test_all_algorithms_meet_the_same_events_and_each_search_has_the_whole_budget(desk):
    desk.run(instances=ONE, events=EVENTS, algorithms=POLICIES, repetitions=2, stop={"evaluations": 5000})
    lines = desk.lines()
    assert len({(line["repetition"], str(line["events"])) for line in lines}) == 2
    assert len({str(line["events"]) for line in lines}) == 2
    for line in lines:
        assert (line["searches"] > 1) == (line["algorithm"] == "replan")
        assert 1 <= line["evaluations"] / (5000 * line["searches"]) <= 1.02
        assert sum(order["net_revenue"] for order in line["orders"]) == pytest.approx(line["tnr"])
        assert line["broken_promises"] == sum(order["completion"] > order["due"] for order in line["orders"])
        assert line["accepted_share"] == round(len(line["orders"]) / 9, 6)
    manifest = read_manifest(desk.folder / "results/study")
    assert manifest.format == 2 and len({run.problem for run in manifest.runs}) == 2
    assert "nothing differs" in desk.precast("verify", "results/study", "--sample", 3).stdout


def test_with_no_event_a_run_equals_the_static_one(desk):
    desk.run(name="static", stop={"evaluations": 3000})
    rare = {"rush_orders": 0.01, "breakdowns": {"every_hours": 80_000, "hours": 1}}
    desk.run(events=rare, algorithms=POLICIES, stop={"evaluations": 3000})
    static = {line["instance"]: line for line in desk.lines("static")}
    for line in desk.lines():
        same = static[line["instance"]].keys() - {"algorithm", "seconds", "wall_seconds", "trace", "key"}
        assert line["events"] == [] and all(line[key] == static[line["instance"]][key] for key in same)
    assert len(desk.lines()) == 6


def test_a_static_study_keeps_its_runs_as_the_level_without_events(desk):
    desk.run(instances=ONE)
    desk.run(instances=ONE, vary={"events.breakdowns": ["none", BREAKDOWNS]})
    assert len(desk.jobs) == 1 and [bool(line["events"]) for line in desk.lines()] == [False, True]
    desk.precast("verify", "results/study")


def test_resume_reuse_and_prune_go_by_the_events_and_the_policy(desk):
    keys = {"instances": ONE, "events": {"breakdowns": {"hours": [2, 8]}, "rush_orders": 0.3}}
    for levels, new in (([20], 1), ([20], 0), ([40, 20], 1)):
        desk.run(**keys, vary={"events.breakdowns.every_hours": levels})
        assert len(desk.jobs) == new
    desk.run(name="other", instances=ONE, events=EVENTS, algorithms=POLICIES, reuse="results/study")
    assert sorted(job.policy for job in desk.jobs) == ["hindsight", "keep"]
    errors = desk.run("--prune", name="other", instances=ONE, events={"rush_orders": 0.5}).stderr
    assert len(desk.lines("other")) == 1 and "no longer in the config" in errors
    assert "the events have changed" in desk.run("--dry-run", name="other", instances=ONE, events=EVENTS).stderr


@pytest.mark.slow
def test_parts_merge_only_if_their_events_and_policies_agree(desk):
    def part(name, share, **changes):
        keys = {"events": {"breakdowns": BREAKDOWNS}, "vary": {"events.rush_orders": [share]}} | changes
        desk.run(name=name, instances=ONE, **keys)
        return f"results/{name}"

    desk.precast("merge", part("a", 0.2), part("b", 0.4), "--out", "results/all")
    assert "2 stored, 0 to do" in desk.precast("run", "results/all/config.yaml", "--dry-run").stdout
    desk.precast("verify", "results/all")
    other = part(
        "c", 0.6, events={"breakdowns": BREAKDOWNS | {"hours": 3}}, algorithms=[{"name": "HIG_LS2", "policy": "keep"}]
    )
    errors = desk.precast("merge", "results/a", other, "--out", "results/bad", code=2).stderr
    assert "'events.breakdowns.hours'" in errors and "the policy of 'HIG_LS2'" in errors


def test_tuning_runs_its_trials_through_the_events(desk):
    entry = {"name": "HIG_LS2", "policy": "keep", "levels": {"destroy": [1, 2]}}
    desk.run(command="tune", instances=ONE, events=EVENTS, algorithms=[entry])
    assert {job.policy for job in desk.jobs} == {"keep"} and all(line["events"] for line in desk.lines())


def test_a_dry_run_counts_every_search_and_best_known_plans_do_not_apply(desk):
    keys = {"instances": {"sizes": [20], "count": 1}, "best_known": str(ROOT / "instances/best_known.csv")}
    result = desk.run("--dry-run", **keys, events={"rush_orders": 0.1}, algorithms=POLICIES, stop={"seconds": 3600})
    assert "3 runs" in result.stdout and "5 CPU-hours" in result.stdout and "without events" in result.stderr
    desk.run(**keys, vary={"events.rush_orders": [0, 0.1]})
    settings = read_manifest(desk.folder / "results/study").settings
    assert [setting.instances[0].best_known is None for setting in settings] == [False, True]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"algorithms": POLICIES}, "'algorithms[2].policy': a policy says what to do at an event"),
        ({"events": EVENTS, "algorithms": [{"name": "HIG", "policy": "wait"}]}, "'replan', 'keep' or 'hindsight'"),
        ({"events": {"rush_orders": 30}}, "'events.rush_orders': 30 is not a share"),
        ({"events": {"rush_order": 0.3}}, "Did you mean 'rush_orders'"),
        ({"events": {"breakdowns": {"hours": 2}}}, "'events.breakdowns.every_hours' is missing"),
        ({"events": {"breakdowns": BREAKDOWNS | {"hours": [8, 2]}}}, "Write [2, 8]"),
        ({"events": {"breakdowns": BREAKDOWNS | {"hours": [1, 2, 3]}}}, "the shortest and the longest"),
        ({"events": {"breakdowns": BREAKDOWNS | {"hours": 0.001}}}, "at least a minute"),
        ({"events": {"breakdowns": BREAKDOWNS | {"every_hours": 0.001}}}, "limit of 1,000. Raise 'every_hours'"),
        ({"vary": {"events.rush_orders": [0.1, 2]}}, "at events.rush_orders = 2: key 'events.rush_orders'"),
        ({"vary": {"events.rush_order": [0.1]}}, "Did you mean 'events.rush_orders'"),
        ({"events": EVENTS, "vary": {"events.breakdowns.every": [9]}}, "Did you mean 'every_hours'"),
        ({"events": EVENTS, "algorithms": ["CPSAT"]}, "CPSAT cannot plan with the key 'events'"),
    ],
)
def test_bad_events_are_refused_before_any_run(desk, keys, message):
    assert message in desk.run(**keys, code=2).stderr and not (desk.folder / "results").exists()


def first_rush_order(line):
    return next(event["order"] for event in line["events"] if "order" in event)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda line: {"tnr": line["tnr"] + 1}, "its stored tnr is"),
        (lambda line: {"events": line["events"][1:]}, "not those that its seed gives"),
        (lambda line: {"plans": [[first_rush_order(line), *line["plans"][0]], *line["plans"][1:]]}, "unknown order"),
        (
            lambda line: {"plans": [line["plans"][0], *([] for _ in line["plans"][1:])]},
            "worse than keeping the sequence",
        ),
        (lambda line: {"plans": line["plans"][:-1]}, "fewer plans"),
        (lambda line: {"plans": None}, "its 'plans' is missing or damaged"),
        (lambda line: {"sequence": line["sequence"][::-1]}, "does not give its stored sequence"),
        (lambda line: {"orders": [], "moved_pieces": 99}, "does not give its stored orders, moved_pieces"),
    ],
)
def test_verify_names_an_altered_dynamic_run(desk, change, message):
    desk.run(instances={"sizes": [15], "count": 1}, events=EVENTS)
    (line,) = desk.lines()
    (desk.folder / "results/study/runs.jsonl").write_text(json.dumps(line | change(line)) + "\n")
    assert message in desk.precast("verify", "results/study", "--sample", 0, code=1).stdout


SLOW_SEARCHES = """
import time

def solve(instance, stop, rng, params):
    time.sleep(0.5)
    return range(len(instance))
"""


@pytest.mark.slow
def test_each_search_of_a_run_has_its_own_time_before_it_counts_as_hung(lab):
    (lab.folder / "slow.py").write_text(SLOW_SEARCHES)
    keys = {"instances": ONE, "repetitions": 1, "stop": {"seconds": 0.01}, "hang_seconds": 1.5}
    lab.configure(algorithms=["slow:solve"], events={"rush_orders": 0.6}, **keys)
    lab.run()
    assert lab.records()[0]["searches"] == 6


@pytest.mark.slow
def test_a_report_warns_of_missed_deadlines_and_has_true_headings(desk):
    desk.run(instances=ONE, events={"rush_orders": 0.3}, algorithms=POLICIES, repetitions=2)
    assert "missed deadlines (" not in desk.precast("report", "results/study", "--tables-only").stdout
    lines, folder = desk.lines(), desk.folder / "results/study"
    late = next(line for line in lines if line["algorithm"] == "replan")
    late.update(status="infeasible", missed_deadlines=3, tnr=1e6)
    (folder / "runs.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    warning = "1 of 6 runs missed deadlines (replan: 3 deadlines in 1 of 2 runs)."
    output = desk.precast("report", folder).stdout
    assert f"%.\nNote: {warning}" in output and "In 1 case, such a run has the best TNR" in output
    assert "hindsight is left out of this ranking, because it knows every event" in output
    page = (folder / "report/index.html").read_text("utf-8")
    assert warning in page.partition("<nav")[0] and warning in page.partition('id="summary"')[2].partition("<figure")[0]
    assert warning in (folder / "report/summary.md").read_text("utf-8")
    header = (folder / "report/table4.csv").read_text("utf-8").splitlines()[0]
    assert "Mean best TNR,replan lowest,replan mean" in header and "of the maximum" not in page
