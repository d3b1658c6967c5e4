"""AUTO, EXACT and the bound on format 2."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from precast_cli import InputError, NoPlanError, Stop, evaluate, generate, read_instance, run_study, solve
from precast_cli.algorithms.auto.pieces import chains
from precast_cli.algorithms.auto.pieces.anneal_kernels import Climate, anneal_pieces
from precast_cli.algorithms.auto.pieces.annealer import PieceAnnealer
from precast_cli.algorithms.auto.pieces.chain_kernels import BARRED, BROKEN, EXCESS, VALUE
from precast_cli.algorithms.auto.pieces.toolkit import PieceToolkit
from precast_cli.engine.pieces.tables import IS_ALLOWED
from precast_cli.model.evaluator import booking_of
from precast_cli.model.floor import floors_of
from precast_cli.model.plant import Line
from precast_cli.planning.solve import run_search
from precast_cli.search.by_piece import PieceSearch
from tests.builders import ROOT, optimum, reference_cases
from tests.real_plants import random_real_instance, with_lines

PLANTS = ROOT / "instances/plants"
BOOK = generate(25, 1, 3, read_instance(PLANTS / "one-20-a.csv", PLANTS / "one-20-a.yaml").plant)


def test_exact_proves_the_cases():
    for case in reference_cases("plants"):
        plan = solve(case["instance"], "EXACT")
        assert (plan.status, plan.tnr) == ("optimal", pytest.approx(case["optimal_tnr"], abs=1e-4)), case["name"]


def test_proofs_and_bounds_agree_with_brute_force():
    tighter, outcomes = 0, set()
    for seed in range(150):
        instance = random_real_instance(seed, pieces=2 + seed % 5, required=0.3 * (seed % 2))
        instance = with_lines(instance, seed // 5) if seed % 5 < 4 and seed >= 75 else instance
        best = optimum(instance)
        outcomes.add(best is None)
        if best is None:
            with pytest.raises(NoPlanError) as caught:
                solve(instance, time_limit=60)
            assert caught.value.proved, seed
            continue
        plan = solve(instance, time_limit=60)
        assert (plan.status, plan.exact_tnr) == ("optimal", best), seed
        search = PieceSearch(instance, Stop(), 0)
        tools = PieceToolkit(search)
        tools.start()
        simplest, search.best_value = search.bound, -(2**62)
        tools.bound(until=1)
        assert search.exact_bound >= best, seed
        tighter += search.bound < simplest
    assert outcomes == {True, False} and tighter


def test_no_bound_is_below_the_optimum_of_a_crowded_book():
    tighter = 0
    for seed in range(80):
        instance = random_real_instance(seed, pieces=9)
        # With like hours and early deadlines, the capacities decide.
        shared = {
            "minutes": instance.orders[0].minutes,
            "due_min": 0,
            "due_max": 0,
            "tardiness_cost": Fraction(seed % 2, 50),
        }
        finish = evaluate(
            replace(instance, orders=(replace(instance.orders[0], quantity=4, required=True, deadline=None),))
        )
        orders = (
            replace(o, **shared, deadline=finish.bookings[0].completion * (2 + n % 3) // 3)
            for n, o in enumerate(instance.orders)
        )
        instance = replace(instance, orders=tuple(orders))
        instance = with_lines(instance, seed // 4, 2) if seed % 4 == 3 else instance
        proof, bound = (PieceToolkit(PieceSearch(instance, Stop(), 0)) for _ in range(2))
        proof.start()
        proof.prove(50_000, lambda: True)
        assert proof.search.is_over, seed
        bound.start()
        simplest = bound.search.bound
        bound.bound(until=1)
        assert bound.search.bound >= proof.search.best_value, seed
        tighter += bound.search.bound < simplest
    assert tighter > 20


def test_a_programme_that_runs_out_of_time_is_tried_on_a_coarser_grid(monkeypatch):
    sizes = []

    def starved_at_first(costs, options, **rest):
        sizes.append(len(costs))
        return linprog(costs, options={"time_limit": 1e-9} if len(sizes) == 1 else {}, **rest)

    monkeypatch.setattr("precast_cli.algorithms.bounds.capacity_programme.linprog", starved_at_first)
    tools = PieceToolkit(PieceSearch(BOOK, Stop(600), 0))
    tools.start()
    simplest = tools.search.bound
    tools.bound(until=1)
    assert sizes[1] < sizes[0] / 2 and tools.search.best_value < tools.search.bound < simplest


def test_the_bound_knows_of_moulds():
    few = BOOK.plant.with_resources(
        tuple(replace(each, count=1, types=frozenset()) for each in BOOK.plant.resources[:1])
    )
    plan = solve(replace(BOOK, plant=few), iterations=200)
    assert plan.tnr <= plan.bound < 0.6 * solve(BOOK, iterations=20).tnr


@pytest.mark.parametrize("cells", [64, 3])
def test_a_chains_books_stay_true_through_every_move(monkeypatch, cells):
    """With few cells to a piece, only some states are saved."""
    monkeypatch.setattr("precast_cli.engine.pieces.tables.CELLS_PER_PIECE", cells)
    checked = 0
    for seed in range(40):
        instance = random_real_instance(seed, pieces=4 + seed, required=0.1 * (seed % 2))
        instance = with_lines(instance, seed) if seed % 4 > 1 else instance
        search, size = PieceSearch(instance, Stop(), seed), len(instance)
        (chain,) = PieceAnnealer(search)._chains
        chain.targets[search.line.routes[:, IS_ALLOWED] == 0] = BARRED
        chains.load(search, chain, search.accepted_of(search.best))
        climate = Climate(
            float(300 / search.scale.unit), 1e9, 0.2, 0.1, 0.1, 0.3, 0.3 * bool(instance.plant.lines), 2.0, 1e9
        )
        anneal_pieces(search.line, search.space, chain, 1500, climate)
        made = np.zeros_like(chain.made)
        for floor, positions, totals in zip(floors_of(instance), chains.positions_of(chain), chain.totals, strict=True):
            routes = chain.sequence[positions].tolist()
            pieces = [floor.add(instance.orders[n % size], instance.choices[n % size][n // size]) for n in routes]
            assert chain.ends[positions].tolist() == [piece.stage_ends[-1] for piece in pieces], seed
            made += np.bincount(routes, minlength=len(made))
            if not totals[EXCESS]:
                lasts = dict(zip(routes, pieces, strict=True)).values()
                value = sum(booking_of(instance.plant, p).net_revenue * p.number / p.order.quantity for p in lasts)
                assert totals[VALUE] * search.scale.unit == pytest.approx(float(value)), seed
                checked += bool(chain.tally[BROKEN])
        assert chain.made.tolist() == made.tolist(), seed
    assert checked > 3


def test_a_seed_and_an_iteration_count_fix_the_plan_and_a_start_is_never_lost():
    plans = [solve(BOOK, iterations=60, seed=seed, workers=2) for seed in (1, 1, 2)]
    assert plans[0].piece_sequence == plans[1].piece_sequence != plans[2].piece_sequence
    assert evaluate(BOOK).tnr < plans[0].tnr == evaluate(BOOK, plans[0].piece_sequence).tnr < plans[0].bound
    assert solve(BOOK, time_limit=0.001, start_from=plans[0].piece_sequence).tnr >= plans[0].tnr
    changed = replace(BOOK, orders=tuple(replace(each, quantity=3) for each in BOOK.orders))
    assert solve(changed, time_limit=0.001, start_from=plans[0].piece_sequence).tnr > 0


@pytest.mark.parametrize("algorithm", ["AUTO", "EXACT"])
def test_a_run_halts_inside_any_step(algorithm):
    for limit in (1, 7, 60, 300):
        stop = Stop(limit, clock=itertools.count().__next__)
        plan = run_search(PieceSearch(BOOK, stop, seed=1), algorithm, {})
        assert 0 < plan.tnr <= plan.bound and plan.run.seconds < limit + 25


def test_other_algorithms_take_what_they_can_and_name_what_they_cannot(tmp_path):
    plain = generate(6)
    assert solve(replace(plain, plant=replace(plain.plant, format=2)), "HIG_LS2", iterations=5).tnr > 0
    with pytest.raises(InputError, match=r"CPSAT cannot plan with 'hours', 'closed', .*'resources', 'quantity'"):
        solve(BOOK, "CPSAT")
    config = {"instances": [PLANTS / "one-20-a.csv"], "plant": PLANTS / "one-20-a.yaml", "stop": {"iterations": 5}}
    with pytest.raises(InputError, match="HIG_LS1 cannot plan with 'hours'"):
        run_study(config | {"algorithms": ["AUTO", "HIG_LS1"]}, tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_study_takes_format_2_with_a_users_algorithm(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    files = {
        "instances": [PLANTS / "one-20-a.csv"],
        "plant": PLANTS / "one-20-a.yaml",
        "best_known": PLANTS / "reference.csv",
    }
    config = files | {"algorithms": ["AUTO", "late_acceptance:solve"], "stop": {"iterations": 20}}
    runs = run_study(config, tmp_path, workers=1, report=False).runs
    instance = read_instance(PLANTS / "one-20-a.csv", PLANTS / "one-20-a.yaml")
    assert [evaluate(instance, each).tnr for each in runs["sequence"]] == runs["tnr"].tolist() and runs["rpd"].max() > 0


def test_one_listed_line_plans_as_no_lines_does():
    for instance in (generate(15), *(random_real_instance(seed, pieces=16) for seed in range(8))):
        listed = replace(instance, plant=replace(instance.plant, lines=(Line("only", instance.plant),)))
        plain, named = (solve(each, iterations=10) for each in (instance, listed))
        assert (plain.pieces, plain.bound) == (named.pieces, named.bound)
        assert named.piece_sequence == [f"{name}@only" for name in plain.piece_sequence]


def test_adding_a_line_never_lowers_the_optimum():
    gains = 0
    for seed in range(30):
        three = with_lines(random_real_instance(seed, pieces=6), seed, 3)
        plans = [
            solve(replace(three, plant=replace(three.plant, lines=three.plant.lines[:n])), "EXACT") for n in (1, 2, 3)
        ]
        assert {plan.status for plan in plans} == {"optimal"} and plans[0].tnr <= plans[1].tnr <= plans[2].tnr, seed
        gains += plans[0].tnr < plans[2].tnr
    assert gains > 10


def test_twin_lines_cost_no_search_over_their_symmetries():
    book = generate(7, 1, 5)
    book = replace(book, orders=tuple(replace(each, due_min=0, due_max=0, deadline=None) for each in book.orders))
    steps = []
    for changes in ([0] * 4, range(4)):  # A step for due dates makes a line differ in nothing that counts.
        lines = tuple(Line(f"l{n}", replace(book.plant, due_step=60 + change)) for n, change in enumerate(changes))
        tools = PieceToolkit(PieceSearch(replace(book, plant=replace(book.plant, lines=lines)), Stop(), 0))
        tools.prove(50_000, lambda: True)
        steps.append((tools.search.bound, tools.search.evaluations))
    assert steps[0][0] == steps[1][0] and steps[0][1] < 0.7 * steps[1][1]
