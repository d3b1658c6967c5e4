"""AUTO, EXACT and the bound with pieces, moulds, contracts and lines."""

import itertools
from dataclasses import replace
from fractions import Fraction

import pytest

from precast_cli import InputError, NoPlanError, Stop, evaluate, generate, read_instance, run_study, solve
from precast_cli.algorithms.bounds.tightening import find_bound, offer_simplest_bound
from precast_cli.algorithms.construction.greedy import offer_greedy_plans
from precast_cli.algorithms.proof.passes import prove
from precast_cli.model.plant import Line
from precast_cli.planning.solve import run_search
from precast_cli.search.run import Search
from tests.builders import ROOT, optimum, reference_cases
from tests.real_plants import random_real_instance, with_lines

PLANTS = ROOT / "instances/plants"
BOOK = generate(25, 1, 3, read_instance(PLANTS / "one-20-a.csv", PLANTS / "one-20-a.yaml").plant)


def opened(instance):
    search = Search(instance, Stop(), 0)
    offer_simplest_bound(search)
    offer_greedy_plans(search)
    return search


@pytest.mark.slow
@pytest.mark.parametrize("cases", ["plants", "shop-floor"])
def test_exact_proves_the_cases(cases):
    for case in reference_cases(cases):
        plan = solve(case["instance"], "EXACT")
        assert (plan.status, plan.tnr) == ("optimal", pytest.approx(case["optimal_tnr"], abs=1e-4)), case["name"]


@pytest.mark.slow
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
        search = opened(instance)
        simplest = search.bound
        find_bound(search, 0.005)
        assert search.exact_bound >= best, seed
        tighter += search.bound < simplest
    assert outcomes == {True, False} and tighter


@pytest.mark.slow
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
        proof, bound = opened(instance), opened(instance)
        prove(proof, None, 50_000, lambda: True)
        assert proof.is_over, seed
        simplest = bound.bound
        find_bound(bound, 0.01)
        assert bound.bound >= proof.best_value, seed
        tighter += bound.bound < simplest
    assert tighter > 20


def test_the_bound_knows_of_moulds():
    few = BOOK.plant.with_resources(
        tuple(replace(each, count=1, types=frozenset()) for each in BOOK.plant.resources[:1])
    )
    plan = solve(replace(BOOK, plant=few), iterations=200)
    assert plan.tnr <= plan.bound < 0.6 * solve(BOOK, iterations=20).tnr


@pytest.mark.slow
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
        plan = run_search(Search(BOOK, stop, seed=1), algorithm, {})
        assert 0 < plan.tnr <= plan.bound and plan.run.seconds < limit + 25


def test_cpsat_names_what_it_cannot_model(tmp_path):
    plain = generate(6)
    assert solve(replace(plain, plant=replace(plain.plant, format=2)), "CPSAT", iterations=5).tnr > 0
    with pytest.raises(InputError, match=r"CPSAT cannot plan with 'hours', 'closed', .*'resources', 'quantity'"):
        solve(BOOK, "CPSAT")
    config = {"instances": [PLANTS / "one-20-a.csv"], "plant": PLANTS / "one-20-a.yaml", "stop": {"iterations": 5}}
    with pytest.raises(InputError, match="CPSAT cannot plan with 'hours'"):
        run_study(config | {"algorithms": ["AUTO", "CPSAT"]}, tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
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


@pytest.mark.slow
def test_one_listed_line_plans_as_no_lines_does():
    for instance in (generate(15), *(random_real_instance(seed, pieces=16) for seed in range(8))):
        listed = replace(instance, plant=replace(instance.plant, lines=(Line("only", instance.plant),)))
        plain, named = (solve(each, iterations=10) for each in (instance, listed))
        assert (plain.pieces, plain.bound) == (named.pieces, named.bound)
        assert named.piece_sequence == [f"{name}@only" for name in plain.piece_sequence]


@pytest.mark.slow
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
    """The work grows with the number of lines, and not with the number of ways to order them."""
    book = generate(7, 1, 5)
    book = replace(book, orders=tuple(replace(each, due_min=0, due_max=0, deadline=None) for each in book.orders))
    steps = []
    for count in (2, 6):
        lines = tuple(Line(f"l{n}", book.plant) for n in range(count))
        search = Search(replace(book, plant=replace(book.plant, lines=lines)), Stop(), 0)
        prove(search, None, 50_000, lambda: True)
        assert search.is_over
        steps.append(search.evaluations)
    assert steps[1] < 8 * steps[0]
