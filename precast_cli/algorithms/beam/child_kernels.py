"""A label's children: what each open item does if it comes next."""

from __future__ import annotations

from precast_cli.algorithms.beam.tables import (
    EARNED_CELL,
    FINISH_CELL,
    LINE,
    MANNER_OFFSET,
    PENDING,
    STATE,
    WORD_BITS,
    Labels,
)
from precast_cli.engine.arrays import Integers
from precast_cli.engine.calendar_tables import CURING
from precast_cli.engine.compiling.jit import either, inlined, inner
from precast_cli.engine.compiling.lanes import LANES, bits_of, lane_sum, load, mask_of, most, repeat, store, where
from precast_cli.engine.objective import NEVER, value_at
from precast_cli.engine.scans import make_pieces
from precast_cli.engine.simd import step as packed_step
from precast_cli.engine.simd import tables as packed_columns
from precast_cli.engine.simd.tables import Packed
from precast_cli.engine.state import copy_state
from precast_cli.engine.tables import BONUS, IS_ALLOWED, LATEST, QUANTITY, RELAXED, REQUIRED, Tables
from precast_cli.model.calendar import DAY

ALL_LANES = 2**LANES - 1
DEAD_END = -1


@inlined
def lane_bits(words: Integers, at: int) -> int:
    """The bits of the items from `at` on, one for each lane."""
    bits: int = words[at >> 6] >> (at & (WORD_BITS - 1)) & ALL_LANES
    return bits


@inlined
def set_bits(words: Integers, at: int, bits: int) -> None:
    words[at >> 6] |= bits << (at & (WORD_BITS - 1))


@inlined
def count_closed(closed: Integers, first: int, end: int) -> int:
    """An order's pieces are closed in turn, and so are the switches."""
    item = first
    while item < end and lane_bits(closed, item) & 1:
        item += 1
    return item - first


@inlined
def try_order(tables: Tables, labels: Labels, state: Integers, index: int, made: int, is_last_order: bool) -> int:
    """Try an order's next piece. Returns the most that it can earn: with all its pieces next, or on a later line."""
    line, item, scratch = labels.tally[LINE], labels.first_items[index] + made, labels.scratch
    route = line * tables.order_count + index
    order, finish_cell, earned_cell = (
        tables.routes[route],
        labels.memory[index, FINISH_CELL],
        labels.memory[index, EARNED_CELL],
    )
    later: int = NEVER if made else labels.later_values[line, index]
    if not order[IS_ALLOWED]:
        return later
    so_far, is_last = state[finish_cell] if finish_cell else 0, made + 1 == order[QUANTITY]
    # First the piece as it would really be made. Then the rest of the order, or with changeovers all of it, relaxed.
    finish, value = 0, NEVER
    for turn in range(2):
        if turn == 0 or tables.manner_offset:
            copy_state(state, scratch)
            finish = so_far
        manner = RELAXED * tables.manner_offset if turn else labels.tally[MANNER_OFFSET]
        count = order[QUANTITY] - made - (tables.manner_offset == 0) if turn else 1
        last, cost = make_pieces(tables, route + manner, scratch, count)
        finish = max(finish, last)
        if finish > order[LATEST]:
            value = NEVER
            continue
        value = value_at(tables, route + manner, finish)
        earned = state[earned_cell] + value * is_last if earned_cell else 1
        if turn == 0 and (earned > 0 or not (is_last and is_last_order)):
            for cell in range(len(scratch)):
                labels.states[cell, item] = scratch[cell]
            if finish_cell:
                labels.states[finish_cell, item] = 0 if is_last else finish
            if earned_cell:
                labels.states[earned_cell, item] = 0 if is_last and is_last_order else earned
            labels.gains[item] = value * is_last - cost
            set_bits(labels.nexts, item, 1)
    return max(value, later)


