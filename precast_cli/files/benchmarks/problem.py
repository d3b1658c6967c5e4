"""What the benchmarks have in common: jobs on identical flow lines, at the least total weighted tardiness."""

from collections.abc import Sequence
from dataclasses import dataclass

from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.model.limits import MAX_AMOUNT
from precast_cli.model.money import WIDE_LIMIT
from precast_cli.support.errors import InputError


@dataclass(frozen=True)
class Problem:
    place: str  # Its file and first line.
    hours: Sequence[Sequence[int]]  # For each job, on each machine.
    weights: Sequence[int]
    due_dates: Sequence[int]
    factories: int = 1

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
        weight * max(0, min(total, (load - own) // problem.factories + own + crossing) - due)
        for own, weight, due in zip(longest, problem.weights, problem.due_dates, strict=True)
    )
    # The kernels add up all profits in sixtieths, and need a bit to spare.
    if profit > (limit := min(MAX_AMOUNT, WIDE_LIMIT // 120 // (len(longest) + 1))):
        raise InputError(
            f"{problem.place}: this instance needs a profit of {profit:,} for each order, which is past the limit of "
            f"{limit:,}. Give the weights in a larger unit."
        )
    return profit


def book_text(problem: Problem, profit: int) -> str:
    header = ["order", *problem.machines, "profit", "tardiness_cost", "due_min"]
    jobs = enumerate(zip(problem.hours, problem.weights, problem.due_dates, strict=True), 1)
    rows = ([f"J{number}", *hours, profit, weight, due] for number, (hours, weight, due) in jobs)
    return csv_text([header, *rows], ending="\n")


def plant_name(problem: Problem) -> str:
    """Instances of one shape share a plant, as those of a study must."""
    return f"plant-{len(problem.machines)}{f'x{problem.factories}' if problem.factories > 1 else ''}.yaml"


def plant_text(problem: Problem) -> str:
    lines = [
        "# For imported benchmarks. Their objective is the sum of a book's profits minus the TNR.",
        "shift_hours: 24",
        "overtime_hours: 0",
        "due_step_hours: 1",
        "stages:",
        *(f"  - {{name: {name}, kind: interruptible}}" for name in problem.machines),
    ]
    if problem.factories > 1:
        lines.insert(1, "format: 2")
        lines += ["lines:", *(f"  - {{name: f{number}}}" for number in range(1, problem.factories + 1))]
    return "\n".join(lines) + "\n"
