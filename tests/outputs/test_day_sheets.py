"""A sheet for each station and day."""

import random
import subprocess
from collections import Counter
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

from precast_cli import InputError, evaluate, read_instance, replan, write_plan
from precast_cli.outputs import MOST_DAYS, as_xlsx
from precast_cli.outputs.cells import shown
from precast_cli.outputs.view import PlanView
from precast_cli.study.design.fingerprint import content_digest
from tests.browser import need, opened
from tests.planning.mornings import random_morning

FILES = "orders.csv", "--plant", "plant.yaml"
PLANT = """
format: 2
start: 2027-03-04 07:00
hours: {mon-fri: 07:00-15:00}
stages:
  - {name: mould, kind: interruptible}
  - {name: cure, kind: curing}
  - {name: finish, kind: interruptible, stations: 2}
resources: [{name: tables, count: 2, from: mould, to: cure, changeover: {by: shape, hours: 3, set_for: [flat, flat]}}]
lines: [Hall 1]
columns: {due_min: Wanted}
day_sheet_columns: [level, wanted]
"""
ORDERS = """order,type,quantity,mould,cure,finish,profit,tardiness_cost,Wanted,shape,Level
A,wall,2,3,1,4,1000,0,2027-03-12,flat,=<b>1
B,slab,1,7,1,2,1000,0,2027-03-11,ribbed,L2
"""
# On Thursday, A's pieces are moulded from 07:00 and 10:00, and finished from 11:00 and 14:00. B takes table 1 at 13:00,
# and needs 3 + 7 hours, so until Friday 15:00. It is cured when the plant is shut, and is finished on Monday.
WANTED_A, WANTED_B, REBUILD = "Fri 2027-03-12 15:00", "Thu 2027-03-11 15:00", "tables 1: rebuild from flat to ribbed"


@pytest.fixture
def book(write):
    return read_instance(write("orders.csv", ORDERS), write("plant.yaml", PLANT))


def texts(plan, days=5):
    """By heading, without the box to tick."""
    return {
        sheet.heading: [
            [shown(value, column.kind) for value, column in zip(row, sheet.table.columns, strict=True)][:-1]
            for row in sheet.table.rows
        ]
        for sheet in PlanView(plan, {}, days).day_sheets
    }


def test_work_that_is_carried_over_is_on_both_days(book):
    sheets = texts(evaluate(book))
    assert list(sheets) == [
        "Hall 1, mould, Thursday 4 March 2027",
        "Hall 1, finish 1, Thursday 4 March 2027",
        "Hall 1, finish 2, Thursday 4 March 2027",
        "Hall 1, mould, Friday 5 March 2027",
        "Hall 1, finish 2, Friday 5 March 2027",
        "Hall 1, finish 1, Monday 8 March 2027",
    ]
    slab = ["B", "1 of 1", "slab", "tables 1", "L2", WANTED_B]
    assert sheets["Hall 1, mould, Thursday 4 March 2027"] == [
        ["07:00", "10:00", "A", "1 of 2", "wall", "tables 1", "=<b>1", WANTED_A, ""],
        ["10:00", "13:00", "A", "2 of 2", "wall", "tables 2", "=<b>1", WANTED_A, ""],
        ["13:00", "15:00", *slab, f"{REBUILD} (3 h to do). Leaves 8 h for the next working day"],
    ]
    carried_over = f"Carried over. {REBUILD} (begun, 1 h to do)"
    assert sheets["Hall 1, mould, Friday 5 March 2027"] == [["07:00", "15:00", *slab, carried_over]]


def test_days_are_working_days_from_now(book):
    def dates(now, days):
        plan = replan(book, evaluate(book), now=now, keep_sequence=True)
        return sorted({sheet.date.day for sheet in PlanView(plan, {}, days).day_sheets})

    assert [dates(0, days) for days in range(4)] == [[], [4], [4, 5], [4, 5, 8]]
    assert dates("2027-03-04 15:00", 1) == [5] and dates("2027-03-06 09:00", 1) == [8]
    noon = texts(replan(book, evaluate(book), now="2027-03-04 12:00", keep_sequence=True))
    first = noon["Hall 1, mould, Thursday 4 March 2027"][0]
    assert first[:4] == ["12:00", "13:00", "A", "2 of 2"] and first[-1] == "Under way"


@pytest.mark.parametrize(
    ("calendar", "stage"),
    [("hours: {mon-fri: 22:00-06:00}", ""), ("hours: {mon-fri: 07:00-15:00}", ", hours: {mon-fri: 22:00-06:00}")],
)
def test_a_night_is_on_one_sheet(write, calendar, stage):
    plant = f"format: 2\nstart: 2027-03-01 22:00\n{calendar}\nstages: [{{name: work, kind: interruptible{stage}}}]"
    orders = "order,quantity,work,profit,tardiness_cost,due_min\nA,3,3,100,0,99\n"
    sheets = texts(evaluate(read_instance(write("orders.csv", orders), write("plant.yaml", plant))))
    assert {heading: [row[:2] for row in rows] for heading, rows in sheets.items()} == {
        "work, Monday 1 March 2027": [["22:00", "01:00"], ["01:00", "04:00"], ["04:00", "06:00"]],
        "work, Tuesday 2 March 2027": [["22:00", "23:00"]],
    }


