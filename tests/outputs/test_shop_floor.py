"""Stations, changeovers, extra hours, lead times and `make_by`, in every output."""

import csv
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from precast_cli import evaluate, read_instance
from precast_cli.model.plan import Change
from precast_cli.outputs.cells import Clock
from precast_cli.outputs.changes import change_sheet
from precast_cli.outputs.page.axis import Axis
from precast_cli.outputs.view import PlanView
from tests.browser import opened
from tests.builders import shuffled
from tests.real_plants import random_real_instance, with_lines, with_shop_floor
from tests.tables_plant import tables, tables_plant

FILES = "orders.csv", "--plant", "plant.yaml"
RIBBED = '=<b>"ribbed"'
PLANT = """
format: 2
start: 2027-03-01 07:00
hours: {mon-fri: 07:00-15:00}
lead_hours: 24
stages:
  - {name: mould, kind: interruptible}
  - {name: cure, kind: curing}
  - {name: finish, kind: interruptible, stations: 2}
resources: [{name: tables, count: 2, from: mould, to: cure, changeover: {by: shape, hours: 3, cost: 150}}]
"""
ORDERS = """order,quantity,mould,cure,finish,profit,tardiness_cost,due_min,shape,make_by,deadline
A,2,1,5,4,1000,2,2027-03-04,flat,,
B,2,1,5,4,1000,2,2027-03-04,"=<b>""ribbed""\",2027-03-05,
"""
# A's pieces take both tables, until Monday 13:00 and 14:00. The first B rebuilds table 1 from 13:00 until Tuesday
# 08:00, and has it until 14:00. The second waits for it, cures overnight, and leaves on Wednesday at 11:00.
SEQUENCE = "A,A,B,B:wait"


@pytest.fixture
def printed(precast, write):
    write("plant.yaml", PLANT)
    write("orders.csv", ORDERS)
    return precast("evaluate", *FILES, "--sequence", SEQUENCE, "--out", "plan").stdout


def rows_of(name):
    return list(csv.DictReader(Path("plan", name).read_text("utf-8-sig").splitlines()))


def test_the_terminal_adds_up_and_gives_a_sequence_that_can_be_typed_again(printed):
    assert "(TNR) 1,850.00" in printed and f"Pieces in sequence: {SEQUENCE}\n" in printed
    assert "2,000.00, less 0.00 for later dates and lateness, and 150.00 for 1 changeover, which takes 3 h." in printed
    assert f"tables 1  rebuild from flat to {RIBBED}" in printed
    assert "Leaves the line" in printed and "Wed 2027-03-03 11:00  Thu 2027-03-04 11:00" in printed


def test_the_csv_files_and_the_frame(printed):
    _, order = rows_of("plan.csv")
    keys = "finish_end", "completion", "make_by", "lead_hours", "changeover_hours", "changeover_cost"
    assert [order[key] for key in keys] == [
        "2027-03-03 11:00",
        "2027-03-04 11:00",
        "2027-03-05 15:00",
        "24",
        "3",
        "150.0",
    ]
    pieces = [[row[key] for key in ("finish_station", "tables_unit", "waits")] for row in rows_of("pieces.csv")]
    assert pieces == [["1", "1", "no"], ["2", "2", "no"], ["1", "1", "no"], ["2", "1", "yes"]]
    assert rows_of("pieces.csv")[2]["changeovers"] == f"tables 1: rebuild from flat to {RIBBED}"
    assert rows_of("progress.csv")[-1]["planned_finish"] == "2027-03-03 11:00"
    frame = evaluate(read_instance(*FILES[::2]), SEQUENCE.split(",")).to_frame()
    assert frame["net_revenue"].sum() - frame["changeover_cost"].sum() == 1850
    assert frame["make_by"].tolist() == [pd.NaT, pd.Timestamp("2027-03-05 15:00")]


def test_the_work_lists_say_where_and_what_to_rebuild(printed):
    book = openpyxl.load_workbook("plan/plan.xlsx")
    facts = dict(book["Summary"].iter_rows(max_col=2, values_only=True))
    assert [facts[key] for key in ("Changeovers", "Hours of changeovers", "Cost of changeovers")] == [1, 3, 150]
    task, start = f"rebuild from flat to {RIBBED}", datetime(2027, 3, 1, 13)
    assert list(book["Changeovers"].values)[1:] == [(start, "tables 1", task, "B, piece 1 of 2", 3, 150)]
    assert list(book["mould"].values)[3][3:] == (
        start,
        datetime(2027, 3, 2, 9),
        4,
        "tables 1",
        RIBBED,
        f"tables 1: {task}",
        3,
    )
    assert [row[3] for row in book["finish"].values] == ["Station", 1, 2, 1, 2]
    assert [row[3] for row in book["tables"].values] == ["Unit", 1, 2, 1, 1]
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.slow
def test_the_chart_has_a_row_for_each_station_and_marks_changeovers(printed, tmp_path):
    with opened(tmp_path / "plan/plan.html") as page:
        rows = ["mould", "cure", "finish 1", "finish 2", "tables 1", "tables 2", "Due", "In the yard"]
        assert page.locator(".names text").all_text_contents() == rows
        marks = page.locator(".strip .changeover")
        spans = marks.evaluate_all(
            "marks => marks.map(({dataset}) => [+dataset.stage, dataset.from / 60, dataset.to / 60])"
        )
        assert spans == [[0, 6, 25]] * 2 + [[4, 6, 25]] * 2  # The night cuts each in two.
        marks.first.hover()
        assert f"tables 1: rebuild from flat to {RIBBED}" in page.inner_text("#tip")
        assert "Leaves the line: Wed 2027-03-03 11:00\nAt the customer's: Thu 2027-03-04 11:00" in page.inner_text(
            "#tip"
        )
        assert "Wed 2027-03-03 11:00\nlast order leaves the line" in page.inner_text(".totals")
        assert RIBBED in page.inner_text("#changeovers") and page.locator("td b").count() == 0
        # 16 hours of work, on two stations that are open for 20.
        assert page.locator("#load tbody tr").nth(1).inner_text().endswith("40%")


