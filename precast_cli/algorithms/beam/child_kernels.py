"""A label's children: each open order made next, and what a guide or a pool of prices makes of it."""

from __future__ import annotations

from precast_cli.algorithms.beam.tables import STATE, WORD_BITS, Guide, Labels, Pool
from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.lanes import (
    LANES,
    bits_of,
    get_lane,
    lane_sum,
    least,
    load,
    look_up,
    lowest_bit,
    mask_of,
    most,
    repeat,
    store,
    where,
)
from precast_cli.engine.line import CURING, HOUR_ZERO, KIND, LATEST, WINDOW, WORK, Integers, Line
from precast_cli.engine.step import field, last_ready, leave, revenue, worked

ALL_LANES = 2**LANES - 1
FAR = 2**62
CLOSE_LATE_UP_TO = 1000  # Orders times stages. Beyond that, closing a child's late orders costs more than it saves.


@inlined
def open_bits(closed: Integers, at: int) -> int:
    bits: int = ~closed[at >> 6] >> (at & (WORD_BITS - 1)) & ALL_LANES
    return bits


@inlined
def close(closed: Integers, at: int, bits: int) -> None:
    closed[at >> 6] |= bits << (at & (WORD_BITS - 1))


@inner
def try_each_next(line: Line, labels: Labels, guide: Guide, parent: Integers) -> int:
    """Make each open order next, a vector at a time, and close those that are late. Returns how many it tried."""
    tried, last_row = 0, guide.ahead.shape[1] - 1
    for word in range(len(labels.closed)):
        labels.closed[word] = parent[STATE + len(line.stages) + word]
    for at in range(0, len(labels.revenues), LANES):
        is_open = open_bits(labels.closed, at)
        if not is_open:
            continue
        orders, moment, ahead = (labels.columns, at), repeat(HOUR_ZERO, labels.columns), repeat(0, labels.columns)
        for stage in range(len(line.stages)):
            moment = leave(line, stage, most(moment, parent[STATE + stage]), field(orders, WORK + stage))
            if line.stages[stage, KIND] != CURING:
                store(labels.states[stage], at, moment)
                if last_row >= 0:
                    row = worked(moment, line.stages[stage, WINDOW]) >> guide.ahead_shift
                    ahead = ahead + look_up(guide.ahead[stage], most(least(row, last_row), 0))
        store(labels.revenues, at, revenue(line, orders, moment))
        store(labels.hopes, at, ahead)
        close(labels.closed, at, bits_of(moment > field(orders, LATEST)))
        tried += lane_sum(where(mask_of(is_open), repeat(1, moment), 0))
    return tried


@inlined
def settle(line: Line, labels: Labels, index: int) -> None:
    """Give the child its state. A stage counts as busy until the next order could reach it, which makes more equal."""
    moment = HOUR_ZERO
    for stage in range(len(line.stages)):
        if line.stages[stage, KIND] != CURING:
            moment = labels.child[STATE + stage] = max(moment, labels.states[stage, index])
        moment = leave(line, stage, moment, labels.least_work[stage])


@inner
def close_late(line: Line, labels: Labels, closed: Integers) -> None:
    """Close the orders that the child's state makes too late."""
    for at in range(0, len(labels.revenues) if labels.states.size <= CLOSE_LATE_UP_TO else 0, LANES):
        late = 0
        for stage in range(len(line.stages)):
            late |= bits_of(last_ready(line, (labels.columns, at), stage) < labels.child[STATE + stage])
        close(closed, at, late)


@inlined
def credit_row(line: Line, guide: Guide, label: Integers) -> tuple[int, float]:
    """The row before the label's key moment, and how far it is from there to the next."""
    minutes = worked(label[STATE + guide.key], line.stages[guide.key, WINDOW])
    row = min(minutes >> guide.credit_shift, len(guide.credits) - 2)
    return row, minutes / (1 << guide.credit_shift) - row


@inner
def open_credits(guide: Guide, closed: Integers, row: int, beyond: float) -> int:
    before = after = repeat(0, guide.credits)
    for at in range(0, guide.credits.shape[1], LANES):
        is_open = mask_of(open_bits(closed, at))
        before = before + where(is_open, load(guide.credits[row], at), 0)
        after = after + where(is_open, load(guide.credits[row + 1], at), 0)
    total: int = lane_sum(before) + int(max(beyond * lane_sum(after - before), -FAR / 2))
    return total


@inner
def worth_trying(labels: Labels, guide: Guide, row: int, needed: int, wanted: int) -> int:
    """Complete `hopes`. Returns what they must pass: `needed`, or more if that still leaves `wanted` children.

    Credits only fall with time, so with the parent's, a hope is at least what the child's estimate will add.
    """
    hopes, limit = labels.hopes, 1 << (8 * labels.hopes.itemsize - 2)
    for at in range(0, len(hopes), LANES):
        hope = load(labels.revenues, at) - load(guide.credits[row], at) + load(hopes, at)
        store(hopes, at, where(mask_of(open_bits(labels.closed, at)), hope, -limit))
    low = middle = max(-limit, min(limit, needed))
    high = limit
    while wanted < len(hopes) and high - 1 > low:
        passed = repeat(0, hopes)
        for at in range(0, len(hopes), LANES):
            passed = where(load(hopes, at) > middle, passed + 1, passed)
        low, high = (middle, high) if lane_sum(passed) >= wanted else (low, middle)
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
    return low


@inlined
def estimate(line: Line, guide: Guide, child: Integers, closed: Integers) -> int:
    total = open_credits(guide, closed, *credit_row(line, guide, child))
    for stage in range(len(line.stages)):
        row = worked(child[STATE + stage], line.stages[stage, WINDOW]) >> guide.ahead_shift
        total += guide.ahead[stage, min(row, guide.ahead.shape[1] - 1)]
    return total


@inlined
def slot_of(line: Line, pool: Pool, label: Integers, position: int) -> int:
    stage = pool.stages[position]
    slot: int = min(worked(label[STATE + stage], line.stages[stage, WINDOW]) // pool.grid, pool.last_slots[position])
    return slot


@inner
def add_credits(labels: Labels, pool: Pool, closed: Integers, first_row: int, sums: Integers) -> None:
    """Later on, an order earns no more than it would have as the parent's next."""
    for column in range(0, len(sums), LANES):
        total = repeat(0, sums)
        for word in range(len(closed)):
            bits = ~closed[word]
            while bits:
                index = word * WORD_BITS + lowest_bit(bits)
                total = total + least(load(pool.credits[first_row + index], column), labels.revenues[index])
                bits &= bits - 1
        store(sums, column, total)


@inner
def lowest_bound(pool: Pool, sums: Integers, row: int, earned: int) -> int:
    """Over all prices: `sums` and the time ahead of the child. Unless `row` is -1, one order's credit is taken off."""
    lowest = repeat(FAR, sums)
    for column in range(0, len(sums), LANES):
        total = load(sums, column)
        if row >= 0:
            total = total - least(load(pool.credits[row], column), earned)
        for ahead_row in pool.rows:
            total = total + load(pool.ahead[ahead_row], column)
        lowest = least(lowest, total)
    bound = FAR
    for lane in range(LANES):
        bound = min(bound, get_lane(lowest, lane))
    return bound
