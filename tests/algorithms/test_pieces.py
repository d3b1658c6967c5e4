"""AUTO, EXACT and the bound on format 2."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from precast_cli import InputError, NoPlanError, Stop, evaluate, generate, read_instance, run_study, solve
from precast_cli.algorithms.auto.piece_anneal_kernels import anneal_pieces
from precast_cli.algorithms.auto.piece_annealer import PieceAnnealer
from precast_cli.algorithms.auto.piece_chain_kernels import EXCESS, LENGTH, PARTIAL, VALUE
from precast_cli.algorithms.auto.piece_toolkit import PieceToolkit
from precast_cli.model.due_dates import due_by_rule, net_revenue
from precast_cli.model.floor import Floor
from precast_cli.planning.solve import run_search
from precast_cli.search.by_piece import PieceSearch
from tests.builders import ROOT, optimum, reference_cases
from tests.real_plants import random_real_instance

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
        proof, bound = (
            PieceToolkit(PieceSearch(replace(instance, orders=each), Stop(), 0)) for each in [tuple(orders)] * 2
        )
        proof.start()
        proof.prove(50_000, lambda: True)
        assert proof.search.is_over, seed
        bound.start()
        simplest = bound.search.bound
        bound.bound(until=1)
        assert bound.search.bound >= proof.search.best_value, seed
        tighter += bound.search.bound < simplest
    assert tighter > 20


def test_the_bound_knows_of_moulds():
    few = BOOK.plant.with_resources(
        tuple(replace(each, count=1, types=frozenset()) for each in BOOK.plant.resources[:1])
    )
    plan = solve(replace(BOOK, plant=few), iterations=200)
    assert plan.tnr <= plan.bound < 0.6 * solve(BOOK, iterations=20).tnr


def test_a_chains_books_stay_true_through_every_move():
    checked = 0
    for seed in range(40):
        instance = random_real_instance(seed, pieces=4 + seed, required=0.1 * (seed % 2))
        search = PieceSearch(instance, Stop(), seed)
        annealer = PieceAnnealer(search)
        (chain,) = annealer._chains
        annealer._load(chain, search.accepted_of(search.best))
        anneal_pieces(search.line, search.space, chain, 1500, float(300 / search.scale.unit), 1e9, 0.2, 0.1)
        sequence, floor = chain.sequence[: int(chain.totals[LENGTH])].tolist(), Floor(instance.plant)
        ends = [floor.add(instance.orders[index]).stage_ends[-1] for index in sequence]
        assert chain.ends[: len(ends)].tolist() == ends, seed
        assert chain.made.tolist() == np.bincount(sequence, minlength=len(instance)).tolist(), seed
        if not chain.totals[EXCESS]:
            lasts = [
                (instance.orders[index], chain.made[index], end)
                for index, end in dict(zip(sequence, ends, strict=True)).items()
            ]
            value = sum(
                net_revenue(o, end, due_by_rule(o, end, instance.plant)) * int(made) / o.quantity
                for o, made, end in lasts
            )
            assert chain.totals[VALUE] * search.scale.unit == pytest.approx(float(value)), seed
            checked += bool(chain.totals[PARTIAL])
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
