"""Plans to replan from: the worked example of two walls and a slab, and random ones."""

import random

import pandas as pd

from precast_cli import evaluate, read_instance
from precast_cli.outputs.as_json import plan_json
from precast_cli.outputs.view import PlanView
from tests.builders import shuffled
from tests.real_plants import random_real_instance, with_lines, with_shop_floor

PLANT = {
    "format": 2,
    "start": "2027-03-04 07:00",
    "hours": {"mon-thu": ["07:00-12:00", "12:30-16:00"], "fri": ["07:00-13:00"]},
    "overtime_hours": 2,
    "quote": "day_ends",
    "resources": [{"name": "wall moulds", "count": 1, "from": "mould", "to": "demould", "types": ["wall"]}],
}
BOOK = pd.DataFrame(
    [
        ["W", "wall", 2, 2, 2, 2, 12, 1, 1, 3000, 10, 2, None, "2027-03-05", "2027-03-10"],
        ["S", "slab", 1, 3, 2, 1, 12, 1, 2, 900, 5, 0, "2027-03-04 10:00", "2027-03-05", None],
    ],
    columns=[
        *("order", "type", "quantity", "mould", "embed", "cast", "cure", "demould", "finish"),
        *("profit", "tardiness_cost", "quote_cost", "release", "due_min", "due_max"),
    ],
)
MIXER = {"closed": [{"from": "2027-03-04 12:00", "to": "2027-03-04 16:00", "stage": "cast"}]}


def first_plan():
    return evaluate(read_instance(BOOK, PLANT), list("WSW"))


def times(plan):
    """Each piece's order, line, and the start and end of each stage that has work."""
    return [
        (
            piece.order.name,
            piece.line,
            [
                each
                for *each, work in zip(plan.stage_starts(piece), piece.stage_ends, piece.minutes, strict=True)
                if work
            ],
        )
        for piece in plan.pieces
    ]


def hours(plan, number):
    piece = plan.pieces[number]
    return [(start / 60, end / 60) for start, end in zip(plan.stage_starts(piece), piece.stage_ends, strict=True)]


def stored(plan, folder):
    (path := folder / "plan.json").write_text(plan_json(PlanView(plan, {})))
    return path


def random_morning(seed, pieces, shop_floor=False):
    """A book, a plan of it, and a moment within that plan."""
    book = random_real_instance(seed, pieces, required=0.1)
    book = with_lines(book, seed // 3, 2) if seed % 3 == 0 else book
    book = with_shop_floor(book, seed) if shop_floor else book
    plan = evaluate(book, shuffled(book, seed))
    return (
        book,
        plan,
        random.Random(seed).randint(0, max((each.completion for each in plan.bookings), default=0) * 3 // 4),
    )
