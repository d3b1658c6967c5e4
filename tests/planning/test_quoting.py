"""Quotes, and the prices of rejected orders, against brute force."""

from dataclasses import replace
from fractions import Fraction

import pytest

from precast_cli import InputError, Instance, evaluate, quote, read_instance, replan
from tests.builders import ONE_MACHINE, ROOT, best_outcome, order, shuffled
from tests.real_plants import random_real_instance, with_lines

RELEASED = ROOT / "tests/data/released"


def enquiry_day(seed):
    """A book whose first order is new, and a plan of the others."""
    book = random_real_instance(seed, pieces=6)
    book = replace(book, orders=(replace(book.orders[0], together=""), *book.orders[1:]))
    book = with_lines(book, seed // 4, 2) if seed % 4 == 0 else book
    return book, evaluate(book, [entry for entry in shuffled(book, seed) if entry not in (0, (0, 0), (0, 1))][:])


def changed(book, **changes):
    return replace(book, orders=(replace(book.orders[0], **changes), *book.orders[1:]))


@pytest.mark.slow
def test_the_lowest_profit_is_where_brute_force_begins_to_accept():
    outcomes = set()
    for seed in range(60):
        book, earlier = enquiry_day(seed)
        (answer,) = quote(book, earlier, orders="O0", now=1, time_limit=600)

        def best(profit, book=book, earlier=earlier):
            return best_outcome(replan(changed(book, profit=profit), earlier, now=1, keep_sequence=True).instance)

        without, cent = best(Fraction(0)), Fraction(1, 100)
        if answer.lowest_profit is None:
            assert best(Fraction(10**7)) == without, seed
        else:
            lowest = Fraction(round(answer.lowest_profit * 600), 600)
            assert best(lowest) == without and best(lowest + cent)[2] == without[2] + cent and answer.proved, seed
        outcomes.add((answer.lowest_profit and 1, bool(answer.delays)))
    assert outcomes >= {(None, False), (0, False), (1, False), (1, True)}


@pytest.mark.slow
def test_the_earliest_date_is_that_of_brute_force():
    for seed in range(40):
        book, earlier = enquiry_day(seed)
        (answer,) = quote(book, earlier, orders=["O0"], now=1, time_limit=600)
        nothing = {"profit": Fraction(0), "quote_cost": Fraction(0), "line_costs": {}}
        free = replace(book, orders=tuple(replace(each, tardiness_cost=Fraction(0), **nothing) for each in book.orders))
        urgent = changed(free, tardiness_cost=Fraction(1), due_min=0, due_max=0, deadline=None, required=True)
        *_, value = best_outcome(replan(urgent, earlier, now=1, keep_sequence=True).instance)
        assert answer.earliest == pytest.approx(float(-value)), seed


def test_a_contract_is_one_enquiry_and_each_enquiry_stands_alone():
    held = order("A", 10, due=10)
    parts = (replace(order(name, 5, profit=100, tardiness=1, due=15), together="x") for name in "BC")
    book = Instance(ONE_MACHINE, (held, *parts, order("D", 4, due=12, tardiness=3)))
    earlier = evaluate(book, ["A"])
    assert [(each.orders, each.earliest, each.lowest_profit) for each in quote(book, earlier)] == [
        (("B", "C"), 20, 5),
        (("D",), 14, 6),
    ]
    assert quote(book, earlier, orders="D", break_promises=True)[0].earliest == 4
    agreed = replace(book, orders=(*book.orders[:3], replace(book.orders[3], promised=14 * 60)))
    assert [(each.orders, each.earliest, each.completion) for each in quote(agreed, earlier)] == [(("B", "C"), 24, 24)]
    with pytest.raises(InputError, match="'A' is started already"):
        quote(book, earlier, orders="A", now=1)
    with pytest.raises(InputError, match="Say which orders"):
        quote(book)


def test_the_released_example_needs_276_more_for_r951(precast):
    files = RELEASED / "orders.csv", "--plant", RELEASED / "plant.yaml"
    assert (
        "Pays from a profit of 1,876.00, which is 276.00 more." in precast("solve", *files, "--time-limit", 60).stdout
    )
    (answer,) = quote(read_instance(files[0], files[2]), orders="R951", time_limit=2)
    assert answer.lowest_profit == pytest.approx(1876, abs=300)
