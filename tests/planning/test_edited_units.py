"""Replanning after stations, resources or their values were edited, and what a planner is told of changeovers."""

import json
import random
from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pytest
import yaml

from precast_cli import Instance, Kind, Plant, Stage, evaluate, quote, read_instance
from precast_cli.outputs.cells import Clock
from precast_cli.outputs.quotes import print_quotes, quotes_json
from precast_cli.planning import places, reasons
from tests.builders import order
from tests.planning.mornings import stored, times
from tests.planning.test_replanning_units import crowded_floor, end_of, kept
from tests.real_plants import random_real_instance, with_lines, with_shop_floor
from tests.tables_plant import changeovers, tables, tables_book, tables_plant


def benches(count):
    plant = Plant((Stage("work", Kind.INTERRUPTIBLE, stations=count),), shift=24 * 60, overtime=0, format=2)
    return Instance(plant, (order("A", 4, due=99), order("B", 4, due=99)))


@pytest.mark.parametrize("later", [1, 2, 4, 5])
def test_a_piece_that_loses_its_station_repeats_no_minute(tmp_path, later):
    """Both have worked for an hour. B's other three follow A's."""
    plan = kept(benches(1), evaluate(benches(2)), 1)
    again = kept(benches(1), stored(plan, tmp_path), later)
    assert [each.finish for each in plan.bookings] == [each.finish for each in again.bookings] == [4 * 60, 7 * 60]
    assert [change.kind for change in plan.changes] == ["later"]


@pytest.mark.slow
def test_after_stations_are_removed_the_next_replanning_changes_nothing():
    for seed in range(1, 190, 2):
        rng, (book, first) = random.Random(seed), crowded_floor(seed)
        stages = tuple(replace(each, stations=max(1, each.stations - 1)) for each in book.plant.stages)
        fewer, now = replace(book, plant=replace(book.plant, stages=stages)), rng.randrange(end_of(first))
        second = plan = kept(fewer, first, now / 60)
        for later in (now, now + rng.randint(1, 60), now + rng.randint(61, 300)):
            plan = kept(fewer, plan, later / 60)
            assert times(plan) == times(second), seed


@pytest.mark.parametrize(("seed", "now"), [(79, 639), (131, 951), (227, 1236)])
def test_a_tie_between_idle_units_is_broken_as_before(seed, now):
    def units(plan):
        return [[u[:3] for u in each.uses if u.resource is not None or each.minutes[u.stage]] for each in plan.pieces]

    book, first = crowded_floor(seed)
    assert units(kept(book, first, now / 60)) == units(first)


def with_resource(**changes):
    plant = tables_plant()
    return plant | {"resources": [plant["resources"][0] | changes]}


def test_a_renamed_resource_keeps_its_settings_and_past_costs(tmp_path, caplog):
    earlier = evaluate(tables(), list("AABB"))
    plan = kept(tables(plant=with_resource(name="tilting beds")), stored(earlier, tmp_path), 30)
    assert (changeovers(plan), plan.tnr, times(plan)) == (changeovers(earlier), earlier.tnr, times(earlier))
    assert plan.changeover_cost == 300 and "'tables' of" in caplog.text and "'tilting beds'" in caplog.text


def test_a_new_resource_for_other_pieces_is_not_the_old_one(caplog):
    plan = kept(tables(plant=with_resource(name="stair moulds", types=["stair"])), evaluate(tables()), 30)
    assert plan.changeover_cost == 0 and "taken to be" not in caplog.text


@pytest.mark.parametrize(("shape", "cost"), [("Flat", 0), ("flat 2", 150)])
def test_a_respelled_value_needs_no_changeover(caplog, shape, cost):
    plant = tables_plant(count=1)
    plan = kept(tables({"A": shape}, plant), evaluate(tables({"A": "flat"}, plant)), 5)
    assert plan.changeover_cost == cost and ("'flat' of the earlier plan is taken" in caplog.text) == (not cost)


def test_a_casting_that_a_report_moves_is_listed_with_its_real_start():
    """A's casting is spoiled at 09:30. B is then reported as ahead of it."""
    book = {"shapes": {"A": "flat", "B": "flat"}, "quantity": 1, "cast": [2, 1]}
    closed = [{"from": "2027-03-01 09:30", "to": "2027-03-01 12:00", "stage": "cast"}]
    report = pd.DataFrame({"order": ["B"], "done": ["embed"], "since": [3.5]})
    plan = kept(tables(plant=tables_plant(closed=closed), **book), evaluate(tables(**book)), 4, progress=report)
    assert [(each.order.name, plan.stage_starts(each)[2]) for each in plan.pieces] == [("B", 300), ("A", 360)]
    assert [change for change in plan.changes if change.kind == "redone"] == [("A", "redone", 120, 360)]


@pytest.mark.parametrize(("hours_left", "minutes"), [(0.5, 0), (1.5, 30), (4, 180)])
def test_a_report_leaves_only_so_much_of_a_changeover(hours_left, minutes):
    report = pd.DataFrame({"order": ["B"], "pieces": [1], "done": ["none"], "hours_left": [hours_left]})
    plan = kept(tables(), evaluate(tables(), list("AABB")), 26, progress=report)
    assert (plan.pieces[2].changeover_minutes, plan.pieces[2].changeover_cost) == (minutes, 150)


