"""`why`: the sentences, the links, and the figures of what would help."""

import logging
from dataclasses import replace
from itertools import pairwise

import pandas as pd
import pytest

from precast_cli import Closure, InputError, Instance, Line, Resource, evaluate, read_instance, replan, why
from tests.planning.mornings import BOOK, MIXER, PLANT, first_plan, stored
from tests.planning.why.test_causes import PLANT as SHIFTS
from tests.planning.why.test_causes import made
from tests.planning.why.test_chains import random_plans


def links(answer):
    return [(link.start / 60, link.end / 60, link.kind, link.order) for link in answer.chain]


def remedy(answer, words):
    (found,) = (each for each in answer.remedies if words in each.what)
    return found


def test_the_chain_of_the_second_wall():
    """The plan W, S, W of the model's page. Hour 0 is Thursday 07:00, and the second wall waits for the only mould."""
    plan = first_plan()
    (answer,) = why(plan.instance, plan, "W")
    assert links(answer) == [
        (0, 2, "resource", "W"),
        (2, 4, "resource", "W"),
        (4, 6, "resource", "W"),
        (6, 18, "resource", "W"),
        (18, 24, "off_hours", "W"),
        (24, 25, "resource", "W"),
        (25, 27, "work", "W"),
        (27, 29, "work", "W"),
        (29, 31, "work", "W"),
        (31, 43, "work", "W"),
        (43, 96, "off_hours", "W"),
        (96, 97, "work", "W"),
        (97, 98, "work", "W"),
    ]
    assert answer.chain[3].what == "A unit of wall moulds is held by W, piece 1 of 2, which is at cure"
    assert (answer.status, answer.cause) == ("later_than_wished", "Waits for wall moulds")
    assert "25 h to waiting for wall moulds (held by its own pieces)" in answer.summary[1]


def test_a_breakdown_in_a_replanned_plan(tmp_path):
    book = read_instance(BOOK, PLANT | MIXER)
    plan = replan(book, first_plan(), now="2027-03-04 12:00", keep_sequence=True)
    (answer,) = why(book, stored(plan, tmp_path))
    assert (answer.order, answer.status, answer.cause) == ("S", "late", "A closure")
    assert links(answer)[:2] == [(5, 9, "closure", "W"), (9, 11, "station", "W")]
    assert answer.summary[0] == (
        "It is ready Mon 2027-03-08 10:00, 2.9 days (3 h of working time) after its date, Fri 2027-03-05 13:00."
    )
    # The casting that the breakdown spoilt is done again from 12:00, so the slab can be cast that day.
    found = remedy(answer, "Do without the closure from Thu 2027-03-04 12:00")
    assert found.helps and found.completion < answer.due and found.gain == 345


def test_a_closure_is_named_by_its_own_start():
    """The mixer is shut from 07:00, and the first wall reaches it only at 11:00."""
    closed = {"closed": [{"from": "2027-03-04 07:00", "to": "2027-03-04 16:00", "stage": "cast"}]}
    book = read_instance(BOOK, PLANT | closed)
    (answer,) = why(book, evaluate(book, ["W", "S", "W"]), "S")
    assert next(link.start for link in answer.chain if link.kind == "closure") == 4 * 60
    assert "a closure (from Thu 2027-03-04 07:00)" in answer.summary[1]
    assert remedy(answer, "the closure from Thu 2027-03-04 07:00").helps


def test_each_figure_is_that_of_the_plan_with_that_change():
    orders = made("A", (4, 1, 0), 8), made("B", (3, 1, 0), 4, quantity=1), made("C", (0, 0, 1))
    book = Instance(SHIFTS, orders)
    (answer,) = why(book, evaluate(book))
    assert (answer.order, answer.completion) == ("B", 8 * 60)
    # A second bench starts B at once, but A is still cast first, until hour 5.
    assert remedy(answer, "One more station at mould")[1:] == (6 * 60, 2, (), True)
    # First, B is done at hour 4, and A at hour 8, which is just in time.
    assert remedy(answer, "Make it before A")[1:] == (4 * 60, 4, (), True)
    assert answer.advice[0] == "Make it before A: ready Mon 2027-03-01 11:00, which is in time. The TNR rises by 4.00."
    assert answer.advice[-1] == "Tried, and no help: an hour more a day."


