"""Replanning, against the cases and against brute force."""

import json
import random
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction

import pandas as pd
import pytest

from precast_cli import InputError, Instance, evaluate, generate, read_instance, replan
from precast_cli.model.plan import Change
from precast_cli.model.plant import Closure
from precast_cli.outputs.as_json import plan_json
from precast_cli.outputs.view import PlanView
from tests.builders import (
    ONE_MACHINE,
    ROOT,
    assert_as_expected,
    best_outcome,
    order,
    random_instance,
    reference_cases,
    shuffled,
)
from tests.planning.mornings import BOOK, MIXER, PLANT, first_plan, hours, random_morning, stored, times
from tests.real_plants import with_shop_floor


def broken_down(book, start, minutes):
    return replace(book, plant=replace(book.plant, closed=(*book.plant.closed, Closure(start, start + minutes))))


@pytest.mark.slow
def test_the_cases_match_piece_by_piece():
    assert len(reference_cases("replanning")) == 100
    for case in reference_cases("replanning"):
        closed = [*case["plant"].get("closed", []), *filter(None, [case.get("breakdown")])]
        today = read_instance(case["frame"], case["plant"] | {"closed": closed})
        plan = replan(today, evaluate(case["instance"], case["sequence"]), now=case["now"], keep_sequence=True)
        assert plan.instance.now == case["now_minute"]
        assert_as_expected(plan, case)


@pytest.mark.parametrize("now", ["2027-03-04 12:00", "2027-03-05 08:00"])
def test_a_breakdown_spoils_a_casting_even_if_it_is_reported_late(now):
    plan = replan(read_instance(BOOK, PLANT | MIXER), first_plan(), now=now, keep_sequence=True)
    assert (plan.tnr, plan.kept_sequence_tnr, hours(plan, 0)[2]) == (3405, 3405, (9, 11))
    assert plan.changes[0] == Change("S", "late", 30 * 60, 99 * 60) and Change("W", "redone", 240, 540) in plan.changes


