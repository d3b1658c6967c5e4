"""What a child can still earn: an estimate from a guide, or a bound from several sets of prices."""

from __future__ import annotations

from precast_cli.algorithms.beam.child_kernels import lane_bits
from precast_cli.algorithms.beam.tables import AXIS, CELL, ROW, STAGE, STATE, WORD_BITS, Bounds, Guide, Labels
from precast_cli.engine.arrays import Integers
from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.compiling.lanes import (
    LANES,
    Lanes,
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

FAR = 2**62


@inlined
def time_column(moment: Lanes, origin: int, shift: int, columns: int) -> Lanes:
    return most(least((moment - origin) >> shift, columns - 1), 0)


@inlined
def credit_row(guide: Guide, label: Integers) -> tuple[int, float]:
    """The row before the label's key moment, and how far it is from there to the next."""
    column: int = time_column(label[STATE + guide.key], guide.origin, guide.shift, len(guide.credit_rows))
    place = guide.credit_rows[column]
    return int(place), place - int(place)


@inner
def open_credits(guide: Guide, closed: Integers, row: int, beyond: float) -> int:
    before = after = repeat(0, guide.credits)
    for at in range(0, guide.credits.shape[1], LANES):
        is_open = mask_of(~lane_bits(closed, at))
        before = before + where(is_open, load(guide.credits[row], at), 0)
        after = after + where(is_open, load(guide.credits[row + 1], at), 0)
    total: int = lane_sum(before) + int(max(beyond * lane_sum(after - before), -FAR / 2))
    return total


@inner
def worth_trying(labels: Labels, guide: Guide, row: int, needed: int, wanted: int) -> int:
    """Fill `estimates`. Returns what they must pass: `needed`, or more if that still leaves `wanted` children.

    Credits only fall with time, so with the parent's, each is at least what the child's own estimate will add.
    """
    estimates, limit = labels.estimates, 1 << (8 * labels.estimates.itemsize - 2)
    for at in range(0, len(estimates), LANES):
        total = load(labels.rises, at) - load(guide.credits[row], at)
        for cell in guide.cells[: len(guide.cells) * (lane_bits(labels.nexts, at) > 0)]:
            free = most(load(labels.states[cell[CELL]], at), load(labels.states[cell[STAGE]], at))
            column = time_column(free, guide.origin, guide.shift, guide.ahead.shape[1])
            total = total + look_up(guide.ahead[cell[ROW]], column)
        store(estimates, at, where(mask_of(lane_bits(labels.nexts, at)), total, -limit))
    low = middle = max(-limit, min(limit, needed))
    high = limit
    while wanted < len(estimates) and high - 1 > low:
        passed = repeat(0, estimates)
        for at in range(0, len(estimates), LANES):
            passed = where(load(estimates, at) > middle, passed + 1, passed)
        low, high = (middle, high) if lane_sum(passed) >= wanted else (low, middle)
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
    return low


@inlined
def estimate(guide: Guide, child: Integers, closed: Integers) -> int:
    total = open_credits(guide, closed, *credit_row(guide, child))
    for number in range(len(guide.cells)):
        cell = guide.cells[number]
        free = max(child[STATE + cell[CELL]], child[STATE + cell[STAGE]])
        total += guide.ahead[cell[ROW], time_column(free, guide.origin, guide.shift, guide.ahead.shape[1])]
    return total


@inlined
def slot_of(bounds: Bounds, axis: int, moment: int) -> int:
    slot: int = bounds.slots_at[axis, time_column(moment, bounds.origin, bounds.shift, bounds.slots_at.shape[1])]
    return slot


@inlined
def first_credit(bounds: Bounds, label: Integers, line: int, items: int) -> int:
    return (line * bounds.slot_count + slot_of(bounds, bounds.key_axes[line], label[STATE + bounds.key])) * items


@inlined
def find_ahead_rows(bounds: Bounds, label: Integers, line: int) -> int:
    """Fill `rows`, and return how many they are."""
    first = bounds.first_cells[line]
    for number in range(first, bounds.first_cells[line + 1]):
        cell = bounds.cells[number]
        free = max(label[STATE + cell[CELL]], label[STATE + cell[STAGE]])
        bounds.rows[number - first] = slot_of(bounds, cell[AXIS], free) * bounds.row_count + cell[ROW]
    count: int = bounds.first_cells[line + 1] - first
    return count


@inner
def add_credits(labels: Labels, bounds: Bounds, closed: Integers, first_row: int, sums: Integers) -> None:
    for column in range(0, len(sums), LANES):
        total = repeat(0, sums)
        for word in range(len(closed)):
            bits = ~closed[word]
            while bits:
                item = word * WORD_BITS + lowest_bit(bits)
                total = total + least(load(bounds.credits[first_row + item], column), labels.caps[item])
                bits &= bits - 1
        store(sums, column, total)


@inner
def lowest_bound(bounds: Bounds, sums: Integers, row_count: int, used: int, cap: int) -> int:
    """Over all prices: `sums` and the time ahead of the child. Unless `used` is -1, that row's credit is taken off."""
    lowest = repeat(FAR, sums)
    for column in range(0, len(sums), LANES):
        total = load(sums, column)
        if used >= 0:
            total = total - least(load(bounds.credits[used], column), cap)
        for number in range(row_count):
            total = total + load(bounds.ahead[bounds.rows[number]], column)
        lowest = least(lowest, total)
    bound = FAR
    for lane in range(LANES):
        bound = min(bound, get_lane(lowest, lane))
    return bound
