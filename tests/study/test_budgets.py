"""Budgets in evaluations, and what a run's line says of its plan."""

import json
import os
import pickle
import runpy
import shutil

import pytest

from precast_cli import Moves, evaluate, generate, read_instance, solve
from precast_cli.study.design.experiment import design_experiment
from precast_cli.study.measures import measures_of
from precast_cli.study.workers.job import Job
from precast_cli.study.workers.worker import result_of
from tests.builders import ROOT

ARTICLES = ["HIG_VNA", "HIG_LS1", "HIG_LS2", "HIG_LS3", "HGA_LS2", "HGA_VNA"]
EXAMPLES = ["late_acceptance", "iterated_search"]
REPEATED = ["tnr", "sequence", "plans", "iterations", "evaluations", "trace_evaluations"]
BUDGET = 5000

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
def test_the_vector_width_and_the_number_of_workers_change_no_plan_and_no_count(lab):
    """The other width costs a compilation, so this one test has every kind of run."""
    for name in EXAMPLES:
        shutil.copy(ROOT / f"examples/{name}.py", lab.folder)
    algorithms = [*ARTICLES, *(f"{name}:solve" for name in EXAMPLES)]
    vary = {"instances.factories": [1, 2], "events.breakdowns": ["none", {"every_hours": 20, "hours": [2, 8]}]}
    keys = {"instances": {"sizes": [20], "count": 1}, "repetitions": 1, "stop": {"evaluations": BUDGET}}
    lab.configure(algorithms=algorithms, vary=vary, **keys)
    results = []
    for workers, changes in (("2", {}), ("1", {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""})):
        lab.run("--workers", workers, env=os.environ | changes)
        lines = lab.records()
        results.append({line["key"]: [line[key] for key in REPEATED] for line in lines})
        (lab.study / "runs.jsonl").unlink()
    assert results[0] == results[1] and len(lines) == 4 * len(algorithms)
    assert sum(line["searches"] > 1 for line in lines) == 2 * len(algorithms)
    assert all(1 <= line["evaluations"] / (BUDGET * line["searches"]) <= 1.02 for line in lines)


@pytest.mark.parametrize("factories", [1, 2])
@pytest.mark.parametrize("name", ARTICLES)
def test_a_run_ends_at_most_one_scan_past_a_small_budget(name, factories):
    book = pickle.dumps(generate(20, factories=factories))
    for budget in (1, 77, 500, 3333):
        line = result_of(Job(book, name, {}, 1, None, None, evaluations=budget))
        assert budget <= line["evaluations"] <= max(1.02 * budget, budget + 20 * factories)


def test_the_example_made_of_the_articles_parts_improves_on_their_start():
    example, book = runpy.run_path(str(ROOT / "examples/iterated_search.py"))["solve"], generate(20)
    start, short, longer = evaluate(book, Moves(book).neh()), *(solve(book, example, iterations=n) for n in (0, 30))
    assert start.tnr < short.tnr < longer.tnr == longer.run.trace[-1][1]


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


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (0.03, "less than 1 CPU-second: less than 1 s"),
        (20, "40 CPU-seconds: about 40 s"),
        (123, "4.1 CPU-minutes: about 4 min"),
        (1800, "1 CPU-hour: about 60 min"),
        (10_200_000, "5,667 CPU-hours: about 236 days"),
    ],
)
def test_a_dry_run_writes_its_figures_for_people(desk, seconds, words):
    keys = {"stop": {"seconds": seconds / 200}, "repetitions": 200}
    assert f"They take {words} on 1 worker." in desk.run("--dry-run", "--workers", 1, **keys).stdout
