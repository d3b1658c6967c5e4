"""The past is a fact: no edit of the calendar rewrites it."""

import json
import random
from dataclasses import replace
from datetime import timedelta

import pandas as pd
import pytest

from precast_cli import Closure, Kind, evaluate, quote, read_instance, replan
from tests.planning.mornings import hours, random_morning, stored, times
from tests.real_plants import random_hours, working_minutes

DAY = 1440
WEEKDAYS = {"format": 2, "start": "2027-03-05 13:00", "hours": {"mon-fri": "07:00-15:00"}, "overtime_hours": 0}
SHIFTS = {"start": "2027-03-05 07:00", "workdays": "mon-fri", "overtime_hours": 0}
STAGES = [{"name": "mould", "kind": "interruptible"}, {"name": "cure", "kind": "curing"}]
BEAM = pd.DataFrame(
    {"order": ["BEAM"], "mould": 12, "cure": 1, "profit": 5000, "tardiness_cost": 1, "due_min": "2027-03-17"}
)


def beam(plant, **changes):
    return read_instance(BEAM, {"stages": STAGES} | plant | changes)


def without_calendar(plan, folder):
    path = stored(plan, folder)
    keys = json.loads(path.read_text())
    path.write_text(json.dumps({key: keys[key] for key in keys if key != "calendar"}))
    return path


def own_edit(plant, rng, since, until):
    """Of the plant or of one line. What it takes out lies between the two replannings, or soon after."""
    at, stage = rng.randint(since, until + DAY), rng.randrange(len(plant.stages))
    closure = Closure(at, at + rng.choice([1, 45, 400, 2000]), rng.choice([None, plant.stages[stage].name]))
    own = replace(plant.stages[stage], hours=rng.choice([None, random_hours(rng)]), overtime=rng.random() < 0.5)
    changes = [
        {"hours": rng.choice([None, random_hours(rng)])},
        {"shift": rng.choice([480, 600, 1440]), "workdays": frozenset(rng.sample(range(7), rng.randint(3, 7)))},
        {"overtime": rng.choice([0, 120, 400])},
        {"stages": (*plant.stages[:stage], own, *plant.stages[stage + 1 :])},
        {"holidays": plant.holidays | {plant.wall_clock(at).date()}},
        {"closed": (*plant.closed, closure)},
    ]
    return replace(plant, **rng.choice(changes))


