"""An instance as the integer tables that kernels read.

A moment is packed as `day * SLOT + minute`, so that the calendar needs masks and no division. `day` counts working
days only, which hides days off from every stage but curing. Day 0 is the eve of hour 0, which gives hour 0 a place
even on a day off.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from precast_cli.engine.compiling.bundle import bundle
from precast_cli.engine.scale import Scale
from precast_cli.model.calendar import DAY
from precast_cli.model.instance import Instance, Order
from precast_cli.model.plant import Kind, Plant, Stage

Table: TypeAlias = NDArray[Any]  # 32-bit integers if the instance fits them, else 64-bit.
Indices: TypeAlias = NDArray[np.int32]
Population: TypeAlias = NDArray[np.int32]  # A permutation in each row.
Integers: TypeAlias = NDArray[np.int64]
Matrix: TypeAlias = NDArray[np.int64]
Reals: TypeAlias = NDArray[np.float64]

SLOT_BITS = 11
SLOT = 1 << SLOT_BITS
MINUTE_MASK = SLOT - 1
HOUR_ZERO = DAY  # Packed: the last minute of the eve.
NARROW_LIMIT = 2**30  # Half the range: a candidate may overshoot by one order before it is rejected.

# Columns of `Line.orders`. Each stage's work follows from WORK on, and then what `fill_last_ready` finds.
LATEST, PROFIT, TARDINESS_COST, QUOTE_COST, DUE_MIN, RULE_SPAN, FULL_SPAN, WORK = range(8)
# Columns of `Line.stages`.
METHOD, WINDOW, KIND, OVERTIME = range(4)
# Kinds, and methods: a stage that the packed arithmetic cannot serve goes BY_TABLE, one lane at a time.
INTERRUPTIBLE, UNINTERRUPTIBLE, CURING, BY_TABLE = range(4)
KINDS = {Kind.INTERRUPTIBLE: INTERRUPTIBLE, Kind.UNINTERRUPTIBLE: UNINTERRUPTIBLE, Kind.CURING: CURING}


@bundle
class Line(NamedTuple):
    orders: Table
    stages: Table
    skipped: Table  # By working day: the days off before it, packed. Empty if no day is skipped.
    resumed: Table  # By calendar day: its working day with all minute bits set, or the start of the next.
    before_day: Integers  # `WorkingTime.before_day`, without and with overtime.
    due_step: int
    enumerates: bool
    step_cost: int  # Rough cost of advancing one order, for deciding when to look at the clock.


def packed_line(instance: Instance, scale: Scale) -> Line:
    plant = instance.plant
    days = instance.horizon // DAY + 2
    times_are_narrow = days * SLOT < NARROW_LIMIT
    dtype = np.int32 if times_are_narrow and scale.largest < NARROW_LIMIT else np.int64

    overruns = any(plant.working_time(stage).window > DAY for stage in plant.stages)
    skips_days = plant.has_days_off and times_are_narrow and not overruns
    skipped, resumed = _day_tables(plant, days) if skips_days else (np.empty(0), np.empty(0))
    stages = [_stage_row(plant, stage, by_table=plant.has_days_off and not skips_days) for stage in plant.stages]

    rows = [_order_row(order, instance, scale) for order in instance.orders]
    work = _packed_work(instance, stages)
    orders = np.hstack([np.array(rows, np.int64), work, np.zeros_like(work)])
    orders[:, LATEST] = _packed_limit(orders[:, LATEST], resumed)
    return Line(
        orders.astype(dtype),
        np.array(stages, dtype),
        skipped.astype(dtype),
        resumed.astype(dtype),
        np.array([plant.regular_time.before_day, plant.extended_time.before_day], np.int64),
        plant.due_step,
        False,
        2 + sum(60 if row[METHOD] == BY_TABLE else 1 for row in stages),
    )


def enumerating(line: Line) -> Line:
    """The same line, with due dates found by trying them all."""
    dates = int(line.orders[:, FULL_SPAN].max()) // line.due_step
    return line._replace(enumerates=True, step_cost=line.step_cost + dates // 2)


def _day_tables(plant: Plant, days: int) -> tuple[Integers, Integers]:
    regular_from = plant.regular_from
    head = np.array([True, *map(plant.is_workday, range(regular_from))])
    week = np.array([plant.is_workday(regular_from + day) for day in range(7)])
    works = np.concatenate([head, np.resize(week, days)])
    calendar_days = np.flatnonzero(works)
    skipped = (calendar_days - np.arange(len(calendar_days))) * SLOT
    return skipped, (np.cumsum(works) - works) * SLOT + works * MINUTE_MASK


def _stage_row(plant: Plant, stage: Stage, by_table: bool) -> list[int]:
    window = min(plant.working_time(stage).window, DAY)
    method = kind = KINDS[stage.kind]
    if kind == UNINTERRUPTIBLE and window == DAY:
        method = BY_TABLE if plant.has_days_off else INTERRUPTIBLE
    return [BY_TABLE if by_table else method, window, kind, stage.overtime]


def _packed_work(instance: Instance, stages: list[list[int]]) -> Integers:
    work = np.array([order.minutes for order in instance.orders], np.int64)
    for column, stage in zip(work.T, stages, strict=True):
        if stage[METHOD] in (INTERRUPTIBLE, CURING):
            per_day = DAY if stage[METHOD] == CURING else stage[WINDOW]
            column += np.maximum(column - 1, 0) // per_day * (SLOT - per_day)
    return work


def _order_row(order: Order, instance: Instance, scale: Scale) -> list[int]:
    step = instance.plant.due_step
    profit = int(order.profit / scale.unit)
    tardiness, quote = scale.per_minute(order.tardiness_cost), scale.per_minute(order.quote_cost)
    full_span = (order.due_max - order.due_min) // step * step
    rule_span = full_span if quote < tardiness else 0

    # The best net revenue never rises with time, so acceptance is one comparison with the last good moment.
    latest = instance.horizon if order.deadline is None else min(order.deadline, instance.horizon)
    if not order.required and profit == 0:
        latest = -1
    elif not order.required and tardiness > 0:
        quoted = min(rule_span, (profit - 1) // (quote * step) * step) if quote else rule_span
        latest = min(latest, order.due_min + quoted + (profit - 1 - quote * quoted) // tardiness)
    if latest < 0:  # It can never be accepted. Without costs, a date long past cannot overflow its net revenue.
        latest, tardiness, quote = -1, 0, 0
    profit += scale.bonus_of(order)
    return [latest, profit, tardiness, quote, order.due_min + DAY, rule_span, full_span]


def _packed_limit(moments: Integers, resumed: NDArray[Any]) -> Integers:
    """The greatest packed moments that are not after `moments`."""
    day, minute = np.divmod(moments + DAY, DAY)
    if not len(resumed):
        return np.asarray(day * SLOT + minute)
    start = resumed[day] & ~MINUTE_MASK
    return np.asarray(np.where(resumed[day] & MINUTE_MASK, start + minute, start - 1))