@pytest.mark.parametrize("since", [None, 30])
def test_an_order_that_is_late_only_for_want_of_since_gets_a_hint(caplog, since):
    report = pd.DataFrame({"order": ["A"], "done": ["all"], "since": [since]})
    plan = kept(tables({"A": "flat"}, make_by=40), None, 50, progress=report)
    assert (
        bool(plan.missed_deadlines) == ("misses its make_by. If it was finished earlier" in caplog.text) == (not since)
    )


def test_a_quote_says_what_changeovers_it_adds(capsys):
    book = tables({"A": "flat", "same": "flat", "other": "ribbed"}, quantity=[2, 1, 1], due_min=999)
    quotes = quote(book, evaluate(tables({"A": "flat"})), now=48, time_limit=60)
    keys = ("added_changeovers", "added_changeover_hours", "added_changeover_cost")
    entries = json.loads(quotes_json(quotes, Clock(book.plant)))["quotes"]
    assert [[entry[key] for key in keys] for entry in entries] == [[0, 0, 0], [1, 3, 150]]
    print_quotes([*quotes, replace(quotes[1], added_changeovers=-1, added_changeover_hours=-3)], book)
    text = capsys.readouterr().out
    assert "It adds no changeover" in text and "It adds 1 changeover to the plan, for 3 h and a cost of 150.00." in text
    assert "has 1 fewer changeover. In all they take 3 h less, and cost 150.00 more." in text


def test_a_quote_names_the_unagreed_orders_in_its_base_and_a_make_by_that_works(caplog, capsys):
    book = tables({"A": "flat", "X": "flat", "Y": "flat"}, quantity=1, make_by=[None, 49, 500])
    print_quotes(quote(book, evaluate(tables({"A": "flat"}, quantity=1)), orders="X", now=48, time_limit=60), book)
    assert "does not hold them: Y." in caplog.text
    assert "The earliest make_by that it can keep is Thu 2027-03-04 09:00." in capsys.readouterr().out


def test_a_missed_make_by_comes_with_a_date_that_can_be_kept(precast, write):
    write("plant.yaml", yaml.safe_dump(tables_plant(count=1)))
    book = tables_book(quantity=1, make_by=[None, 5], tardiness_cost=[50, 0], due_min=50)
    write("orders.csv", book.to_csv(index=False))
    result = precast("solve", "orders.csv", "--plant", "plant.yaml", "--keep-promises", "--iterations", 5, code=1)
    assert "Agree on new ones" not in result.stderr and "misses the make_by dates of B" in result.stderr
    assert "its promise or deadline is 2027-03-02 09:00" in result.stderr


@pytest.mark.slow
def test_the_engine_gives_the_same_reasons_with_changeovers(monkeypatch):
    def told(plan):
        found = reasons.rejection_reasons(plan).items()
        return {name: (each.kind, each.booking.line, each.booking.completion, each.earns) for name, each in found}

    books = [with_shop_floor(with_lines(random_real_instance(seed, 10), seed, 3), seed) for seed in range(30)]
    plans = [evaluate(book, []) for book in books if book.has_changeovers]
    plain, calls, fast = list(map(told, plans)), [], places.finishes_when_first
    monkeypatch.setattr(reasons, "MOST_PLAIN_STEPS", 0)
    monkeypatch.setattr(places, "finishes_when_first", lambda instance: calls.append(instance) or fast(instance))
    assert list(map(told, plans)) == plain and len(calls) > len(plans) > 10


@pytest.mark.parametrize("header", ["lead time", "lead_days", "Lead time (days)", "Make before"])
def test_a_near_name_for_the_lead_time_or_make_by_is_warned_of(caplog, header):
    assert tables(**{header: 5}).leads == [24 * 60] * 2
    assert f"column '{header}' has no effect" in caplog.text and ("in hours" in caplog.text) == ("day" in header)


@pytest.mark.parametrize(
    ("rows", "set_for", "says"),
    [
        ("flat,ribebd,4", [], "'ribebd' (in the table), but some have 'ribbed'"),
        ("flat,ribbed,4", ["flatt"], "'flatt' (in set_for), but some have 'flat'"),
        ("Flat,ribbed,4", [], "'Flat' (in the table) and 'flat'"),
        ("flat,ribbed,4\nflat,ribbed B,5\nflat,curved,6\nflat,flat 2,1", [], ""),
    ],
)
def test_a_misspelt_value_is_warned_of(caplog, write, rows, set_for, says):
    plant = tables_plant({"table": str(write("table.csv", f"from,to,hours,cost\n{rows}\n")), "set_for": set_for})
    assert tables(plant=plant).orders[0].profit == Fraction(1000)
    assert says in caplog.text if says else "spell them alike" not in caplog.text


def test_a_type_that_only_some_orders_misspell_is_warned_of(caplog):
    read_instance(tables_book(type=["wall", "walls"]), with_resource(types=["wall"]))
    assert "type 'walls' need none of the resource 'tables'" in caplog.text
