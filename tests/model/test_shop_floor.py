"""The plain evaluator with stations, changeovers, extra hours, lead times and dates to make by."""

from fractions import Fraction

import pytest

from precast_cli import Kind, evaluate, generate
from precast_cli.model.money import all_amounts, most_changeover_cost, without_changeover_costs
from tests.builders import assert_as_expected, assert_no_unit_holds_two_pieces, optimum, reference_cases, shuffled
from tests.real_plants import random_real_instance, with_lines, with_shop_floor, working_minutes
from tests.tables_plant import changeovers, tables, tables_plant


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


def test_the_example_of_the_manual():
    plans = [evaluate(tables(), sequence.split()) for sequence in ("A A B B", "A A B B:wait", "A B A B")]
    assert [(plan.tnr, plan.changeover_minutes) for plan in plans] == [(1664, 360), (1814, 180), (2000, 0)]
    assert changeovers(plans[1]) == [("B", 0, "flat", "ribbed")]
    assert (plans[0].bookings[1].finish, plans[0].bookings[1].completion) == (74 * 60, 98 * 60)


def test_a_name_that_ends_like_a_wait_is_that_name():
    instance = tables({"A": "flat", "A:wait": "flat"}, tables_plant(lines=["x", "y"]), quantity=1)
    assert evaluate(instance, ["A:wait", "A@y : Wait"]).piece_sequence == ["A:wait@x", "A@y:wait"]
    assert evaluate(instance, ["A:wait@y:wait"]).piece_sequence == ["A:wait@y:wait"]
    assert generate(2).routes(["O02:wait"]) == [1]


def test_a_changeovers_cost_is_rounded_with_the_other_amounts():
    plant = tables_plant({"cost": "0.123456789"}, lines=["x", "y"])
    instance = tables(plant=plant, profit=10**12)
    (cost,) = {line.plant.resources[0].changeover.cost for line in instance.plant.lines}
    assert cost != Fraction("0.123456789") and cost == pytest.approx(0.123, abs=0.005)
    assert cost in all_amounts(instance) and without_changeover_costs(instance.plant).changeovers[0].costs == {0}