def test_a_worked_saturday_is_drawn_as_wide_as_other_hours(write):
    extra = "open: [{from: 2027-03-13 08:00, to: 2027-03-13 12:00, stage: finish}]"
    axis = Axis(read_instance(write("orders.csv", ORDERS), write("plant.yaml", PLANT + extra)).plant, 0, 20_000)
    (_, *monday, _, _), (_, *saturday, _, _) = (axis.pieces(day * 1440 + 60, day * 1440 + 300)[0] for day in (0, 12))
    assert saturday[1] - saturday[0] == pytest.approx(monday[1] - monday[0])


def test_make_by_is_called_by_its_own_name(precast, printed, write):
    write("plant.yaml", PLANT + "closed: [{from: 2027-03-02 07:00, to: 2027-03-08 07:00}]")
    late = precast("replan", *FILES, "--from", "plan", "--now", 1, "--keep-sequence", code=1).stdout
    assert "Will miss the make_by date: B." in late and "Misses its make_by date, Fri 2027-03-05 15:00" in late
    result = precast("evaluate", *FILES, "--sequence", "B", code=1)
    assert "B would miss its make_by date: it leaves the line" in result.stderr
    assert "Misses its make_by date even when made first" in result.stdout and "deadline" not in late + result.stdout


def test_the_progress_file_names_the_units_and_is_read_again_without_a_warning(precast, printed):
    assert rows_of("progress.csv")[-1]["planned_units"] == "tables 1, finish 2"
    options = "--from", "plan", "--now", 1, "--keep-sequence", "--progress", "plan/progress.csv"
    assert "is not read" not in precast("replan", *FILES, *options).stderr


def test_a_quote_knows_an_orders_own_lead_time_and_its_make_by(precast, write):
    write("plant.yaml", PLANT.replace("lead_hours: 24", ""))
    write(
        "orders.csv",
        "order,mould,cure,finish,profit,tardiness_cost,due_min,shape,lead_hours,make_by\nX,1,1,1,9,1,99,,48,2",
    )
    said = precast("quote", *FILES, "--order", "X").stdout
    assert "lead time included: Wed 2027-03-03 10:00" in said and "meets its make_by date" in said


def test_a_deadline_is_missed_with_the_lead_time(precast, printed, write):
    write("orders.csv", ORDERS.replace("flat,,", "flat,,2027-03-02").replace("1000,2,2027-03-04,flat", "1000,2,1,flat"))
    said = " ".join(precast("evaluate", *FILES).stdout.split())
    assert "ready Wed 2027-03-03 10:00 with its lead time of 24 h, deadline Tue 2027-03-02 15:00" in said


def test_the_changeovers_listed_are_those_that_the_plan_pays_for():
    count = 0
    for seed in range(60):
        book = random_real_instance(seed, pieces=8)
        book = with_shop_floor(with_lines(book, seed) if seed % 3 == 0 else book, seed)
        view = PlanView(plan := evaluate(book, shuffled(book, seed)), {})
        assert sum(row[-1] for row in view.changeovers.rows) == plan.changeover_cost
        assert sum(row[-2] for row in view.changeovers.rows) == pytest.approx(plan.changeover_minutes / 60, abs=1e-4)
        for line in view.lines:
            for piece, use, start, end in line.changeovers:
                worked = line.plant.times[use.stage].worked_by
                assert plan.stage_starts(piece)[use.stage] <= start and worked(end) - worked(start) == use.minutes
                count += 1
            assert all(0 <= (line.loads(stage, [0, line.end])[0] or 0) <= 1 for stage in line.stations)
    assert count > 30


def test_a_change_speaks_of_the_customer_if_its_times_include_a_lead_time():
    def words(plant):
        return change_sheet([Change("A", "later", 60, 180)], Clock.of(tables(plant=plant))).rows[0][1]

    assert words(tables_plant()) == "Reaches the customer later"
    assert words(tables_plant(lead_hours=0)) == "Ready later"
