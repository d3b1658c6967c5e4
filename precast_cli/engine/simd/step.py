"""One order through the line: for one sequence, or for a block of candidates in SIMD lanes."""

from typing import Any

from numba import types
from numba.extending import overload

from precast_cli.engine.arrays import Table, widened
from precast_cli.engine.calendar_tables import CURING, INTERRUPTIBLE, UNINTERRUPTIBLE
from precast_cli.engine.compiling.jit import INLINED_OPTIONS, inlined
from precast_cli.engine.compiling.lanes import (
    Lanes,
    get_lane,
    lane_count,
    least,
    load,
    look_up,
    most,
    quotient,
    read,
    repeat,
    where,
)
from precast_cli.engine.simd.tables import (
    DUE,
    FULL_SPAN,
    HOUR_ZERO,
    KIND,
    MINUTE_MASK,
    PROFIT,
    QUOTE_COST,
    RELEASE,
    RULE_SPAN,
    SLOT,
    SLOT_BITS,
    TARDINESS_COST,
    WINDOW,
    WORK,
    Packed,
)
from precast_cli.model.calendar import DAY


def field(orders: Any, column: int) -> Lanes:
    """A column of `Packed.orders` for each lane's order.

    `orders` is one row for all lanes; (transposed table, start) for a run of orders; (mask, row, other row); or
    (flat table, start, lanes like the result) for a record whose columns follow each other.
    """
    raise TypeError("only kernels can call this")


@overload(field, jit_options=INLINED_OPTIONS)  # type: ignore[untyped-decorator]
def _field(orders: Any, column: Any) -> Any:
    def same(orders: Any, column: Any) -> Any:
        return orders[column]

    def run(orders: Any, column: Any) -> Any:
        return load(orders[0][column], orders[1])

    def either(orders: Any, column: Any) -> Any:
        return where(orders[0], repeat(orders[1][column], orders[1]), orders[2][column])

    def record(orders: Any, column: Any) -> Any:
        return read(orders[0], orders[1] + column * lane_count(orders[2]), orders[2])

    if isinstance(orders, types.Array):
        return same
    return run if len(orders) == 2 else record if isinstance(orders[0], types.Array) else either


@inlined
def last_ready(packed: Packed, orders: Any, stage: int) -> Lanes:
    """The last moment at which an order can be ready for a stage and still be in time."""
    return field(orders, WORK + len(packed.stages) + stage)


@inlined
def on_calendar(packed: Packed, moment: Lanes) -> Lanes:
    """A packed moment with its days off put back."""
    if len(packed.skipped):
        return moment + look_up(packed.skipped, least(moment >> SLOT_BITS, len(packed.skipped) - 1))
    return moment


@inlined
def off_calendar(packed: Packed, moment: Lanes) -> Lanes:
    """The way back. A moment on a day off becomes the start of the next working day."""
    if len(packed.skipped):
        return (moment | ~MINUTE_MASK) & look_up(packed.resumed, least(moment >> SLOT_BITS, len(packed.resumed) - 1))
    return moment


@inlined
def unpack(packed: Packed, moment: Lanes) -> Lanes:
    """Minutes since the start of day 0, which is a day before hour 0."""
    moment = on_calendar(packed, moment)
    return moment - (moment >> SLOT_BITS) * (SLOT - DAY)


@inlined
def pack(packed: Packed, minutes: int) -> Lanes:
    """The way back from `unpack`."""
    return off_calendar(packed, minutes + (minutes - 1) // DAY * (SLOT - DAY))


@inlined
def add_work(start: Lanes, work: Lanes, window: int) -> Lanes:
    """Packed addition, with a carry at the end of the window. `start` is within the window."""
    carries = (start & MINUTE_MASK) > window - (work & MINUTE_MASK)
    return where(carries, start + (work + (SLOT - window)), start + work)


@inlined
def leave(packed: Packed, stage: int, ready: Lanes, work: Lanes) -> Lanes:
    """`Plant.leave` on packed moments, with no branch that differs between lanes."""
    kind, window = packed.stages[stage, KIND], packed.stages[stage, WINDOW]
    if kind == INTERRUPTIBLE:
        end = add_work(least(ready, (ready & ~MINUTE_MASK) | window), work, window)
    elif kind == UNINTERRUPTIBLE:
        end = where((ready & MINUTE_MASK) > window - work, (ready | MINUTE_MASK) + (work + 1), ready + work)
    else:
        end = add_work(on_calendar(packed, ready), work, DAY)
        end = off_calendar(packed, where((end & MINUTE_MASK) > window, (end | MINUTE_MASK) + 1, end))
    return where(work > 0, end, ready)


@inlined
def revenue(packed: Packed, orders: Any, completion: Lanes) -> Lanes:
    """Net revenue at the best due date. Past an order's LATEST it may wrap, and callers drop it."""
    late = most(unpack(packed, completion) - field(orders, DUE), 0)
    tardiness_cost, quote_cost = field(orders, TARDINESS_COST), field(orders, QUOTE_COST)
    if packed.enumerates:
        span = field(orders, FULL_SPAN)
        longest = 0
        for lane in range(lane_count(span)):
            longest = max(longest, get_lane(span, lane))
        cost = late * tardiness_cost
        for delay in range(packed.due_step, longest + 1, packed.due_step):
            quoted = least(span, delay)
            cost = least(cost, most(late - quoted, 0) * tardiness_cost + quoted * quote_cost)
        return field(orders, PROFIT) - cost
    span = field(orders, RULE_SPAN)
    quoted = quotient(least(late, span), packed.due_step) * packed.due_step
    rest = (late - quoted) * tardiness_cost
    rest = where(late < span, least(rest, quote_cost * packed.due_step), rest)
    return field(orders, PROFIT) - quoted * quote_cost - rest


@inlined
def advance(packed: Packed, order: Table, before: Table, after: Table) -> int:
    """Write the line's state after `order`, and return its completion. Curing's state stays at hour 0."""
    moment: int = widened(order[RELEASE])
    for stage in range(len(packed.stages)):
        moment = leave(packed, stage, most(moment, before[stage]), order[WORK + stage])
        after[stage] = HOUR_ZERO if packed.stages[stage, KIND] == CURING else moment
    return moment
