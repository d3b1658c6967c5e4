"""What a planner is told to do must not mislead."""

import csv
import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from precast_cli import Interrupted, NoPlanError, evaluate, read_instance, replan, solve

FILES = "orders.csv", "--plant", "plant.yaml"
PLANT = (
    "format: 2\nstart: 2027-03-01 07:00\nhours: {mon-fri: 07:00-15:00}\nstages: [{name: work, kind: interruptible}]\n"
)
HEADER = "order,work,profit,tardiness_cost,due_min,due_max,deadline,promised,quote_cost,together\n"


@pytest.fixture
def day(write):
    def write_files(*rows, plant=""):
        return write("orders.csv", HEADER + "\n".join(rows)), write("plant.yaml", PLANT + plant)

    return write_files


def closed(until):
    return f"closed: [{{from: 2027-03-01 08:00, to: {until}}}]"


@pytest.mark.slow
def test_a_date_on_a_day_off_is_shown_as_that_day(precast, day):
    files = day("A,50,100,0,2027-03-06,,,2027-03-06", "B,50,100,1,2027-03-06,,2027-03-06", "C,1,9,1,2027-03-06")
    printed = precast("evaluate", *FILES, "--out", "plan").stdout
    printed += precast("quote", *FILES, "--order", "C").stdout
    files[1].write_text(PLANT + closed("2027-03-01 09:00"))
    printed += precast("replan", *FILES, "--from", "plan", "--now", 1, "--keep-sequence", "--out", "plan").stdout
    for text in (printed, Path("plan/plan.html").read_text()):
        assert "Sat 2027-03-06 24:00" in text and "2027-03-07" not in text
    row = next(csv.DictReader(Path("plan/plan.csv").read_text("utf-8-sig").splitlines()))
    assert row["due"] == row["wished"] == row["promised"] == "2027-03-06 23:59"
    assert openpyxl.load_workbook("plan/plan.xlsx")["Quotes"]["D2"].value == datetime(2027, 3, 6, 23, 59)
    assert evaluate(read_instance(*files)).to_frame()["due"][0] == pd.Timestamp("2027-03-07 00:00")


def test_a_promise_for_a_day_off_keeps_its_date_when_the_day_is_worked_after_all(precast, day):
    files = day("A,1,100,0,2027-03-06")
    precast("evaluate", *FILES, "--out", "plan")
    files[1].write_text(PLANT.replace("mon-fri", "mon-sat"))
    printed = precast("replan", *FILES, "--from", "plan", "--now", 0, "--keep-sequence").output
    assert "Sat 2027-03-06 15:00  Sat 2027-03-06 24:00" in printed and "Warning" not in printed


def test_a_midnight_that_ends_no_day_is_shown_as_it_was_typed(precast, day):
    day("A,1,100,0,2027-03-03 00:00", "B,1,100,0,2027-03-03 12:00")
    assert "Wed 2027-03-03 00:00" in precast("evaluate", *FILES).stdout


@pytest.mark.parametrize(
    ("enquiry", "plant", "said"),
    [
        (
            ["X,4,900,1,2027-03-01,2027-03-02"],
            "",
            "latest date, Tue 2027-03-02 15:00, cannot be made.\n  Date that can be made: Wed 2027-03-03 11:00.\n",
        ),
        (
            ["X,4,900,1,2027-03-01,2027-03-02"],
            "quote: day_ends",
            "Date that can be made: Wed 2027-03-03 15:00. It is ready Wed 2027-03-03 11:00.",
        ),
        (["X,4,900,1,2027-03-01,2027-03-05,,,2"], "", "it is cheapest to quote Mon 2027-03-01 15:00, and be late"),
        (
            ["X,4,900,1,2027-03-01,,,,,both", "Y,1,900,1,2027-03-19,,,,,both"],
            "",
            "latest date for X, Mon 2027-03-01 15:00.\n  Date that can be made for X: Wed 2027-03-03 11:00.",
        ),
    ],
)
def test_a_quote_never_offers_a_date_that_its_plan_misses(precast, day, enquiry, plant, said):
    day("P,16,100,1,2027-03-02,,,2027-03-02", *enquiry, plant=plant)
    printed = precast("quote", *FILES, "--order", "X").stdout
    assert said in printed and "Date to quote" not in printed and "take it" not in printed
    (late,) = json.loads(precast("quote", *FILES, "--order", "X", "--json").stdout)["quotes"][0]["late"]
    assert late["order"] == "X" and late["due"] < late["completion"] == 52 <= late["possible"]


