"""Replanning with stations and changeovers."""

import json
import random
from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction

import pandas as pd
import pytest

from precast_cli import Closure, InputError, Instance, Kind, Order, Plant, Resource, Stage, evaluate, quote, replan
from precast_cli.files.plan import read_sequence
from tests.builders import assert_no_unit_holds_two_pieces, best_outcome, shuffled
from tests.planning.mornings import random_morning, stored, times
from tests.real_plants import SHAPES, random_changeover
from tests.tables_plant import changeovers, tables, tables_plant


def kept(book, earlier, now, **options):
    return replan(book, earlier, now=now, keep_sequence=True, **options)


def crowded_floor(seed):
    """Nearly every pool has a choice of units, and many pieces have no work at the first stages."""
    rng, names = random.Random(seed), [f"O{n}" for n in range(8)]

    def changeover():
        return random_changeover(rng, 1, names, 100) if rng.random() < 0.8 else None

    kinds = [Kind.INTERRUPTIBLE, Kind.UNINTERRUPTIBLE]
    stages = (Stage(f"s{n}", rng.choice(kinds), stations=rng.randint(1, 3), changeover=changeover()) for n in range(3))
    resources = (
        Resource(f"r{n}", rng.randint(2, 4), rng.choice([0, 0, 1]), rng.choice([1, 2]), changeover=changeover())
        for n in range(rng.randint(0, 2))
    )
    plant = Plant(tuple(stages), format=2, start=datetime(2027, 3, 1, 7), resources=tuple(resources))

    def order(name):
        minutes = rng.choice([0, 0, 30, 170]), rng.choice([0, 30, 170]), rng.randint(1, 170)
        more = {"type": rng.choice("abc"), "quantity": rng.randint(1, 2), "release": rng.choice([0, 0, 0, 300])}
        money = Fraction(999), Fraction(0), Fraction(0)
        return Order(name, minutes, *money, 0, 0, other_columns={"shape": rng.choice([*SHAPES, ""])}, **more)

    book = Instance(plant, tuple(map(order, names)), f"crowded-{seed}")
    return book, evaluate(book, shuffled(book, seed))


def end_of(plan):
    return max((piece.stage_ends[-1] for piece in plan.pieces), default=0)


@pytest.mark.slow
def test_pieces_that_had_their_units_before_now_keep_them():
    frozen = 0
    for seed in range(100):
        book, first = crowded_floor(seed)
        plan = first
        for now in sorted(random.Random(seed).choices(range(end_of(first)), k=4)):
            plan = kept(book, plan, now / 60)
            assert (times(plan), plan.exact_tnr, plan.changes) == (times(first), first.exact_tnr, ()), (seed, now)
            frozen += any(piece.known_starts is None for piece in plan.instance.fixed_pieces)
    assert 0 < frozen < 20


def disturbed(book, rng, now):
    """With a breakdown that may be reported late, an order less, more units, and perhaps a later start."""
    plant, start = book.plant, max(0, now + rng.randint(-900, 200))
    plant = replace(plant, closed=(*plant.closed, Closure(start, start + 200, rng.choice(plant.stages).name)))
    if rng.random() < 0.3:
        stages = tuple(replace(each, stations=each.stations + (each.kind is not Kind.CURING)) for each in plant.stages)
        plant = replace(plant, stages=stages, resources=tuple(replace(r, count=r.count + 1) for r in plant.resources))
    return replace(book, plant=plant, orders=book.orders[1:] or book.orders)


@pytest.mark.slow
def test_no_unit_holds_two_pieces_whatever_goes_wrong(tmp_path):
    for seed in range(80):
        rng = random.Random(seed)
        book, plan = crowded_floor(seed) if seed % 2 else random_morning(seed, 10, shop_floor=True)[:2]
        for now in sorted(rng.choices(range(end_of(plan) + 1), k=2)):
            book = disturbed(book, rng, now)
            plan = kept(book, stored(plan, tmp_path) if seed % 4 < 2 else plan, now / 60)
            assert_no_unit_holds_two_pieces(plan)
            again = kept(book, plan, now / 60)
            assert (times(again), again.exact_tnr) == (times(plan), plan.exact_tnr), seed


def test_a_unit_stays_set_after_its_pieces_are_delivered(tmp_path):
    plant = tables_plant({"set_for": ["curved", "curved"]})
    plan = evaluate(tables(plant=plant), list("ABAB"))
    plan = kept(tables({"C": "flat"}, plant, quantity=1, required="yes"), stored(plan, tmp_path), 120)
    assert {change.kind for change in plan.changes} == {"delivered", "accepted"} and plan.changeover_cost == 0
    # Only the first plan knew of the ribbed table, and the plant's start moves too.
    later = tables({"D": "ribbed", "E": "curved"}, plant | {"start": "2027-03-20 07:00"}, quantity=1, required="yes")
    assert changeovers(kept(later, stored(plan, tmp_path), 0)) == [("E", 0, "flat", "curved")]


@pytest.mark.parametrize(("now", "due"), [(25, [("C", 0, "flat", "ribbed")]), (25.5, [])])
def test_a_changeover_that_has_begun_has_set_its_unit(now, due):
    earlier = evaluate(tables(plant=tables_plant(count=1), quantity=1))
    assert earlier.stage_starts(earlier.pieces[1])[0] == 25 * 60
    today = tables({"A": "flat", "C": "ribbed"}, tables_plant(count=1), quantity=1, required="yes")
    assert changeovers(kept(today, earlier, now)) == due


