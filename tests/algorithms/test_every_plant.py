"""Every algorithm on every kind of plant, in `solve`, `replan` and `quote`."""

import time
from dataclasses import replace
from datetime import datetime

import pytest

from precast_cli import (
    Moves,
    NoPlanError,
    QuoteCostFrom,
    Scans,
    Stop,
    evaluate,
    generate,
    quote,
    read_instance,
    replan,
    solve,
)
from precast_cli.algorithms.registry import ALGORITHMS
from precast_cli.model.plant import Line
from precast_cli.planning.solve import run_search
from precast_cli.search.run import Search
from tests.builders import optimum, random_instance, with_releases
from tests.real_plants import random_real_instance, with_lines, with_shop_floor


def with_lunch_break(instance):
    hours = (((420, 720), (750, 930)),) * 7
    return replace(instance, plant=replace(instance.plant, format=2, start=datetime(2027, 3, 1, 7), hours=hours))


def with_factories(instance):
    lines = tuple(Line(name, instance.plant) for name in ("f1", "f2"))
    return replace(instance, plant=replace(instance.plant, format=2, lines=lines))


def from_start(instance):
    return replace(instance, plant=replace(instance.plant, quote_cost_from=QuoteCostFrom.START))


KINDS = {
    "the article's": lambda seed, size: generate(size, 1, seed),
    "any daily calendar": lambda seed, size: random_instance(seed, size, required=0.2),
    "releases": lambda seed, size: with_releases(generate(size, 1, seed), seed),
    "a lunch break": lambda seed, size: with_lunch_break(generate(size, 1, seed)),
    "the other objective": lambda seed, size: from_start(random_real_instance(seed, size, required=0.2)),
    "factories": lambda seed, size: with_factories(generate(size, 1, seed)),
    "pieces, moulds and contracts": lambda seed, size: random_real_instance(seed, size, required=0.2),
    "unlike lines": lambda seed, size: with_lines(random_real_instance(seed, size), seed),
    "stations and changeovers": lambda seed, size: with_shop_floor(random_real_instance(seed, size), seed),
}


def own_algorithm(instance, stop, rng, params):
    scans, moves = Scans(instance), Moves(instance)
    best = moves.neh()
    while not stop():
        shaken = [best[position] for position in rng.permutation(len(best))]
        best = max(best, moves.vna(moves.ls3(shaken)), key=scans.score)
    return best


EVERY = [*(name for name, each in ALGORITHMS.items() if each.takes_any_plant), own_algorithm]
each_algorithm = pytest.mark.parametrize("algorithm", EVERY, ids=lambda each: getattr(each, "__name__", each))


@pytest.mark.slow
@each_algorithm
@pytest.mark.parametrize("kind", KINDS)
def test_plans_are_true_and_at_their_best_on_small_books(algorithm, kind):
    """The article's algorithms keep an order's pieces together, so they can miss the best plan of pieces."""
    for seed in range(4):
        instance = KINDS[kind](seed, 4)
        if (best := optimum(instance)) is None:
            with pytest.raises(NoPlanError):
                solve(instance, algorithm, iterations=10)
            continue
        plan = solve(instance, algorithm, iterations=20)
        assert evaluate(instance, plan.piece_sequence).exact_tnr == plan.exact_tnr <= best
        if algorithm in ("AUTO", "EXACT"):
            assert (plan.status, plan.exact_tnr) == ("optimal", best), seed
        elif len(instance.groups) == instance.piece_count:
            assert plan.exact_tnr >= best - abs(best) / 100, seed


@each_algorithm
@pytest.mark.parametrize("kind", ["the article's", "factories", "unlike lines"])
def test_a_replanning_is_never_worse_than_the_kept_sequence(algorithm, kind):
    for seed in range(2):
        today = KINDS[kind](seed, 10)
        earlier = solve(replace(today, orders=today.orders[:3]), "HIG_LS2", iterations=2)
        kept = replan(today, earlier, now=2, keep_sequence=True)
        plan = replan(today, earlier, now=2, algorithm=algorithm, iterations=5)
        assert plan.merit >= kept.merit and set(earlier.sequence) <= set(plan.sequence)
        assert plan.tnr > kept.tnr or kind == "unlike lines"


@each_algorithm
def test_a_quote(algorithm):
    today = with_factories(generate(4, 1, 1))
    earlier = evaluate(today, ["O01", "O02", "O03"])
    (best,), (found,) = (
        quote(today, earlier, orders="O04", algorithm=each, time_limit=limit)
        for each, limit in (("AUTO", 60), (algorithm, 0.1))
    )
    assert best.proved and best.earliest <= found.earliest <= found.completion


@each_algorithm
@pytest.mark.parametrize("kind", ["the article's", "factories"])
def test_a_run_keeps_to_its_budget_in_evaluations(algorithm, kind):
    run = solve(KINDS[kind](1, 40), algorithm, evaluations=60_000).run
    if algorithm in ("AUTO", "EXACT"):  # They keep a little of the budget for their last step.
        assert 59_000 <= run.evaluations <= 60_000 * 1.02
    else:
        assert 60_000 <= run.evaluations <= 60_000 * 1.02


def test_the_other_objective_counts_the_quote_cost_from_hour_0(example):
    """A is quoted hour 29: 1600 - 3 * 29 = 1513. B stays at its wish of 40, and ends 13.4 hours late."""
    plan = evaluate(read_instance(example, {"quote_cost_from": "Start"}), ["A", "B"])
    assert [float(each.net_revenue) for each in plan.bookings] == [1513, pytest.approx(1400 - 3 * 40 - 2 * 13.4)]


def test_a_release_of_one_minute_costs_no_proof():
    book = generate(16, 1, 3)
    released = replace(book, orders=(replace(book.orders[0], release=1), *book.orders[1:]))
    plans = [solve(each, "EXACT", iterations=30) for each in (book, released, with_lunch_break(released))]
    assert {plan.status for plan in plans} == {"optimal"} and plans[0].tnr >= plans[1].tnr > 0.999 * plans[0].tnr


@pytest.mark.parametrize("algorithm", ["AUTO", "EXACT"])
@pytest.mark.parametrize("kind", ["the article's", "a lunch break"])
def test_a_clock_that_moves_in_64ths_of_a_second(algorithm, kind):
    stop = Stop(0.25, clock=lambda: time.process_time() * 64 // 1 / 64)
    plan = run_search(Search(KINDS[kind](1, 34), stop, seed=1), algorithm, {})
    assert 0 < plan.tnr <= plan.bound
