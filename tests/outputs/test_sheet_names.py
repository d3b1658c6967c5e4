import io
import json
import random

import openpyxl
import pytest
import xlsxwriter

from precast_cli.outputs.sheet_names import free_name, work_list_names


@pytest.mark.parametrize(
    ("lines", "title", "labels"),
    [
        (
            ["Production hall North", "Production hall South"],
            "demould",
            ["Production hall North", "Production hall South"],
        ),
        (["Production hall North", "Production hall South"], "wall moulds", ["North", "South"]),
        (["Production hall North", "Production hall South", "Yard"], "x" * 18, ["Produ…North", "Produ…South", "Yard"]),
        (["Hall 1 for walls", "Hall 2 for slabs", "Yard"], "x" * 18, ["Hall 1 for…", "Hall 2 for…", "Yard"]),
        (["Production-A-carousel", "Production-B-carousel"], "x" * 18, ["1 Productio…", "2 Productio…"]),
    ],
)
def test_lines_are_told_apart(lines, title, labels):
    assert work_list_names(lines, [[title]] * len(lines)) == [[f"{label} {title}"] for label in labels]


def test_any_names_give_sheets_that_excel_accepts():
    rng = random.Random(1)

    def names():
        parts = ["🧱", "𠮷" * 9, "楼", " ", "'", "/", ":", "A", "a", "History", "Production hall "]
        return list({"".join(rng.choices(parts, k=rng.randint(1, 6))): 0 for _ in range(rng.randint(1, 4))})

    for _ in range(200):
        lines, taken = names(), set()
        book = xlsxwriter.Workbook(io.BytesIO(), {"in_memory": True})
        for line in work_list_names(lines, [names() for _ in lines]):
            for name in (free_name(each, taken) for each in line):
                assert len(name.encode("utf-16-le")) <= 62 and name.lower() != "history"
                book.add_worksheet(name)  # It checks all the other rules.


def test_a_printed_sheet_has_the_whole_name(precast, example, write):
    resource = {"name": "Wall moulds " + "🧱" * 12, "count": 1, "from": "mould", "to": "demould"}
    plant = write("plant.yaml", json.dumps({"format": 2, "lines": ["Walls & slabs"], "resources": [resource]}))
    precast("evaluate", example, "--plant", plant, "--out", "plan", "--no-reasons")
    sheet = openpyxl.load_workbook("plan/plan.xlsx").worksheets[-1]
    assert sheet.title == "Walls & sla… Wall moulds 🧱🧱…"
    assert sheet.oddHeader.center.text == f"Walls && slabs: {resource['name']}"
