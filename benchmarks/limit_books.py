"""Order books and plants at the stated limits, made from a seed, for `limits.py`."""

import csv
import random
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from precast_cli.model import limits

START = datetime(2027, 3, 1, 7)
KINDS = ("interruptible", "interruptible", "uninterruptible", "curing", "interruptible", "interruptible")
TYPES = 50
PIECES_A_DAY = 4  # About what a line makes.


@dataclass(frozen=True)
class Shape:
    orders: int = limits.MAX_ORDERS
    quantity: int = limits.MAX_PIECES // limits.MAX_ORDERS
    stages: int = len(KINDS)
    lines: int = 1
    resources: int = 0
    closures: int = 0  # Short ones, each of one stage on one line.
    closed_weeks: int = 0  # One closure of the whole plant, from its second week.
    load: float = 2.0  # The work on offer, over what the plant can make by the last due date.
    is_rushed: bool = False  # Whether every order is wanted at once, so that it is late even when made first.

    @property
    def busy_days(self):
        """The calendar days that the plant would need for the whole book."""
        return self.orders * self.quantity / self.lines / PIECES_A_DAY * 7 / 5


_CLOSED = Shape(lines=limits.MAX_LINES, closed_weeks=4)
_CROWDED = replace(_CLOSED, resources=limits.MAX_RESOURCES, closures=limits.MAX_CLOSURES - 1)
SHAPES = {
    "one-line": Shape(orders=2_000),
    "long-closure": _CLOSED,
    "resources": _CROWDED,
    "all": replace(_CROWDED, stages=limits.MAX_STAGES),
    "all-accepted": replace(_CROWDED, stages=limits.MAX_STAGES, load=0.2),
    "all-late": replace(_CROWDED, stages=limits.MAX_STAGES, is_rushed=True),
}


def write_book(shape, seed, folder):
    """Returns the paths of the order book and the plant file."""
    rng, orders, plant = random.Random(seed), folder / "orders.csv", folder / "plant.yaml"
    folder.mkdir(parents=True, exist_ok=True)
    plant.write_text("\n".join(_plant_lines(shape, rng)) + "\n")
    rows = [_order(shape, number, rng) for number in range(shape.orders)]
    with orders.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return orders, plant


def _kind(stage):
    return KINDS[stage % len(KINDS)]


def _plant_lines(shape, rng):
    yield from ("format: 2", f"start: {START:%Y-%m-%d %H:%M}", "hours: {mon-fri: [07:00-12:00, 12:30-16:00]}")
    yield "stages:"
    yield from (f"  - {{name: s{stage}, kind: {_kind(stage)}}}" for stage in range(shape.stages))
    if shape.closed_weeks:
        yield f"closed: [{_closure(START + timedelta(weeks=1), timedelta(weeks=shape.closed_weeks))}]"
    if shape.resources:
        yield "resources:"
    for number in range(shape.resources):
        first = rng.randrange(shape.stages)
        last = min(first + rng.randrange(len(KINDS)), shape.stages - 1)
        units = f"count: {rng.randint(2, 6)}, from: s{first}, to: s{last}, types: [t{number % TYPES}]"
        yield f"  - {{name: r{number}, {units}}}"
    if shape.lines > 1:
        yield "lines:"
        for line in range(shape.lines):
            own = [_short_closure(shape, rng) for _ in range(line, shape.closures, shape.lines)]
            yield f"  - {{name: l{line}, time_factor: {0.9 + line / 100:.2f}, closed: [{', '.join(own)}]}}"


def _short_closure(shape, rng):
    begins = START + timedelta(days=rng.randrange(limits.MAX_DAYS - 1), hours=rng.randrange(8))
    return _closure(begins, timedelta(hours=rng.randint(1, 3)), f", stage: s{rng.randrange(shape.stages)}")


def _closure(begins, length, more=""):
    return f"{{from: {begins:%Y-%m-%d %H:%M}, to: {begins + length:%Y-%m-%d %H:%M}{more}}}"


def _order(shape, number, rng):
    """No two orders have the same hours. One in ten belongs to a contract, whose orders lie far apart in the book."""
    hours = {f"s{n}": 12 if _kind(n) == "curing" else rng.randint(5, 25) / 10 for n in range(shape.stages)}
    due = 24 * (shape.stages // 2 + 7 * shape.closed_weeks + rng.randint(0, round(shape.busy_days / shape.load)))
    due = 0 if shape.is_rushed else due
    money = {"profit": rng.randint(500, 5000), "tardiness_cost": rng.randint(2, 20), "quote_cost": rng.randint(0, 5)}
    dates = {"due_min": due, "due_max": due + 72, "deadline": due + 168}
    contract = f"c{rng.randrange(shape.orders // 30 + 1)}" if rng.random() < 0.1 else ""
    own = {"order": f"{number:X}o", "type": f"t{rng.randrange(TYPES)}", "quantity": shape.quantity}
    return own | hours | money | dates | {"together": contract}
