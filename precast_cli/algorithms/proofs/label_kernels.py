"""The dynamic programme behind `EXACT`, one layer at a time. A label stands for a list of accepted orders."""

from __future__ import annotations

from typing import NamedTuple

from precast_cli.kernels.bundle import bundle
from precast_cli.kernels.irregular import worked_by
from precast_cli.kernels.jit import entry, inlined
from precast_cli.kernels.line import (
    CURING,
    HOUR_ZERO,
    KIND,
    LATEST,
    MINUTE_MASK,
    OVERTIME,
    WORK,
    Indices,
    Integers,
    Line,
    Matrix,
)
from precast_cli.kernels.step import advance, leave, revenue, unpack
from precast_cli.kernels.workspace import EVALUATIONS, Workspace, spend
from precast_cli.model.calendar import DAY

# Columns of a label. The line's state follows from STATE on, and then a bit for each order that is used or too late.
NEXT, VALUE, BOUND, PARENT, ORDER, STATE = range(6)
WORD_BITS = 62
DROPPED = -(2**63)
# Slots of `LabelSearch.tally`. No label with a bound of FLOOR or less is kept.
COUNT, FLOOR, BEST_VALUE, BEST_PARENT, BEST_ORDER = range(5)


@bundle
class LabelSearch(NamedTuple):
    """The tables and scratch memory of one dynamic programme."""

    tally: Integers
    forced: Integers  # 1 for the orders that every plan has.
    least_work: Integers  # By stage, over all orders.
    # By relaxation: its stage and grid, each order's credit, and the most still to be collected from each slot on.
    stages: Integers
    grids: Integers
    credits: Matrix
    ahead: Matrix
    last_ready: Matrix  # By order and stage: the last moment at which it can be ready there and still be in time.
    # Scratch for one parent: its children, their orders' credits by relaxation, the sums of those, what one child can
    # still gain by relaxation, and the orders no longer open.
    children: Matrix
    shares: Matrix
    sums: Integers
    gains: Integers
    closed: Integers


@inlined
def bucket_of(label: Integers, first_word: int, buckets: Indices) -> int:
    code = 0
    for column in range(first_word, len(label)):
        code = (code ^ label[column]) * -0x61C8864680B583EB
        code ^= code >> 29
    return (code * -0x61C8864680B583EB >> 32) & (len(buckets) - 1)


@inlined
def settle(line: Line, state: LabelSearch, label: Integers) -> None:
    """Let each stage be busy until the next order could reach it. That changes no plan, and makes more states equal."""
    moment = HOUR_ZERO
    for stage in range(len(line.stages)):
        if line.stages[stage, KIND] != CURING:
            moment = label[STATE + stage] = max(moment, label[STATE + stage])
        moment = leave(line, stage, moment, state.least_work[stage])


@inlined
def admit(layer: Matrix, buckets: Indices, tally: Integers, child: Integers, first_word: int) -> int:
    """Add a label unless one with the same open orders is as early and worth as much. Returns how many it met."""
    bucket = bucket_of(child, first_word, buckets)
    previous, row, met = -1, buckets[bucket] + 0, 0
    while row >= 0:
        other, met = layer[row], met + 1
        is_rival = True
        for column in range(first_word, len(child)):
            is_rival &= other[column] == child[column]
        wins, loses = is_rival & (child[VALUE] >= other[VALUE]), is_rival & (child[VALUE] <= other[VALUE])
        for column in range(STATE, first_word):
            wins &= child[column] <= other[column]
            loses &= child[column] >= other[column]
        if loses:
            if previous >= 0:  # The next child is likely to lose to the same label.
                layer[previous, NEXT], other[NEXT], buckets[bucket] = other[NEXT], buckets[bucket], row
            return met
        if not wins:
            previous = row
        elif previous < 0:
            other[BOUND], buckets[bucket] = DROPPED, other[NEXT]
        else:
            other[BOUND], layer[previous, NEXT] = DROPPED, other[NEXT]
        row = other[NEXT]
    child[NEXT], buckets[bucket] = buckets[bucket], tally[COUNT]
    for column in range(len(child)):
        layer[tally[COUNT], column] = child[column]
    tally[COUNT] += 1
    return met


@inlined
def try_each_next(line: Line, state: LabelSearch, parent: Integers, first_word: int) -> tuple[int, int]:
    """Make each open order next. Returns how many are in time, and how many of those are forced."""
    count = forced = 0
    for word in range(len(state.closed)):
        state.closed[word] = parent[first_word + word]
    for relaxation in range(len(state.sums)):
        state.sums[relaxation] = 0
    for index in range(len(line.orders)):
        word, bit = index // WORD_BITS, 1 << index % WORD_BITS
        if state.closed[word] & bit:
            continue
        order, child = line.orders[index], state.children[count]
        completion = advance(line, order, parent[STATE:], child[STATE:])
        if completion > order[LATEST]:
            state.closed[word] |= bit
            continue
        child[VALUE], child[ORDER] = revenue(line, order, completion), index
        for relaxation in range(len(state.sums)):  # Later on, the order earns no more than it would now.
            state.shares[count, relaxation] = min(state.credits[relaxation, index], child[VALUE])
            state.sums[relaxation] += state.shares[count, relaxation]
        count, forced = count + 1, forced + state.forced[index]
    return count, forced