@pytest.mark.slow
@pytest.mark.parametrize("shop_floor", [False, True])
def test_with_nothing_changed_nothing_changes(tmp_path, shop_floor):
    for seed in range(90):
        book = random_instance(seed) if seed % 5 == 4 else random_morning(seed, 10)[0]
        book = with_shop_floor(book, seed) if shop_floor else book
        first = plan = evaluate(book, shuffled(book, seed))
        if first.missed or not all(any(piece.minutes) for piece in first.pieces):
            continue
        moments = [0, *(moment for piece in first.pieces for moment in (*piece.stage_ends, piece.stage_ends[0] // 2))]
        for now in sorted(random.Random(seed).choices(moments, k=4)):
            plan = replan(book, stored(plan, tmp_path) if seed % 2 else plan, now=now / 60, keep_sequence=True)
            assert (times(plan), plan.exact_tnr, plan.changes) == (times(first), first.exact_tnr, ()), (seed, now)


@pytest.mark.slow
def test_the_plan_is_the_best_by_the_four_rules():
    outcomes = set()
    for seed in range(120):
        whole, _, now = random_morning(seed, 7)
        earlier = evaluate(whole, [entry for entry in shuffled(whole, seed) if entry not in (0, (0, 0), (0, 1))])
        book = broken_down(whole, now, 3000) if seed % 2 else whole
        terms = {"now": now / 60, "break_promises": seed % 5 == 0, "reopen": seed % 7 == 0, "min_gain": 0}
        plan, kept = (replan(book, earlier, keep_sequence=keeps, time_limit=60, **terms) for keeps in (False, True))
        assert plan.merit == best_outcome(plan.instance) and plan.exact_bound == plan.exact_tnr, seed
        assert plan.merit > kept.merit or plan.pieces == kept.pieces, seed
        outcomes.add((plan.status, plan.faults.broken_promises > 0, plan.merit > kept.merit))
    assert {("infeasible", False, True), ("optimal", False, True), ("optimal", False, False)} <= outcomes


@pytest.mark.slow
def test_no_replanning_moves_the_past_drops_a_promise_or_breaks_one_for_a_new_order():
    gains = 0
    for seed in range(30):
        book, earlier, now = random_morning(seed, 30)
        rush = replace(
            book.orders[0], name="rush", profit=Fraction(10**5), due_min=now, required=False, promised=None, together=""
        )
        rush = replace(rush, due_max=now, deadline=None, tardiness_cost=Fraction(50))
        today = replace(book, orders=(*book.orders, rush))
        plan, kept = (
            replan(today, earlier, now=now / 60, keep_sequence=keeps, iterations=15) for keeps in (False, True)
        )
        past = [
            [(name, line, each) for name, line, spans in times(p) for each in spans if each[0] < now]
            for p in (earlier, plan)
        ]
        assert past[0] == past[1] and set(earlier.sequence) <= set(plan.sequence), seed
        ends = {each.order.name: each.completion for each in plan.bookings}
        promised = [each for each in kept.bookings if each.order.name in earlier.sequence]
        if len(plan.missed_deadlines) == len(kept.missed_deadlines):
            assert all(ends[each.order.name] <= max(each.due, each.completion) for each in promised), seed
        assert plan.tnr <= plan.bound <= sum(each.profit for each in today.orders), seed
        gains += "rush" in ends
    assert gains > 20


def test_a_deadline_ranks_above_promises_and_they_above_money():
    orders = tuple(
        order(name, 10, tardiness=cost, due=due) for name, cost, due in (("A", 99, 10), ("B", 1, 20), ("C", 1, 30))
    )
    today = Instance(ONE_MACHINE, (*orders, order("urgent", 10, tardiness=0, deadline=10, required=True)))
    plan = replan(today, evaluate(Instance(ONE_MACHINE, orders)), now=0)
    # Making A second would save most money, but break two more promises.
    assert (plan.sequence, plan.faults, plan.status) == (["urgent", "B", "C", "A"], (0, 1), "optimal")


def test_a_deadline_is_saved_at_the_price_of_promises():
    book = generate(30, plant=first_plan().instance.plant)
    earlier = evaluate(book, sorted(range(30), key=lambda index: book.orders[index].due_min))
    urgent = replace(
        book.orders[0], name="urgent", quantity=3, release=0, due_min=0, due_max=0, deadline=180 * 60, required=True
    )
    today = replace(book, orders=(*(replace(each, deadline=None) for each in book.orders), urgent))
    kept, plan = (replan(today, earlier, now=1, keep_sequence=keeps, iterations=300) for keeps in (True, False))
    assert (kept.missed_deadlines, kept.status, plan.missed_deadlines, plan.status) == (
        ["urgent"],
        "infeasible",
        [],
        "feasible",
    )


def test_reshuffling_that_gains_nothing_is_taken_back():
    orders = tuple(order(f"O{n}", 1, due=100) for n in range(30))
    earlier = evaluate(Instance(ONE_MACHINE, orders))
    plan = replan(Instance(ONE_MACHINE, (*orders, order("rush", 1, due=3))), earlier, now=0, iterations=50)
    assert plan.sequence.index("rush") < 3 and [name for name in plan.sequence if name != "rush"] == earlier.sequence


def test_freezing_reopening_and_breaking_promises():
    orders = tuple(order(name, 10, profit=100, tardiness=1, due=10 * n) for n, name in enumerate("ABC", 1))
    earlier = evaluate(Instance(ONE_MACHINE, orders))
    today = Instance(ONE_MACHINE, (*orders, order("rush", 10, profit=900, tardiness=20, due=20)))

    def sequence(**terms):
        return replan(today, earlier, now=5, **terms).sequence

    assert sequence() == ["A", "B", "C", "rush"]
    assert sequence(break_promises=True) == sequence(reopen=True) == ["A", "rush", "B", "C"]
    assert sequence(break_promises=True, freeze=6) == ["A", "B", "rush", "C"]


def test_a_changed_book():
    more = replan(
        read_instance(BOOK.assign(quantity=[3, 1], mould=[1, 3]), PLANT), first_plan(), now=1, keep_sequence=True
    )
    assert more.piece_sequence == list("WSWW") and [piece.minutes[0] for piece in more.pieces] == [120, 180, 60, 60]
    fewer = replan(read_instance(BOOK.assign(quantity=1), PLANT), first_plan(), now=4, keep_sequence=True)
    assert fewer.piece_sequence == list("WS")
    for now, kind in ((1, "cancelled"), (200, "delivered")):
        assert replan(read_instance(BOOK[1:], PLANT), first_plan(), now=now).changes[-1] == ("W", kind, 98 * 60, None)
    with pytest.raises(InputError, match="'W' has a quantity of 1, but 2 of its pieces are started"):
        replan(read_instance(BOOK.assign(quantity=1), PLANT), first_plan(), now=26)


def test_late_steel_holds_back_only_the_pieces_that_are_not_begun():
    plan = replan(
        read_instance(BOOK.assign(release=["2027-03-09", None]), PLANT), first_plan(), now=1, keep_sequence=True
    )
    assert hours(plan, 0) == hours(first_plan(), 0) and hours(plan, 2)[0] == (120, 122)


def test_what_cannot_be_changed_any_more_gets_a_warning(caplog):
    later = replan(read_instance(BOOK, PLANT), first_plan(), now=12, keep_sequence=True)
    assert not caplog.text
    assert times(replan(read_instance(BOOK, PLANT | MIXER), later, now=13, keep_sequence=True)) == times(later)
    assert "A closure at 2027-03-04 12:00 overlaps work that the earlier plan records as over" in caplog.text


def test_reports_of_no_pieces_and_of_a_delivered_order():
    progress = pd.DataFrame({"order": ["W", "S"], "pieces": [2, 0], "done": "all"})
    plan = replan(read_instance(BOOK[1:], PLANT), first_plan(), now=5, progress=progress, keep_sequence=True)
    assert plan.changes[-1].kind == "delivered" and hours(plan, 0)[0][0] == 5.5


def test_times_keep_their_dates_when_the_start_moves(tmp_path):
    for seed in range(40):
        book, earlier, now = random_morning(seed * 3 + 1, 8)
        if earlier.missed or not book.plant.hours or not all(any(piece.minutes) for piece in earlier.pieces):
            continue
        closed = tuple(replace(each, start=each.start - now, end=each.end - now) for each in book.plant.closed)
        plant = replace(book.plant, start=book.plant.start + timedelta(minutes=now), closed=closed)
        orders = tuple(
            replace(each, release=max(0, each.release - now), deadline=None, promised=None) for each in book.orders
        )
        plan = replan(Instance(plant, orders), stored(earlier, tmp_path), now=0, keep_sequence=True)
        moved = [(name, line, [[start + now, end + now] for start, end in spans]) for name, line, spans in times(plan)]
        assert moved == times(earlier), seed


def test_a_released_plan_is_replanned():
    folder = ROOT / "tests/data/released"
    book, old = (
        read_instance(folder / "orders.csv", folder / "plant.yaml"),
        json.loads((folder / "plan.json").read_text()),
    )
    plan = replan(book, folder, now="2027-03-03 10:00", keep_sequence=True)
    assert times(plan) == times(evaluate(book, old["sequence"])) and (plan.tnr, plan.changes) == (old["tnr"], ())
    assert json.loads(plan_json(PlanView(plan, {})))["format"] == 2


def test_progress_replaces_what_was_assumed_and_is_remembered(tmp_path):
    book = read_instance(BOOK, PLANT)
    rows = [["W", 1, "cast", "2027-03-04 15:00", None], ["S", None, "mould", None, 0.5]]
    progress = pd.DataFrame(rows, columns=["order", "pieces", "done", "since", "hours_left"])
    plan = replan(book, first_plan(), now="2027-03-04 15:45", progress=progress, keep_sequence=True)
    # The wall cures from 15:00. The slab has 15 minutes of embedding today, and 15 tomorrow.
    assert hours(plan, 0)[:4] == [(8, 8), (8, 8), (8, 8), (8, 24)] and hours(plan, 1)[:2] == [(3, 6.5), (8.75, 24.25)]
    for now in (8.75, 8.9, 20, 24.1):
        assert times(replan(book, stored(plan, tmp_path), now=now, keep_sequence=True)) == times(plan)


def test_a_plant_grows_its_lines_one_step_at_a_time():
    one, two = (read_instance(BOOK, PLANT | {"lines": lines}) for lines in (["old"], ["new", "old"]))
    with pytest.raises(InputError, match="from another plant, with no lines"):
        replan(two, first_plan(), now=1)
    named = replan(one, first_plan(), now=1, keep_sequence=True)
    assert replan(two, named, now=1, keep_sequence=True).piece_sequence == ["W@old", "S@old", "W@old"]
    with pytest.raises(InputError, match="from another plant, with a line 'old'"):
        replan(read_instance(BOOK, PLANT), named, now=1)


def test_a_plant_begins_with_a_full_floor(caplog):
    progress = pd.DataFrame(
        {"order": ["S", "W", "W"], "pieces": 1, "done": ["none", "embed", "cure"], "hours_left": [1, 1, None]}
    )
    plan = replan(read_instance(BOOK.assign(profit=0), PLANT), now=3, progress=progress)
    assert plan.piece_sequence == list("WWS") and "2 started pieces hold wall moulds" in caplog.text
    assert (hours(plan, 0)[4], hours(plan, 1)[2], hours(plan, 2)[0]) == ((3, 4), (3, 5), (3, 4))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"now": "2027-03-04 07:30"}, "--now is 2027-03-04 07:30, but the earlier plan was made at 2027-03-04 08:00"),
        ({"now": "soon"}, "--now is 'soon'"),
        ({"now": "2027-01-01 10:00"}, "from the plant's start"),
        ({"progress": pd.DataFrame({"order": ["X"], "done": ["all"]})}, "'X' is not in the order book"),
        (
            {"progress": pd.DataFrame({"order": ["W"], "done": ["casting"]})},
            "no stage of the plant. Did you mean 'cast'",
        ),
        ({"progress": pd.DataFrame({"order": ["W"], "done": ["all"], "pieces": [3]})}, "3 pieces of 'W'"),
        ({"progress": pd.DataFrame({"order": ["W"], "done": ["all"], "since": [9]})}, "after --now"),
        ({"progress": pd.DataFrame({"order": ["W"], "done": ["cast"], "since": ["01:00"]})}, "has no date"),
        ({"progress": pd.DataFrame({"order": ["W"], "done": ["all"], "Qty": [1]})}, "there is 'Qty', but no 'pieces'"),
        ({"earlier": "plan/plan.xlsx"}, "Give the plan.json beside it"),
        ({"freeze": 3, "keep_sequence": True}, "not both"),
        ({"earlier": None}, "needs the earlier plan"),
        ({"earlier": evaluate(Instance(ONE_MACHINE, (order("W", 1),)))}, "from another plant"),
        ({"algorithm": "CPSAT"}, "cannot plan with .*'replan'"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    book = read_instance(BOOK, PLANT)
    with pytest.raises(InputError, match=message):
        replan(book, **{"earlier": replan(book, first_plan(), now=1, keep_sequence=True), "now": 2} | arguments)
