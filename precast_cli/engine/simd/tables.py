"""The engine's tables, packed so that vectors can work out the calendar with masks and no look-ups.

A moment is packed as `day * SLOT + minute`. `day` counts working days only, which hides days off from every stage but
curing. Day 0 is the day before hour 0, which gives hour 0 a place even on a day off.
"""

from typing import NamedTuple

import numpy as np

from precast_cli.engine import tables as general
from precast_cli.engine.alone import fill_last_ready
from precast_cli.engine.arrays import Integers, Mask, Table, aligned, padded
from precast_cli.engine.calendar_tables import CURING, INTERRUPTIBLE, KINDS, UNINTERRUPTIBLE, windows_until
from precast_cli.engine.compiling.jit import bundle
from precast_cli.engine.compiling.warming import compile_entries
from precast_cli.engine.scale import Scale
from precast_cli.model.calendar import DAY
from precast_cli.model.instance import Instance

SLOT_BITS = 11
SLOT = 1 << SLOT_BITS
MINUTE_MASK = SLOT - 1
HOUR_ZERO = DAY  # The last minute of day 0.
NARROW_LIMIT = 2**30  # Half the range of 32 bits: a candidate may overshoot by one order before it is rejected.

# Columns of `Packed.orders`. DUE counts plain minutes from the start of day 0, and the two spans count from DUE to the
# last date that pays and the last permitted one. From WORK on follow the stages' work and last ready moments.
LATEST, PROFIT, TARDINESS_COST, QUOTE_COST, DUE, RULE_SPAN, FULL_SPAN, RELEASE, WORK = range(9)
# Columns of `Packed.stages`.
KIND, WINDOW = range(2)


@bundle
class Packed(NamedTuple):
    orders: Table
    stages: Table
    skipped: Table  # By working day: the days off before it, packed. Empty if no day is off.
    resumed: Table  # By calendar day: its working day with all minute bits set, or the start of the next.
    due_step: int
    enumerates: int
    step_cost: int


def packed_tables(instance: Instance, scale: Scale, tables: general.Tables) -> Packed | None:
    """None unless the plant has one line that makes single pieces, with one window a day and nothing else scarce."""
    routes, size = tables.routes, tables.order_count
    is_flow_shop = tables.line_count == 1 and not len(tables.needs) and instance.piece_count == len(instance.groups)
    if (
        not is_flow_shop
        or size != instance.piece_count
        or instance.outset
        or instance.has_changeovers
        or not tables.due_step
    ):
        return None
    if (calendar := _daily_windows(instance, tables.fold_from // DAY)) is None:
        return None
    (stages, works), days = calendar, instance.horizon // DAY + 2
    times_are_narrow = days * SLOT < NARROW_LIMIT
    skipped = resumed = np.empty(0, np.int64)
    if not works.all():
        # A release on a day off moves to the next morning, which only work at the first stage cannot tell.
        starts_with_work = stages[0, KIND] != CURING and routes[:, general.WORK].all()
        if not times_are_narrow or (routes[:, general.RELEASE].any() and not starts_with_work):
            return None
        skipped, resumed = _day_tables(np.concatenate([[True], works, np.resize(works[-7:], days)]))
    last_ready = np.zeros((size, len(stages)), np.int64)
    compile_entries([fill_last_ready], {"Tables": tables, "int": 0, "Matrix": last_ready})
    fill_last_ready(tables, 0, last_ready)
    # Without costs, a date long past cannot overflow the net revenue of an order that can never be accepted.
    costs = routes[:, [general.TARDINESS_COST, general.QUOTE_COST]] * (routes[:, [general.LATEST]] >= 0)
    columns = [
        _not_after(routes[:, general.LATEST], resumed),
        routes[:, general.PROFIT] + routes[:, general.BONUS],
        costs,
        routes[:, general.DUE] - routes[:, general.LEAD] + DAY,
        routes[:, [general.LAST_DATE, general.LAST_PERMITTED]] - routes[:, [general.DUE]],
        _not_before(routes[:, general.RELEASE], resumed),
        _packed_work(routes[:, general.WORK :], stages),
        _not_after(last_ready, resumed),
    ]
    dtype: type[np.integer] = np.int32 if times_are_narrow and scale.largest < NARROW_LIMIT else np.int64
    orders = np.ascontiguousarray(np.column_stack(columns), dtype)
    return Packed(
        orders, stages.astype(dtype), skipped.astype(dtype), resumed.astype(dtype), tables.due_step, 0, 2 + len(stages)
    )


def by_columns(packed: Packed) -> Table:
    """`orders` transposed, and filled up to whole vectors with orders that are never in time."""
    columns = aligned((packed.orders.shape[1], padded(len(packed.orders))), packed.orders.dtype)
    columns[LATEST] = -1
    columns[:, : len(packed.orders)] = packed.orders.T
    return columns


def _daily_windows(instance: Instance, days: int) -> tuple[Integers, Mask] | None:
    """The stages' rows, and which of the first days are worked. None unless all stages open once on each such day."""
    plant, rows, common = instance.plant.all_lines[0].plant, [], None
    midnights = np.arange(days) * DAY
    by_time = {time: windows_until(time, days * DAY) for time in set(plant.times)}
    for stage, time in zip(plant.stages, plant.times, strict=True):
        opens, closes = by_time[time]
        window, kind = min(DAY, int(closes[0] - opens[0])), KINDS[stage.kind]
        works = np.searchsorted(opens, midnights, "right") > np.searchsorted(closes, midnights, "right")
        common = works if common is None else common
        is_daily = ((closes - opens) % DAY == 0).all() if window == DAY else (closes - opens == window).all()
        if (opens % DAY).any() or not is_daily or (works != common).any():
            return None
        if kind == UNINTERRUPTIBLE and window == DAY:
            if not works.all():  # Its window would be several days long.
                return None
            kind = INTERRUPTIBLE
        rows.append([kind, window])
    assert common is not None
    return np.array(rows, np.int64), common


def _day_tables(works: Mask) -> tuple[Integers, Integers]:
    calendar_days = np.flatnonzero(works)
    skipped = (calendar_days - np.arange(len(calendar_days))) * SLOT
    return skipped, (np.cumsum(works) - works) * SLOT + works * MINUTE_MASK


def _packed_work(minutes: Integers, stages: Integers) -> Integers:
    per_day = np.where(stages[:, KIND] == CURING, DAY, stages[:, WINDOW])
    days = np.maximum(minutes - 1, 0) // per_day * (stages[:, KIND] != UNINTERRUPTIBLE)
    return np.asarray(minutes + days * (SLOT - per_day))


def _not_after(moments: Integers, resumed: Integers) -> Integers:
    """The greatest packed moments that are not after `moments`."""
    day, minute = np.divmod(moments + DAY, DAY)
    if not len(resumed):
        return np.asarray(day * SLOT + minute)
    start = resumed[day] & ~MINUTE_MASK
    return np.asarray(np.where(resumed[day] & MINUTE_MASK, start + minute, start - 1))


def _not_before(moments: Integers, resumed: Integers) -> Integers:
    """The least packed moments that are not before `moments`."""
    return _not_after(moments - 1, resumed) + 1
