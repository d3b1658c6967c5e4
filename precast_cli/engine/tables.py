"""An instance as the integer tables that kernels read. Times are minutes from hour 0, and money is in `Scale` units."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Matrix
from precast_cli.engine.calendar_tables import FOREVER, CalendarTables
from precast_cli.engine.changeover_tables import ChangeoverTables
from precast_cli.engine.compiling.jit import bundle
from precast_cli.engine.pools import LinePools, Pool
from precast_cli.engine.scale import Scale
from precast_cli.model.due_dates import costed_minutes, permitted_dates
from precast_cli.model.evaluator import last_pieces
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Kind, Quoting

# Columns of `Tables.routes`. A route that is finished after LATEST fails, and a lone order fails only then. It is
# complete LEAD minutes after it is finished, and late from DUE on. No date after LAST_DATE pays, and none after
# LAST_PERMITTED may be quoted. PROFIT is net of the line's cost, and of what quoting DUE costs.
LATEST, PROFIT, TARDINESS_COST, QUOTE_COST, DUE, LAST_DATE, LAST_PERMITTED, BONUS, REQUIRED, LEAD = range(10)
# In a replanning: the finishes after which the two fines are due, and when the order's fixed pieces are finished.
HOLD, DEADLINE, FIXED_END = range(10, 13)
# QUANTITY counts the pieces still to be placed.
QUANTITY, RELEASE, GROUP, ORDER, LINE, IS_ALLOWED, MANNER = range(13, 20)
# Its rows of `Tables.needs`: those without changeovers, then those with. Each stage's minutes follow from WORK on.
FIRST_NEED, FIRST_CHANGE, END_NEED, WORK = range(20, 24)
# The manners in which a piece can pick its units. RELAXED is for bounds: no real piece does better.
SOONEST, WAITING, RELAXED = range(3)
# Columns of `Tables.needs`: a pool's stages and cells. With changeovers also their kind, and the first setting's cell.
FROM_STAGE, TO_STAGE, FIRST_UNIT, END_UNIT, IS_STATION, CHANGE_KIND, FIRST_SETTING = range(7)

CELLS_PER_PIECE = 64  # A line's state is saved so seldom that fewer than this many of its cells go to a piece.


@bundle
class Tables(NamedTuple):
    """A *route* is an order on a line, numbered `line * order_count + order`.

    If the plant has changeovers, all routes follow again for pieces that wait, and a third time relaxed.
    """

    routes: Matrix
    manner_offset: int  # From a route to the same one in the next manner, or 0 without changeovers.
    order_count: int
    line_count: int
    stage_count: int
    # The orders by group, and where each group starts among them.
    members: Integers
    first_member: Integers
    # See `LinePools`. The first two go by line.
    start_states: Matrix
    gates: Matrix
    needs: Matrix
    # By line, the stages whose cell is not their one station: FROM_STAGE, FIRST_UNIT and END_UNIT as in `needs`.
    pooled_stages: Matrix
    first_pooled: Integers
    ordered_cells: int  # In the first so many cells, earlier is never worse. Others must be equal for dominance.
    # See `ChangeoverTables`.
    wants: Matrix
    change_kinds: Matrix
    change_pairs: Indices
    changes: Matrix
    # See `CalendarTables`.
    stages: Matrix
    opens: Integers
    closes: Integers
    worked: Integers
    slots: Indices
    slot_bits: int
    by_minute: Indices
    reach: int
    fold_from: int
    never_closes: int
    # The objective.
    due_step: int  # 0 if the day ends are quoted.
    day_ends: Integers
    enumerates: int  # Whether due dates are found by trying them all.
    fine: int
    deadline_fine: int
    # For scans.
    stride_bits: int  # A line's state is saved before every `2 ** stride_bits`th piece.
    step_cost: int  # The rough cost of making one piece, for deciding when to look at the clock.


def tables_of(instance: Instance, scale: Scale, lines: list[LinePools]) -> Tables:
    plant, calendars = instance.plant, CalendarTables(instance)
    changeovers = ChangeoverTables(instance, scale, lines)
    times = max(len(line.gates) for line in lines)
    cells = times + max(len(line.start_settings) for line in lines)
    start_states = np.zeros((len(lines), cells), np.int64)
    for state, line in zip(start_states, lines, strict=True):
        state[: len(line.gates)] = line.start_times
        state[times : times + len(line.start_settings)] = [changeovers.setting(*each) for each in line.start_settings]
    curing = [Pool(n, n, range(0), True) for n, stage in enumerate(plant.stages) if stage.kind is Kind.CURING]
    pooled = [[*curing, *(pool for pool in line.pools if pool.is_station and len(pool.cells) > 1)] for line in lines]

    def rows_of(pools: list[Pool]) -> Matrix:
        kinds = [changeovers.numbers[pool.changeover] if pool.changeover else 0 for pool in pools]
        rows = [
            (p.first, p.last, p.cells.start, p.cells.stop, p.is_station, kind, times + p.first_setting)
            for p, kind in zip(pools, kinds, strict=True)
        ]
        return np.array(rows, np.int64).reshape(-1, 7)

    needs: list[Pool] = []
    by_day = plant.quote is Quoting.DAY_ENDS
    first_due, last_due = min(o.due_min for o in instance.orders), max(o.due_max for o in instance.orders)
    ends = plant.day_ends if by_day else []
    orders = _Orders(instance, scale)
    routes = np.vstack([orders.on_line(number, line, needs) for number, line in enumerate(lines)])
    return Tables(
        routes=_in_all_manners(routes, needs, changeovers) if instance.has_changeovers else routes,
        manner_offset=len(routes) if instance.has_changeovers else 0,
        order_count=len(instance),
        line_count=len(lines),
        stage_count=len(plant.stages),
        members=np.concatenate(instance.groups).astype(np.int64),
        first_member=np.cumsum([0, *map(len, instance.groups)], dtype=np.int64),
        start_states=start_states,
        gates=np.array([[*line.gates, *range(len(line.gates), cells)] for line in lines], np.int64),
        needs=rows_of(needs),
        pooled_stages=rows_of([pool for pools in pooled for pool in pools]),
        first_pooled=np.cumsum([0, *map(len, pooled)], dtype=np.int64),
        ordered_cells=0 if has_choice_of_units(lines) else times,
        wants=changeovers.wants,
        change_kinds=changeovers.kinds,
        change_pairs=changeovers.pairs,
        changes=changeovers.changes,
        stages=calendars.stages,
        opens=calendars.windows[0],
        closes=calendars.windows[1],
        worked=calendars.windows[2],
        slots=calendars.slots,
        slot_bits=calendars.slot_bits,
        by_minute=calendars.by_minute,
        reach=calendars.reach,
        fold_from=calendars.fold_from,
        never_closes=int(calendars.never_close),
        due_step=0 if by_day else plant.due_step,
        day_ends=np.array(ends[bisect_right(ends, first_due) : bisect_right(ends, last_due)], np.int64),
        enumerates=0,
        fine=scale.fine,
        deadline_fine=scale.deadline_fine,
        stride_bits=(cells // CELLS_PER_PIECE).bit_length(),
        step_cost=4 + len(plant.stages) + cells // 8,
    )


def has_choice_of_units(lines: list[LinePools]) -> bool:
    """Whether a pool has changeovers and several units. Waiting then matters, and an earlier state can be worse."""
    return any(pool.changeover and len(pool.cells) > 1 for line in lines for pool in line.pools)


def _in_all_manners(routes: Matrix, needs: list[Pool], changeovers: ChangeoverTables) -> Matrix:
    waiting, relaxed = routes.copy(), routes.copy()
    waiting[:, MANNER], relaxed[:, MANNER] = WAITING, RELAXED
    least = {changeover: changeovers.unavoidable(changeover) for changeover in changeovers.numbers}
    for number, pool in enumerate(needs):
        if pool.changeover:
            takes = (routes[:, FIRST_CHANGE] <= number) & (number < routes[:, END_NEED])
            takes &= (routes[:, WORK + pool.first] > 0) | (not pool.is_station)
            minutes, costs = least[pool.changeover][routes[takes, ORDER]].T
            relaxed[takes, WORK + pool.first] += minutes
            relaxed[takes, PROFIT] -= costs
    return np.vstack([routes, waiting, relaxed])


def line_room(tables: Tables) -> int:
    """Positions enough for all the pieces on one line, in whole strides."""
    stride = 1 << tables.stride_bits
    return (int(tables.routes[: tables.order_count, QUANTITY].sum()) // stride + 2) * stride


class _Orders:
    """The rows of `Tables.routes`. An order with no piece left to place has no money: that is settled."""

    def __init__(self, instance: Instance, scale: Scale) -> None:
        self._instance, self._scale = instance, scale
        self._dates = [permitted_dates(order, instance.plant) for order in instance.orders]
        self._fixed_ends = {index: piece.stage_ends[-1] for index, piece in last_pieces(instance).items()}
        self._rows = np.array([self._row(index) for index in range(len(instance))], np.int64)
        gains = np.maximum(self._rows[:, PROFIT], 0)
        totals = np.zeros(len(instance.groups), np.int64)
        np.add.at(totals, instance.group_of, gains)
        self._partners_gains = (totals[instance.group_of] - gains).tolist()
        self._latest = [self._last_good_moment(index, row) for index, row in enumerate(self._rows.tolist())]

    def _row(self, index: int) -> list[int]:
        """The columns that are the same on every line. So far, LATEST goes by the deadline alone."""
        instance, scale, order, dates = self._instance, self._scale, self._instance.orders[index], self._dates[index]
        tardiness, quote = scale.per_minute(order.tardiness_cost), scale.per_minute(order.quote_cost)
        profit = scale.units(order.profit) - quote * costed_minutes(order, dates[0], instance.plant.quote_cost_from)
        last_date = dates[-1] if quote < tardiness else dates[0]
        money = [profit, tardiness, quote, dates[0], last_date, dates[-1], scale.bonus_of(order)]
        lead = instance.leads[index]
        deadline = FOREVER if order.deadline is None else order.deadline - lead
        deadline = deadline if order.make_by is None else min(deadline, order.make_by)
        is_fined = instance.outset is not None and order.required
        hold = instance.outset.holds.get(order.name, FOREVER) - lead if instance.outset else FOREVER
        fines = [hold, deadline if is_fined else FOREVER]
        if not (quantity := instance.open_quantities[index]):
            money, fines = [0] * len(money), [FOREVER, FOREVER]
        latest = max(-1, min(FOREVER if is_fined else deadline, instance.horizon))
        pieces = [self._fixed_ends.get(index, 0), quantity, max(order.release, instance.now)]
        return [latest, *money, order.required, lead, *fines, *pieces, instance.group_of[index], index]

    def _last_good_moment(self, index: int, row: list[int]) -> int:
        """The best net revenue never rises with time, so an optional group pays until some moment, and never after."""
        to_spare = row[PROFIT] + self._partners_gains[index] - 1
        if row[REQUIRED] or (to_spare >= 0 and not row[TARDINESS_COST]):
            return row[LATEST]
        if to_spare < 0:
            return -1
        dates: Sequence[int] = self._dates[index]
        affordable = row[DUE] + to_spare // row[QUOTE_COST] if row[QUOTE_COST] else FOREVER
        quoted = dates[bisect_right(dates, min(affordable, row[LAST_DATE])) - 1]
        late = (to_spare - row[QUOTE_COST] * (quoted - row[DUE])) // row[TARDINESS_COST]
        return max(-1, min(row[LATEST], quoted + late - row[LEAD]))

    def on_line(self, number: int, pools: LinePools, needs: list[Pool]) -> Matrix:
        """Adds the line's pools to `needs`, once for each set of them that some type takes."""
        instance, line = self._instance, self._instance.plant.all_lines[number]
        spans, by_type = dict[tuple[Pool, ...], tuple[int, int, int]](), {}
        for name, taken in pools.needs.items():
            if (key := tuple(taken)) not in spans:
                plain = [pool for pool in taken if not pool.changeover]
                spans[key] = len(needs), len(needs) + len(plain), len(needs) + len(taken)
                needs += plain + sorted((pool for pool in taken if pool.changeover), key=lambda pool: pool.first)
            by_type[name] = spans[key]
        nothing = (0,) * len(instance.plant.stages)
        own = [
            (number, number in choices, SOONEST, *by_type[order.type.casefold()], *choices.get(number, nothing))
            for order, choices in zip(instance.orders, instance.choices, strict=True)
        ]
        routes: Matrix = np.hstack([self._rows, np.array(own, np.int64)])
        latest = list(self._latest)
        for index, order in enumerate(instance.orders):
            if order.line_costs and instance.open_quantities[index] and (cost := order.cost_on(line)):
                routes[index, PROFIT] -= self._scale.units(cost)
                latest[index] = self._last_good_moment(index, routes[index, :WORK].tolist())
        routes[:, LATEST] = latest
        return routes
