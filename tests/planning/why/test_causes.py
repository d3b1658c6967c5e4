"""The main cause of a late order, on plans that can be worked out by hand. The plant works 8 h a day."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from precast_cli import Changeover, Closure, Instance, Kind, Plant, Resource, Stage, evaluate, replan
from precast_cli.outputs.causes import late_causes
from tests.builders import order

STAGES = (Stage("mould", Kind.INTERRUPTIBLE), Stage("cast", Kind.UNINTERRUPTIBLE), Stage("cure", Kind.CURING))
PLANT = Plant(STAGES, format=2, start=datetime(2027, 3, 1, 7))
WASHED = (STAGES[0], replace(STAGES[1], changeover=Changeover("order", 180, set_for=("X",))), STAGES[2])


def made(name, hours, due=1000, **more):
    return replace(order(name, hours, profit=9999, due=due), **more)


@pytest.mark.parametrize(
    ("orders", "plant", "cause"),
    [
        ([made("B", (20, 1, 0), 8)], {}, "Its own work takes too long"),
        ([made("B", (2, 1, 0), 5, quantity=3)], {}, "Its own work takes too long"),
        # An hour behind A is not why 20 h of work miss hour 8.
        ([made("A", (1, 0, 0)), made("B", (20, 1, 0), 8)], {}, "Its own work takes too long"),
        # But it is why 6 h of work miss hour 6.
        ([made("A", (1, 0, 0)), made("B", (5, 1, 0), 6)], {}, "Queue at mould"),
        (
            [made("A", (0, 1, 4)), made("B", (1, 1, 0), 2)],
            {"resources": (Resource("racks", 1, 1, 2),)},
            "Waits for racks",
        ),
        # An hour's wait costs B a night. But a missed window of a night is not why it is three days late.
        ([made("A", (1, 0, 0)), made("B", (8, 0, 0), 8)], {}, "Queue at mould"),
        ([made("B", (22, 3, 0), 5)], {}, "Its own work takes too long"),
        ([made("B", (5, 0, 0), 6, release=120)], {}, "Released too late"),
        ([made("B", (1, 1, 0), 8, release=48 * 60)], {}, "Released too late"),
        (
            [made("A", (1, 0, 0), release=48 * 60), made("B", (1, 1, 0), 8)],
            {},
            "Behind an order that is released later",
        ),
        ([made("A", (0, 0, 0)), made("B", (6, 3, 0), 24)], {}, "cast missed the day's window"),
        ([made("A", (4, 0, 0)), made("B", (1, 1, 0), 6)], {"closed": (Closure(60, 120, "mould"),)}, "A closure"),
        ([made("B", (1, 1, 0), 4)], {"holidays": frozenset([date(2027, 3, 1), date(2027, 3, 2)])}, "A holiday"),
        ([made("B", (1, 1, 0), 3)], {"stages": WASHED}, "Changeovers at cast"),
        ([made("B", (1, 1, 0), 24)], {"lead": 48 * 60}, "Its lead time"),
        ([made("B", (1, 1, 0), -5)], {}, "Overdue when the plan starts"),
    ],
)
def test_the_main_cause(orders, plant, cause):
    assert late_causes(evaluate(Instance(replace(PLANT, **plant), tuple(orders)))) == {"B": cause}


def test_a_queue_of_long_cured_pieces_holds_those_behind_them():
    plant = replace(PLANT, stages=(STAGES[2], STAGES[0]))
    book = Instance(plant, (made("A", (6, 1)), made("B", (1, 1), 4)))
    assert late_causes(evaluate(book)) == {"B": "Behind other orders"}


def test_an_order_that_misses_only_its_make_by_has_a_cause():
    book = Instance(PLANT, (made("A", (4, 0, 0)), made("B", (1, 1, 0))))
    today = replace(book, orders=(book.orders[0], replace(book.orders[1], make_by=4 * 60)))
    assert late_causes(evaluate(book)) == {}
    assert late_causes(replan(today, evaluate(book), now=1, keep_sequence=True)) == {"B": "Queue at mould"}


def test_a_closure_is_not_the_cause_if_the_order_would_be_as_late_without_it():
    # The mixer is closed until hour 5, so A is cast until 6. But B is not moulded before hour 5.5 anyway.
    book = Instance(
        replace(PLANT, closed=(Closure(0, 300, "cast"),)), (made("A", (1, 1, 0)), made("B", (4.5, 1, 0), 3))
    )
    assert late_causes(evaluate(book)) == {"B": "Its own work takes too long"}


def test_a_replanning_does_not_say_what_held_an_order_that_is_made():
    book = Instance(PLANT, (made("A", (4, 0, 0)), made("B", (1, 1, 0), 5)))
    assert late_causes(replan(book, evaluate(book), now=7, keep_sequence=True)) == {"B": "Made before the replanning"}
