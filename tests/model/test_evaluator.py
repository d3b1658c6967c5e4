import csv
import random
from dataclasses import replace
from datetime import date, datetime

import pytest

from precast_cli.files.instance import read_instance
from precast_cli.model.due_dates import due_by_enumeration, due_by_rule
from precast_cli.model.evaluator import evaluate
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Kind, Plant, Stage
from precast_cli.support.errors import InputError
from tests.builders import ONE_MACHINE, ROOT, WORKED_EXAMPLE, order, random_instance, random_plant, reference_cases


def test_worked_example(tmp_path):
    (tmp_path / "orders.csv").write_text(WORKED_EXAMPLE)
    plan = evaluate(read_instance(tmp_path / "orders.csv"))
    assert [[end / 60 for end in booking.stage_ends] for booking in plan.bookings] == [
        [3.4, 7.4, 11.4, 24, 26.4, 28.9],
        [6.4, 27, 29.4, 48, 50.4, 53.4],
        [25.4, 30.2, 33.2, 48, 53.4, 55],
    ]
    assert [(booking.due / 60, float(booking.net_revenue)) for booking in plan.bookings] == [
        (29, 1585),
        (40, 1373.2),
        (48, 1210),
    ]
    assert (plan.tnr, [each.name for each in plan.rejected]) == (4168.2, ["D"])


def test_reference_cases_match_stage_by_stage():
    assert len(reference_cases()) == 140
    for case in reference_cases():
        plan = evaluate(case["instance"], case["sequence"])
        got = [
            (b.order.name, list(b.stage_ends), b.due, pytest.approx(float(b.net_revenue), abs=1e-4))
            for b in plan.bookings
        ]
        rows = case["expected"]["accepted"]
        assert [(r["order"], r["stage_end_minutes"], r["due_minute"], r["net_revenue"]) for r in rows] == got, case[
            "name"
        ]
        assert plan.tnr == pytest.approx(case["expected"]["tnr"], abs=1e-4)


def test_stored_sequences_give_their_values():
    rows = list(csv.DictReader((ROOT / "instances/bench/best_known.csv").read_text().splitlines()))
    assert len(rows) == 12
    for row in rows:
        instance = read_instance(ROOT / "instances/bench" / row["orders"])
        assert evaluate(instance, row["sequence"].split()).tnr == float(row["tnr"])


def test_rule_equals_enumeration():
    rng = random.Random(1)
    for seed in range(60):
        instance = random_instance(seed)
        for each in instance.orders:
            for _ in range(4):
                completion, plant = rng.randint(0, each.due_max + 200), instance.plant
                assert due_by_rule(each, completion, plant) == due_by_enumeration(each, completion, plant)


def test_leaving_is_monotone_and_ends_in_working_time():
    rng = random.Random(2)
    for _ in range(300):
        plant = random_plant(rng)
        stage, minutes, ready = rng.randrange(len(plant.stages)), rng.randint(1, 61), rng.randint(0, 30_000)
        end, time = plant.leave(stage, ready, minutes), plant.times[stage]
        assert ready + minutes <= end <= plant.leave(stage, ready + rng.randint(0, 900), minutes)
        assert time.covers(end - 1, end) or time.covers(end, end + 1)


def test_weekend_and_holiday_are_skipped():
    # Friday has 8 of the 10 hours, Monday is a holiday, so the work ends 2 hours into Tuesday: hour 4 * 24 + 2.
    stage = Stage("work", Kind.INTERRUPTIBLE)
    friday = datetime(2027, 3, 5, 8)
    plant = Plant((stage,), start=friday, workdays=frozenset(range(5)), holidays=frozenset({date(2027, 3, 8)}))
    assert plant.leave(0, 0, 600) == 98 * 60
    assert plant.leave(0, 0, 480) == 8 * 60


def test_an_order_that_earns_nothing_is_rejected_unless_required():
    # It ends 10 hours late at 10 an hour, which takes all of its profit of 100, and more if required behind another.
    free, promised = order("A", 10, tardiness=10), order("B", 20, tardiness=10, required=True)
    assert evaluate(Instance(ONE_MACHINE, (free,))).sequence == []
    assert evaluate(Instance(ONE_MACHINE, (free, promised))).tnr == -100
    late = evaluate(Instance(ONE_MACHINE, (replace(promised, deadline=60),)))
    assert (late.status, late.missed) == ("infeasible", ["B"])


@pytest.mark.parametrize(
    ("sequence", "message"),
    [(["A", "A"], "twice"), (["a"], "Did you mean 'A'"), ([1], "from 0 to 0"), ([-1], "from 0"), ("A", "is a list")],
)
def test_bad_sequences(sequence, message):
    with pytest.raises(InputError, match=message):
        evaluate(Instance(ONE_MACHINE, (order("A", 1),)), sequence)
