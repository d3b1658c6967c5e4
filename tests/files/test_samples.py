"""Whole files, as other programs saved them."""

import csv
import json

import pytest

from precast_cli import InputError, read_instance
from tests.builders import ROOT
from tests.files.books import FILES

CASES = list(csv.DictReader((FILES / "cases.csv").read_text().splitlines()))
REFUSALS = {
    "never-calculated.xlsx": "row 2, column mould: '=(a formula with no stored value)'",
    "error-cell.xlsx": "row 5, column deadline: '#N/A' is a spreadsheet's error",
    "stray-serial.csv": "row 5, column deadline: '46449' could be Excel's number for 2027-03-03",
    "day-dot-month.csv": "row 6, column due_min: '4.3' could be a day and a month",
    "percent.xlsx": "row 2, column tardiness_cost: '5%' is a percentage",
    "two-currencies.xlsx": "row 3, column profit: this is in $, but row 2 has profit in €",
    "half-holiday.csv": "the key 'closed'",
}
LIBREOFFICE = [ROOT / f"tests/data/libreoffice/planner.{ending}" for ending in ("xlsx", "xls", "ods")]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["orders"])
def test_one_book_saved_in_many_ways(precast, case):
    refusal = REFUSALS.get(case["orders"])
    arguments = FILES / case["orders"], "--plant", FILES / case["plant"], "--json", "--no-reasons"
    result = precast("evaluate", *arguments, code=2 if refusal else 0)
    assert case["must_say"].lower() in result.stderr.lower()
    if refusal:
        assert case["may_refuse"] == "yes" and refusal in result.stderr
    else:
        assert json.loads(result.stdout)["tnr"] == float(case["tnr"])


@pytest.mark.parametrize("path", LIBREOFFICE, ids=lambda path: path.suffix)
def test_a_planners_workbook_in_each_format(path, clean, caplog):
    """It has a title, a banner, subtotals, a comment, a merged deadline, formulas, and units in its formats."""
    orders = read_instance(path, FILES / "plant.yaml").orders
    assert [{**vars(order), "other_columns": {}} for order in orders] == list(map(vars, clean))
    assert [order.other_columns["site"] for order in orders] == ["Mill  Lane", "", "", "", ""]
    for message in ("row 5: skipped as a note", "row 8, row 16: skipped", "row 7 (B): hidden", "row 15 (E): struck"):
        assert message in caplog.text
    assert [order.name for order in read_instance(path, FILES / "plant.yaml", skip_hidden=True).orders] == list("ACD")


@pytest.mark.parametrize("path", LIBREOFFICE, ids=lambda path: path.suffix)
def test_faults_in_each_format(path):
    with pytest.raises(InputError) as caught:
        read_instance(path, FILES / "plant.yaml", sheet="faults")
    expected = [
        "2, column deadline: '#N/A'",
        "3, column quote_cost: '#DIV/0!'",
        "4, column tardiness_cost: '5%'",
        "6, ",
    ]
    for problem, start in zip(caught.value.problems, expected, strict=True):
        assert f"sheet 'Faults', row {start}" in problem
    assert "this is in $, but row 5 has profit in £" in problem


def test_the_first_releases_files_give_the_plan_that_they_gave(precast):
    folder = ROOT / "tests/data/released"
    result = precast("evaluate", folder / "orders.csv", "--plant", folder / "plant.yaml", "--json", "--no-reasons")
    assert result.stdout == (folder / "plan.json").read_text() and not result.stderr


def test_skip_hidden_on_the_command_line(precast):
    arguments = FILES / "struck-row.xlsx", "--plant", FILES / "plant.yaml", "--json", "--no-reasons", "--skip-hidden"
    result = precast("evaluate", *arguments)
    assert [entry["order"] for entry in json.loads(result.stdout)["orders"]] == list("ACDE")
    assert "row 3 (B): struck through, so left out" in result.stderr
