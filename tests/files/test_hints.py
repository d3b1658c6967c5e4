"""A hint for a missing column proposes only one whose cells could be meant."""

from datetime import date

import pytest

from precast_cli import InputError
from precast_cli.support.errors import nearest
from tests.files.books import BODY, CLEAN, HEADER, TYPED, as_xlsx, with_column


def beside(rows, header, value):
    return [[header, *rows[0]], *([value, *row] for row in rows[1:])]


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *(
            ("Order date", value)
            for value in ("2027-02-01", "1.2.2027", "1 Feb", 46419, 20270201, date(2027, 2, 1), "")
        ),
        ("Ordered", "02/01/2027 08:00"),
        ("OrderDt", date(2027, 2, 1)),
        ("Orders €", "€ 1600"),
        ("Order val", "1600 EUR"),
    ],
)
def test_the_orders_name_is_no_date_and_no_amount(read, header, value):
    book = as_xlsx(beside(with_column("order", "Sales order", rows=TYPED), header, value))
    with pytest.raises(InputError, match="Rename 'Sales order' to 'order'"):
        read(book)
    with pytest.raises(InputError, match=r"Is 'Sales order' meant|Add it, or correct"):
        read(book, "columns: {order: Order dat.}")


def test_with_no_column_that_fits_none_is_proposed(read):
    with pytest.raises(InputError, match=r'unused headers are Order date, Job\..*"YOUR HEADER"'):
        read(beside(with_column("order", "Job"), "Order date", "2027-02-01"))


@pytest.mark.parametrize(("header", "value"), [("Cast date", "2027-02-01"), ("Caster", "Line two")])
def test_hours_are_no_dates_and_no_words(read, header, value):
    with pytest.raises(InputError, match='"YOUR HEADER"'):
        read(beside(with_column("cast", "Pouring"), header, value))


def test_dates_are_proposed_for_a_due_date(read):
    with pytest.raises(InputError, match="Rename 'Due' to 'due_min'"):
        read(with_column("due_min", "Due"))


def test_a_required_date_is_no_misspelt_yes_or_no(read, clean, caplog):
    assert len(read(beside(CLEAN, "Required date", "2027-03-09"))) == len(clean)
    assert not caplog.text


@pytest.mark.parametrize("slip", ["Wall-4711", "wall 4711 ", "Wal 4711", "Walll 4711", "Wall 4711b"])
def test_the_nearest_of_many_names(slip):
    names = (f"{kind} {number}" for kind in ("Wall", "Slab") for number in range(3000, 5500))
    assert nearest(slip, names) == "Wall 4711"


def test_a_reader_stops_after_a_thousand_problems(read):
    with pytest.raises(InputError) as caught:
        read([HEADER, *([f"O{number}", "soon", *BODY[0][2:]] for number in range(1500))])
    assert len(caught.value.problems) == 1001 and "stopped after 1,000 problems" in caught.value.problems[-1]
