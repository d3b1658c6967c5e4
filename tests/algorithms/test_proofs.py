"""EXACT, AUTO, CPSAT and the bound against optima found by trying everything."""

import math
from contextlib import suppress
from dataclasses import replace

import pytest

from precast_cli.algorithms.bounds import relaxation as relaxations
from precast_cli.algorithms.bounds import tightening
from precast_cli.algorithms.bounds.relaxation import Relaxation
from precast_cli.algorithms.bounds.slots import Slots, exact_grid
from precast_cli.algorithms.proof import passes, pricing
from precast_cli.algorithms.registry import ALGORITHMS
from precast_cli.model.evaluator import evaluate
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Plant
from precast_cli.planning.solve import solve
from precast_cli.study.design.generator import generate
from precast_cli.support.errors import NoPlanError
from tests.builders import ONE_MACHINE, optimum, order, random_instance, reference_cases, started, with_releases
from tests.real_plants import random_floor, random_real_instance, with_lines


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["EXACT", "AUTO", "CPSAT"])
def test_reference_optima(algorithm):
    for case in reference_cases():
        plan = solve(case["instance"], algorithm, time_limit=60)
        assert (plan.status, plan.tnr) == ("optimal", pytest.approx(case["optimal_tnr"], abs=1e-4)), case["name"]


@pytest.mark.slow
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


@pytest.mark.slow
def test_no_bound_is_ever_below_the_optimum():
    """On exact and coarse grids, for some stages or all, and whether or not the grid reaches the end of the plan."""
    tighter = exact = 0
    for seed in range(360):
        instance = random_instance(seed, 2 + seed % 4, 0.25 * (seed % 2), huge=seed % 7 == 0, overdue=seed % 5 == 0)
        if seed % 3 == 1:
            instance = with_releases(instance, seed)
        elif seed % 3 == 2:
            instance = random_real_instance(seed, pieces=2 + seed % 5, required=0.25 * (seed % 2))
            instance = with_lines(instance, seed // 6) if seed % 6 == 5 else instance
        search = started(instance)
        tightening.offer_simplest_bound(search)
        best, stages = optimum(instance), tightening.working_stages(search)
        for priced in [stages, stages[::2], stages[-1:]] if best is not None and stages else []:
            grid = [exact_grid(search), 7, 60, 500][seed % 4]
            end = min(3000 * grid, int(search.minutes.sum()) * (1 + seed % 5) * 2)
            relaxation = Relaxation(Slots(search, priced, True, grid, end), in_turns=priced is stages)
            relaxation.tighten(60)
            assert min(search.exact_bound, search.scale.tnr(math.floor(relaxation.bound))) >= best, seed
            tighter += relaxation.bound < search.bound
            exact += relaxation.paths.rounding > 0
    assert tighter > 100 and exact > 100


def with_more_pieces(instance, factor):
    """The due dates stay, so that the last pieces are late."""

    def larger(each):
        deadline = each.deadline and max(each.deadline, each.deadline * factor)
        return replace(each, quantity=each.quantity * factor, profit=each.profit * factor**2, deadline=deadline)

    return replace(instance, orders=tuple(map(larger, instance.orders)))


@pytest.mark.slow
def test_no_plan_beats_the_bound_of_large_orders_made_in_turns(monkeypatch):
    """Brute force cannot reach these sizes. With so few orders, the search's plan is close to the optimum."""
    tighter = reached = 0
    for seed in range(150):
        monkeypatch.setattr(relaxations, "MOST_TURNS", [12, 2][seed % 2])
        make = random_floor if seed % 3 == 0 else random_real_instance
        instance = with_more_pieces(make(seed, 2 + seed % 7), 2 + seed % 5)
        search, bounds = started(instance), []
        if not (stages := tightening.working_stages(search)):
            continue
        grid = [7, 20, 60][seed // 2 % 3]
        for in_turns in (False, True):
            relaxation = Relaxation(
                Slots(
                    search,
                    stages,
                    True,
                    grid,
                    min(3000 * grid, 2 * int(search.quantities @ search.minutes.sum(axis=1))),
                ),
                in_turns,
            )
            relaxation.tighten(200)
            bounds.append(search.scale.tnr(math.floor(relaxation.bound)))
        with suppress(NoPlanError):
            best = solve(instance, "HIG_LS2", iterations=3).exact_tnr
            assert bounds[1] >= best, seed
            tighter += bounds[1] < bounds[0]
            reached += bounds[1] == best
    assert tighter > 10 and reached > 30


def test_the_bound_sees_that_two_stages_are_busy():
    """Half of the orders fill the first stage, and half the second. One of each fits before the deadline."""
    plant = replace(ONE_MACHINE, stages=(*ONE_MACHINE.stages, replace(ONE_MACHINE.stages[0], name="second")))
    hours = [(240, 0), (0, 240)] * 3
    orders = [replace(order(f"O{n}", 4, due=5, deadline=5), minutes=each) for n, each in enumerate(hours)]
    search = started(Instance(plant, tuple(orders)))
    tightening.find_bound(search, seconds=0.1)
    assert search.exact_bound == pytest.approx(200, abs=5)


@pytest.mark.slow
def test_pruning_by_fitted_prices_loses_no_optimum(monkeypatch):
    monkeypatch.setattr(pricing, "STEPS", 10)
    monkeypatch.setattr(pricing, "CELLS_PER_LABEL", 30_000)
    pruned = 0
    for seed in range(120):
        instance = random_instance(seed, size=6 + seed % 5, required=0.2 * (seed % 2), huge=seed % 7 == 0)
        if seed % 2:
            instance = random_real_instance(seed, pieces=6 + seed % 4, required=0.2 * (seed % 3 == 0))
            instance = with_lines(instance, seed // 4, 2) if seed % 4 == 3 else instance
        values, work = [], []
        for has_prices in (False, True):
            search = started(instance)
            relaxation = tightening.find_bound(search, 0.002) if has_prices else None
            search.bound = None
            passes.prove(search, relaxation, 50_000, lambda: True)
            assert search.is_over
            values.append(None if search.is_hopeless else search.best_value)
            work.append(search.evaluations)
        assert values[0] == values[1], seed
        pruned += work[1] < work[0]
    assert pruned > 20


@pytest.mark.slow
def test_a_pass_that_drops_labels_still_gives_a_true_bound():
    unproved = 0
    for number in range(1, 9):
        instance = generate(14, number, 3, Plant())
        search = started(instance)
        passes.prove(search, None, 1, lambda: True)
        assert search.exact_bound >= solve(instance, "EXACT", time_limit=60).exact_tnr
        unproved += search.bound > search.best_value
    assert unproved


def test_exact_at_its_memory_limit_says_so_and_gives_a_plan_and_a_bound(caplog):
    caplog.set_level("INFO", "precast")
    instance = generate(50, 1, 3, Plant())
    plan = solve(instance, "EXACT", iterations=20, params={"memory_mb": 1})
    assert plan.status == "feasible" and "needs more than 1 MB" in caplog.text
    assert evaluate(instance, plan.sequence).tnr == plan.tnr < plan.bound < 1.1 * plan.tnr
