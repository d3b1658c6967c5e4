"""A planner's week, each day from the day before's plan."""

import csv
import json
import re
from itertools import groupby, pairwise
from pathlib import Path

import pytest

FILES = "orders.csv", "--plant", "plant.yaml"
RUSH = "X1,Hospital,slab,,2,1,1,1,12,0.5,1,6000,40,10,,2027-03-04,2027-03-24,,,\n"


def edit(name, old, new):
    path = Path(name)
    assert old in path.read_text("utf-8-sig")
    path.write_text(path.read_text("utf-8-sig").replace(old, new, 1), "utf-8")


def current():
    plan = json.loads(Path("plan/plan.json").read_text())
    return plan, {each["order"]: each for each in plan["orders"] if each["accepted"]}


def kinds(plan, order=None):
    return {change["kind"] for change in plan["changes"] if order in (None, change["order"])}


def made(plan):
    return [piece["order"] for piece in plan["pieces"]]


def days_with_sheets():
    """Days of March."""
    return {int(day) for day in re.findall(r"<h2>[^<]*day (\d+) March", Path("plan/day-sheets.html").read_text())}


def check_calls(plan, printed):
    """The sample names no customers, so each site gets one call."""
    sites = [{each["site"] for each in call} for call in plan["calls"]]
    assert all(len(each) == 1 for each in sites) and len(set().union(*sites)) == len(sites)
    assert f"Customers to ring: {len(sites) or 'none'}" in printed
    assert printed.count("Ring: ") == sum(map(len, plan["calls"]))


@pytest.mark.slow
def test_a_week(precast):
    def next_day(now, *options, reported=None):
        """The past stays, unless a report says otherwise, and so do the promises."""
        before, promised = current()
        result = precast(
            "replan", *FILES, "--from", "plan", "--now", now, "--out", "plan", "--iterations", 60, *options
        )
        plan, accepted = current()
        assert all(accepted[name]["due"] == each["due"] for name, each in promised.items() if name != "K701")
        done = [
            piece
            for piece in before["pieces"]
            if piece["stage_ends"][-1] <= before.get("now", 0) and piece["order"] not in ("K701", reported)
        ]
        kept = [piece for piece in plan["pieces"] if piece["order"] != reported]
        assert [piece["stage_ends"] for piece in done] == [piece["stage_ends"] for piece in kept[: len(done)]]
        assert json.loads(Path(f"plan/before-{now.replace(' ', '-').replace(':', '')}/plan.json").read_text()) == before
        assert min(days_with_sheets()) >= int(now[8:10]) and plan["type_colours"] == before["type_colours"]
        assert plan["batches"] == len(list(groupby(made(plan))))
        check_calls(plan, result.stdout)
        return plan, accepted, result.stdout

    precast("init", ".")
    rows = list(csv.reader(Path("orders.csv").read_text().splitlines()))
    with Path("orders.csv").open("w", newline="") as file:  # Without deadlines, no day can end with exit code 1.
        csv.writer(file, lineterminator="\n").writerows([rows[0], *([*row[:17], "", *row[18:]] for row in rows[1:])])
    printed = precast("solve", *FILES, "--out", "plan", "--iterations", 100, "--days", 2).stdout
    plan, accepted = current()
    check_calls(plan, printed)
    rung = {each["order"] for call in plan["calls"] for each in call}
    assert days_with_sheets() == {1, 2} and "M901" in rung - accepted.keys()

    # Monday: a rush order. The quote changes no file.
    edit("orders.csv", "K701,", RUSH + "K701,")
    stored = Path("plan/plan.json").read_bytes()
    asking = (
        "quote",
        *FILES,
        "--from",
        "plan/plan.json",
        "--now",
        "2027-03-01 14:00",
        "--order",
        "X1",
        "--time-limit",
        1,
    )
    (answer,) = json.loads(precast(*asking, "--json").stdout)["quotes"]
    assert answer["lowest_profit"] < 6000 and answer["earliest"] > 7 and Path("plan/plan.json").read_bytes() == stored
    plan, accepted, printed = next_day("2027-03-01 14:00")
    assert kinds(plan, "X1") == {"accepted"} and plan["tnr"] > plan["kept_sequence_tnr"]
    assert printed.startswith("Total net revenue") and "Ring: can be accepted" in printed.split("Changes")[0]

    # Tuesday: the mixer fails in the middle of a casting.
    casting = next(piece for piece in plan["pieces"] if piece["stage_starts"][2] >= 24)
    start = f"2027-03-02 {int(casting['stage_starts'][2]) - 17:02}:{int(casting['stage_starts'][2] % 1 * 60) + 10:02}"
    edit("plant.yaml", "closed:\n", f"closed:\n  - {{from: {start}, to: 2027-03-02 18:00, stage: cast}}\n")
    plan, accepted, _ = next_day(start)
    assert "redone" in kinds(plan, casting["order"]) and "late" in kinds(plan) and plan["changes"][0]["kind"] == "late"
    assert days_with_sheets() == {2, 3, 4, 5, 8}

    # The planner asks why an order is late, and whether a Saturday would pay.
    late = plan["changes"][0]["order"]
    (answer,) = json.loads(precast("why", *FILES, "--from", "plan", "--order", late, "--json").stdout)["orders"]
    chain = answer["chain"]
    assert (chain[0]["from"], chain[-1]["to"]) == (plan["now"], accepted[late]["completion"])
    assert all(one["to"] == other["from"] for one, other in pairwise(chain))
    assert answer["cause"] == accepted[late]["late_cause"]
    Path("saturday.yaml").write_text("cost: 800\nopen: [{from: 2027-03-06 07:00, to: 2027-03-06 16:00}]")
    Path("same.yaml").write_text("overtime_hours: 2")
    asking = "compare", *FILES, "--from", "plan", "saturday.yaml", "same.yaml", "--iterations", 10, "--json"
    saturday, same = json.loads(precast(*asking).stdout)["scenarios"]
    assert saturday["gain"] > same["gain"] == 0 and saturday["cost"] == 800 and current()[0] == plan

    # Wednesday: the steel for the clinic's stairs is late.
    edit("orders.csv", "5100,12,3,2027-03-08", "5100,12,3,2027-03-22")
    plan, accepted, _ = next_day("2027-03-03 07:00", "--freeze", 9)
    assert min(piece["stage_starts"][0] for piece in plan["pieces"] if piece["order"] == "T501") >= 21 * 24

    # Thursday: a cancellation. No gain is large enough to reshuffle the other orders.
    others = [name for name in made(plan) if name != "K701"]
    edit(
        "orders.csv",
        next(line for line in Path("orders.csv").read_text().splitlines(True) if line.startswith("K701")),
        "",
    )
    plan, accepted, _ = next_day("2027-03-04 07:00", "--min-gain", 10**6, "--break-promises")
    assert kinds(plan, "K701") == {"cancelled"} and "K701" not in accepted
    assert [name for name in made(plan) if name in others] == others

    # Friday: work ran behind, and the foreman fills in the file that came with the plan.
    untouched = "--progress", "plan/progress.csv", "--keep-sequence", "--json"
    assert not json.loads(precast("replan", *FILES, "--from", "plan", "--now", "2027-03-05 07:00", *untouched).stdout)[
        "changes"
    ]
    first_pieces = {piece["order"]: piece for piece in reversed(plan["pieces"])}
    begun = [piece for piece in first_pieces.values() if piece["stage_ends"][1] < 96]
    behind = max(begun, key=lambda piece: piece["stage_starts"][0])["order"]
    edit("plan/progress.csv", f'"{behind}",1,"",', f'"{behind}",1,"mould",')
    plan, accepted, _ = next_day(
        "2027-03-05 07:00", "--progress", "plan/progress.csv", "--keep-sequence", reported=behind
    )
    assert next(piece for piece in plan["pieces"] if piece["order"] == behind)["stage_starts"][1] >= 96
    assert "later" in kinds(plan) and '"mould"' in Path("plan/before-2027-03-05-0700/progress.csv").read_text()