def edited(plant, rng, since, until):
    """The plant after a few edits, and the minutes by which its start has moved."""
    for _ in range(rng.randint(1, 3)):
        if plant.lines and rng.random() < 0.5:
            lines, number = list(plant.lines), rng.randrange(len(plant.lines))
            lines[number] = replace(lines[number], plant=own_edit(lines[number].plant, rng, since, until))
            plant = replace(plant, lines=tuple(lines))
        elif rng.random() < 0.15:
            plant = replace(plant, **rng.choice([{"holidays": frozenset()}, {"closed": ()}]))
        else:
            plant = own_edit(plant, rng, since, until)
    moved = rng.choice([0, 0, 0, until, until // DAY * DAY, -90])
    return (started_later(plant, moved) if moved else plant), moved


def started_later(plant, minutes):
    closed = tuple(replace(each, start=each.start - minutes, end=each.end - minutes) for each in plant.closed)
    lines = tuple(replace(line, plant=started_later(line.plant, minutes)) for line in plant.lines)
    moved = replace(plant, start=plant.start + timedelta(minutes=minutes), closed=closed, lines=())
    return replace(moved, lines=lines)


def can_make(book):
    lines = book.plant.all_lines
    return not any(line.plant.too_long(line.scaled(order.minutes)) for line in lines for order in book.orders)


def open_minutes(plant, stage, until):
    """By the clock. To that reading, the days without a shift are holidays."""
    days = (plant.start.date() + timedelta(days=n) for n in range(until // DAY + 2))
    off = {day for day in days if day.weekday() not in plant.workdays and not (stage.hours or plant.hours)}
    return working_minutes(replace(plant, holidays=plant.holidays | off), stage, until)


def really_open(then, today, moved, stage, since, until):
    """The minutes of that span in which a stage worked: by the hours of the time, less all that is known today."""
    closed = tuple(replace(each, start=each.start + moved, end=each.end + moved) for each in today.closed)
    plant = replace(then, holidays=then.holidays | today.holidays, closed=then.closed + closed)
    return {minute for minute in open_minutes(plant, plant.stages[stage], until) if since <= minute < until}


def assert_all_work_is_real(plan, worked, origin, note):
    """`worked` has, by line and stage, the minutes that were worked before now, counted from the first hour 0."""
    now, checked = plan.instance.now, 0
    for number, line in enumerate(plan.instance.plant.all_lines):
        started = [piece for piece in plan.pieces if piece.line == number and piece.known_starts]
        for n, stage in enumerate(line.plant.stages):
            spans = [(p.known_starts[n], p.stage_ends[n], p.minutes[n]) for p in started if p.minutes[n]]
            spans = [span for span in spans if span[0] < now]
            ahead = open_minutes(line.plant, stage, max([now, *(end for _, end, _ in spans)]))
            real = {minute - origin for minute in worked[number][n]} | {minute for minute in ahead if minute >= now}
            for start, end, minutes in spans:
                if stage.kind is Kind.CURING:
                    closings = {each.start for each in line.plant.closed}
                    assert end - start >= minutes and (end <= now or real & {end - 1, end} or end in closings), note
                else:
                    assert len(real.intersection(range(start, end))) == minutes, note
                checked += 1
    return checked


@pytest.mark.slow
def test_no_edit_of_the_calendar_makes_work_count_as_done_that_was_not(tmp_path, seeds=range(40)):
    checked = held_up = 0
    for seed in seeds:
        rng, (book, plan, _) = random.Random(seed), random_morning(seed, 6)
        worked = [[set() for _ in book.plant.stages] for _ in book.plant.all_lines]
        origin = since = 0
        for step in range(4):
            ends = [end for piece in plan.pieces for end in piece.stage_ends if end > since]
            until = min(since + 4 * DAY, rng.randint(since, rng.choice(ends or [since])))
            plant, moved = edited(book.plant, rng, since, until)
            if not can_make(today := replace(book, plant=plant)):
                continue
            for number, (then, line) in enumerate(zip(book.plant.all_lines, plant.all_lines, strict=True)):
                for stage, minutes in enumerate(worked[number]):
                    minutes |= {origin + m for m in really_open(then.plant, line.plant, moved, stage, since, until)}
            earlier, origin, now = plan, origin + moved, until - moved
            plan = replan(today, stored(plan, tmp_path) if seed % 2 else plan, now=now / 60, keep_sequence=True)
            checked += assert_all_work_is_real(plan, worked, origin, (seed, step))
            pairs = list(zip(book.plant.all_lines, plant.all_lines, strict=True))
            if moved or any((a.plant.closed, a.plant.holidays) != (b.plant.closed, b.plant.holidays) for a, b in pairs):
                held_up += 1
            else:  # Only the hours have changed, so whatever was over keeps its times.
                assert over_by(plan, now) == over_by(earlier, now), (seed, step)
            book, since = today, now
    assert checked > 300 and held_up > 50


def over_by(plan, now):
    return [(name, line, span) for name, line, spans in times(plan) for span in spans if span[1] < now]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({}, {"hours": {"mon-sun": "07:00-15:00"}}),
        ({}, {"hours": {"mon-thu": "07:00-15:00"}}),
        ({}, {"stages": [STAGES[0] | {"hours": {"mon-sat": "07:00-15:00"}}, STAGES[1]]}),
        ({"lines": ["a"]}, {"lines": [{"name": "A", "hours": {"mon-sat": "07:00-15:00"}}]}),
        ({"hours": {"mon-sat": "07:00-15:00"}, "holidays": ["2027-03-06"]}, {"holidays": []}),
        ({"hours": {"mon-sat": "07:00-15:00"}, "closed": {"from": "2027-03-06", "to": "2027-03-06"}}, {"closed": []}),
        ({}, {"start": "2027-03-08 07:00", "hours": {"mon-sun": "07:00-15:00"}}),
    ],
)
def test_new_hours_count_from_now(before, after, tmp_path, caplog):
    """Two hours were worked on Friday, so ten are left: all of Monday, and Tuesday until 09:00."""
    today, earlier = beam(WEEKDAYS | before | after), stored(evaluate(beam(WEEKDAYS | before)), tmp_path)
    plan = replan(today, earlier, now="2027-03-08 07:00", keep_sequence=True)
    assert str(today.plant.wall_clock(plan.pieces[0].stage_ends[0])) == "2027-03-09 09:00:00" and not caplog.text


def test_a_quote_goes_by_the_same_past():
    book = pd.concat([BEAM, BEAM.assign(order="X", mould=1)])
    earlier = evaluate(read_instance(book, WEEKDAYS | {"stages": STAGES}), ["BEAM"])

    def earliest(**changes):
        today = read_instance(book, WEEKDAYS | {"stages": STAGES} | changes)
        return quote(today, earlier, now="2027-03-08 07:00", time_limit=60)[0].earliest

    assert (earliest(), earliest(hours={"mon-sun": "07:00-15:00"}), earliest(holidays="2027-03-05")) == (94, 94, 68)


@pytest.mark.parametrize("plant", [WEEKDAYS | {"start": SHIFTS["start"]}, SHIFTS], ids=["format 2", "format 1"])
def test_a_plan_without_a_calendar_counts_no_more_work_than_it_had(plant, tmp_path, caplog):
    """Eight hours were worked on Friday, and four are left for Monday."""
    path = without_calendar(evaluate(beam(plant)), tmp_path)

    def mould_end(**changes):
        return hours(replan(beam(plant, **changes), path, now=72, keep_sequence=True), 0)[0][1]

    assert mould_end() == mould_end(holidays="2027-03-17") == 76 and not caplog.text
    assert mould_end(**({"workdays": "mon-sat"} if plant is SHIFTS else {"hours": {"mon-sat": "07:00-15:00"}})) == 76
    assert "does not record its calendar, and its times do not fit today's" in caplog.text
    assert mould_end(holidays="2027-03-05") == 100


def test_a_plan_without_a_calendar_does_not_take_an_old_closure_for_a_new_one(caplog, tmp_path):
    old, new = {"from": "2027-03-05 14:00", "to": "2027-03-05 15:00"}, {"from": "2027-03-09", "to": "2027-03-09"}
    plan = replan(beam(WEEKDAYS, closed=old), evaluate(beam(WEEKDAYS, closed=old)), now=67, keep_sequence=True)
    plan = replan(beam(WEEKDAYS, closed=[old, new]), without_calendar(plan, tmp_path), now=100, keep_sequence=True)
    assert hours(plan, 0)[0] == (0, 117) and not caplog.text


def test_a_holiday_before_the_last_replanning_is_pointed_out_once(caplog):
    plan = replan(beam(WEEKDAYS), evaluate(beam(WEEKDAYS)), now=100, keep_sequence=True)
    for count in (1, 1):
        plan = replan(beam(WEEKDAYS, holidays="2027-03-08"), plan, now=101, keep_sequence=True)
        assert caplog.text.count("The holiday on 2027-03-08 overlaps work that the earlier plan records") == count
