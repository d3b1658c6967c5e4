"""A plan that is too large to show whole. The limits are lowered, so that a small plan passes them."""

import io
import re

import openpyxl
import pytest

from precast_cli import evaluate, generate, read_instance, replan
from precast_cli.outputs import as_xlsx
from precast_cli.outputs.floor import extent
from precast_cli.outputs.folder import write_plan
from precast_cli.outputs.page import pages
from precast_cli.outputs.view import PlanView
from tests.builders import ROOT
from tests.planning.mornings import random_morning

EXAMPLE = ROOT / "examples/two-factories"


@pytest.fixture(scope="module")
def plan():
    return evaluate(read_instance(EXAMPLE / "orders.csv", EXAMPLE / "plant.yaml"))


def written(plan, folder):
    names, _ = write_plan(PlanView(plan, {}), folder)
    return {name: (folder / name).read_bytes() for name in names}


def sheets(files):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(files["plan.xlsx"]))}


def shorten(monkeypatch):
    monkeypatch.setattr(extent, "MAX_ROWS", 40)
    monkeypatch.setattr(extent, "ROWS_WHEN_SHORTENED", 30)


@pytest.mark.slow
def test_the_work_lists_and_the_chart_stop_and_say_so(plan, tmp_path, monkeypatch):
    whole = written(plan, tmp_path / "whole")
    shorten(monkeypatch)
    short, view = written(plan, tmp_path / "short"), PlanView(plan, {})
    assert whole.keys() == short.keys()
    for name in whole:
        if name.endswith(".html"):
            assert b"very large" in short[name] and b"pieces.csv has" in short[name]
            assert b"very large" not in whole[name]
        elif name != "plan.xlsx":
            assert short[name] == whole[name]
    assert 0 < short["plan.html"].count(b'class="bar') < whole["plan.html"].count(b'class="bar')
    all_rows, short_rows, until = sheets(whole), sheets(short), plan.instance.plant.wall_clock(view.until)
    assert short_rows["Lines"] == all_rows["Lines"] and "pieces.csv has" in str(short_rows["Summary"])
    for stage in plan.instance.plant.stages:
        header, *rows = all_rows[f"north {stage.name}"]
        _, *kept, _, note = short_rows[f"north {stage.name}"]
        assert kept == [row for row in rows if row[header.index("Start")] < until]
        assert view.clock.when(view.until) in note[0]


def test_a_plan_with_no_pieces_csv_points_to_plan_csv(tmp_path, monkeypatch):
    shorten(monkeypatch)
    files = written(evaluate(generate(30)), tmp_path)
    assert b"plan.csv says" in files["plan.html"] and b"pieces.csv" not in files["plan.html"]


def test_work_lists_that_need_too_many_sheets_are_left_out(plan, tmp_path, monkeypatch):
    monkeypatch.setattr(as_xlsx, "MAX_SHEETS", 3)
    found = sheets(written(plan, tmp_path))
    assert [name for name in found if " Mar " not in name] == ["Summary", "Quotes", "Rejected", "Lines"]
    assert re.search("work lists are left out.*pieces.csv has", str(found["Summary"]))


def test_a_chart_with_many_rows_has_fewer_weeks(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "MAX_ROW_WEEKS", 6)
    page = written(evaluate(generate(60)), tmp_path)["plan.html"]
    assert page.count(b"<figure") == 1 and b"The chart stops at hour 168" in page


@pytest.mark.slow
def test_a_lines_whole_load_is_that_of_its_operations():
    for seed in range(40):
        book, first, now = random_morning(seed, 8, shop_floor=seed % 2)
        for plan in (first, replan(book, first, now=now / 60, keep_sequence=True)):
            lines = PlanView(plan, {}).lines
            span = [plan.instance.now, max(line.end for line in lines)]
            for line in lines:
                assert line.whole_loads(span[1]) == [line.loads(n, span)[0] for n in line.stations], seed