@inlined
def may_gain(line: Line, state: LabelSearch, slot: int, needed: int) -> bool:
    """Whether every relaxation leaves room to gain more than `needed` after a child. If so, `gains` has how much."""
    child = state.children[slot]
    for relaxation in range(len(state.sums)):
        stage = state.stages[relaxation]
        worked = worked_by(line.before_day[line.stages[stage, OVERTIME]], unpack(line, child[STATE + stage]) - DAY)
        ahead = state.ahead[relaxation, min(worked // state.grids[relaxation], state.ahead.shape[1] - 1)]
        state.gains[relaxation] = state.sums[relaxation] - state.shares[slot, relaxation] + ahead
        if state.gains[relaxation] <= needed:
            return False
    return True


@inlined
def close_orders(line: Line, state: LabelSearch, slot: int, count: int, first_word: int) -> int:
    """Close a child's own order and those that it makes too late. Returns the most that is still to gain."""
    child = state.children[slot]
    for word in range(len(state.closed)):
        child[first_word + word] = state.closed[word]
    is_thorough = count <= WORD_BITS  # Among many open orders, this would cost more than it saves.
    for other in range(0 if is_thorough else slot, count if is_thorough else slot + 1):
        index, is_closed = state.children[other, ORDER], other == slot
        for stage in range(len(line.stages)):
            is_closed |= child[STATE + stage] > state.last_ready[index, stage]
        if is_closed:
            child[first_word + index // WORD_BITS] |= 1 << index % WORD_BITS
            for relaxation in range(len(state.gains) if other != slot else 0):
                state.gains[relaxation] -= state.shares[other, relaxation]
    gain: int = state.gains[0]
    for relaxation in range(1, len(state.gains)):
        gain = min(gain, state.gains[relaxation])
    return gain


@entry
def fill_last_ready(line: Line, state: LabelSearch) -> None:
    """By bisection. An order is in time if, and only if, every stage is free by then."""
    for index in range(len(line.orders)):
        order = line.orders[index]
        for stage in range(len(line.stages)):
            good, bad = HOUR_ZERO, order[LATEST] + 1
            while bad - good > 1:
                middle = (good + bad) // 2
                moment = min(middle, (middle & ~MINUTE_MASK) + DAY)
                for later in range(stage, len(line.stages)):
                    moment = leave(line, later, moment, order[WORK + later])
                good, bad = (middle, bad) if moment <= order[LATEST] else (good, middle)
            state.last_ready[index, stage] = good


@entry
def extend(
    line: Line, space: Workspace, state: LabelSearch, parents: Matrix, start: int, layer: Matrix, buckets: Indices
) -> int:
    """Put the children of `parents[start:]` into `layer`. Returns how far it got before that was full, or a halt."""
    tally, first_word = state.tally, STATE + len(line.stages)
    for number in range(start, len(parents)):
        parent = parents[number]
        if tally[COUNT] + len(line.orders) > len(layer):
            return number
        if parent[BOUND] <= tally[FLOOR]:
            continue
        count, forced = try_each_next(line, state, parent, first_word)
        space.control[EVALUATIONS] += count
        met = 0
        for slot in range(count):
            child = state.children[slot]
            index, value = child[ORDER], parent[VALUE] + child[VALUE]
            if value > tally[BEST_VALUE] and forced == state.forced[index]:
                tally[BEST_VALUE], tally[BEST_PARENT], tally[BEST_ORDER] = value, number, index
                tally[FLOOR] = max(tally[FLOOR], value)
            settle(line, state, child)
            if not may_gain(line, state, slot, tally[FLOOR] - value):
                continue
            child[BOUND] = min(parent[BOUND], value + close_orders(line, state, slot, count, first_word))
            if child[BOUND] > tally[FLOOR]:
                child[VALUE], child[PARENT] = value, number
                met += admit(layer, buckets, tally, child, first_word)
        if spend(space, len(line.orders) + 4 * count * line.step_cost + 16 * met):
            return number
    return len(parents)


@entry
def thin_out(line: Line, space: Workspace, state: LabelSearch, layer: Matrix, buckets: Indices) -> None:
    """Close up the labels whose bound is above the floor, and index them afresh."""
    for bucket in range(len(buckets)):
        buckets[bucket] = -1
    kept = 0
    for row in range(state.tally[COUNT]):
        if layer[row, BOUND] > state.tally[FLOOR]:
            for column in range(layer.shape[1]):
                layer[kept, column] = layer[row, column]
            bucket = bucket_of(layer[kept], STATE + len(line.stages), buckets)
            layer[kept, NEXT], buckets[bucket] = buckets[bucket], kept
            kept += 1
        if spend(space, layer.shape[1]):
            break
    state.tally[COUNT] = kept


@entry
def gather(space: Workspace, state: LabelSearch, layer: Matrix, buckets: Indices, parents: Matrix) -> int:
    """Copy out the labels above the floor, with rivals side by side, so that their children meet in the cache."""
    count = 0
    for first in buckets:
        row = first + 0
        while row >= 0:
            if layer[row, BOUND] > state.tally[FLOOR]:
                for column in range(layer.shape[1]):
                    parents[count, column] = layer[row, column]
                count += 1
            row = layer[row, NEXT]
            if spend(space, 4 * layer.shape[1]):
                return count
    return count
