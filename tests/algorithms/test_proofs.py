"""EXACT, AUTO, CPSAT and the bound against optima found by trying everything."""

from dataclasses import replace

import pytest

from precast_cli.algorithms.bounds import tightening
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxations import CapacityPrices, TimeIndexed
from precast_cli.algorithms.proofs import dynamic_programme
from precast_cli.algorithms.registry import ALGORITHMS
from precast_cli.errors import NoPlanError
from precast_cli.model.evaluator import evaluate
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Kind, Plant
from precast_cli.planning.solve import solve
from precast_cli.search.by_order import OrderSearch
from precast_cli.search.stop import Stop
from precast_cli.study.design.generator import generate
from tests.builders import ONE_MACHINE, optimum, order, random_instance, reference_cases


@pytest.mark.parametrize("algorithm", ["EXACT", "AUTO", "CPSAT"])
def test_reference_optima(algorithm):
    for case in reference_cases():
        plan = solve(case["instance"], algorithm, time_limit=60)
        assert (plan.status, plan.tnr) == ("optimal", pytest.approx(case["optimal_tnr"], abs=1e-4)), case["name"]


@pytest.mark.parametrize("algorithm", ["EXACT", "AUTO", "CPSAT"])
def test_optima_on_random_plants_with_required_orders(algorithm):
    outcomes = set()
    for seed in range(120):
        instance = random_instance(
            seed, size=1 + seed % 5, required=0.4 * (seed % 2), huge=seed % 7 == 0, overdue=seed % 3 == 0
        )
        best = optimum(instance)
        outcomes.add(best is None)
        if best is None:
            with pytest.raises(NoPlanError) as caught:
                solve(instance, algorithm, time_limit=60)
            conflict = tuple(each for each in instance.orders if each.name in caught.value.orders)
            assert caught.value.proved and optimum(replace(instance, orders=conflict)) is None, seed
        else:
            plan = solve(instance, algorithm, time_limit=60)
            assert (plan.status, plan.exact_tnr) == ("optimal", best), seed
    assert outcomes == {True, False}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_plans_overdue_orders(algorithm):
    orders = (
        order("late", 2, tardiness=2, due=-10),  # Made first, it is 12 hours late.
        order("gone", 1, due=-30, deadline=-5),
        order("new", 3, due=4),
    )
    plan = solve(Instance(ONE_MACHINE, orders), algorithm, iterations=20)
    assert (plan.sequence, plan.tnr) == (["late", "new"], 76 + 99)
    assert solve(Instance(ONE_MACHINE, orders[1:2]), algorithm, iterations=2).sequence == []


def started(instance):
    search = OrderSearch(instance, Stop(), seed=1)
    search.offer(search.best, search.score(search.best))
    return search, FirstOnLine(search)


def test_no_relaxation_is_ever_below_the_optimum():
    tighter = 0
    for seed in range(150):
        instance = random_instance(
            seed, size=3 + seed % 7, required=0.25 * (seed % 2), huge=seed % 7 == 0, overdue=seed % 5 == 0
        )
        try:
            best = solve(instance, "EXACT", time_limit=60).exact_tnr
        except NoPlanError:
            continue
        search, when_first = started(instance)
        stages = [n for n, stage in enumerate(instance.plant.stages) if stage.kind is not Kind.CURING]
        for stage in stages[:: 1 + len(stages) // 3]:
            span = 1 + int(when_first.minutes[:, stage].sum()) * (1 + seed % 3) // 2
            for relaxation in (
                TimeIndexed(search, when_first, stage, grid=[1, 7, 60][seed % 3], span=span),
                CapacityPrices(search, when_first, stage, span, buckets=2 + seed % 40),
            ):
                relaxation.tighten(60, lambda: True)
                assert search.scale.tnr(relaxation.bound) >= best, seed
                tighter += relaxation.bound < when_first.total
    assert tighter > 100


def test_pruning_by_the_bound_loses_no_optimum():
    for seed in range(80):
        instance = random_instance(seed, size=6 + seed % 5, required=0.2 * (seed % 2))
        values = []
        for has_relaxations in (False, True):
            search, when_first = started(instance)
            relaxations = tightening.find_bound(search, when_first, until=1, steps=50) if has_relaxations else []
            search.bound = None
            dynamic_programme.prove(search, when_first, relaxations, 200_000, lambda: True)
            assert search.is_over
            values.append(None if search.is_hopeless else search.best_value)
        assert values[0] == values[1], seed


def test_a_pass_that_drops_labels_still_gives_a_true_bound():
    unproved = 0
    for number in range(1, 9):
        instance = generate(14, number, 3, Plant())
        search, when_first = started(instance)
        dynamic_programme.prove(search, when_first, [], 1, lambda: True)
        assert search.exact_bound >= solve(instance, "EXACT", time_limit=60).exact_tnr
        unproved += search.bound > search.best_value
    assert unproved


def test_exact_at_its_memory_limit_gives_a_plan_and_a_bound():
    instance = generate(50, 1, 3, Plant())
    plan = solve(instance, "EXACT", iterations=20, params={"memory_mb": 1})
    assert plan.status == "feasible"
    assert evaluate(instance, plan.sequence).tnr == plan.tnr < plan.bound < 1.1 * plan.tnr
