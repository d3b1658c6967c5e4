"""One layer of labels: making it from the last, and keeping it within its room."""

from __future__ import annotations

from precast_cli.algorithms.beam.child_kernels import (
    add_credits,
    close,
    close_late,
    credit_row,
    estimate,
    lowest_bound,
    open_bits,
    open_credits,
    settle,
    slot_of,
    try_each_next,
    worth_trying,
)
from precast_cli.algorithms.beam.tables import (
    BEST_ORDER,
    BEST_PARENT,
    BEST_VALUE,
    COUNT,
    DROPPED,
    FLOOR,
    NEXT,
    ORDER,
    PARENT,
    RANK,
    STATE,
    VALUE,
    WIDTH,
    WORD_BITS,
    Guide,
    Labels,
    Pool,
)
from precast_cli.engine.compiling.jit import entry, inlined, inner
from precast_cli.engine.lanes import LANES, bits_of, load, lowest_bit
from precast_cli.engine.line import Indices, Integers, Line, Matrix
from precast_cli.engine.workspace import EVALUATIONS, Workspace, spend

SPARE = 8  # Children of one parent beyond the width, since a hope is not yet a rank.
TIES = 4  # Equal hopes may make them this many times as many.


@inlined
def bucket_of(label: Integers, first_word: int, buckets: Indices) -> int:
    code = 0
    for column in range(first_word, len(label)):
        code = (code ^ label[column]) * -0x61C8864680B583EB
        code ^= code >> 29
    return (code * -0x61C8864680B583EB >> 32) & (len(buckets) - 1)


@inner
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
            other[RANK], buckets[bucket] = DROPPED, other[NEXT]
        else:
            other[RANK], layer[previous, NEXT] = DROPPED, other[NEXT]
        row = other[NEXT]
    child[NEXT], buckets[bucket] = buckets[bucket], tally[COUNT]
    for column in range(len(child)):
        layer[tally[COUNT], column] = child[column]
    tally[COUNT] += 1
    return met


@inlined
def note_best(labels: Labels, value: int, number: int, at: int, bits: int) -> None:
    """Each child is a plan, if it has all the forced orders."""
    tally = labels.tally
    while bits:
        index = at + lowest_bit(bits)
        bits &= bits - 1
        lacking = 0
        for word in range(len(labels.closed)):
            own = 1 << index % WORD_BITS if word == index // WORD_BITS else 0
            lacking |= labels.forced[word] & ~labels.closed[word] & ~own
        if not lacking and value + labels.revenues[index] > tally[BEST_VALUE]:
            tally[BEST_VALUE], tally[BEST_PARENT], tally[BEST_ORDER] = value + labels.revenues[index], number, index


@inlined
def bound_of(line: Line, labels: Labels, pool: Pool, closed: Integers, parents_row: int, needed: int) -> int:
    """The most that the child can still earn. The parent's credits often show at once that it is too little."""
    child = labels.child
    for position in range(len(pool.stages)):
        pool.rows[position] = slot_of(line, pool, child, position) * len(pool.stages) + position
    bound = lowest_bound(pool, pool.sums[0], parents_row + child[ORDER], labels.revenues[child[ORDER]] + 0)
    if bound <= needed:
        return bound
    close_late(line, labels, closed)
    add_credits(labels, pool, closed, slot_of(line, pool, child, len(pool.stages) - 1) * len(line.orders), pool.sums[1])
    return lowest_bound(pool, pool.sums[1], -1, 0)


