"""The plain evaluator on format 2."""

import csv
import random
from dataclasses import replace

import pytest

from precast_cli import InputError, Instance, evaluate, read_instance
from precast_cli.model.due_dates import due_by_enumeration, due_by_rule
from precast_cli.model.plant import Kind
from tests.builders import ONE_MACHINE, ROOT, assert_as_expected, order, reference_cases, shuffled
from tests.real_plants import random_real_instance, working_minutes


@pytest.mark.slow
def test_the_cases_match_piece_by_piece():
    assert len(reference_cases("plants")) == 200
    for case in reference_cases("plants"):
        assert_as_expected(evaluate(case["instance"], case["sequence"]), case)


def test_the_reference_sequences_earn_their_values():
    folder = ROOT / "instances/plants"
    rows = list(csv.DictReader((folder / "reference.csv").read_text().splitlines()))
    assert len(rows) == 6
    for row in rows:
        instance = read_instance(folder / row["orders"], folder / row["plant"])
        assert evaluate(instance, row["sequence"].split()).tnr == pytest.approx(float(row["tnr"]), abs=0.006)


def test_no_work_falls_outside_working_time_and_no_resource_is_overdrawn():
    waits = 0
    for seed in range(120):
        instance = random_real_instance(seed, pieces=9)
        plan, plant = evaluate(instance, shuffled(instance, seed)), instance.plant
        pieces = [(piece.order, plan.stage_starts(piece), piece.stage_ends) for piece in plan.pieces]
        for n, stage in enumerate(plant.stages if pieces else ()):
            working = working_minutes(plant, stage, max(ends[-1] for *_, ends in pieces))
            free = 0
            for each, starts, ends in pieces:
                assert starts[n] >= max(each.release, ends[n - 1] if n else 0, free), seed
                if stage.kind is Kind.CURING:
                    assert ends[n] >= starts[n] + each.minutes[n], seed
                    assert not each.minutes[n] or {ends[n] - 1, ends[n]} & working, seed
                    continue
                assert len(working.intersection(range(starts[n], ends[n]))) == each.minutes[n], seed
                assert stage.kind is Kind.INTERRUPTIBLE or ends[n] - starts[n] == each.minutes[n], seed
                free = ends[n]
        for resource in plant.resources:
            spans = [(s[resource.first], e[resource.last]) for each, s, e in pieces if resource.serves(each.type)]
            at_once = [sum(start <= moment < end for start, end in spans) for moment, _ in spans]
            assert max(at_once, default=0) <= resource.count, seed
            waits += resource.count in at_once
    assert waits > 20


def test_the_rule_equals_enumeration():
    rng = random.Random(1)
    for seed in range(60):
        instance = random_real_instance(seed, required=0.3)
        for each in instance.orders:
            completion = rng.randint(0, max(0, each.due_max) + 200)
            assert due_by_rule(each, completion, instance.plant) == due_by_enumeration(each, completion, instance.plant)


def test_a_contract_stands_or_falls_whole():
    # B ends at hour 4, 4 hours late at 50 an hour: it loses 100, which A's 150 more than makes up for.
    a, b = replace(order("A", 2, 150, due=9), together="x"), replace(order("B", 2, tardiness=50), together="x")
    assert evaluate(Instance(ONE_MACHINE, (a, b))).tnr == 50
    assert evaluate(Instance(ONE_MACHINE, (a, b)), ["A"]).sequence == []
    assert evaluate(Instance(ONE_MACHINE, (a, replace(b, deadline=180)))).sequence == []
    assert evaluate(Instance(ONE_MACHINE, (replace(a, required=True), replace(b, deadline=180)))).missed == ["A", "B"]


def test_a_promise_is_the_only_date_and_its_cost_is_never_negative():
    # It ends at hour 10. Promised for hour 4, 2 hours after its wish: 2 * 3 for the quote, and 6 * 5 for being late.
    wished = order("A", 10, tardiness=5, quote=3, due=2, due_max=20)
    plans = [evaluate(Instance(ONE_MACHINE, (replace(wished, promised=hour * 60),))) for hour in (4, 1)]
    assert [(plan.bookings[0].due, plan.tnr) for plan in plans] == [(240, 64), (60, 55)]
    assert plans[0].instance.orders[0].required


def test_an_order_is_named_once_or_once_for_each_piece():
    instance = Instance(ONE_MACHINE, (replace(order("A", 1), quantity=3), order("B", 1)))
    assert evaluate(instance, ["B", "A"]).piece_sequence == list("BAAA")
    assert evaluate(instance, list("ABAA")).sequence == ["A", "B"]
    with pytest.raises(InputError, match="'A' 2 times, but its quantity is 3"):
        evaluate(instance, list("ABA"))
