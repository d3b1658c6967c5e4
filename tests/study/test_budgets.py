"""Budgets in evaluations, and what a run's line says of its plan."""

import json

import pytest

from precast_cli import evaluate, read_instance
from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.measures import measures_of

UNCOUNTED = """
def solve(instance, stop, rng, params):
    while not stop.expired():
        pass
"""


def test_a_run_ends_at_its_budget_and_its_trace_has_the_counts(desk):
    desk.run(instances={"sizes": [10, 20], "count": 1}, stop={"evaluations_per_order": 5000})
    for line in desk.lines():
        assert 1 <= line["evaluations"] / (5000 * line["size"]) <= 1.02 and f"/{5000 * line['size']}e/" in line["key"]
        counts = line["trace_evaluations"]
        assert [len(entry) for entry in line["trace"]] == [2] * len(counts) and counts == sorted(counts)
    assert json.loads((desk.folder / "results/study/study.json").read_text())["format"] == 2
    errors = desk.run("--dry-run", instances={"sizes": [10], "count": 1}, stop={"evaluations": 7}).stderr
    assert "50000 evaluations is now 7 evaluations" in errors


def test_an_algorithm_that_cannot_promise_the_same_plan_says_so_before_any_run(write, caplog):
    design_experiment(write("a.yaml", "instances: {count: 1}\nalgorithms: [AUTO, HIG_VNA]\nstop: {evaluations: 9}"))
    assert "AUTO keeps to a budget in evaluations, but may" in caplog.text and "HIG_VNA" not in caplog.text


@pytest.mark.slow
def test_one_worker_and_two_give_the_same_plans_and_counts(lab):
    lab.configure(algorithms=["HIG_VNA", "HGA_LS2"], repetitions=2, stop={"evaluations": 20_000})
    results = []
    for workers in ("1", "2"):
        lab.run("--workers", workers)
        results.append({r["key"]: (r["sequence"], r["evaluations"], r["trace_evaluations"]) for r in lab.records()})
        (lab.study / "runs.jsonl").unlink()
    assert results[0] == results[1] and len(results[0]) == 8


@pytest.mark.slow
def test_an_algorithm_that_counts_no_evaluations_is_stopped(lab):
    (lab.folder / "uncounted.py").write_text(UNCOUNTED)
    one_run = {"instances": {"sizes": [5], "count": 1}, "repetitions": 1}
    lab.configure(algorithms=["uncounted:solve"], stop={"evaluations": 10}, hang_seconds=0.3, **one_run)
    assert "without a new evaluation, and only those by Scans are counted" in lab.run(code=1)


def test_the_measures_of_a_plan(write):
    # A ends at 4 and is quoted its wish, 1, since lateness costs less than quoting. B ends at 6 and is quoted 6, not 2.
    book = (
        "order,work,profit,tardiness_cost,quote_cost,due_min,due_max\nA,4,99,1,2,1,9\nB,2,99,2,1,2,9\nC,1,1,9,9,1,1\n"
    )
    instance = read_instance(write("book.csv", book), {"stages": [{"name": "work", "kind": "interruptible"}]})
    assert measures_of(evaluate(instance), instance) == {
        "accepted_share": 0.666667,
        "total_tardiness": 3,
        "mean_quote_delay": 2,
    }
    assert measures_of(evaluate(instance, []), instance) == {
        "accepted_share": 0,
        "total_tardiness": 0,
        "mean_quote_delay": None,
    }
