"""The published algorithms follow their descriptions."""

import itertools
import json
import os
import subprocess

import numpy as np
import pytest

import precast_cli
from precast_cli import evaluate, solve
from precast_cli.algorithms.published import hig, local_search
from precast_cli.algorithms.published.hga import best_not_searched
from precast_cli.algorithms.published.neh import neh
from precast_cli.algorithms.published.params import HigParams
from precast_cli.model.plant import Plant
from precast_cli.search.by_order import OrderSearch
from precast_cli.search.stop import Stop
from precast_cli.study.design.generator import generate
from tests.builders import ROOT, random_instance
from tests.processes import PRECAST

BOOK = generate(40, 1, 3, Plant())


def test_the_vector_width_does_not_change_the_plan():
    book = ROOT / "instances/j50-01.csv"
    narrow = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    command = [*PRECAST, "solve", book, "--algorithm", "HIG_VNA", "--iterations", "20", "--json", "--no-reasons"]
    other = json.loads(subprocess.run(command, env=narrow, capture_output=True, check=True).stdout)
    plan = solve(precast_cli.read_instance(book), "HIG_VNA", iterations=20)
    assert (other["sequence"], other["run"]["evaluations"]) == (plan.sequence, plan.run.evaluations)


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
    assert neh(OrderSearch(instance, Stop(), seed=1))[0].tolist() == built


@pytest.mark.parametrize(
    ("values", "best", "calls"),
    [([0, 0], 9, "12"), ([1, 1, 2, 2, 2], 9, "11212"), ([1, 1, 10], 9, "112"), ([10], 9, "1")],
)
def test_vna_follows_algorithm_3(monkeypatch, values, best, calls):
    made, results = [], iter(values)
    for k in "12":
        monkeypatch.setattr(local_search, f"ls{k}", lambda *_, k=k: made.append(k) or next(results))
    search = OrderSearch(BOOK, Stop(), seed=1)
    search.best_value = best
    assert local_search.vna(search, search.best, 0, HigParams()) == values[-1]
    assert "".join(made) == calls


@pytest.mark.parametrize(("temperature", "ever_worse"), [(0, False), (5, True)])
def test_only_a_warm_search_accepts_a_worse_plan(monkeypatch, temperature, ever_worse):
    search, currents, remove = OrderSearch(BOOK, Stop(iterations=40), seed=1), [], hig.remove_to_tail

    def watch(space, sequence, count):
        currents.append(search.score(sequence))
        remove(space, sequence, count)

    monkeypatch.setattr(hig, "remove_to_tail", watch)
    hig.run(search, HigParams(temperature=temperature), "LS2", enumerates=False)
    assert any(later < earlier for earlier, later in itertools.pairwise(currents)) == ever_worse


@pytest.mark.parametrize("name", ["LS2", "VNA"])
def test_the_hga_searches_from_no_value_twice(monkeypatch, name):
    starts, improve = [], local_search.LOCAL_SEARCHES[name]

    def watch(search, sequence, value, params):
        starts.append(value)
        return improve(search, sequence, value, params)

    monkeypatch.setitem(local_search.LOCAL_SEARCHES, name, watch)
    solve(BOOK, f"HGA_{name}", iterations=60, params={"population": 30})
    assert len(set(starts)) == len(starts) > 50


def test_the_hga_searches_the_best_individual_that_it_has_not():
    values = np.array([5, 9, 7, 9, 7])
    assert [best_not_searched(values, searched) for searched in (set(), {9}, {9, 7}, {5, 7, 9})] == [1, 2, 0, None]
