"""What the benchmarks have in common: jobs on identical flow lines, which cost by their weighted tardiness."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil

from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.model.limits import MAX_AMOUNT
from precast_cli.model.money import WIDE_LIMIT
from precast_cli.support.errors import InputError


@dataclass(frozen=True)
class Acceptance:
    """What a problem on one machine has in addition if it has revenues of its own, so that jobs may be rejected."""

    name: str  # Its set-up times need a plant of its own, which is named after it.
    revenues: Sequence[Decimal]
    releases: Sequence[int]
    deadlines: Sequence[int]
    setups: Sequence[Sequence[int]]  # To each job: from the empty machine, and then from each job.


@dataclass(frozen=True)
class Problem:
    place: str  # Its file and first line.
    hours: Sequence[Sequence[int]]  # For each job, on each machine.
    weights: Sequence[int | Decimal]
    due_dates: Sequence[int]
    factories: int = 1
    acceptance: Acceptance | None = None

    @property
    def jobs(self) -> list[str]:
        return [f"J{number}" for number in range(1, len(self.hours) + 1)]

    @property
    def machines(self) -> list[str]:
        return [f"m{number}" for number in range(1, len(self.hours[0]) + 1)]


def safe_profit(problem: Problem) -> int:
    """A profit at which any plan gains by adding a rejected order, last on the least loaded line.

    There it delays no other order, so it is enough that its profit exceeds its own tardiness cost. It is complete after
    a chain of operations, each of which is either the chain's first of its job, or its first on a later machine. So
    count the longest operation of each job on that line, and the longest on each machine but the first.
    """
    longest = [max(job) for job in problem.hours]
    load, total = sum(longest), sum(map(sum, problem.hours))
    crossing = sum(map(max, list(zip(*problem.hours, strict=True))[1:]))
    profit = 1 + max(
        ceil(weight) * max(0, min(total, (load - own) // problem.factories + own + crossing) - due)
        for own, weight, due in zip(longest, problem.weights, problem.due_dates, strict=True)
    )
    # The kernels add up all profits in sixtieths, and need a bit to spare.
    if profit > (limit := min(MAX_AMOUNT, WIDE_LIMIT // 120 // (len(longest) + 1))):
        raise InputError(
            f"{problem.place}: this instance needs a profit of {profit:,} for each order, which is past the limit of "
            f"{limit:,}. Give the weights in a larger unit."
        )
    return profit


def book_text(problem: Problem, profits: Sequence[int | Decimal]) -> str:
    columns: dict[str, Sequence[object]] = {"order": problem.jobs}
    columns |= zip(problem.machines, zip(*problem.hours, strict=True), strict=True)
    for name, amounts in (("profit", profits), ("tardiness_cost", problem.weights)):
        columns[name] = [f"{Decimal(amount):f}" for amount in amounts]
    columns["due_min"] = problem.due_dates
    if terms := problem.acceptance:
        columns |= {"release": terms.releases, "deadline": terms.deadlines}
    return csv_text([list(columns), *zip(*columns.values(), strict=True)], ending="\n")


def plant_name(problem: Problem) -> str:
    """Instances of one shape share a plant, as those of a study must, unless they have set-up times."""
    if problem.acceptance:
        return f"{problem.acceptance.name}.yaml"
    return f"plant-{len(problem.machines)}{f'x{problem.factories}' if problem.factories > 1 else ''}.yaml"


def plant_files(problem: Problem) -> dict[str, str]:
    """By name: the plant, and its table of set-up times if it has one."""
    terms = problem.acceptance
    objective = "the TNR" if terms else "the sum of a book's profits minus the TNR"
    lines = [
        f"# For imported benchmarks. Their objective is {objective}.",
        *["format: 2"] * bool(problem.factories > 1 or terms),
        "shift_hours: 24",
        "overtime_hours: 0",
        "due_step_hours: 1",
        "stages:",
    ]
    tables, changeover = {}, ""
    if terms:
        table = f"{terms.name}-setups.csv"
        tables[table] = _setups_text(problem.jobs, terms)
        changeover = f", changeover: {{by: order, table: {json.dumps(table, ensure_ascii=False)}}}"
    lines += [f"  - {{name: {name}, kind: interruptible{changeover}}}" for name in problem.machines]
    if problem.factories > 1:
        lines += ["lines:", *(f"  - {{name: f{number}}}" for number in range(1, problem.factories + 1))]
    return {plant_name(problem): "\n".join(lines) + "\n", **tables}


def _setups_text(jobs: list[str], terms: Acceptance) -> str:
    rows = (
        (before, job, hours)
        for before, row in zip(["", *jobs], terms.setups, strict=True)
        for job, hours in zip(jobs, row, strict=True)
        if job != before
    )
    return csv_text([("from", "to", "hours"), *rows], ending="\n")
