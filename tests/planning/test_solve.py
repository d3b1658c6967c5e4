import itertools
from dataclasses import replace

import pytest

from precast_cli import InputError, Instance, NoPlanError, PrecastError, evaluate, solve
from precast_cli.algorithms.published.parts import Parts
from precast_cli.model.plant import Plant
from precast_cli.planning.solve import run_search
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.study.design.generator import generate
from tests.builders import ONE_MACHINE, ROOT, optimum, order, random_instance

PUBLISHED = ["HIG_VNA", "HIG_LS1", "HIG_LS2", "HIG_LS3", "HIG_ENUM", "HGA_LS2", "HGA_VNA"]
BOOK = generate(40, 1, 3, Plant())


@pytest.mark.parametrize("algorithm", [*PUBLISHED, "AUTO"])
def test_a_seed_and_an_iteration_count_fix_the_plan(algorithm):
    plans = [solve(BOOK, algorithm, iterations=6, seed=seed) for seed in (1, 1, 2)]
    outcomes = [(plan.sequence, plan.run.evaluations) for plan in plans]
    assert outcomes[0] == outcomes[1] != outcomes[2]
    values = [tnr for _, tnr in plans[0].run.trace]
    assert values == sorted(set(values)) and values[-1] == plans[0].tnr
    assert plans[0].run.iterations == 6 and plans[0].status == "feasible"


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", [*PUBLISHED, "AUTO", "EXACT"])
def test_a_run_halts_inside_any_step_and_returns_a_checked_plan(algorithm):
    """This clock ticks once each time it is read, so a limit can fall at every place that reads it."""
    instance = generate(320, 1, 3, Plant())
    for limit in (1, 7, 60, 200, 500):
        stop = Stop(limit, clock=itertools.count().__next__)
        plan = run_search(Search(instance, stop, seed=1), algorithm, {})
        assert plan.tnr > 0 and plan.run.seconds < limit + 25


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_published_algorithms_respect_required_orders(algorithm):
    for seed in range(30):
        instance = random_instance(seed, size=1 + seed % 4, required=0.5)
        if (best := optimum(instance)) is None:
            with pytest.raises(NoPlanError):
                solve(instance, algorithm, iterations=30)
        else:
            assert solve(instance, algorithm, iterations=30).exact_tnr == best, seed


def test_a_conflict_names_only_the_orders_in_it():
    deadlines = {"A": 5, "B": 6, "C": 50}
    orders = [order(name, 4, deadline=deadline, required=True) for name, deadline in deadlines.items()]
    with pytest.raises(NoPlanError, match=r"\(proved\): required orders A, B cannot"):
        solve(Instance(ONE_MACHINE, (*orders, order("D", 1))))


def test_a_conflict_that_is_not_proved_says_so(monkeypatch):
    monkeypatch.setattr("precast_cli.planning.required.RESCUE_SECONDS", 1e-9)
    promised = replace(BOOK, orders=tuple(replace(each, required=True) for each in BOOK.orders))
    with pytest.raises(NoPlanError, match="not proved") as caught:
        solve(promised, "HIG_LS1", iterations=1)
    assert caught.value.orders and not caught.value.proved


@pytest.mark.slow
@pytest.mark.parametrize("size", [40, 310])
def test_annealing_on_any_plant_is_no_worse_than_the_published_start(size):
    for seed in range(12 if size < 100 else 3):
        instance = random_instance(seed, size=size, huge=size < 100 and seed % 4 == 0)
        instance = replace(
            instance, orders=tuple(replace(o, required=o.deadline is None and o.profit > 2000) for o in instance.orders)
        )
        plan = solve(instance, iterations=150, workers=1 + seed % 2)
        assert evaluate(instance, Parts(Search(instance, Stop(), 1)).neh().tolist()).tnr <= plan.tnr <= plan.bound, seed


@pytest.mark.parametrize("algorithm", ["AUTO", "HIG_LS3", "CPSAT"])
def test_a_run_never_ends_below_its_start(algorithm):
    good = solve(BOOK, iterations=300).sequence
    today = replace(BOOK, orders=(*BOOK.orders[2:], replace(BOOK.orders[0], name="new")))
    worth = evaluate(today, [name for name in good if name in today.index_of]).tnr
    assert solve(today, algorithm, time_limit=0.001, start_from=good).tnr >= worth


def test_the_example_algorithm_and_its_scans(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    plan = solve(BOOK, "late_acceptance:solve", iterations=300, params={"memory": 20})
    assert plan.tnr > evaluate(BOOK).tnr and plan.run.evaluations > 3000 and len(plan.run.trace) > 3


def test_a_wrong_kernel_value_is_caught(monkeypatch):
    monkeypatch.setattr(Parts, "score", lambda *_: 10**9)
    with pytest.raises(PrecastError, match="plain evaluator gives"):
        solve(BOOK, "HIG_LS2", iterations=1)


def test_cpsat_without_its_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr("precast_cli.algorithms.registry.find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"pip install '.\[cpsat\]'"):
        solve(BOOK, "CPSAT")
