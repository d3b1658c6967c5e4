"""What changes in an order book between two days: names, quantities and wishes."""

import logging

import pandas as pd
import pytest

from precast_cli import InputError, evaluate, quote, read_instance, replan
from tests.planning.mornings import stored, times

PLANT = {"format": 2, "start": "2027-03-01 07:00", "hours": {"mon-fri": "07:00-15:00"}, "overtime_hours": 0}
HOURS = {"mould": 2, "embed": 2, "cast": 2, "cure": 12, "demould": 1, "finish": 1}
OPEN = {"quantity_means": "open"}


def book(*names, plant=None, **columns):
    usual = {"order": names, **HOURS, "profit": 1000, "tardiness_cost": 1, "due_min": "2027-03-12"}
    return read_instance(pd.DataFrame(usual | columns), PLANT | (plant or {}))


def kept(today, earlier, now, **terms):
    return replan(today, earlier, now=now, keep_sequence=True, **terms)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("007", "7"),
        ("7", "007"),
        ("4.10", "4.1"),
        ("12", "12.0"),
        ("4,10", "4,1"),
        ("1E5", "1.00E+05"),
        ("1000", "1,000"),
        ("Wall A", "WALL\xa0 a"),
        ("W 1", "w1"),
        ("０７", "7"),
    ],
)
def test_a_renamed_order_is_not_made_again(old, new, caplog, tmp_path):
    earlier = evaluate(book(old, "SLAB"))
    for now in (0, 5, 100):
        plan = kept(book(new, "SLAB"), stored(earlier, tmp_path), now)
        assert [each[1:] for each in times(plan)] == [each[1:] for each in times(earlier)] and not plan.changes
    assert caplog.text.count("WARNING") == caplog.text.count(f"Order '{old}' of") == 3


def test_a_renamed_order_is_no_enquiry_and_is_reported_on_by_either_name():
    earlier, today = evaluate(book("007")), book("7")
    assert quote(today, earlier, now=5) == []
    for name in ("007", "7"):
        plan = kept(today, earlier, 5, progress=pd.DataFrame({"order": [name], "done": "all"}))
        assert plan.bookings[0].completion == 300


@pytest.mark.parametrize(
    ("before", "after", "alike"),
    [
        (["007"], ["7", "07"], "'07', '7'"),
        (["007", "07"], ["7"], "'7'"),
        (["3-4"], ["04-Mar"], "'04-Mar'"),
        (["12345678901234567890"], ["12345678901234567891"], "'12345678901234567891'"),
    ],
)
def test_an_order_that_leaves_unfinished_is_named_with_those_like_it(before, after, alike, caplog):
    plan = kept(book(*after), evaluate(book(*before)), 5)
    assert {change.kind for change in plan.changes} == {"cancelled"}
    assert f"Order '{before[0]}' has left the book unfinished" in caplog.text and f"like it: {alike}." in caplog.text


def test_other_orders_leave_the_book(caplog):
    earlier = evaluate(book("WALL-17", "B", "C"))
    other = book("WALL-17a", "Z", due_min="2027-03-19", mould=1)
    assert kept(other, earlier, 0) and kept(other, earlier, 100) and "has left" not in caplog.text
    kept(other, earlier, 3)
    assert caplog.text.count("has left the book unfinished") == 2 and caplog.text.count("like it: 'WALL-17a'.") == 1
    kept(book("17-Mar"), earlier, 100)
    assert "'WALL-17' has left the book, and counts as delivered. The book has a new order that looks" in caplog.text


def test_an_order_that_was_rejected_keeps_its_own_name():
    plan = kept(book("7"), evaluate(book("007", "7"), ["007"]), 5)
    assert plan.changes[0][:2] == ("007", "cancelled") and not plan.bookings


# Of twelve walls at hour 56, six are finished, four are curing and two are not yet cast. At hour 5, three are begun.
@pytest.mark.parametrize(
    ("now", "quantity", "first", "last"),
    [(56, 8, 5, 12), (56, 6, 7, 12), (56, 3, 10, 12), (56, 1, 12, 12), (5, 8, 1, 8), (5, 2, 2, 3), (26, 6, 2, 7)],
)
def test_open_quantities(now, quantity, first, last, caplog):
    earlier = evaluate(book("WALL", quantity=12))
    plan = kept(book("WALL", quantity=quantity, plant=OPEN), earlier, now)
    assert [spans[:3] for *_, spans in times(plan)] == [spans[:3] for *_, spans in times(earlier)[first - 1 : last]]
    assert ("WARNING" in caplog.text) == ((now, quantity) not in ((56, 8), (56, 6)))


