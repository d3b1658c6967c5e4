"""A column of dates is read as a whole."""

import pytest

from precast_cli import InputError
from tests.files.books import CLEAN, TYPED, as_xlsx, with_cell, with_column


@pytest.mark.parametrize("text", ["46449", "46449.5", "45000", "4.3", "04.03", "3.25", "4,3", "0403"])
def test_what_could_be_a_date_is_never_hours_among_dates(read, text):
    with pytest.raises(InputError, match=f"row 2, column due_min: '{text}' could be .* write '{text} h'"):
        read(with_cell("due_min", text))


@pytest.mark.parametrize("text", ["4/3", "4.3.", "4 Mar", "3月4日"])
def test_a_date_needs_its_year(read, text):
    with pytest.raises(InputError, match="row 2, column due_min"):
        read(with_cell("due_min", text))


def test_number_cells_are_doubted_like_text(read):
    with pytest.raises(InputError, match=r"(?s)'4.1' could be a day and a month.*Excel's number for 2027-03-05"):
        read(as_xlsx(with_cell("due_min", 4.1, with_cell("deadline", 46451, TYPED, row=2))))


def test_a_whole_column_of_day_numbers_is_refused_even_if_overdue(read):
    with pytest.raises(InputError, match="Excel's number for 2027-02-22"):
        read(with_column("due_min", "due_min", lambda _: "46440"))


def test_five_years_in_hours_are_no_date(read):
    assert read(with_column("deadline", "deadline", lambda _: "43800"))[0].deadline == 43800 * 60


def test_other_numbers_among_dates_stay_hours(read, caplog):
    assert read(with_cell("due_min", "4.3 h"))[0].due_min == 258 and not caplog.text
    assert read(with_cell("due_min", "36.5"))[0].due_min == 2190
    assert "row 2 (36.5): among the dates of due_min, read as hours from hour 0" in caplog.text


def test_a_column_of_hours_is_hours(read, caplog):
    hours = iter(["4.3", "24", "12.5", "30", "8"])
    assert read(with_column("due_min", "due_min", lambda _: next(hours)))[0].due_min == 258 and not caplog.text


@pytest.mark.parametrize("time", [" 00:00", "T00:00:00.000", " 12:00:00 AM"])
def test_dates_that_are_all_at_midnight_have_no_time(read, clean, time, caplog):
    assert read(with_column("deadline", "deadline", lambda day: day + time)) == clean
    assert read(as_xlsx(TYPED, {"due_min": 22, "due_max": "d/m/yy h:mm:ss"})) == clean
    assert caplog.text.count("every time of day is 00:00") == 2


def test_midnight_is_midnight_beside_other_times_or_as_24_00(read, caplog):
    assert read(with_cell("deadline", "2027-03-04 24:00"))[0].deadline == (4 * 24 - 7) * 60 and not caplog.text
    book = with_cell("due_min", "2027-03-02 09:00", with_column("deadline", "deadline", lambda _: "2027-03-12 00:00"))
    assert read(book)[0].deadline == (11 * 24 - 7) * 60
    assert "in deadline, every time is 00:00" in caplog.text


@pytest.mark.parametrize(("start", "notes"), [("22:00", 1), ("16:00", 0)])
def test_a_night_shift_says_once_what_a_date_means(read, start, notes, caplog):
    assert read(CLEAN, f"start: 2027-03-01 {start}")[0].due_min == (24 + 8) * 60
    assert caplog.text.count("2027-03-02 is 2027-03-03 06:00") == len(caplog.records) == notes


def test_moments_may_be_past(read, caplog):
    book = with_cell("due_min", "2027-02-26", with_cell("due_max", "2027-03-01 07:00"))
    first, second, *_ = read(with_cell("due_min", "-1:30", book, row=2))
    assert (first.due_min, first.due_max, second.due_min) == ((8 - 72) * 60, 0, -90)
    assert "due before the plan starts, and so late from that date: A, B." in caplog.text
