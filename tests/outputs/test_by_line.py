"""The page and the workbook of a producer with two factories."""

import csv
import json
from datetime import datetime

import openpyxl
import pytest

from tests.browser import opened
from tests.builders import ROOT

EXAMPLE = ROOT / "examples/two-factories"


@pytest.fixture
def plan(precast, tmp_path):
    precast("solve", EXAMPLE / "orders.csv", "--plant", EXAMPLE / "plant.yaml", "--out", ".", "--iterations", 30)
    return json.loads((tmp_path / "plan.json").read_text())


@pytest.mark.slow
def test_the_workbook_opens_with_the_summary_and_has_the_times_of_the_csv(plan, tmp_path):
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames[0] == "Summary" and book["Summary"]["B1"].value == plan["tnr"]
    assert all(sheet.auto_filter.ref and sheet.freeze_panes == "A2" for sheet in book.worksheets[1:4])
    assert sum(row[3].value for row in book["Lines"].iter_rows(min_row=2)) == pytest.approx(plan["tnr"])
    pieces = list(csv.DictReader((tmp_path / "pieces.csv").read_text("utf-8-sig").splitlines()))
    for line in ("north", "south"):
        for stage in plan["stages"]:
            rows = list(book[f"{line} {stage}"].iter_rows(min_row=2))
            ends = [
                [datetime.fromisoformat(p[f"{stage}_{end}"]) for end in ("start", "end")]
                for p in pieces
                if p["line"] == line
            ]
            assert sorted([row[3].value, row[4].value] for row in rows) == sorted(ends)
            assert sum(row[0].font.b for row in rows) == len({row[0].value for row in rows}) > 1


@pytest.mark.slow
def test_the_page_finds_colours_and_sorts(plan, tmp_path):
    def fills(page, selector):
        return set(page.eval_on_selector_all(selector, "bars => bars.map(bar => getComputedStyle(bar).fill)"))

    accepted = [each for each in plan["orders"] if each["accepted"]]
    with opened(tmp_path / "plan.html") as page:
        assert len(fills(page, ".bar")) == len({each["type"] for each in accepted})
        assert set(page.locator("rect.bar + text").all_text_contents()) <= set(plan["sequence"])
        page.select_option("#meaning", "site")
        assert "School extension" in page.inner_text("#shades") and len(fills(page, ".bar")) > 5
        page.fill("#search", plan["sequence"][2].lower())
        assert page.inner_text("#found") == "1 in the plan" and len(fills(page, ".bar:not(.o3)")) == 1
        assert fills(page, ".o3").isdisjoint(fills(page, ".bar:not(.o3)"))
        for reverse in (False, True):
            page.locator("#quotes th", has_text="Net revenue").click()
            amounts = [
                float(text.replace(",", "")) for text in page.locator("#quotes td:nth-child(9)").all_inner_texts()
            ]
            assert amounts == sorted((round(each["net_revenue"], 2) for each in accepted), reverse=reverse)
        page.locator(".o3").first.hover()
        assert f"Order: {plan['sequence'][2]}" in page.inner_text("#tip")


@pytest.mark.slow
def test_the_page_reads_on_a_phone_without_scripts_and_a_foreman_has_a_page_of_one_line(plan, tmp_path):
    with opened(tmp_path / "plan.html", width=375, scripts=False) as page:
        assert page.locator(".strip").first.bounding_box()["height"] > 150 and not page.is_visible("#search")
        assert page.locator("body").bounding_box()["width"] <= 375 and "wall" in page.inner_text("#shades")
        assert page.locator("figcaption").first.inner_text() == "north: Week 9, from 1 Mar 2027"
    with opened(tmp_path / "line-south.html") as page:
        south = [each["order"] for each in plan["orders"] if each["line"] == "south"]
        assert sorted(page.locator("#quotes td:nth-child(2)").all_inner_texts()) == sorted(south)
        assert "north" not in page.inner_text("body")


def test_a_line_that_is_gone_leaves_no_page_and_a_night_is_one_day(precast, plan, write, tmp_path):
    write(
        "night.yaml", "format: 2\nstart: 2027-03-01 22:00\nstages: [{name: work, kind: interruptible}]\nlines: [night]"
    )
    write("night.csv", "order,quantity,work,profit,tardiness_cost,due_min\nA,5,2,100,0,99\n")
    precast("evaluate", "night.csv", "--plant", "night.yaml", "--out", ".")
    assert [path.name for path in tmp_path.glob("line-*")] == ["line-night.html"]
    days = [
        row[0].value.day for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["night work"].iter_rows(min_row=2)
    ]
    assert days == [1, 1, 1, 1, 2]
