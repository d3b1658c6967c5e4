import csv
import json
import shutil
from collections import defaultdict
from datetime import datetime

import openpyxl
import pytest

from precast_cli import evaluate, read_instance, replan
from precast_cli.files.atomic import write_files
from precast_cli.outputs.folder import write_plan
from precast_cli.outputs.view import PlanView
from precast_cli.planning.reasons import rejection_reasons
from precast_cli.support.errors import PrecastError
from tests.browser import opened
from tests.builders import ROOT, random_instance, shuffled
from tests.real_plants import random_real_instance, with_lines, with_shop_floor

NAMES = [
    "=1+1",
    "<b>",
    "[red]",
    "007",
    "NA",
    "楼板一",
    "</script><img src=x onerror=alert(1)>",
    "<r>x</r>",
    ":smile:",
    "_x0041_",
]


@pytest.fixture
def awkward(precast, write, tmp_path):
    """A plan whose order names, stage names and extra column could all be mistaken for markup."""
    write(
        "plant.yaml",
        "start: 2027-03-01 07:30\nstages: [{name: '<i>a/b', kind: interruptible}, {name: Quotes, kind: curing}]",
    )
    rows = "".join(f"{name},1,2,100,1,99,{name}\n" for name in NAMES)
    write("orders.csv", f"order,<i>a/b,Quotes,profit,tardiness_cost,due_min,=note\n{rows}@late,1,2,0,1,99,\x1b[2J\n")
    return precast("evaluate", "orders.csv", "--plant", "plant.yaml", "--out", "plan").stdout, tmp_path / "plan"