def test_set_for_counts_only_for_new_units_and_past_changeovers_stay_paid():
    earlier = evaluate(tables(), list("AABB"))
    plant = tables_plant({"set_for": ["curved", "curved", "curved"], "cost": 999}, count=3)
    plan = kept(tables({"A": "flat", "B": "ribbed", "C": "curved"}, plant, required=[0, 0, 1]), earlier, 120)
    assert changeovers(plan) == [*changeovers(earlier), ("C", 0, "ribbed", "curved")]
    assert plan.changeover_cost == 300 + 999


def test_a_changeover_that_is_new_adds_nothing_to_the_past():
    plain = tables_plant(lead_hours=0)
    del plain["resources"][0]["changeover"]
    earlier = evaluate(tables(plant=plain), list("AABB"))
    plan = kept(tables(), earlier, 5)
    assert times(plan)[:2] == times(earlier)[:2] and plan.changeover_cost == 300


def test_a_piece_on_a_unit_that_is_removed_moves_to_another():
    earlier = evaluate(tables(quantity=1, cure=[0, 12]))
    plan = kept(tables(plant=tables_plant(count=1), quantity=1, cure=[0, 12]), earlier, 7)
    assert [use.unit for piece in plan.pieces for use in piece.uses] == [0, 0] and times(plan) == times(earlier)
    assert plan.instance.outset.units[0][0, 0][0].set_for == "ribbed"


def test_a_reported_piece_keeps_its_unit_and_its_hours_left_include_the_changeover():
    earlier = evaluate(tables(), list("AABB"))
    report = pd.DataFrame({"order": ["B"], "pieces": [1], "done": ["none"], "hours_left": [0.5]})
    plan = kept(tables(), earlier, 26, progress=report)
    assert changeovers(plan) == changeovers(earlier) and plan.pieces[2].stage_ends[0] == 26.5 * 60
    assert_no_unit_holds_two_pieces(plan)


def test_pieces_that_no_plan_had_take_units_by_the_rule():
    book = tables(plant=tables_plant({"set_for": ["ribbed", "flat"]}), quantity=[1, 2])
    plan = kept(book, None, 2, progress=pd.DataFrame({"order": ["A", "B"], "pieces": 1, "done": ["cast", "mould"]}))
    assert [(piece.order.name, piece.uses[0].unit) for piece in plan.pieces[:2]] == [("A", 1), ("B", 0)]
    assert_no_unit_holds_two_pieces(plan)


def test_a_renamed_order_needs_no_changeover_from_its_old_name():
    plant = tables_plant({"by": "order"}, count=1)
    earlier = evaluate(tables({"007": ""}, plant))
    assert kept(tables({"7": ""}, plant), earlier, 5).changeover_cost == 0


def test_an_order_on_its_way_to_the_customer_is_delivered_and_a_make_by_is_a_deadline():
    earlier = evaluate(tables(), list("AABB"))
    plan = kept(tables({"B": "ribbed"}, make_by=48), earlier, earlier.bookings[0].finish / 60)
    assert ("A", "delivered", earlier.bookings[0].completion, None) in plan.changes
    assert (plan.status, plan.missed_deadlines, plan.bookings[0].due) == ("infeasible", ["B"], earlier.bookings[1].due)


def test_extra_hours_that_were_worked_stay_worked_when_the_start_moves():
    evening = [{"from": "2027-03-01 15:00", "to": "2027-03-01 23:00"}]
    earlier = evaluate(tables(plant=tables_plant(open=evening), mould=20))
    plan = kept(tables(plant=tables_plant(start="2027-03-02 07:00"), mould=20), earlier, 0)
    day = timedelta(days=1) // timedelta(minutes=1)
    assert [each.completion + day for each in plan.bookings] == [each.completion for each in earlier.bookings]


def test_a_stored_plan_has_its_waits_and_changeovers_and_may_not_be_edited(tmp_path):
    plan = evaluate(tables(), ["A", "A", "B", "B:wait"])
    data = json.loads((path := stored(plan, tmp_path)).read_text())
    assert (data["tnr"], data["changeover_cost"], data["changeover_hours"]) == (1814, 150, 3)
    assert evaluate(tables(), read_sequence(path)).pieces == plan.pieces
    data["pieces"][2]["units"][0]["stage"] = "paint"
    path.write_text(json.dumps(data))
    with pytest.raises(InputError, match="a unit is at the unknown stage 'paint'"):
        kept(tables(), path, 0)


@pytest.mark.slow
def test_the_search_finds_the_best_plan_from_units_that_are_set():
    for seed in range(30):
        book, earlier, now = random_morning(seed, 6, shop_floor=True)
        plan = replan(disturbed(book, random.Random(seed), now), earlier, now=now / 60, time_limit=60, min_gain=0)
        assert plan.merit == best_outcome(plan.instance), seed


def test_a_quote_pays_for_its_changeover_and_counts_the_lead_time():
    earlier = evaluate(tables({"A": "flat"}))
    book = tables({"A": "flat", "same": "flat", "other": "ribbed"}, quantity=[2, 1, 1], due_min=999)
    same, other = quote(book, earlier, now=48, time_limit=60)
    assert [(each.earliest, each.lowest_profit) for each in (same, other)] == [(74 + 24, 0), (74 + 24, 150)]


@pytest.mark.parametrize("now", [0, 1])
@pytest.mark.parametrize("sequence", ["ABA", "AAB"])
def test_the_search_agrees_on_units_that_came_free_before_hour_0(sequence, now):
    earlier = evaluate(tables({"A": "flat", "B": "ribbed"}, quantity=[2, 1]), list(sequence))
    plant = tables_plant(start="2027-03-20 07:00")
    today = tables({"C": "curved", "D": "flat"}, plant, quantity=1, due_min=50, release=[0, 2])
    plan = replan(today, earlier, now=now, time_limit=60)
    assert plan.merit == best_outcome(plan.instance)
