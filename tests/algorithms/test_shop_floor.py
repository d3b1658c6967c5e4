"""The engine and the solvers with stations, changeovers, extra hours and lead times."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from precast_cli import NoPlanError, Scans, Stop, evaluate, read_instance, replan, solve
from precast_cli.algorithms.bounds import tightening
from precast_cli.algorithms.bounds.relaxation import Relaxation
from precast_cli.algorithms.bounds.slots import Slots, exact_grid
from precast_cli.algorithms.construction import greedy
from precast_cli.algorithms.proof import passes
from precast_cli.model.evaluator import walk
from precast_cli.search.run import Search
from tests.builders import ROOT, optimum, shuffled, started
from tests.real_plants import random_floor, random_routes


@pytest.mark.slow
def test_the_engine_equals_the_plain_evaluator():
    costly = 0
    for seed in range(300):
        instance = random_floor(seed, 1 + seed % 22, required=0.2 * (seed % 3 == 0))
        search = Search(instance, Stop(), 0)
        routes = random_routes(search, seed)
        plan, value = walk(instance, routes.tolist()), search.score(routes)
        assert search.scale.tnr(value + sum(map(search.scale.bonus_of, plan.rejected))) == plan.exact_tnr, seed
        finishes = search.completions_of(routes)
        assert all(finishes[instance.index_of[each.order.name]] == each.finish for each in plan.bookings), seed
        costly += any(piece.changeover_cost for piece in plan.pieces)
    assert costly > 30


def test_scans_score_every_insertion_exactly():
    for seed in range(0, 120, 2):
        instance = random_floor(seed, 8)
        instance = replace(
            instance, orders=tuple(replace(each, make_by=None, required=False) for each in instance.orders)
        )
        first, *rest = range(len(instance))
        trials = [evaluate(instance, [*rest[:n], first, *rest[n:]]).tnr for n in range(len(instance))]
        places = np.cumsum([0, *instance.open_quantities[1:]])
        assert Scans(instance).inserts(rest, first)[places].tolist() == pytest.approx(trials, abs=1e-6), seed


@pytest.mark.slow
def test_proofs_and_bounds_agree_with_brute_force():
    tighter, outcomes = 0, set()
    for seed in range(200):
        instance = random_floor(seed, 2 + seed % 7 // 2, required=0.25 * (seed % 3 == 0))
        best = optimum(instance)
        outcomes.add(best is None)
        if best is None:
            with pytest.raises(NoPlanError) as caught:
                solve(instance, time_limit=60)
            assert caught.value.proved, seed
            continue
        plan = solve(instance, time_limit=60)
        assert (plan.status, plan.exact_tnr) == ("optimal", best), seed
        search = started(instance)
        tightening.offer_simplest_bound(search)
        assert search.exact_bound >= best, seed
        if stages := tightening.working_stages(search):
            grid = [exact_grid(search), 7, 60][seed % 3]
            relaxation = Relaxation(Slots(search, stages, True, grid, min(3000 * grid, 30_000)), in_turns=seed % 2 == 0)
            relaxation.tighten(60)
            assert search.scale.tnr(math.floor(relaxation.bound)) >= best, seed
            tighter += relaxation.bound < search.bound
            passes.prove(search, relaxation, 50_000, lambda: True)
            assert search.exact_bound == search.scale.tnr(search.best_value) == best, seed
    assert outcomes == {True, False} and tighter > 5


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["AUTO", "HIG_LS2"])
def test_a_replanning_carries_on_from_the_units_settings(algorithm):
    """`replan` checks its plan against the plain evaluator, and fails if the engine's value differs."""
    gains = 0
    for seed in range(40):
        today = random_floor(seed, 10)
        earlier = evaluate(today, shuffled(today, seed))
        now = max((piece.stage_ends[-1] for piece in earlier.pieces), default=0) // 3 / 60
        kept = replan(today, earlier, now=now, keep_sequence=True)
        plan = replan(today, earlier, now=now, algorithm=algorithm, iterations=10)
        assert plan.merit >= kept.merit, seed
        gains += plan.merit > kept.merit
    assert gains > 10


def test_auto_groups_pieces_and_lets_them_wait():
    """Two tables, and three shapes of eight pieces each with time to spare. One rebuild is unavoidable, and enough."""
    stages = ["mould", "embed", "cast", "cure", "demould", "finish"]
    orders = pd.DataFrame(
        {"order": [f"O{n}" for n in range(12)], "shape": list("abc" * 4), "quantity": 2, **dict.fromkeys(stages, 1)}
    ).assign(profit=1000, tardiness_cost=1, due_min=2000)
    tables = {"name": "tables", "count": 2, "from": "mould", "to": "demould"}
    plant = {"format": 2, "resources": [tables | {"changeover": {"by": "shape", "hours": 1, "cost": 150}}]}
    assert solve(read_instance(orders, plant), iterations=300).tnr == 12_000 - 150


def test_a_piece_may_wait_even_if_no_order_needs_a_changeover(example):
    idle = {"name": "frames", "count": 2, "from": "mould", "to": "cure", "types": ["stair"]}
    instance = read_instance(example, {"format": 2, "resources": [idle | {"changeover": {"by": "type", "hours": 1}}]})
    assert Scans(instance).score(["A:wait", "B:wait"]) == evaluate(instance, ["A", "B"]).tnr


@pytest.mark.slow
def test_no_piece_waits_for_nothing():
    waits = 0
    for seed in range(40):
        instance = random_floor(seed, 18)
        instance = replace(
            instance, orders=tuple(replace(each, make_by=None, required=False) for each in instance.orders)
        )
        plan = solve(instance, iterations=20)
        for position in (n for n, piece in enumerate(plan.pieces) if piece.waits):
            sequence = [
                each.removesuffix(":wait") if n == position else each for n, each in enumerate(plan.piece_sequence)
            ]
            waits += 1
            other = evaluate(instance, sequence)
            needless = [p[:6] for p in other.pieces] == [p[:6] for p in plan.pieces] and other.tnr == plan.tnr
            assert not needless, seed
    assert waits


@pytest.mark.slow
def test_the_bound_is_fitted_even_if_no_quick_plan_keeps_the_make_by_dates():
    example = ROOT / "precast_cli/example"
    book = pd.read_csv(example / "orders.csv", dtype=str)
    book["make_by"] = book["order"].map({"P601": "2027-03-04", "S201": "2027-03-05"})
    search = started(read_instance(book, example / "plant.yaml"))
    greedy.offer_greedy_plans(search)
    tightening.offer_simplest_bound(search)
    assert search.scale.misses(search.best_value) == 1
    assert solve(search.instance, iterations=300).bound < 0.995 * search.exact_bound