@entry
def extend(
    line: Line,
    space: Workspace,
    labels: Labels,
    guide: Guide,
    pool: Pool,
    parents: Matrix,
    start: int,
    layer: Matrix,
    buckets: Indices,
) -> int:
    """Put the children of `parents[start:]` into `layer`. Returns how far it got before that was full, or a halt.

    With a guide, a label's rank is its estimate. Otherwise it is a bound, by the pool.
    """
    tally, child, first_word, is_guided = labels.tally, labels.child, STATE + len(line.stages), len(guide.ahead) > 0
    closed, limit = child[first_word:], 1 << (8 * labels.revenues.itemsize - 2)
    for number in range(start, len(parents)):
        parent = parents[number]
        if tally[COUNT] + len(line.orders) > len(layer):
            return number
        if not is_guided and parent[RANK] <= tally[FLOOR]:
            continue
        tried = try_each_next(line, labels, guide, parent)
        value, row, needed, met, spare = parent[VALUE], 0, 0, 0, TIES * (tally[WIDTH] + SPARE)
        if is_guided:
            row = credit_row(line, guide, parent)[0]
            needed = tally[FLOOR] - value - open_credits(guide, labels.closed, row, 0.0)
            needed = worth_trying(labels, guide, row, needed, tally[WIDTH] + SPARE)
        else:
            row = slot_of(line, pool, parent, len(pool.stages) - 1) * len(line.orders)
            add_credits(labels, pool, labels.closed, row, pool.sums[0])
        for at in range(0, len(labels.revenues), LANES):
            bits, revenues = open_bits(labels.closed, at), load(labels.revenues, at)
            if not bits:
                continue
            note_best(labels, value, number, at, bits & bits_of(revenues > within(tally[BEST_VALUE] - value, limit)))
            if is_guided:
                bits &= bits_of(load(labels.hopes, at) > needed) if spare > 0 else 0
            while bits:
                spare -= 1
                index = child[ORDER] = at + lowest_bit(bits)
                bits &= bits - 1
                child[VALUE], child[PARENT] = value + labels.revenues[index], number
                settle(line, labels, index)
                for word in range(len(closed)):
                    closed[word] = labels.closed[word]
                close(closed, index, 1)
                if is_guided:
                    child[RANK] = child[VALUE] + estimate(line, guide, child, closed)
                else:
                    tally[FLOOR] = max(tally[FLOOR], tally[BEST_VALUE])
                    rest = bound_of(line, labels, pool, closed, row, tally[FLOOR] - child[VALUE])
                    child[RANK] = min(parent[RANK], child[VALUE] + rest)
                met += 1
                if child[RANK] > tally[FLOOR]:
                    if is_guided:
                        close_late(line, labels, closed)
                    met += admit(layer, buckets, tally, child, first_word)
        space.control[EVALUATIONS] += tried
        if spend(space, (len(line.orders) // 4 + 4 * met) * line.step_cost + met * len(pool.sums) * 8):
            return number
    return len(parents)


@inlined
def within(value: int, limit: int) -> int:
    return max(-limit, min(limit, value))


@entry
def thin_out(line: Line, space: Workspace, labels: Labels, layer: Matrix, buckets: Indices, ties: int) -> None:
    """Close up the labels above the floor and up to `ties` on it, and index them afresh."""
    for bucket in range(len(buckets)):
        buckets[bucket] = -1
    kept, floor = 0, labels.tally[FLOOR]
    for row in range(labels.tally[COUNT]):
        ties -= layer[row, RANK] == floor
        if layer[row, RANK] > floor or (layer[row, RANK] == floor and ties >= 0):
            for column in range(layer.shape[1]):
                layer[kept, column] = layer[row, column]
            bucket = bucket_of(layer[kept], STATE + len(line.stages), buckets)
            layer[kept, NEXT], buckets[bucket] = buckets[bucket], kept
            kept += 1
        if spend(space, layer.shape[1]):
            break
    labels.tally[COUNT] = kept


@entry
def gather(space: Workspace, labels: Labels, layer: Matrix, buckets: Indices, parents: Matrix) -> int:
    """Copy out the labels above the floor, with rivals side by side, so that their children meet in the cache."""
    count = 0
    for first in buckets:
        row = first + 0
        while row >= 0:
            if layer[row, RANK] > labels.tally[FLOOR]:
                for column in range(layer.shape[1]):
                    parents[count, column] = layer[row, column]
                count += 1
            row = layer[row, NEXT]
            if spend(space, 4 * layer.shape[1]):
                return count
    return count
