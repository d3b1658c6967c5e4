"""One layer of labels: making it from the last, and keeping it within its room."""

from __future__ import annotations

from precast_cli.algorithms.beam.child_kernels import DEAD_END, close_late, lane_bits, set_bits, try_each_next
from precast_cli.algorithms.beam.rank_kernels import (
    add_credits,
    credit_row,
    estimate,
    find_ahead_rows,
    first_credit,
    lowest_bound,
    open_credits,
    worth_trying,
)
from precast_cli.algorithms.beam.tables import (
    BEST_ITEM,
    BEST_PARENT,
    BEST_VALUE,
    COUNT,
    DROPPED,
    FLOOR,
    ITEM,
    LINE,
    MANNER_OFFSET,
    NEXT,
    PARENT,
    PENDING,
    RANK,
    STATE,
    VALUE,
    WIDTH,
    WORD_BITS,
    Bounds,
    Guide,
    Labels,
)
from precast_cli.engine.arrays import Indices, Integers, Matrix, widened
from precast_cli.engine.compiling.jit import entry, inlined, inner
from precast_cli.engine.compiling.lanes import LANES, bits_of, load, lowest_bit
from precast_cli.engine.control import EVALUATIONS, Control, is_spent, spend
from precast_cli.engine.fastest import AnyTables
from precast_cli.engine.state import copy_state, dominance, skip_idle_time
from precast_cli.engine.tables import Tables

SPARE = 8  # Children of one parent beyond the width, since a first estimate is not yet a rank.
TIES = 4  # Equal estimates may make them this many times as many.


@inlined
def bucket_of(label: Integers, first_key: int, buckets: Indices) -> int:
    code = 0
    for column in range(first_key, len(label)):
        code = (code ^ label[column]) * -0x61C8864680B583EB
        code ^= code >> 29
    return (code * -0x61C8864680B583EB >> 32) & (len(buckets) - 1)


@inner
def admit(layer: Matrix, buckets: Indices, tally: Integers, child: Integers, first_key: int) -> int:
    """Add a label unless one that is equal from `first_key` on dominates it and is worth as much.

    Returns how many it met.
    """
    bucket = bucket_of(child, first_key, buckets)
    previous, row, met = -1, widened(buckets[bucket]), 0
    while row >= 0:
        other, met = layer[row], met + 1
        is_rival = True
        for column in range(first_key, len(child)):
            is_rival &= other[column] == child[column]
        no_later, no_earlier = dominance(child, other, STATE, first_key)
        if is_rival & no_earlier & (child[VALUE] <= other[VALUE]):
            if previous >= 0:  # The next child is likely to lose to the same label.
                layer[previous, NEXT], other[NEXT], buckets[bucket] = other[NEXT], buckets[bucket], row
            return met
        if not is_rival & no_later & (child[VALUE] >= other[VALUE]):
            previous = row
        elif previous < 0:
            other[RANK], buckets[bucket] = DROPPED, other[NEXT]
        else:
            other[RANK], layer[previous, NEXT] = DROPPED, other[NEXT]
        row = other[NEXT]
    child[NEXT], buckets[bucket] = buckets[bucket], tally[COUNT]
    copy_state(child, layer[tally[COUNT]])
    tally[COUNT] += 1
    return met


