"""One order through the line: for one sequence, or for a block of candidates in SIMD lanes."""

from typing import Any

from numba import types
from numba.extending import overload

from precast_cli.engine.compiling.jit import CALLEE_OPTIONS, inlined, rare
from precast_cli.engine.irregular import leave_by_table
from precast_cli.engine.lanes import (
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
    with_lane,
)
from precast_cli.engine.line import (
    CURING,
    DUE_MIN,
    FULL_SPAN,
    HOUR_ZERO,
    INTERRUPTIBLE,
    KIND,
    METHOD,
    MINUTE_MASK,
    OVERTIME,
    PROFIT,
    QUOTE_COST,
    RULE_SPAN,
    SLOT,
    SLOT_BITS,
    TARDINESS_COST,
    UNINTERRUPTIBLE,
    WINDOW,
    WORK,
    Line,
    Table,
)
from precast_cli.model.calendar import DAY


def field(orders: Any, column: int) -> Lanes:
    """A column of `Line.orders` for each lane's order.

    `orders` is one row for all lanes; (transposed table, start) for a run of orders; (mask, row, other row); or
    (flat table, start, lanes like the result) for a record whose columns follow each other.
    """
    raise TypeError("only kernels can call this")


@overload(field, jit_options={"forceinline": True, **CALLEE_OPTIONS})  # type: ignore[untyped-decorator]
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
def last_ready(line: Line, orders: Any, stage: int) -> Lanes:
    """The last moment at which an order can be ready for a stage and still be in time."""
    return field(orders, WORK + len(line.stages) + stage)


@inlined
def on_calendar(line: Line, moment: Lanes) -> Lanes:
    """A packed moment with its days off put back."""
    if len(line.skipped):
        return moment + look_up(line.skipped, least(moment >> SLOT_BITS, len(line.skipped) - 1))
    return moment


@inlined
def off_calendar(line: Line, moment: Lanes) -> Lanes:
    """The way back. A moment on a day off becomes the start of the next working day."""
    if len(line.skipped):
        return (moment | ~MINUTE_MASK) & look_up(line.resumed, least(moment >> SLOT_BITS, len(line.resumed) - 1))
    return moment


@inlined
def unpack(line: Line, moment: Lanes) -> Lanes:
    """Minutes since the start of the eve."""
    moment = on_calendar(line, moment)
    return moment - (moment >> SLOT_BITS) * (SLOT - DAY)


@inlined
def pack(line: Line, minutes: int) -> Lanes:
    return off_calendar(line, minutes + (minutes - 1) // DAY * (SLOT - DAY))


@inlined
def add_work(start: Lanes, work: Lanes, window: int) -> Lanes:
    """Packed addition, with a carry at the end of the window. `start` is within the window."""
    carries = (start & MINUTE_MASK) > window - (work & MINUTE_MASK)
    return where(carries, start + (work + (SLOT - window)), start + work)


@inlined
def leave(line: Line, stage: int, ready: Lanes, work: Lanes) -> Lanes:
    """`Plant.leave` on packed moments, with no branch that differs between lanes."""
    method, window = line.stages[stage, METHOD], line.stages[stage, WINDOW]
    if method == INTERRUPTIBLE:
        end = add_work(least(ready, (ready & ~MINUTE_MASK) | window), work, window)
    elif method == UNINTERRUPTIBLE:
        end = where((ready & MINUTE_MASK) > window - work, (ready | MINUTE_MASK) + (work + 1), ready + work)
    elif method == CURING:
        end = add_work(on_calendar(line, ready), work, DAY)
        end = off_calendar(line, where((end & MINUTE_MASK) > window, (end | MINUTE_MASK) + 1, end))
    else:
        end = _leave_lane_by_lane(line, stage, ready, work)
    return where(work > 0, end, ready)


@rare
def _leave_lane_by_lane(line: Line, stage: int, ready: Lanes, work: Lanes) -> Lanes:
    end, before_day, kind = ready, line.before_day[line.stages[stage, OVERTIME]], line.stages[stage, KIND]
    for lane in range(lane_count(ready)):
        start = unpack(line, get_lane(ready, lane)) - DAY
        finish = leave_by_table(before_day, kind, start, get_lane(work, lane))
        end = with_lane(end, lane, pack(line, finish + DAY))
    return end


@inlined
def revenue(line: Line, orders: Any, completion: Lanes) -> Lanes:
    """Net revenue at the best due date. Past an order's LATEST it may wrap, and callers drop it."""
    late = most(unpack(line, completion) - field(orders, DUE_MIN), 0)
    tardiness_cost, quote_cost = field(orders, TARDINESS_COST), field(orders, QUOTE_COST)
    if line.enumerates:
        span = field(orders, FULL_SPAN)
        longest = 0
        for lane in range(lane_count(span)):
            longest = max(longest, get_lane(span, lane))
        cost = late * tardiness_cost
        for delay in range(line.due_step, longest + 1, line.due_step):
            quoted = least(span, delay)
            cost = least(cost, most(late - quoted, 0) * tardiness_cost + quoted * quote_cost)
        return field(orders, PROFIT) - cost
    span = field(orders, RULE_SPAN)
    quoted = quotient(least(late, span), line.due_step) * line.due_step
    rest = (late - quoted) * tardiness_cost
    rest = where(late < span, least(rest, quote_cost * line.due_step), rest)
    return field(orders, PROFIT) - quoted * quote_cost - rest


@inlined
def advance(line: Line, order: Table, before: Table, after: Table) -> int:
    """Write the line's state after `order`, and return its completion. Curing's state stays at hour 0."""
    moment = HOUR_ZERO
    for stage in range(len(line.stages)):
        moment = leave(line, stage, most(moment, before[stage]), order[WORK + stage])
        after[stage] = HOUR_ZERO if line.stages[stage, KIND] == CURING else moment
    return moment


@inlined
def worked(moment: Lanes, window: int) -> Lanes:
    """A stage's working minutes until a packed moment. Days off count too, where the calendar goes by table."""
    return ((moment >> SLOT_BITS) - 1) * window + least(moment & MINUTE_MASK, window)


@inlined
def first_moment(minutes: int, window: int) -> int:
    """The first packed moment by which `worked` has reached `minutes`."""
    days = (minutes + window - 1) // window
    return max(HOUR_ZERO, days * SLOT + minutes - (days - 1) * window)