@inlined
def try_group(tables: Tables, labels: Labels, state: Integers, group: int) -> tuple[bool, bool]:
    """Returns whether a whole plan can still follow, and whether an order of the group is part made."""
    closed, first_items = labels.closed, labels.first_items
    members = tables.members[tables.first_member[group] : tables.first_member[group + 1]]
    is_owed = is_part_made = False
    open_orders = 0
    for index in members:
        order = tables.routes[index]
        made = count_closed(closed, first_items[index], first_items[index + 1])
        is_owed |= made > 0 or (order[REQUIRED] > 0 and order[BONUS] == 0)
        open_orders += made < order[QUANTITY]
    is_possible = True
    for index in members[: len(members) * (open_orders > 0)]:
        quantity, made = (
            tables.routes[index, QUANTITY],
            count_closed(closed, first_items[index], first_items[index + 1]),
        )
        if made == quantity or not is_possible:
            continue
        value, item = try_order(tables, labels, state, index, made, open_orders == 1), first_items[index] + made
        is_possible, is_part_made = value > NEVER, is_part_made or made > 0
        cap = -(-value // quantity) if is_owed or value > 0 else 0  # One piece's share, rounded up.
        labels.tally[PENDING] += made * cap * is_possible
        labels.rises[item] = labels.gains[item] + (-made * cap if made + 1 == quantity else cap)
        for piece in range(item, first_items[index + 1]):
            labels.caps[piece] = cap
            set_bits(labels.owed, piece, int(is_owed))
    for index in members[: len(members) * (not is_possible)]:
        for piece in range(first_items[index], first_items[index + 1]):
            set_bits(closed, piece, 1)
    return is_possible or not is_owed, is_part_made


@inner
def try_one_by_one(tables: Tables, labels: Labels, parent: Integers) -> int:
    """Fill the scratch tables for this parent. Returns how many items it tried, or DEAD_END."""
    state, first_switch = parent[STATE : STATE + len(labels.scratch)], labels.first_items[tables.order_count]
    for word in range(len(labels.closed)):
        labels.closed[word], labels.nexts[word], labels.owed[word] = parent[STATE + len(state) + word], 0, 0
    line = labels.tally[LINE] = count_closed(labels.closed, first_switch, first_switch + tables.line_count - 1)
    labels.tally[PENDING], may_switch, tried = 0, line + 1 < tables.line_count, 0
    for group in range(len(tables.first_member) - 1):
        can_go_on, is_part_made = try_group(tables, labels, state, group)
        if not can_go_on:
            return DEAD_END
        may_switch &= not is_part_made
    for item in range(first_switch + line, first_switch + tables.line_count - 1):
        labels.caps[item] = -NEVER
    if may_switch:
        set_bits(labels.nexts, first_switch + line, 1)
        for cell in range(len(state)):
            labels.states[cell, first_switch + line] = (
                tables.start_states[line + 1, cell] if cell < tables.gates.shape[1] else state[cell]
            )
    for word in range(len(labels.closed)):
        bits = labels.nexts[word] = labels.nexts[word] & ~labels.closed[word]
        while bits:
            tried, bits = tried + 1, bits & (bits - 1)
    return tried


@inner
def try_in_lanes(packed: Packed, labels: Labels, parent: Integers) -> int:
    """The same, a vector of orders at a time."""
    tried, state = 0, labels.scratch
    for stage in range(len(state)):
        state[stage] = packed_step.pack(packed, parent[STATE + stage] + DAY)
    for word in range(len(labels.closed)):
        labels.closed[word] = parent[STATE + len(state) + word]
    for at in range(0, len(labels.gains), LANES):
        is_open = lane_bits(labels.closed, at) ^ ALL_LANES
        if not is_open:
            continue
        orders = labels.packed_orders, at
        moment = packed_step.field(orders, packed_columns.RELEASE)
        for stage in range(len(state)):
            work = packed_step.field(orders, packed_columns.WORK + stage)
            moment = packed_step.leave(packed, stage, most(moment, state[stage]), work)
            if packed.stages[stage, packed_columns.KIND] != CURING:
                store(labels.states[stage], at, packed_step.unpack(packed, moment) - DAY)
        store(labels.gains, at, packed_step.revenue(packed, orders, moment))
        set_bits(labels.closed, at, bits_of(moment > packed_step.field(orders, packed_columns.LATEST)))
        tried += lane_sum(where(mask_of(is_open), repeat(1, moment), 0))
    for word in range(len(labels.closed)):
        labels.nexts[word] = ~labels.closed[word]
        labels.owed[word] = labels.forced[word] & ~labels.closed[word]
    return tried


try_each_next = either(try_one_by_one, Packed, try_in_lanes)


@inner
def close_late(labels: Labels, closed: Integers) -> None:
    """On the last line: close the lone pieces that the child's state makes too late."""
    for at in range(0, labels.last_ready.shape[1], LANES):
        late = 0
        for stage in range(len(labels.last_ready)):
            late |= bits_of(load(labels.last_ready[stage], at) < labels.child[STATE + stage])
        set_bits(closed, at, late)
