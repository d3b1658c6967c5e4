"""An instance as the integer tables that the piece kernels read."""

from bisect import bisect_right
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from precast_cli.kernels.line import Indices, Integers, Matrix
from precast_cli.kernels.pieces.calendars import Calendars
from precast_cli.kernels.scale import Scale
from precast_cli.kernels.workspace import new_control
from precast_cli.model.due_dates import permitted_dates
from precast_cli.model.instance import Instance, Order
from precast_cli.model.plant import Kind, Quoting

# Columns of `PieceLine.orders`. Each stage's minutes follow from WORK on. After LATEST, an order is sure to fail.
# Lateness counts from DUE, and no date after LAST_DATE is quoted. PROFIT is net of what a promise has cost already.
LATEST, PROFIT, TARDINESS_COST, QUOTE_COST, DUE, LAST_DATE, BONUS, REQUIRED = range(8)
QUANTITY, RELEASE, GROUP, FIRST_NEED, END_NEED, WORK = range(8, 14)
# Columns of `PieceLine.needs`.
FROM_STAGE, TO_STAGE, FIRST_UNIT, END_UNIT = range(4)

CELLS_PER_PIECE = 16  # The line's state is saved so seldom that this many of its cells go to a piece.


class PieceLine(NamedTuple):
    """The line's state is when each station comes free, and then when each resource's units do, in rising order."""

    orders: Matrix
    stages: Matrix
    cures: Integers  # The curing stages.
    needs: Matrix
    # The orders by group, and where each group starts among them.
    members: Integers
    first_member: Integers
    # See `Calendars`.
    opens: Integers
    closes: Integers
    worked: Integers
    slots: Indices
    by_minute: Indices
    reach: int
    fold_from: int
    day_ends: Integers
    shadows: Integers  # By cell of the state: a station such that no earlier value of the cell can hold a piece up.
    due_step: int  # 0 if the day ends are quoted.
    stride: int  # Pieces between saved states.
    step_cost: int


class PieceSpace(NamedTuple):
    """One thread's scratch memory."""

    control: Integers
    state: Integers
    saved: Matrix  # The state before every `stride`th piece.
    # By order: its pieces in the sequence scored last, and its completion.
    counts: Integers
    finishes: Integers
    # By group: its first and last position, and whether it is accepted.
    firsts: Integers
    lasts: Integers
    accepted: Integers


def piece_line(instance: Instance, scale: Scale) -> PieceLine:
    plant = instance.plant
    needs, spans, shadows = _needs(instance)
    group_profits = [sum(instance.orders[index].profit for index in members) for members in instance.groups]
    rows = [
        [
            *_money(order, instance, scale, group_profits[group]),
            order.quantity,
            order.release,
            group,
            *spans[order.type],
        ]
        for order, group in zip(instance.orders, instance.group_of, strict=True)
    ]
    calendars = Calendars(instance)
    by_day = plant.quote is Quoting.DAY_ENDS
    first_due, last_due = min(o.due_min for o in instance.orders), max(o.due_max for o in instance.orders)
    day_ends = (
        plant.day_ends[bisect_right(plant.day_ends, first_due) : bisect_right(plant.day_ends, last_due)]
        if by_day
        else []
    )
    opens, closes, worked = np.array(calendars.windows, np.int64).T.copy()
    return PieceLine(
        orders=np.hstack([np.array(rows, np.int64), np.array([o.minutes for o in instance.orders], np.int64)]),
        stages=calendars.stages,
        cures=np.flatnonzero([stage.kind is Kind.CURING for stage in plant.stages]).astype(np.int64),
        needs=np.array(needs, np.int64).reshape(-1, 4),
        members=np.concatenate(instance.groups).astype(np.int64),
        first_member=np.cumsum([0, *map(len, instance.groups)], dtype=np.int64),
        opens=opens,
        closes=closes,
        worked=worked,
        slots=calendars.slots,
        by_minute=calendars.by_minute,
        reach=calendars.reach,
        day_ends=np.array(day_ends, np.int64),
        shadows=np.array(shadows, np.int64),
        fold_from=calendars.fold_from,
        due_step=0 if by_day else plant.due_step,
        stride=1 + len(shadows) // CELLS_PER_PIECE,
        step_cost=4 + len(plant.stages) + len(shadows) // 8,
    )


def new_piece_space(line: PieceLine, seed: int = 0) -> PieceSpace:
    pieces, cells = int(line.orders[:, QUANTITY].sum()), len(line.shadows)
    by_order, by_group = np.zeros((2, len(line.orders)), np.int64), np.zeros((3, len(line.first_member) - 1), np.int64)
    saved = np.zeros((pieces // line.stride + 2, cells), np.int64)
    return PieceSpace(new_control(seed), np.zeros(cells, np.int64), saved, *by_order, *by_group)


def _money(order: Order, instance: Instance, scale: Scale, group_profit: Fraction | int) -> list[int]:
    dates = permitted_dates(order, instance.plant)
    tardiness, quote = scale.per_minute(order.tardiness_cost), scale.per_minute(order.quote_cost)
    due, last_date = dates[0], dates[-1] if quote < tardiness else dates[0]
    profit = int(order.profit / scale.unit) - quote * max(0, due - order.due_min)
    latest = instance.horizon if order.deadline is None else min(order.deadline, instance.horizon)
    if tardiness and not order.required:
        latest = min(latest, last_date + int(group_profit / scale.unit) // tardiness)
    return [latest, profit, tardiness, quote, due, last_date, scale.bonus_of(order), order.required]


def _needs(instance: Instance) -> tuple[list[list[int]], dict[str, tuple[int, int]], list[int]]:
    """The rows of `needs`, each type's span of them, and `shadows`. A resource that cannot run out is left out."""
    plant, pieces = instance.plant, Counter[str]()
    for order in instance.orders:
        pieces[order.type] += order.quantity
    shadows, scarce = list(range(len(plant.stages))), []
    for resource in plant.resources:
        if resource.count < sum(count for name, count in pieces.items() if resource.serves(name)):
            cells = range(len(shadows), len(shadows) + resource.count)
            stations = [n for n in range(resource.first + 1) if plant.stages[n].kind is not Kind.CURING]
            shadows += [stations[-1]] * resource.count if stations else cells
            scarce.append((resource, [resource.first, resource.last, cells.start, cells.stop]))
    needs: list[list[int]] = []
    spans = {}
    for name in pieces:
        rows = [row for resource, row in scarce if resource.serves(name)]
        spans[name] = len(needs), len(needs) + len(rows)
        needs += rows
    return needs, spans, shadows
