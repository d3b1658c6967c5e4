"""The published algorithms follow their descriptions."""

import itertools
import json

import numpy as np
import pytest

from precast_cli import evaluate, solve
from precast_cli.algorithms.published import hig
from precast_cli.algorithms.published.hga import best_not_searched
from precast_cli.algorithms.published.params import AnyHigParams
from precast_cli.algorithms.published.parts import Parts
from precast_cli.algorithms.registry import resolve_params
from precast_cli.model.plant import Plant
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.study.design.generator import generate
from tests.builders import ROOT, random_instance

BOOK = generate(40, 1, 3, Plant())


def test_enumeration_returns_the_rules_plan():
    for seed, instance in enumerate([BOOK, *(random_instance(seed, size=12) for seed in range(25))]):
        rule, enumeration = (solve(instance, name, iterations=5, seed=seed) for name in ("HIG_VNA", "HIG_ENUM"))
        assert (rule.sequence, rule.run.evaluations) == (enumeration.sequence, enumeration.run.evaluations)


def test_the_start_is_neh():
    instance = generate(9, 1, 3, Plant())
    longest_first = sorted(range(9), key=lambda index: -sum(instance.orders[index].minutes))
    built = longest_first[-2:-1]
    for index in [longest_first[-1], *longest_first[:-2]]:
        options = ([*built[:place], index, *built[place:]] for place in range(len(built) + 1))
        built = max(options, key=lambda sequence: evaluate(instance, sequence).exact_tnr)
    assert Parts(Search(instance, Stop(), seed=1)).neh().tolist() == built


@pytest.mark.parametrize(
    ("values", "best", "calls"),
    [([0, 0], 9, "12"), ([1, 1, 2, 2, 2], 9, "11212"), ([1, 1, 10], 9, "112"), ([10], 9, "1")],
)
def test_vna_follows_algorithm_3(monkeypatch, values, best, calls):
    made, results = [], iter(values)
    for k in "12":
        monkeypatch.setattr(Parts, f"ls{k}", lambda *_, k=k: made.append(k) or next(results))
    search = Search(BOOK, Stop(), seed=1)
    search.best_value = best
    assert Parts(search).vna(search.best, 0) == values[-1]
    assert "".join(made) == calls


@pytest.mark.parametrize(("temperature", "ever_worse"), [(0, False), (5, True)])
def test_only_a_warm_search_accepts_a_worse_plan(monkeypatch, temperature, ever_worse):
    search, currents, remove = Search(BOOK, Stop(iterations=40), seed=1), [], hig.remove_to_tail

    def watch(space, sequence, count):
        currents.append(search.score(sequence))
        remove(space, sequence, count)

    monkeypatch.setattr(hig, "remove_to_tail", watch)
    hig.run(search, AnyHigParams(temperature=temperature, local_search="LS2"))
    assert any(later < earlier for earlier, later in itertools.pairwise(currents)) == ever_worse


@pytest.mark.parametrize("name", ["LS2", "VNA"])
@pytest.mark.parametrize("searches", ["unsearched", "best"])
def test_whom_the_hga_searches(monkeypatch, name, searches):
    starts, improve = [], getattr(Parts, name.lower())

    def watch(parts, sequence, value):
        starts.append(value)
        return improve(parts, sequence, value)

    monkeypatch.setattr(Parts, name.lower(), watch)
    solve(BOOK, f"HGA_{name}", iterations=60, params={"population": 30, "searches": searches})
    if searches == "best":
        assert starts == sorted(starts) and len(set(starts)) < len(starts) == 60
    else:
        assert len(set(starts)) == len(starts) > 50


def test_the_hga_searches_the_best_individual_that_it_has_not():
    values = np.array([5, 9, 7, 9, 7])
    assert [best_not_searched(values, searched) for searched in (set(), {9}, {9, 7}, {5, 7, 9})] == [1, 2, 0, None]


def test_the_seven_give_the_plans_of_the_last_release():
    for row in map(json.loads, (ROOT / "tests/data/released/published-plans.jsonl").read_text().splitlines()):
        instance = generate(row["size"], row["number"], 11)
        plan = solve(instance, row["algorithm"], iterations=row["iterations"], seed=row["seed"])
        assert (plan.sequence, plan.run.evaluations) == (row["sequence"].split(), row["evaluations"]), row


@pytest.mark.parametrize("name", ["HIG_VNA", "HIG_LS1", "HIG_LS2", "HIG_LS3", "HGA_LS2", "HGA_VNA"])
def test_the_articles_six_are_cases_of_two_algorithms(name):
    family, local_search = name.split("_")
    named, built = (
        solve(BOOK, name, iterations=4),
        solve(BOOK, family, iterations=4, params={"local_search": local_search.lower()}),
    )
    assert (named.sequence, named.run.evaluations) == (built.sequence, built.run.evaluations)


def test_the_parts_can_be_left_out():
    def bare(start, seed=1):
        return solve(
            BOOK, "HIG", iterations=3, seed=seed, params={"local_search": "none", "destroy": 0, "start": start}
        )

    by_date = sorted(range(len(BOOK)), key=lambda index: BOOK.orders[index].due_min)
    assert bare("due_date").sequence == evaluate(BOOK, by_date).sequence
    assert bare("neh").sequence == evaluate(BOOK, Parts(Search(BOOK, Stop(), 1)).neh().tolist()).sequence
    assert bare("random").sequence != bare("random", seed=2).sequence


def test_later_parameters_leave_the_identity_of_stored_runs_alone():
    assert resolve_params("HIG_VNA", {"start": "NEH"}) == {"destroy": 8, "temperature": 0.02}
    assert resolve_params("HIG_VNA", {"rejected": "at_end"})["rejected"] == "at_end"
