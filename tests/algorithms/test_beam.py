"""The beam search, and its place in AUTO."""

from dataclasses import replace

import numpy as np
import pytest

from precast_cli.algorithms.beam.guides import BeamWeights, Guides
from precast_cli.algorithms.beam.search import beam
from precast_cli.algorithms.bounds import tightening
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Plant
from precast_cli.planning.solve import solve
from precast_cli.study.design.generator import generate
from tests.builders import ONE_MACHINE, optimum, order, random_instance, started
from tests.real_plants import random_real_instance


def beam_value_and_work(instance, width, **timing):
    search = started(instance)
    relaxation = tightening.find_bound(search, seconds=0.01)
    if relaxation is None:
        return None, 0
    plan = beam(search, search.control, Guides(relaxation).guide(BeamWeights(0.02, 0.1)), width, **timing)
    assert search.holds_required(plan)
    return search.scale.tnr(search.score(plan)), search.evaluations


def beam_value(instance, width):
    return beam_value_and_work(instance, width)[0]


@pytest.mark.slow
def test_a_beam_with_room_for_every_list_finds_the_optimum_on_any_plant():
    compared = 0
    for seed in range(120):
        instance = random_instance(
            seed, size=1 + seed % 5, required=0.3 * (seed % 2), huge=seed % 7 == 0, overdue=seed % 3 == 0
        )
        instance = random_real_instance(seed, 1 + seed % 6, 0.2 * (seed % 2)) if seed % 4 > 1 else instance
        if (best := optimum(instance)) is not None and (found := beam_value(instance, 800)) is not None:
            assert found == best, seed
            compared += 1
    assert compared > 80


def test_labels_of_equal_rank_do_not_empty_a_layer():
    """70 orders of an hour each, all due at once: they are 1, 2, ... 70 hours late, in any sequence."""
    orders = [replace(order(f"O{number}", 1, tardiness=1, due=0), profit=1000) for number in range(70)]
    assert beam_value(Instance(ONE_MACHINE, tuple(orders)), 3) == 70 * 1000 - 70 * 71 // 2


def test_a_beam_that_is_out_of_time_narrows_and_still_ends_with_a_whole_plan():
    instance, clock = generate(40, 1, 3, Plant()), iter(range(35, -1000, -1))
    hurried, hurried_work = beam_value_and_work(instance, 500, depth=32, seconds_left=lambda: next(clock))
    full, full_work = beam_value_and_work(instance, 500)
    assert hurried > 0.85 * full and 0 < hurried_work < 0.9 * full_work


def test_a_beam_that_cannot_end_in_time_gives_up():
    clock = iter(range(5, -1000, -1))
    beam_value_and_work(generate(200, 1, 3, Plant()), 2, depth=160, seconds_left=lambda: next(clock))
    assert next(clock) > -10


@pytest.mark.slow
def test_auto_beats_iterated_greedy_on_a_large_flow_shop():
    stages = tuple(replace(ONE_MACHINE.stages[0], name=f"m{number}") for number in range(8))
    hours = np.random.default_rng(1).integers(1, 100, (120, len(stages))).tolist()
    orders = [
        replace(order(f"O{number}", 1, tardiness=1, due=0), profit=10**6, minutes=tuple(60 * each for each in row))
        for number, row in enumerate(hours)
    ]
    instance = Instance(replace(ONE_MACHINE, stages=stages), tuple(orders))
    plans = [solve(instance, iterations=600, workers=2) for _ in range(2)]
    assert plans[0].sequence == plans[1].sequence and plans[0].run.iterations <= 600
    assert plans[0].tnr > solve(instance, "HIG_VNA", iterations=100).tnr