def test_text_stays_text_in_the_terminal_json_and_csv(awkward):
    printed, folder = awkward
    assert all(f" {name} " in printed for name in NAMES) and "\x1b" not in printed
    assert json.loads((folder / "plan.json").read_bytes())["sequence"] == NAMES
    assert (folder / "plan.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader((folder / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [row["order"] for row in rows] == ["'=1+1", *NAMES[1:], "'@late"]
    assert (rows[3]["'=note"], rows[0]["due"], rows[-1]["accepted"]) == ("007", "2027-03-05 10:30", "no")


def test_the_workbook_has_text_dates_and_numbers(awkward):
    book = openpyxl.load_workbook(awkward[1] / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Quotes", "Rejected", "1 Mar <i>a_b", "2 Mar <i>a_b", "<i>a_b", "Quotes 7"]
    cells = book["Quotes"]["B"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    first = [cell.value for cell in book["Quotes"][2]]
    assert first == [1, "=1+1", *[datetime(2027, 3, 5, 10, 30)] * 2, datetime(2027, 3, 1, 10, 30), 0, 100, 100, "=1+1"]
    assert [cell.value for cell in book["<i>a_b"][3]] == [
        datetime(2027, 3, 1),
        2,
        "<b>",
        datetime(2027, 3, 1, 8, 30),
        datetime(2027, 3, 1, 9, 30),
        1,
    ]
    assert book["Rejected"]["C2"].value.startswith("Earns nothing even when made first")


@pytest.mark.slow
def test_text_stays_text_in_the_page(awkward):
    with opened(awkward[1] / "plan.html") as page:
        assert page.locator("#quotes tbody td:nth-child(2)").all_inner_texts() == NAMES
        page.locator('.bar[data-no="7"]').first.hover()
        assert f"Order: {NAMES[6]}" in page.inner_text("#tip")
        assert page.locator("img, i, td b").count() == 0


@pytest.mark.slow
def test_the_charts_bars_match_the_plan(precast, tmp_path):
    shutil.copytree(ROOT / "tests/data/released", tmp_path, dirs_exist_ok=True)
    instance = read_instance("orders.csv", "plant.yaml")
    plan = evaluate(
        instance,
        json.loads(precast("solve", "orders.csv", "--plant", "plant.yaml", "--out", "plan", "--json").stdout)[
            "sequence"
        ],
    )
    with opened(tmp_path / "plan/plan.html") as page:
        script = """bars => bars.map(bar => (
            {...bar.dataset, x: bar.getBBox().x, width: bar.getBBox().width, top: bar.getBoundingClientRect().top}))"""
        bars = page.eval_on_selector_all("#chart .bar", script)
        assert page.inner_text("#tnr") == f"{plan.tnr:,.2f}"
        assert all(page.locator(f"#chart .{shade}").count() for shade in ("night", "off", "overtime", "pause", "now"))
        page.locator('.bar[data-no="1"][data-stage="0"]').first.hover()
        assert "mould: 2027-03-01 07:30 to" in page.inner_text("#tip")
        assert f"Order: {plan.sequence[0]}" in page.inner_text("#tip")
    pieces = defaultdict(list)
    for bar in bars:
        pieces[int(bar["no"]) - 1, int(bar["stage"])].append((int(bar["from"]), int(bar["to"])))
    assert len(pieces) == 6 * len(plan.bookings) < len(bars)
    for (number, stage), spans in pieces.items():
        booking = plan.bookings[number]
        assert sum(end - start for start, end in spans) == booking.order.minutes[stage]
        cured = booking.stage_ready[stage] + booking.order.minutes[stage]
        assert max(spans)[1] == (cured if stage == 3 else booking.stage_ends[stage])
    scales = [bar["width"] / (int(bar["to"]) - int(bar["from"])) for bar in bars if bar["stage"] != "3"]
    assert max(scales) < 1.03 * min(scales)
    for one in bars:
        for other in bars:
            if one is not other and abs(one["top"] - other["top"]) < 1 and int(one["from"]) <= int(other["from"]):
                assert one["x"] + one["width"] <= other["x"] + 0.2


@pytest.mark.slow
def test_every_output_knows_pieces_and_resources(precast, tmp_path):
    precast("init", ".")
    precast("solve", "orders.csv", "--plant", "plant.yaml", "--out", "plan", "--iterations", 100)
    plan = json.loads((tmp_path / "plan/plan.json").read_text())
    walls = [piece for piece in plan["pieces"] if piece["order"] == "W101"]
    book = openpyxl.load_workbook(tmp_path / "plan/plan.xlsx")
    for sheet in ("cast", "wall moulds"):
        names = [row[2].value for row in book[sheet] if row[2].value.startswith("W101")]
        assert names == [f"W101, piece {number} of 12" for number in range(1, 13)]
    assert len((tmp_path / "plan/pieces.csv").read_text().splitlines()) == len(plan["pieces"]) + 1
    with opened(tmp_path / "plan/plan.html") as page:
        assert all(page.locator(f"#chart .{shade}").count() for shade in ("night", "off", "overtime", "closure"))
        assert page.locator("#uses tbody tr").first.inner_text().split("\t")[:2] == ["wall moulds", "2"]
        row = 5 + next(each[3].value for each in book["wall moulds"] if each[2].value == "W101, piece 3 of 12")
        held = page.locator(
            f'.bar[data-no="{plan["sequence"].index("W101") + 1}"][data-stage="{row}"][data-piece^="piece 3 "]'
        )
        times = held.evaluate_all("bars => [bars[0].dataset.from / 60, bars.at(-1).dataset.to / 60]")
        assert times == [walls[2]["stage_starts"][0], walls[2]["stage_ends"][4]]
        held.first.hover()
        assert page.inner_text("#tip").startswith(f"wall moulds {row - 5}: ") and "piece 3 of 12" in page.inner_text(
            "#tip"
        )


@pytest.mark.slow
def test_every_output_copes_with_any_plant(tmp_path):
    for seed in range(40):
        book = random_instance(seed) if seed % 2 else random_real_instance(seed)
        book = with_lines(book, seed) if seed % 4 == 0 else book
        book = with_shop_floor(book, seed) if seed % 2 == 0 and seed % 3 else book
        plan = evaluate(book, shuffled(book, seed))
        write_plan(PlanView(replan(book, plan, now=seed, keep_sequence=True), {}), tmp_path)
        write_plan(PlanView(plan, rejection_reasons(plan)), tmp_path)
        assert json.loads((tmp_path / "plan.json").read_text())["tnr"] == plan.tnr
        has_work = any(any(booking.order.minutes) for booking in plan.bookings)
        assert ('data-stage="' in (tmp_path / "plan.html").read_text()) == has_work


def test_files_are_written_together_or_not_at_all(write, tmp_path):
    old, blocker = write("plan.json", "old"), write("blocker", "")
    with pytest.raises(PrecastError, match="Cannot write"):
        write_files({old: "new", blocker / "plan.csv": "new"})
    assert old.read_text() == "old" and len(list(tmp_path.iterdir())) == 2
