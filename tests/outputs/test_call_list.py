"""Whom to ring, and about what."""

import json
import re
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

from precast_cli import evaluate, read_instance, replan
from precast_cli.outputs.view import PlanView
from tests.planning.mornings import random_morning

FILES = "orders.csv", "--plant", "plant.yaml"
PLANT = """
format: 2
start: 2027-03-01 07:00
hours: {mon-fri: 07:00-15:00}
stages: [{name: work, kind: interruptible}]
columns: {customer: client, site: Project}
"""
# Each takes an hour, so A to D are ready at 08:00, 09:00, 10:00 and 11:00. X earns nothing.
ORDERS = """order,work,profit,tardiness_cost,due_min,due_max,Client,Project
A,1,100,1,2027-03-01 08:00,,Acme,School
B,1,100,1,2027-03-01 08:00,2027-03-01 09:00,Brick & Co,Bridge
C,1,100,1,2027-03-01 09:00,,ACME ,Clinic
D,1,100,1,2027-03-01 15:00,,,Depot
X,1,0,1,2027-03-01 15:00,,Acme,School
"""


@pytest.fixture
def first(precast, write):
    write("orders.csv", ORDERS)
    write("plant.yaml", PLANT)
    return precast("evaluate", *FILES, "--out", "plan").stdout


@pytest.fixture
def stopped(precast, write, first):
    def replan_after(until):
        write("plant.yaml", f"{PLANT}closed: [{{from: 2027-03-01 07:00, to: 2027-03-01 {until}}}]")
        return precast("replan", *FILES, "--from", "plan", "--now", 0, "--keep-sequence", "--out", "plan").stdout

    return replan_after


def stored():
    return json.loads(Path("plan/plan.json").read_text())


def calls():
    return [[each["order"] for each in call] for call in stored()["calls"]]


def test_a_customer_gets_one_call_for_all_orders_and_the_rejected_are_told(first):
    counts = (
        "Customers to ring: 2, for 3 orders. Will miss the quoted date: 1. Quoted later than wished: 1. Rejected: 1."
    )
    summary = list(openpyxl.load_workbook("plan/plan.xlsx")["Summary"].values)
    assert all(counts in text for text in (first, str(summary), Path("plan/plan.html").read_text()))
    assert [row[:5] for row in summary[-4:]] == [
        ("Call", "Customer", "Site", "Order", "What"),
        (1, "ACME", "Clinic", "C", "Ring: will miss the quoted date"),
        (1, "Acme", "School", "X", "Ring: rejected"),
        (2, "Brick & Co", "Bridge", "B", "Ring: quoted later than wished"),
    ]
    assert calls() == [["C", "X"], ["B"]]
    assert stored()["calls"][0][1] == {"order": "X", "kind": "rejected", "customer": "Acme", "site": "School"}


def test_every_output_has_the_batches_and_a_late_orders_cause(first):
    cause = stored()["orders"][2]["late_cause"]
    workbook, page = openpyxl.load_workbook("plan/plan.xlsx"), Path("plan/plan.html").read_text()
    frame = evaluate(read_instance(*FILES[::2])).to_frame()
    assert frame["late_cause"].tolist() == ["", "", cause, "", ""] and cause == "Queue at work"
    tables = (str(list(workbook[name].values)) for name in ("Summary", "Quotes"))
    assert all(cause in text for text in (first, page, Path("plan/plan.csv").read_text(), *tables))
    assert stored()["batches"] == 4 and "in 4 batches" in first and "<b>4</b>batches" in page
    assert ("Batches", 4) in workbook["Summary"].iter_rows(max_col=2, values_only=True)


def test_changes_under_an_hour_are_counted_and_not_listed(stopped):
    printed = stopped("07:59")
    assert not calls() and len(stored()["changes"]) == 7 and "Changes" not in printed
    assert "Customers to ring: none. Still later than promised: 1. Still rejected: 1." in printed
    assert "Not listed: 7 changes of less than an hour, and 2 orders late by less than an hour." in printed
    assert [each["kind"] for each in stored()["attention"]] == ["breaks_promise"] * 3
    printed = stopped("08:59")
    assert calls() == [["A", "C"], ["B"]] and "Not listed" not in printed


def test_without_a_customer_a_call_is_to_a_site_a_contract_or_for_one_order(write):
    def call_count(*rows, header="customer,site,together"):
        text = f"order,work,profit,tardiness_cost,due_min,{header}\n"
        text += "".join(f"O{n},1,0,1,9,{row}\n" for n, row in enumerate(rows))
        book = read_instance(write("orders.csv", text), write("plant.yaml", PLANT.partition("columns")[0]))
        return PlanView(evaluate(book), {}).call_list.calls

    assert call_count("a,x,", "a,y,", ",x,", ",x,", ",,k", ",,k", ",,", ",,") == 5
    assert call_count("a", "a", header="remark") == 2


def test_a_stage_may_still_be_called_site(write):
    plant = write("plant.yaml", "stages: [{name: site, kind: interruptible}]\ncolumns: {site: On site}")
    book = read_instance(write("orders.csv", "order,On site,profit,tardiness_cost,due_min\nA,2,9,1,9"), plant)
    assert book.orders[0].minutes == (120,) and not PlanView(evaluate(book), {}).call_list.contacts


def test_the_counts_agree_with_the_rows():
    seen = set()
    for seed in range(40):
        book, first, now = random_morning(seed, 8, shop_floor=seed % 2)
        for plan in (first, replan(book, first, now=now / 60, keep_sequence=True)):
            view = PlanView(plan, {})
            rows, sentence = view.to_act_on.only("call", "order", "action").rows, view.call_list.counts
            facts = Counter(re.split(r"[,.]", action.removeprefix("Ring: "))[0].capitalize() for *_, action in rows)
            assert {fact: int(n) for fact, n in re.findall(r"(?<=\. )([^:]+): (\d+)", sentence)} == facts
            rung = [call for call, _, action in rows if action.startswith("Ring")]
            assert rung == [call for call, *_ in rows if call] == sorted(rung)
            assert f"ring: {len(set(rung))}, for {len(rung)} order" in sentence if rung else "ring: none" in sentence
            assert {order.name for order in plan.rejected} <= {name for _, name, _ in rows}
            seen |= facts.keys()
    assert len(seen) >= 5
