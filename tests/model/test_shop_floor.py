"""The plain evaluator with stations, changeovers, extra hours, lead times and dates to make by."""

from collections import defaultdict
from itertools import pairwise

import pytest

from precast_cli import Kind, evaluate
from precast_cli.model.money import most_changeover_cost
from tests.builders import assert_as_expected, optimum, reference_cases, shuffled
from tests.real_plants import random_real_instance, with_lines, with_shop_floor, working_minutes


def random_floor(seed, pieces=9):
    instance = random_real_instance(seed, pieces)
    return with_shop_floor(with_lines(instance, seed) if seed % 4 == 0 else instance, seed)


@pytest.mark.slow
def test_the_cases_match_piece_by_piece():
    assert len(reference_cases("shop-floor")) == 120
    for case in reference_cases("shop-floor"):
        plan = evaluate(case["instance"], case["sequence"])
        assert_as_expected(plan, case)
        assert evaluate(case["instance"], plan.piece_sequence).pieces == plan.pieces
        assert evaluate(case["instance"], plan.open_sequence).pieces == plan.pieces


@pytest.mark.slow
def test_the_brute_force_finds_the_optima_of_the_cases():
    small = [case for case in reference_cases("shop-floor") if case["instance"].piece_count <= 5]
    assert len(small) == 20
    for case in small:
        best = optimum(case["instance"])
        assert best == (None if case["optimal_tnr"] is None else pytest.approx(case["optimal_tnr"])), case["name"]


def assert_no_unit_holds_two_pieces(plan):
    """Returns each unit's uses, in order."""
    held = defaultdict(list)
    for piece in plan.pieces:
        plant, starts = plan.instance.plant.all_lines[piece.line].plant, plan.stage_starts(piece)
        uses = {use[:2]: use for use in piece.uses}
        for n, stage in enumerate(plant.stages):
            if stage.kind is not Kind.CURING:
                assert piece.station(n) < stage.stations
                held[piece.line, n, None, piece.station(n)].append(
                    (starts[n], piece.stage_ends[n], uses.get((n, None)))
                )
        for n, resource in enumerate(plant.resources):
            if resource.serves(piece.order.type):
                use = uses[resource.first, n]
                assert use.unit < resource.count
                held[piece.line, *use[:3]].append((starts[resource.first], piece.stage_ends[resource.last], use))
    for spans in held.values():
        assert all(first[1] <= second[0] for first, second in pairwise(spans)), plan.instance.name
    return {unit: [use for _, _, use in spans if use] for unit, spans in held.items()}


@pytest.mark.slow
def test_no_unit_holds_two_pieces_and_each_changeover_is_the_one_that_is_due():
    changeovers = 0
    for seed in range(150):
        instance = random_floor(seed)
        plan = evaluate(instance, shuffled(instance, seed))
        for (line, stage, resource, unit), uses in assert_no_unit_holds_two_pieces(plan).items():
            plant = instance.plant.all_lines[line].plant
            if changeover := (plant.stages[stage] if resource is None else plant.resources[resource]).changeover:
                set_for = changeover.set_for[unit] if unit < len(changeover.set_for) else ""
                for use in uses:
                    assert (use.was_set_for, use.minutes, use.cost) == (
                        set_for,
                        *changeover.between(set_for, use.set_for),
                    )
                    set_for, changeovers = use.set_for or set_for, changeovers + use.is_changeover
        assert plan.changeover_cost <= most_changeover_cost(instance)
        assert all(piece.stage_ends[-1] <= instance.horizon for piece in plan.pieces)
    assert changeovers > 100


def test_work_and_changeovers_fill_exactly_their_working_time():
    for seed in range(1, 80, 2):
        instance = random_floor(seed)
        plan = evaluate(instance, shuffled(instance, seed))
        for n, stage in enumerate(instance.plant.stages if plan.pieces else ()):
            working = working_minutes(instance.plant, stage, max(piece.stage_ends[n] for piece in plan.pieces))
            for piece in plan.pieces if stage.kind is not Kind.CURING else ():
                span = range(plan.stage_starts(piece)[n], piece.stage_ends[n])
                needed = piece.order.minutes[n] + sum(use.minutes for use in piece.uses if use.stage == n)
                assert len(working.intersection(span)) == needed, seed
                assert stage.kind is Kind.INTERRUPTIBLE or len(span) == needed, seed
