"""An instance as the integer tables that the piece kernels read."""

from bisect import bisect_right
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from precast_cli.engine.compiling.bundle import bundle
from precast_cli.engine.line import Indices, Integers, Matrix
from precast_cli.engine.pieces.calendars import FOREVER, Calendars
from precast_cli.engine.scale import Scale
from precast_cli.engine.workspace import new_control
from precast_cli.model.due_dates import permitted_dates
from precast_cli.model.evaluator import last_pieces
from precast_cli.model.floor import Floor, floors_of
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Kind, Quoting

# Columns of `PiecePlant.routes`. After LATEST, an order is sure to fail. Lateness counts from DUE, and no date after
# LAST_DATE is quoted. PROFIT is net of the line's cost, and of what a promise has cost already.
LATEST, PROFIT, TARDINESS_COST, QUOTE_COST, DUE, LAST_DATE, BONUS, REQUIRED = range(8)
# In a replanning: the moments after which the two fines are due, and when the order's fixed pieces are finished.
HOLD, DEADLINE, FIXED_END = range(8, 11)
# QUANTITY counts the pieces still to be placed. Each stage's minutes follow from WORK on.
QUANTITY, RELEASE, GROUP, ORDER, LINE, IS_ALLOWED, FIRST_NEED, END_NEED, WORK = range(11, 20)
# Columns of `PiecePlant.needs`.
FROM_STAGE, TO_STAGE, FIRST_UNIT, END_UNIT = range(4)

CELLS_PER_PIECE = 64  # A line's state is saved so seldom that fewer than this many of its cells go to a piece.


@bundle
class PiecePlant(NamedTuple):
    """A line's state is when each station comes free, and then when each resource's units do, in rising order."""

    routes: Matrix
    order_count: int
    stage_count: int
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
    never_closes: int
    day_ends: Integers
    # By line: its state before any piece, and by cell a station such that no earlier value can hold a piece up.
    outsets: Matrix
    shadows: Matrix
    due_step: int  # 0 if the day ends are quoted.
    fine: int
    deadline_fine: int
    stride: int  # Pieces between saved states: 2 to the power of `stride_bits`.
    stride_bits: int
    step_cost: int


@bundle
class PieceSpace(NamedTuple):
    """One thread's scratch memory."""

    control: Integers
    states: Matrix  # One for each line, and at least two.
    saved: Matrix  # The state before every `stride`th piece.
    # By order: its pieces in the sequence scored last, its completion, and its route.
    counts: Integers
    finishes: Integers
    taken: Integers
    # By group: its first and last position, and whether it is accepted.
    firsts: Integers
    lasts: Integers
    accepted: Integers


