"""The kernels against the plain evaluator, on random plants."""

from dataclasses import replace

import numpy as np
import pytest

from precast_cli.engine import scans
from precast_cli.engine.line import enumerating, packed_line
from precast_cli.engine.scale import Scale
from precast_cli.engine.workspace import new_workspace
from precast_cli.model.evaluator import evaluate
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Plant
from precast_cli.planning.solve import solve
from precast_cli.search.scans import Scans
from precast_cli.study.design.generator import generate
from tests.builders import ONE_MACHINE, order, random_instance, shuffled


@pytest.mark.parametrize("huge", [False, True])
def test_kernels_equal_the_plain_evaluator(huge):
    widths = set()
    for seed in range(250):
        instance = random_instance(
            seed, size=1 + seed % 12, required=0.15 * (seed % 3 == 0), huge=huge, overdue=seed % 5 == 0
        )
        scale, sequence = Scale.of(instance), shuffled(instance, seed)
        by_rule = packed_line(instance, scale)
        plan = evaluate(instance, sequence)
        widths.add(by_rule.orders.dtype.itemsize)
        for line in (by_rule, enumerating(by_rule)):
            value = scans.score(line, new_workspace(line), np.array(sequence, np.int32))
            assert scale.misses(value) == len(plan.missed), seed
            assert scale.tnr(value + scale.bonus * len(plan.missed)) == plan.exact_tnr, seed
    assert (8 if huge else 4) in widths


@pytest.mark.parametrize("huge", [False, True])
def test_scans_score_every_candidate_exactly(huge):
    for seed in range(60):
        instance = random_instance(seed, size=[2, 5, 9, 19][seed % 4], huge=huge, overdue=seed % 3 == 0)
        fast, (index, *rest) = Scans(instance), shuffled(instance, seed)
        inserted = [[*rest[:place], index, *rest[place:]] for place in range(len(instance))]
        assert fast.inserts(rest, index).tolist() == [evaluate(instance, each).tnr for each in inserted], seed
        swapped = [[rest[k], *rest[:k], index, *rest[k + 1 :]] for k in range(len(rest))]
        assert fast.swaps([index, *rest], 0).tolist() == [evaluate(instance, each).tnr for each in swapped], seed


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
