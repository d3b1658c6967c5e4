"""Reading a progress file: its size, its names, its empty cells and its other columns."""

import csv
from pathlib import Path

import pandas as pd
import pytest

from precast_cli import InputError, read_instance, replan
from precast_cli.files.options import DETECT
from precast_cli.files.progress import read_progress
from precast_cli.files.tables.grid import A_ROW_A_PIECE
from precast_cli.model.limits import MAX_PIECES
from tests.builders import ROOT

PLANT = {"format": 2, "stages": [{"name": "work", "kind": "interruptible"}]}
BOOK = {"order": ["A", "B"], "work": 1, "profit": 10, "tardiness_cost": 0, "due_min": 5}


def as_file(save):
    def write(frame, path):
        getattr(frame, save)(path, index=False)
        return path

    return write


@pytest.mark.slow
@pytest.mark.parametrize("given_as", [lambda frame, _: frame, as_file("to_csv"), as_file("to_excel")])
def test_the_largest_plan_can_be_reported_on(given_as, tmp_path):
    instance = read_instance(pd.DataFrame(BOOK), PLANT)
    rows = pd.DataFrame({"order": ["A"] * (MAX_PIECES - 1) + ["B"], "pieces": 1, "done": None})
    rows.loc[MAX_PIECES - 1, "done"] = "all"
    plan = replan(instance, now=3, progress=given_as(rows, tmp_path / "progress.xlsx"), keep_sequence=True)
    assert [(booking.order.name, booking.completion) for booking in plan.bookings] == [("B", 180)]


def test_a_longer_one_is_refused():
    rows = pd.DataFrame({"order": ["A"] * (A_ROW_A_PIECE.rows + 1), "done": None})
    with pytest.raises(InputError, match="limit of 20,000 pieces"):
        replan(read_instance(pd.DataFrame(BOOK), PLANT), now=3, progress=rows)


SAVED = ROOT / "tests/data/libreoffice/progress"
WALLS = pd.DataFrame(
    {"order": ["WALL", "007"], "quantity": 2, "work": 1, "profit": 10, "tardiness_cost": 0, "due_min": 5}
)
DATED = PLANT | {"start": "2027-03-01 07:00"}


def rows_of(text, write, book=WALLS, plant=DATED, gone=()):
    rows, _ = read_progress(write("floor.csv", text), read_instance(book, plant), 600, DETECT, set(gone))
    return [row[1:] for row in rows]


def test_our_file_is_read_after_libreoffice_has_saved_it(precast, caplog):
    """`filled.csv` is the plan's own file, with `done` and `since` filled in. LibreOffice 7.4 saved it in six ways."""
    precast("evaluate", SAVED / "orders.csv", "--plant", SAVED / "plant.yaml", "--out", "plan")
    ours, filled = (
        [row[:1] + row[5:] for row in csv.reader(path.read_text("utf-8-sig").splitlines())]
        for path in (Path("plan/progress.csv"), SAVED / "filled.csv")
    )
    assert ours == filled
    book = read_instance(SAVED / "orders.csv", SAVED / "plant.yaml")
    expected, *saved = (
        [row[1:] for row in read_progress(path, book, 10**5, DETECT, set())[0]]
        for path in (SAVED / "filled.csv", *SAVED.glob("saved-*"))
    )
    assert sorted((row[0], book.plant.lines[row[-1]].name) for row in expected) == sorted(
        (order.name, order.line) for order in book.orders
    )
    assert saved == [expected] * 6 and "WARNING" not in caplog.text


@pytest.mark.parametrize("name", ["7", "7.0", "'007", "0 07", "7E+00"])
def test_a_name_is_matched_as_a_spreadsheet_saves_it(name, write):
    assert [row[0] for row in rows_of(f"order,done\n{name},all\nwall,all\n", write)] == ["007", "WALL"]


def test_a_name_that_could_be_two_is_refused(write):
    with pytest.raises(InputError, match="'7' could be '007' or '07'"):
        rows_of("order,done\n7,all\n", write, gone=["07"])


def test_a_row_that_was_copied_and_changed_goes_by_its_order(write):
    assert rows_of("order,done,exact_order\nWALL,all,[007]\n", write)[0][0] == "WALL"
    with pytest.raises(InputError, match="'8' is not in the order book"):
        rows_of("order,done,exact_order\n8,all,[007]\n", write)


@pytest.mark.parametrize("blank", ["n/a", "N.A.", "-", "--", "—", "NULL", "(null)", "None", "nan", "NaT", "无"])
def test_the_spellings_of_an_empty_cell(blank, write):
    others = f"007,{blank},{blank.replace('None', '')},{blank},{blank},{blank}\n"
    text = f"order,pieces,done,since,hours_left,line\nWALL,{blank},all,{blank},{blank},{blank}\n{others}"
    assert rows_of(text, write) == [("WALL", 2, 1, None, None, None)]


def test_an_error_of_the_spreadsheet_is_not_an_empty_cell(write):
    with pytest.raises(InputError, match="spreadsheet's error"):
        rows_of("order,done,since\nWALL,all,#N/A\n", write)


@pytest.mark.parametrize("name", ["Block C (2)", "Total Station", "Summe Nord", "Hall [2 walls]"])
def test_a_row_that_names_an_order_is_no_subtotal(name, write, caplog):
    text = f"order,pieces,done\nWALL,1,all\nWALL,1,all\nWALL Total,2,all\n{name},2,all\nTotal,4,\n"
    rows = rows_of(text, write, WALLS.assign(order=["WALL", name]))
    assert [row[:2] for row in rows] == [("WALL", 1), ("WALL", 1), (name, 2)]
    assert "row 4, row 6: skipped as a totals row" in caplog.text


@pytest.mark.parametrize(
    ("header", "cell", "nearest"),
    [
        ("Casting Date", "2027-03-01 09:00", "since"),
        ("Betoniert", "01.03.2027 09:00", "since"),
        ("sinse", "", "since"),
        ("Remaining", "2", "hours_left"),
        ("hours lfet", "2", "hours_left"),
        ("Hall", "north", "line"),
        ("Status", "late", "done"),
    ],
)
def test_a_column_that_is_not_read_is_named_with_the_nearest(header, cell, nearest, write, caplog):
    assert rows_of(f"order,done,{header}\nWALL,all,{cell}\n", write) == [("WALL", 2, 1, None, None, None)]
    assert f"the column '{header}' is not read. The nearest that would be is '{nearest}'" in caplog.text


@pytest.mark.parametrize("header", ["peices", "Qty", "piece"])
def test_a_column_that_may_be_the_count_is_an_error(header, write):
    with pytest.raises(InputError, match=f"there is '{header}', but no 'pieces'"):
        rows_of(f"order,done,{header}\nWALL,all,1\n", write)