def piece_plant(instance: Instance, scale: Scale) -> PiecePlant:
    plant, common = instance.plant, _order_columns(instance, scale)
    needs: list[list[int]] = []
    floors = floors_of(instance)
    layouts = [_Layout(instance, floor, needs) for floor in floors]
    cells = max(len(layout.outset) for layout in layouts)
    stride_bits = (cells // CELLS_PER_PIECE).bit_length()
    calendars = Calendars(instance)
    opens, closes, worked = np.array(calendars.windows, np.int64).T.copy()
    by_day = plant.quote is Quoting.DAY_ENDS
    first_due, last_due = min(o.due_min for o in instance.orders), max(o.due_max for o in instance.orders)
    ends = plant.day_ends if by_day else []
    return PiecePlant(
        routes=np.vstack([_routes(instance, scale, common, number, each) for number, each in enumerate(layouts)]),
        order_count=len(instance),
        stage_count=len(plant.stages),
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
        fold_from=calendars.fold_from,
        never_closes=int(calendars.never_close),
        day_ends=np.array(ends[bisect_right(ends, first_due) : bisect_right(ends, last_due)], np.int64),
        outsets=np.array([each.outset + [0] * (cells - len(each.outset)) for each in layouts], np.int64),
        shadows=np.array([[*each.shadows, *range(len(each.shadows), cells)] for each in layouts], np.int64),
        due_step=0 if by_day else plant.due_step,
        fine=scale.fine,
        deadline_fine=scale.deadline_fine,
        stride=2**stride_bits,
        stride_bits=stride_bits,
        step_cost=4 + len(plant.stages) + cells // 8,
    )


def line_room(plant: PiecePlant) -> int:
    """Positions enough for all the pieces on one line, in whole strides."""
    return (int(plant.routes[: plant.order_count, QUANTITY].sum()) // plant.stride + 2) * plant.stride


def new_piece_space(plant: PiecePlant, seed: int = 0) -> PieceSpace:
    lines, cells = plant.outsets.shape
    by_order, by_group = (
        np.zeros((3, plant.order_count), np.int64),
        np.zeros((3, len(plant.first_member) - 1), np.int64),
    )
    by_order[2] = range(plant.order_count)
    saved = np.zeros((lines * line_room(plant) // plant.stride, cells), np.int64)
    return PieceSpace(new_control(seed), np.zeros((max(2, lines), cells), np.int64), saved, *by_order, *by_group)


class _Layout:
    """One line's cells, and each type's span of `needs`, to which it adds. A resource that cannot run out has none."""

    def __init__(self, instance: Instance, floor: Floor, needs: list[list[int]]) -> None:
        plant, pieces = floor.plant, Counter[str]()
        for order, choices in zip(instance.orders, instance.choices, strict=True):
            pieces[order.type] += order.quantity * (floor.line in choices)
        is_station = [stage.kind is not Kind.CURING for stage in plant.stages]
        self.outset = [moment * counts for moment, counts in zip(floor.stations(), is_station, strict=True)]
        self.shadows, scarce = list(range(len(plant.stages))), []
        for resource, units in zip(plant.resources, floor.units, strict=True):
            if resource.count < sum(count for name, count in pieces.items() if resource.serves(name)):
                cells = range(len(self.shadows), len(self.shadows) + resource.count)
                stations = [n for n in range(resource.first + 1) if is_station[n]]
                self.shadows += [stations[-1]] * resource.count if stations else cells
                self.outset += [0] * (resource.count - len(units)) + [max(0, moment) for moment in units]
                scarce.append((resource, [resource.first, resource.last, cells.start, cells.stop]))
        self.spans: dict[str, tuple[int, int]] = {}
        for name in pieces:
            rows = [row for resource, row in scarce if resource.serves(name)]
            self.spans[name] = len(needs), len(needs) + len(rows)
            needs += rows


def _order_columns(instance: Instance, scale: Scale) -> Matrix:
    """Those that are the same on every line. An order with no piece left to place has no money: that is settled."""
    holds, fixed = instance.outset.holds if instance.outset else {}, last_pieces(instance)
    group_profits = [sum((instance.orders[index].profit for index in each), Fraction(0)) for each in instance.groups]
    rows = []
    for index, (order, group) in enumerate(zip(instance.orders, instance.group_of, strict=True)):
        dates = permitted_dates(order, instance.plant)
        tardiness, quote = scale.per_minute(order.tardiness_cost), scale.per_minute(order.quote_cost)
        due, last_date = dates[0], dates[-1] if quote < tardiness else dates[0]
        profit = int(order.profit / scale.unit) - quote * max(0, due - order.due_min)
        deadline = FOREVER if order.deadline is None else order.deadline
        is_fined = bool(instance.outset) and order.required
        latest = instance.horizon if is_fined else min(deadline, instance.horizon)
        if tardiness and not order.required:
            latest = min(latest, last_date + int(group_profits[group] / scale.unit) // tardiness)
        money = [profit, tardiness, quote, due, last_date, scale.bonus_of(order)]
        fines = [holds.get(order.name, FOREVER), deadline if is_fined else FOREVER]
        if not (quantity := instance.open_quantities[index]):
            money, fines = [0] * len(money), [FOREVER, FOREVER]
        fixed_end = fixed[index].stage_ends[-1] if index in fixed else 0
        release = max(order.release, instance.now)
        rows.append([latest, *money, order.required, *fines, fixed_end, quantity, release, group, index])
    return np.array(rows, np.int64)


def _routes(instance: Instance, scale: Scale, common: Matrix, number: int, layout: _Layout) -> Matrix:
    line, nothing = instance.plant.all_lines[number], (0,) * len(instance.plant.stages)
    own = [
        [number, number in choices, *layout.spans[order.type], *choices.get(number, nothing)]
        for order, choices in zip(instance.orders, instance.choices, strict=True)
    ]
    routes: Matrix = np.hstack([common, np.array(own, np.int64)])
    for index, order in enumerate(instance.orders):
        if order.line_costs and instance.open_quantities[index]:
            routes[index, PROFIT] -= int(order.cost_on(line) / scale.unit)
    return routes