def test_the_sheets_have_every_minute_of_work_once():
    rows = 0
    for seed in range(45):
        book, first, now = random_morning(seed, 6, shop_floor=seed % 2)
        plan = replan(book, first, now=now / 60, keep_sequence=True) if random.Random(seed).random() < 0.7 else first
        view, plant, listed, planned = PlanView(plan, {}, MOST_DAYS), plan.instance.plant, Counter(), Counter()
        for sheet in view.day_sheets:
            worked, free = sheet.line.plant.times[sheet.place[0]].worked_by, plan.instance.now
            for *moments, order, piece in (row[:4] for row in sheet.table.rows):
                start, end = (round((x - plant.start).total_seconds() / 60 if plant.start else x * 60) for x in moments)
                assert free <= start < end, seed
                listed[order, int(piece.split()[0]), *sheet.place] += worked(end) - worked(start)
                free, rows = end, rows + 1
        for line in view.lines:
            for piece in line.pieces:
                for n in (n for n in line.stations if piece.minutes[n]):
                    worked, start = line.plant.times[n].worked_by, max(plan.instance.now, plan.stage_starts(piece)[n])
                    planned[piece.order.name, piece.number, n, piece.station(n)] = worked(piece.stage_ends[n]) - worked(
                        start
                    )
        assert listed == +planned, seed
    assert rows > 200


def test_the_workbook_has_each_sheet_and_days_says_how_many(precast, book):
    precast("evaluate", *FILES, "--out", "plan", "--days", 2)
    workbook = openpyxl.load_workbook("plan/plan.xlsx")
    sheets = [sheet for sheet in workbook if sheet.title[0].isdigit()]
    assert [sheet["A1"].value for sheet in sheets] == list(texts(evaluate(book), 2))
    sheet = workbook["4 Mar Hall 1 mould"]
    assert [cell.value for cell in sheet[3]][4:] == ["Type", "Mould or place", "Level", "Wanted", "Note", "Done"]
    assert [(sheet[at].value, sheet[at].data_type) for at in ("G4", "J4")] == [("=<b>1", "s"), ("☐", "s")]
    assert (sheet["B4"].value, sheet["B4"].number_format) == (datetime(2027, 3, 4, 10), "hh:mm")
    assert sheet.print_title_rows == "$1:$3"
    precast("evaluate", *FILES, "--out", "plan", "--days", 0)
    assert not Path("plan/day-sheets.html").exists() and "day-sheets" not in Path("plan/plan.html").read_text()
    assert "0<=x<=60" in precast("evaluate", *FILES, "--days", 61, code=2).stderr


def test_a_workbook_with_too_many_has_whole_days(book, tmp_path, monkeypatch):
    monkeypatch.setattr(as_xlsx, "MAX_DAY_SHEETS", 4)
    write_plan(evaluate(book), tmp_path)
    workbook = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [name[:5] for name in workbook.sheetnames if name[0].isdigit()] == ["4 Mar"] * 3
    assert f"from {shown(date(2027, 3, 5))} on are left out" in str(list(workbook["Summary"].values))
    assert (tmp_path / "day-sheets.html").read_text().count("<section") == 6


@pytest.mark.parametrize("wrong", [{"days": -1}, {"days": 2.5}, {"plan": "plan.json"}, {"folder": None}])
def test_write_plan_names_a_bad_argument(book, tmp_path, wrong):
    with pytest.raises(InputError, match=f"argument '{next(iter(wrong))}'"):
        write_plan(**{"plan": evaluate(book), "folder": tmp_path / "plan"} | wrong)
    assert not (tmp_path / "plan").exists()


def test_a_column_that_cannot_be_shown_gets_a_warning_and_none_changes_a_runs_identity(precast, book, write):
    plant = PLANT.replace("[level, wanted]", "Levle, profit, shape").replace("{due_min", "{customer: Client, due_min")
    assert content_digest(read_instance("orders.csv", write("plant.yaml", plant))) == content_digest(book)
    said = precast("evaluate", *FILES, "--out", "plan").stderr
    assert "Did you mean 'Level'?" in said and "cannot show 'profit'" in said and "names no customer" in said
    assert "<th>shape" in Path("plan/day-sheets.html").read_text()
    write("plant.yaml", PLANT.replace("[level, wanted]", "{Level: yes}"))
    assert "'day_sheet_columns': list the headers" in precast("evaluate", *FILES, code=2).stderr


@pytest.mark.slow
def test_every_printed_page_names_its_line_station_and_day(write, tmp_path):
    """The first station has too much work on Thursday for one page."""
    orders = "order,quantity,mould,cure,finish,profit,tardiness_cost,Wanted,shape,Level\nA,60,0:05,0,0,9,0,99,,=<b>1\n"
    plant = write("plant.yaml", PLANT.replace("[Hall 1]", "[Hall 1, <i>]"))
    plan = evaluate(read_instance(write("orders.csv", f"{orders}B,1,9,0,0,9,0,99,,"), plant), ["A@Hall 1", "B@<i>"])
    write_plan(plan, tmp_path)

    def printed(page):
        page.pdf(path=tmp_path / "sheets.pdf", prefer_css_page_size=True)
        text = subprocess.check_output([need("pdftotext"), "-layout", tmp_path / "sheets.pdf", "-"], text=True)
        return [each.strip().splitlines()[0] for each in text.split("\f")[:-1]]

    thursday, friday = "mould, Thursday 4 March 2027", "mould, Friday 5 March 2027"
    with opened(tmp_path / "line-i.html") as page:
        page.click("text=Day sheets")
        assert page.inner_text("#shown") == "2 sheets" and printed(page) == [f"<i>, {thursday}", f"<i>, {friday}"]
        page.select_option("#line", "")
        assert printed(page) == [f"Hall 1, {thursday}"] * 2 + [f"<i>, {thursday}", f"<i>, {friday}"]
        assert page.locator("td input[type=checkbox]").count() == 62 and page.locator("td b, i").count() == 0
        page.select_option("#day", label="Fri 2027-03-05")
        assert page.locator("section:visible h2").all_inner_texts() == [f"<i>, {friday}"]