@pytest.mark.parametrize("deadline", ["", "2027-03-01"])
def test_only_news_that_is_worse_is_a_reason_to_ring(precast, day, deadline):
    def calls(until, promised="", deadline=deadline):
        day(f"A,8,100,1,2027-03-01,,{deadline},{promised}", plant=closed(until))
        options = "--from", "plan", "--now", 1, "--keep-sequence", "--out", "plan"
        printed = precast("replan", *FILES, *options, code=int(bool(deadline))).stdout
        assert ("Customers to ring: 1" in printed) == ("Ring" in Path("plan/plan.csv").read_text())
        return "Ring" in printed

    day(f"A,8,100,1,2027-03-01,,{deadline}")
    precast("evaluate", *FILES, "--out", "plan")
    rung = [calls(f"2027-03-01 {until}:00") for until in (12, 12, 11, 13)]
    assert rung == [True, False, False, True] and calls("2027-03-01 12:00", promised="2027-03-02 08:00")


@pytest.mark.slow
def test_solve_says_why_a_promise_is_late_and_can_keep_it(precast, day):
    files = day("P,8,100,1,2027-03-01,,,2027-03-01", "RUSH,8,9000,100,2027-03-01")
    result = precast("solve", *FILES, "--out", "plan")
    for text in (result.stdout, result.stderr, Path("plan/plan.html").read_text()):
        assert "later than promised: P by 24 h" in text and "room for RUSH" in text and "--keep-promises" in text
    result = precast("solve", *FILES, "--keep-promises", "--out", "plan")
    assert "promised:" not in result.output and "Ring: later" not in result.output and "earlier" not in result.output
    plan = solve(read_instance(*files), keep_promises=True)
    assert (plan.sequence, plan.tnr, plan.status, plan.late_promises) == (["P", "RUSH"], 6700, "optimal", ())
    assert replan(read_instance(*files), "plan", now=1, keep_sequence=True).changes == ()


def test_a_promise_that_cannot_be_kept_is_not_blamed_on_others(day, caplog):
    plan = solve(read_instance(*day("P,9,100,1,2027-03-01,,,2027-03-01", "LATER,8,9000,1,2027-03-19")))
    assert plan.bookings[0].tardiness and not plan.late_promises and not caplog.text


@pytest.mark.parametrize("step", ["solving.late_promises", "replanning.changes_of"])
def test_ctrl_c_after_the_search_keeps_the_plan(day, step, monkeypatch):
    def interrupted(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    book = read_instance(*day("P,8,100,1,2027-03-01"))
    monkeypatch.setattr(f"precast_cli.api.{step}", interrupted)
    with pytest.raises(Interrupted) as caught:
        solve(book) if step.startswith("solving") else replan(book, evaluate(book), now=0)
    assert caught.value.plan.sequence == ["P"]


def test_keeping_promises_always_gives_a_plan(precast, day):
    files = day(*(f"{name},8,100,1,2027-03-01,,2027-03-01,2027-03-01" for name in "AB"))
    with pytest.raises(NoPlanError):
        solve(read_instance(*files))
    plan = json.loads(precast("solve", *FILES, "--keep-promises", "--json", code=1).stdout)
    assert (plan["status"], plan["missed_deadlines"]) == ("infeasible", ["B"])


@pytest.mark.parametrize(
    ("rows", "said", "figures"),
    [
        (
            ["NEW,1,500,1,2027-03-19"],
            "Newly accepted orders bring 500.00. Reshuffling the other orders gains 24.00",
            (500, 24),
        ),
        (["NEW,8,5000,99,2027-03-01"], "bring 5,000.00. Reshuffling the other orders gains nothing", (5000, 0)),
        ([], "Keeping the earlier sequence would earn 176.00.", (0, 24)),
    ],
)
def test_new_orders_are_no_gain_from_reshuffling(precast, day, rows, said, figures):
    held = "A,8,100,0,2027-03-19", "B,8,100,1,2027-03-01"
    day(*held)
    precast("evaluate", *FILES, "--out", "plan")
    day(*held, *rows)
    printed = precast("replan", *FILES, "--from", "plan", "--now", 0, "--out", "plan").stdout
    plan = json.loads(Path("plan/plan.json").read_text())
    assert said in printed and (plan["new_orders_tnr"], plan["reshuffling_gain"]) == figures