def test_open_quantities_fall_from_the_earlier_plans(tmp_path, caplog):
    caplog.set_level(logging.INFO, "precast")
    first = plan = evaluate(book("WALL", quantity=12))
    for now, quantity in ((32, 10), (56, 7), (57, 7), (80, 2)):
        plan = kept(book("WALL", quantity=quantity, plant=OPEN), stored(plan, tmp_path), now)
        assert times(plan) == times(first)[-quantity:] and not plan.changes
    assert "fell from 10 to 7. Shipped: 3. Of the 7, made: 1; still to be made: 6" in caplog.text


def test_with_open_quantities_a_report_counts_only_what_is_not_shipped(caplog):
    def report(pieces):
        return pd.DataFrame({"order": ["WALL"], "pieces": pieces, "done": "all"})

    plan = kept(book("WALL", quantity=12, plant=OPEN), evaluate(book("WALL", quantity=12)), 56, progress=report(5))
    plan = kept(book("WALL", quantity=8, plant=OPEN), plan, 57, progress=report(1))
    assert [piece.stage_ends[-1] <= 57 * 60 for piece in plan.pieces] == [True] + [False] * 7 and not caplog.text


def test_a_fall_of_an_ordered_quantity_is_pointed_out_once_the_order_is_started(caplog):
    earlier = evaluate(book("WALL", quantity=12))
    assert len(kept(book("WALL", quantity=8), earlier, 0).pieces) == 8 and not caplog.text
    assert times(kept(book("WALL", quantity=9), earlier, 32)) == times(earlier)[:9]
    assert "made: 2; still to be made: 7, of which 6 begun" in caplog.text and "quantity_means: open" in caplog.text
    with pytest.raises(InputError, match="quantity_means: open"):
        kept(book("WALL", quantity=2), earlier, 32)


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ({"due_min": "2027-03-10", "due_max": "2027-03-12"}, "its due_min changed"),
        ({"due_min": "2027-03-19"}, "its due_min changed"),
        ({"due_max": "2027-03-19"}, "its due_max changed"),
        ({"deadline": "2027-03-19"}, "its deadline changed"),
        ({"due_min": "2027-03-08", "deadline": "2027-03-09"}, "which is after its deadline, 2027-03-09 15:00"),
        ({"due_min": "2027-03-19", "promised": "2027-03-12"}, "its due_min changed"),
    ],
)
def test_a_promise_stands_when_the_wish_moves(columns, named, tmp_path, caplog):
    earlier = evaluate(book("WALL"))
    plan = kept(book("WALL", **columns), stored(earlier, tmp_path), 1)
    assert plan.bookings[0].due == earlier.bookings[0].due and named in caplog.text and "'promised'" in caplog.text


def test_a_wish_that_has_not_moved_or_binds_nobody_gets_no_warning(caplog):
    earlier = evaluate(book("WALL"))
    for plant in ({"hours": {"mon-fri": "07:00-16:00"}}, {"holidays": "2027-03-12"}, {"start": "2027-02-26 09:00"}):
        kept(book("WALL", plant=plant), earlier, "2027-03-01 08:00")
    kept(book("WALL", due_min="2027-03-19", promised="2027-03-19"), earlier, 1)
    kept(book("WALL", due_min="2027-03-19"), earlier, 0, reopen=True)
    assert not caplog.text


def test_a_plan_of_format_1_notices_a_wish_that_has_left_its_promise_behind(tmp_path, caplog):
    plant = {"format": 1, "hours": None}
    kept(book("WALL", plant=plant, due_min="2027-03-10"), stored(evaluate(book("WALL", plant=plant)), tmp_path), 1)
    assert "its due_min or due_max changed" in caplog.text and "needs 'format: 2'" in caplog.text


def test_the_books_own_promise_after_the_deadline(caplog):
    book("WALL", deadline="2027-03-15", promised="2027-03-16")
    assert "promised for a date after the deadline: WALL" in caplog.text