def test_a_missed_deadline_is_written_in_full_and_exits_with_1(precast, write):
    write("orders.csv", "order,work,profit,tardiness_cost,due_min,deadline\nA,4,100,1,4,5\n")
    plant = "format: 2\nstart: 2027-03-01 08:00\nstages: [{name: work, kind: interruptible}]\n"
    write("plant.yaml", plant)
    precast("evaluate", *FILES, "--out", "plan")
    write("plant.yaml", plant + "closed: [{from: 2027-03-01 09:00, to: 2027-03-01 11:00}]")
    result = precast("replan", *FILES, "--from", "plan", "--now", 1, "--out", "plan", code=1)
    plan, accepted = current()
    assert (plan["status"], plan["missed_deadlines"], accepted["A"]["completion"]) == ("infeasible", ["A"], 6)
    assert "Ring: misses its deadline" in result.stdout


@pytest.mark.parametrize("damage", ['"stage_ends": [', '"accepted": true', '"stages": ['])
def test_bad_input_leaves_the_earlier_plan_untouched(precast, example, damage):
    precast("evaluate", example, "--out", "plan")
    edit("plan/plan.json", damage, damage.replace("true", "false").replace("[", "[99, "))
    before = {path: path.read_bytes() for path in Path("plan").iterdir()}
    assert "plan.json" in precast("replan", example, "--from", "plan", "--now", 5, "--out", "plan", code=2).stderr
    assert {path: path.read_bytes() for path in Path("plan").iterdir()} == before


def test_a_new_plan_never_overwrites_a_filled_in_progress_file(precast, example):
    for _ in range(2):
        precast("evaluate", example, "--out", "plan")
    assert not list(Path("plan").glob("before-*"))
    edit("plan/progress.csv", '"A",1,"",', '"A",1,"all",')
    precast("evaluate", example, "--out", "plan")
    assert ['"all"' in path.read_text() for path in Path("plan").glob("before-*/progress.csv")] == [True]


def test_unused_progress_is_pointed_out_and_a_replanned_plan_is_never_overwritten(precast, example):
    precast("evaluate", example, "--out", "plan")
    edit("plan/progress.csv", '"A",1,"",', '"A",1,"all",')
    result = precast("replan", example, "--from", "plan", "--now", 5, "--keep-sequence", "--out", "plan")
    assert "counts only if you give it as --progress" in result.stderr
    precast("evaluate", example, "--out", "plan")
    assert {json.loads(path.read_text()).get("now") for path in Path("plan").glob("before-*/plan.json")} == {None, 5}


def test_a_first_plan_for_a_full_floor_speaks_of_no_earlier_sequence(precast, write):
    precast("init", ".")
    write("progress.csv", "order,pieces,done\nB301,1,cast\n")
    arguments = "replan", *FILES, "--progress", "progress.csv", "--iterations", 5, "--no-reasons"
    printed = precast(*arguments, "--now", "2027-03-02 07:00").stdout
    assert "That is their profit" in printed and "earlier sequence" not in printed
    assert "start (2027-03-01 07:00)" in precast(*arguments, "--now", "2026-03-02 07:00", code=2).stderr
