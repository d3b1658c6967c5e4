"""The vector code against the general engine, on random plants that it can take."""

from dataclasses import replace

import numpy as np
import pytest

from precast_cli import Instance, Plant, Scans, Stop, evaluate, generate, read_instance, solve
from precast_cli.engine import fastest
from precast_cli.engine.fastest import Scanner
from precast_cli.search.run import Search
from tests.builders import ONE_MACHINE, order, random_instance, shuffled, with_releases


def all_scores(scanner, sequence):
    fastest.score_inserts(*scanner, sequence[1:], int(sequence[0]))
    inserts = scanner.space.scores[: len(sequence)].tolist()
    fastest.score_swaps(*scanner, sequence, 0)
    swaps = scanner.space.scores[1 : len(sequence)].tolist()
    return inserts, swaps, fastest.score(*scanner, sequence), fastest.score(*fastest.enumerating(scanner), sequence)


@pytest.mark.parametrize("huge", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_vectors_give_the_general_engines_answers(huge):
    widths = []
    for seed in range(300):
        size, required = [1, 2, 5, 9, 19][seed % 5], 0.15 * (seed % 3 == 0)
        instance = random_instance(seed, size, required, huge, overdue=seed % 7 == 0)
        instance = with_releases(instance, seed) if seed % 2 else instance
        search, sequence = Search(instance, Stop(), 0), np.array(shuffled(instance, seed), np.int32)
        if search.packed and (search.packed.orders.itemsize == 8) == huge:
            widths.append(seed % 2)
            assert all_scores(search.scanner, sequence) == all_scores(Scanner(search.tables, search.space), sequence)
            plan = evaluate(instance, sequence.tolist())
            assert search.scale.tnr(search.score(sequence) + search.scale.bonus * len(plan.missed)) == plan.exact_tnr
    assert widths.count(0) > 30 and widths.count(1) > 30


def test_vectors_are_chosen_by_what_a_plant_has_and_not_by_its_format(example):
    def is_packed(**keys):
        return bool(
            Search(read_instance(example, {"format": 2, "start": "2027-03-01 07:00", **keys}), Stop(), 0).packed
        )

    assert is_packed(hours={"mon-fri": ["07:00-15:00"]}, holidays=["2027-03-03"])
    assert is_packed(resources=[{"name": "never scarce", "count": 9, "from": "mould", "to": "cure"}])
    assert not is_packed(hours={"mon-fri": ["07:00-12:00", "12:30-15:30"]})
    assert not is_packed(closed=[{"from": "2027-03-02 07:00", "to": "2027-03-02 09:00"}])


@pytest.mark.parametrize("size", [45, 130])
def test_lanes_that_merge_keep_their_own_scores(size):
    """Over several blocks of lanes, around plans that accept most orders."""
    for seed in range(8):
        instance = generate(size, seed, 5, Plant()) if seed % 2 else random_instance(seed, size=size)
        fast = Scans(instance)
        by_date = sorted(range(size), key=lambda index: instance.orders[index].due_max)
        for source in range(seed, size, 9):
            index, rest = by_date[source], by_date[:source] + by_date[source + 1 :]
            scores = [fast.score([*rest[:place], index, *rest[place:]]) for place in range(size)]
            assert fast.inserts(rest, index).tolist() == scores, seed
        swapped = [[by_date[k], *by_date[1:k], by_date[0], *by_date[k + 1 :]] for k in range(1, size)]
        assert fast.swaps(by_date, 0).tolist() == list(map(fast.score, swapped)), seed


def test_candidates_that_are_ruled_out_are_counted_apart():
    """C goes before A, or is too late; B is never in time. So of the three places, the last two are one plan."""
    orders = order("A", 2), order("B", 5, deadline=1), order("C", 1, deadline=1)

    def one_scan(instance, *_):
        Scans(instance).inserts([0, 1], 2)
        return [2, 0]

    run = solve(Instance(ONE_MACHINE, orders), one_scan, iterations=1).run
    assert (run.ruled_out, run.scored + run.ruled_out) == (1, run.evaluations)


def test_ten_years_of_work_in_one_minute_shifts_does_not_overflow():
    plant = replace(ONE_MACHINE, shift=1)
    instance = Instance(plant, tuple(order(f"O{n}", 87_000, 10**9, 0.01) for n in range(4)))
    assert Scans(instance).score(range(4)) == evaluate(instance).tnr > 0