def test_a_move_names_who_pays_for_it():
    book = Instance(SHIFTS, (made("A", (4, 1, 0), 5), made("B", (3, 1, 0), 4)))
    (answer,) = why(book, evaluate(book))
    assert remedy(answer, "Make it before A")[1:] == (4 * 60, 1, ("A",), True)
    assert any(each.endswith("The TNR rises by 1.00, and A becomes late.") for each in answer.advice)


def test_another_line_and_an_earlier_release_are_tried():
    plant = replace(SHIFTS, lines=(Line("north", SHIFTS), Line("south", SHIFTS)))
    book = Instance(
        plant, (made("A", (4, 1, 0), 5), made("B", (3, 1, 0), 4), made("C", (1, 0, 0), 26, release=48 * 60))
    )
    late = {each.order: each for each in why(book, evaluate(book))}
    assert remedy(late["B"], "Make it on south after the rest")[1:3] == (4 * 60, 4)
    assert remedy(late["C"], "Release it at once").completion == 8 * 60


@pytest.mark.slow
def test_a_rejected_order_is_tried_with_what_it_lacks():
    plant = replace(SHIFTS, resources=(Resource("moulds", 1, 0, 2),))
    book = Instance(plant, (made("A", (1, 1, 20), 30, deadline=30 * 60), made("B", (1, 1, 20), 30, deadline=30 * 60)))
    (answer,) = why(book, evaluate(book))
    assert (answer.order, answer.status, answer.chain) == ("B", "rejected", ())
    assert answer.summary == (evaluate(book).to_frame()["reason"][1],)
    assert remedy(answer, "One more unit of moulds")[1:] == (24 * 60, 9999, (), True)
    assert not remedy(answer, "An hour more").helps


def test_orders_that_are_on_time_new_gone_or_unknown(caplog):
    plan = first_plan()
    today = read_instance(pd.concat([BOOK, BOOK[1:].assign(order="X")]), PLANT)
    on_time, new = why(today, plan, ["s", "X", "S"])
    assert (on_time.status, on_time.cause, on_time.remedies, new.status) == ("on_time", None, (), "not_in_plan")
    assert links(on_time)[-1] == (26, 28, "work", "S") and why(today, plan) == [] and not caplog.text
    with pytest.raises(InputError, match="'S' is in the plan, but no longer in the order book"):
        why(read_instance(BOOK[:1], PLANT), plan, "S")
    with pytest.raises(InputError, match=r"'X1' is not in the order book\. Did you mean 'X'"):
        why(today, plan, "X1")


def test_a_changed_plant_is_explained_as_it_is_today(caplog):
    plan = first_plan()
    broken = replace(plan.instance, plant=replace(plan.instance.plant, closed=(Closure(0, 240),)))
    (answer,) = why(broken, plan, "S")
    assert answer.completion > plan.bookings[1].completion and answer.chain[0].kind == "closure"
    (record,) = (each for each in caplog.records if each.levelno >= logging.WARNING)
    assert "has changed since the earlier plan was made" in record.message and "other dates for W, S" in record.message


def test_an_order_that_was_complete_before_the_replanning():
    plan = first_plan()
    (answer,) = why(plan.instance, replan(plan.instance, plan, now=50, keep_sequence=True), "S")
    assert answer.chain == () and "was complete when the plan was made" in answer.summary[1]


@pytest.mark.slow
def test_a_stored_plan_is_explained_with_its_own_times(tmp_path, caplog):
    statuses = set()
    for seed in range(25):
        for book, plan in (pair for pair in random_plans(seed) if pair[1].bookings):
            answers = why(book, stored(plan, tmp_path), plan.sequence[:3])
            for answer, booking in zip(answers, plan.bookings, strict=False):
                assert (answer.completion, answer.due) == (booking.completion, booking.due), seed
                moments = [plan.instance.now, *(link.end for link in answer.chain)]
                assert [link[:2] for link in answer.chain] == list(pairwise(moments))
                assert moments[-1] == max(plan.instance.now, booking.completion)
                assert all(link.order == answer.order for link in answer.chain if link.kind in ("work", "lead"))
                assert all(link.order != answer.order for link in answer.chain if link.kind in ("station", "ahead"))
                statuses.add(answer.status)
    assert statuses >= {"late", "on_time", "later_than_wished"} and "has changed since" not in caplog.text
