"""On the export of 66 orders, with one core: how long `why` and `compare` take, and a plan's batches."""

import json
from collections import Counter
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from common import ROOT, print_header, print_row, solved, timed

EXPORT = ROOT / "examples/export"
BOOK = EXPORT / "orders.xlsx"
FILES = BOOK, "--plant", EXPORT / "plant.yaml", "--types", BOOK, "--sheet", "Open orders"
SCENARIOS = [EXPORT / f"{name}.yaml" for name in ("bench", "pallets", "service")]


def measure(folder):
    plan = folder / "plan"
    timed("solve", *FILES, "--time-limit", 5, "--out", plan)
    timed("compare", *FILES, *SCENARIOS, "--iterations", 1)  # It compiles whatever is left.
    accepted = [each for each in json.loads((plan / "plan.json").read_text())["orders"] if each["accepted"]]
    latest = max(accepted, key=lambda each: each["completion"] - each["wished"])["order"]
    every = [word for each in accepted for word in ("--order", each["order"])]
    rows = [
        ("`why`, one order", 3, ("why", *FILES, "--from", plan, "--order", latest)),
        ("`why --json`, every order", "", ("why", *FILES, "--from", plan, *every, "--json")),
        ("`compare`, three scenarios", 30, ("compare", *FILES, *SCENARIOS)),
        ("The same, with `--from` and `--now`", 30, ("compare", *FILES, *SCENARIOS, "--from", plan, "--now", 48)),
        ("`compare`, no scenario", "", ("compare", *FILES)),
    ]
    print_header("Command", "Seconds", "Aim", "MB")
    for what, aim, arguments in rows:
        seconds, megabytes = timed(*arguments)
        print_row(what, f"{seconds:.1f}", aim, f"{megabytes:.0f}")


def batches(lines=("Carousel", "Hall 2")):
    print()
    print_header("Seed", *(f"Batches and orders, {line}" for line in lines), "TNR")
    for seed in range(1, 5):
        plan, _ = solved(*FILES, "--time-limit", 5, "--seed", seed)
        runs = Counter(line for (line, _), _ in groupby((each["line"], each["order"]) for each in plan["pieces"]))
        orders = {line["name"]: line["orders"] for line in plan["lines"]}
        print_row(seed, *(f"{runs[line]}, {orders[line]}" for line in lines), f"{plan['tnr']:,.0f}")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        measure(Path(scratch))
    batches()