@inlined
def note_best(labels: Labels, value: int, parent: int, at: int, item_offset: int, bits: int) -> None:
    """A child is a whole plan if its item ends a group, and nothing else is owed."""
    tally = labels.tally
    bits &= lane_bits(labels.lone, at) | lane_bits(labels.owed, at)
    while bits:
        item = at + lowest_bit(bits)
        bits &= bits - 1
        lacking = 0
        for word in range(len(labels.owed)):
            lacking |= labels.owed[word] & ~(1 << item % WORD_BITS if word == item // WORD_BITS else 0)
        if not lacking and value + labels.gains[item] > tally[BEST_VALUE]:
            tally[BEST_VALUE], tally[BEST_PARENT], tally[BEST_ITEM] = (
                value + labels.gains[item],
                parent,
                item + item_offset,
            )


@entry
def extend(
    fastest: AnyTables,
    tables: Tables,
    control: Control,
    labels: Labels,
    guide: Guide,
    bounds: Bounds,
    parents: Matrix,
    start: int,
    layer: Matrix,
    buckets: Indices,
) -> int:
    """Put the children of `parents[start:]` into `layer`. Returns how far it got before that was full, or a halt.

    With a guide, a label's rank is its estimate. Otherwise it is a bound.
    """
    tally, child, is_guided, first_word = labels.tally, labels.child, len(guide.ahead) > 0, STATE + len(labels.scratch)
    manners, first_key = 1 + (tables.ordered_cells == 0), STATE + tables.ordered_cells
    state, closed, limit = child[STATE:first_word], child[first_word:], 1 << (8 * labels.gains.itemsize - 2)
    pieces = labels.first_items[tables.order_count]
    items = pieces + tables.line_count - 1
    for turn in range(start * manners, len(parents) * manners):
        number, waits = turn >> (manners - 1), turn & (manners - 1)
        parent, tally[MANNER_OFFSET] = parents[number], waits * tables.manner_offset
        if not waits and (tally[COUNT] + items * manners > len(layer) or is_spent(control)):
            return number
        if not is_guided and parent[RANK] <= tally[FLOOR]:
            continue
        tried = try_each_next(fastest, labels, parent)
        secured, row, needed, met, spare = parent[VALUE] + tally[PENDING], 0, 0, 0, TIES * (tally[WIDTH] + SPARE)
        if tried != DEAD_END and is_guided:
            row = credit_row(guide, parent)[0]
            needed = tally[FLOOR] - secured - open_credits(guide, labels.closed, row, 0.0)
            needed = worth_trying(labels, guide, row, needed, tally[WIDTH] + SPARE)
        elif tried != DEAD_END:
            row = first_credit(bounds, parent, tally[LINE], items)
            add_credits(labels, bounds, labels.closed, row, bounds.sums[0])
        for at in range(0, len(labels.gains) if tried != DEAD_END else 0, LANES):
            bits = lane_bits(labels.nexts, at)
            if not bits:
                continue
            to_beat = max(-limit, min(limit, tally[BEST_VALUE] - parent[VALUE]))
            note_best(
                labels, parent[VALUE], number, at, waits * items, bits & bits_of(load(labels.gains, at) > to_beat)
            )
            if is_guided:
                bits &= bits_of(load(labels.estimates, at) > needed) if spare > 0 else 0
            while bits:
                item = at + lowest_bit(bits)
                child[ITEM] = item + waits * items
                bits, spare, met, line = bits & (bits - 1), spare - 1, met + 1, tally[LINE] + (item >= pieces)
                child[VALUE], child[PARENT] = parent[VALUE] + labels.gains[item], number
                for cell in range(len(state)):
                    state[cell] = labels.states[cell, item]
                skip_idle_time(tables, line, state, labels.least_work[line])
                copy_state(labels.closed, closed)
                set_bits(closed, item, 1)
                earned, ahead_rows = secured + labels.rises[item], 0
                if is_guided:
                    child[RANK] = earned + estimate(guide, child, closed)
                else:  # The parent's credits often show at once that the child cannot earn enough.
                    tally[FLOOR], ahead_rows = (
                        max(tally[FLOOR], tally[BEST_VALUE]),
                        find_ahead_rows(bounds, child, line),
                    )
                    cap = widened(labels.caps[item])
                    child[RANK] = earned + lowest_bound(bounds, bounds.sums[0], ahead_rows, row + item, cap)
                if child[RANK] <= tally[FLOOR]:
                    continue
                if line + 1 == tables.line_count:
                    close_late(labels, closed)
                if not is_guided:
                    add_credits(labels, bounds, closed, first_credit(bounds, child, line, items), bounds.sums[1])
                    child[RANK] = min(parent[RANK], earned + lowest_bound(bounds, bounds.sums[1], ahead_rows, -1, 0))
                if child[RANK] > tally[FLOOR]:
                    met += admit(layer, buckets, tally, child, first_key)
        control[EVALUATIONS] += max(tried, 0)
        if spend(control, (items + 4 * met) * tables.step_cost + met * len(bounds.sums) * 8):
            return number
    return len(parents)


@entry
def thin_out(control: Control, labels: Labels, layer: Matrix, buckets: Indices, first_key: int, ties: int) -> None:
    """Close up the labels above the floor and up to `ties` on it, and index them afresh."""
    for bucket in range(len(buckets)):
        buckets[bucket] = -1
    kept, floor = 0, labels.tally[FLOOR]
    for row in range(labels.tally[COUNT]):
        ties -= layer[row, RANK] == floor
        if layer[row, RANK] > floor or (layer[row, RANK] == floor and ties >= 0):
            copy_state(layer[row], layer[kept])
            bucket = bucket_of(layer[kept], first_key, buckets)
            layer[kept, NEXT], buckets[bucket] = buckets[bucket], kept
            kept += 1
        if spend(control, layer.shape[1]):
            break
    labels.tally[COUNT] = kept


@entry
def gather(control: Control, labels: Labels, layer: Matrix, buckets: Indices, parents: Matrix) -> int:
    """Copy out the labels above the floor, with rivals side by side, so that their children meet in the cache."""
    count = 0
    for first in buckets:
        row = widened(first)
        while row >= 0:
            if layer[row, RANK] > labels.tally[FLOOR]:
                copy_state(layer[row], parents[count])
                count += 1
            row = layer[row, NEXT]
            if spend(control, 4 * layer.shape[1]):
                return count
    return count
