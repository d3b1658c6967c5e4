"""Scoring sequences of routes on any plant: one at a time, or every insertion or swap in turn."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Matrix, widened
from precast_cli.engine.compiling.jit import bundle, entry, inlined, inner
from precast_cli.engine.control import EVALUATIONS, RULED_OUT, Control, halted, spend
from precast_cli.engine.objective import NEVER, value_at
from precast_cli.engine.state import advance, copy_state, copy_states, is_same
from precast_cli.engine.tables import GROUP, IS_ALLOWED, LATEST, LINE, ORDER, QUANTITY, REQUIRED, Tables, line_room


@bundle
class Workspace(NamedTuple):
    """Scratch memory for the scans. Each *entry* of a sequence is one piece, or all of an order's if `by_orders`."""

    control: Control
    by_orders: int
    is_plain: int  # Whether each entry is a whole group. Lines can then be scored apart, and from any position on.
    states: Matrix  # One for each line, and at least two.
    saved: Matrix
    # By order: its pieces in the sequence scored last, its completion, and its route.
    counts: Integers
    completions: Integers
    routes: Integers
    # By entry: its last piece's finish, its changeovers' cost, and its order's entry before it, or -1.
    finishes: Integers
    costs: Integers
    previous: Integers
    last_entries: Integers  # By order.
    # By group: its first and last position, and whether it is accepted.
    firsts: Integers
    lasts: Integers
    accepted: Integers
    # The sequence that a scan starts from. By line, with `room` for each: the value of its first so many entries.
    room: int
    worth: Integers
    line_lengths: Integers
    # By position: the accepted entries before it, a scan's scores, and the candidate on trial.
    taken: Indices
    scores: Integers
    trial: Indices
    # For the algorithms' own use.
    spare: Indices
    reordered: Indices


def new_workspace(tables: Tables, control: Control, by_orders: bool = False) -> Workspace:
    orders, lines, room = tables.routes[: tables.order_count], tables.line_count, line_room(tables)
    entries = np.bincount(orders[:, GROUP], np.minimum(orders[:, QUANTITY], 1 if by_orders else 2))
    finishes, costs, previous = np.zeros((3, room), np.int64)
    counts, completions, last_entries = np.zeros((3, len(orders)), np.int64)
    firsts, lasts, accepted = np.zeros((3, len(entries)), np.int64)
    taken, trial, spare, reordered = np.zeros((4, max(room, len(orders))), np.int32)
    return Workspace(
        control=control,
        by_orders=int(by_orders),
        is_plain=int(entries.max() <= 1),
        states=np.zeros((max(2, lines), tables.gates.shape[1]), np.int64),
        saved=np.zeros((lines * room >> tables.stride_bits, tables.gates.shape[1]), np.int64),
        counts=counts,
        completions=completions,
        routes=np.arange(len(orders), dtype=np.int64),
        finishes=finishes,
        costs=costs,
        previous=previous,
        last_entries=last_entries,
        firsts=firsts,
        lasts=lasts,
        accepted=accepted,
        room=room,
        worth=np.zeros(lines * room, np.int64),
        line_lengths=np.zeros(lines, np.int64),
        taken=taken,
        scores=np.zeros(room, np.int64),
        trial=trial,
        spare=spare,
        reordered=reordered,
    )


@inlined
def make_pieces(tables: Tables, route: int, state: Integers, count: int) -> tuple[int, int]:
    """`advance` so many times. Returns when they are all finished, and their changeovers' cost."""
    last = total = 0
    for _ in range(count):
        finish, cost = advance(tables, route, state)
        last, total = max(last, finish), total + cost
    return last, total


@inlined
def group_value(tables: Tables, space: Workspace, group: int) -> int:
    """NEVER if an order lacks pieces or is too late, or if an optional group does not pay."""
    value = required = 0
    for member in range(tables.first_member[group], tables.first_member[group + 1]):
        index = tables.members[member]
        order = tables.routes[space.routes[index]]
        finish, entry = 0, space.last_entries[index]
        while entry >= 0:  # With changeovers, an earlier piece can be finished later.
            finish, entry = max(finish, space.finishes[entry]), space.previous[entry]
        space.completions[index] = finish
        if space.counts[index] < order[QUANTITY] or space.completions[index] > order[LATEST]:
            return NEVER
        value += value_at(tables, space.routes[index], space.completions[index])
        required = order[REQUIRED]
    return value if required or value > 0 else NEVER


@inner
def score_afresh(tables: Tables, space: Workspace, sequence: Indices) -> int:
    """The plain evaluator's walk. Afterwards `accepted` and `completions` describe the plan. It cannot be halted."""
    for group in range(len(space.accepted)):
        space.accepted[group] = 0
    for index in range(len(space.counts)):
        space.counts[index], space.last_entries[index] = 0, -1
    for position in range(len(sequence)):
        order = tables.routes[sequence[position]]
        if not space.accepted[order[GROUP]]:
            space.accepted[order[GROUP]], space.firsts[order[GROUP]] = 1, position
        space.lasts[order[GROUP]], space.routes[order[ORDER]] = position, sequence[position]
        space.previous[position], space.last_entries[order[ORDER]] = space.last_entries[order[ORDER]], position
        space.counts[order[ORDER]] += order[QUANTITY] if space.by_orders else 1
    lines, stride = tables.line_count, tables.line_count << tables.stride_bits
    copy_states(tables.start_states, 0, space.states, 0, lines)
    position = value = 0
    while position < len(sequence):
        if position % stride == 0:
            copy_states(space.states, 0, space.saved, position // stride * lines, lines)
        route = widened(sequence[position])
        order = tables.routes[route]
        group = order[GROUP]
        position += 1
        if space.accepted[group]:
            pieces = order[QUANTITY] if space.by_orders else 1
            space.finishes[position - 1], space.costs[position - 1] = make_pieces(
                tables, route, space.states[order[LINE]], pieces
            )
            if position > space.lasts[group] and group_value(tables, space, group) == NEVER:
                space.accepted[group] = 0
                position = space.firsts[group] // stride * stride
                copy_states(space.saved, position // stride * lines, space.states, 0, lines)
    for group in range(len(space.accepted)):
        if space.accepted[group]:
            value += group_value(tables, space, group)
    for position in range(len(sequence) if tables.manner_offset else 0):
        value -= space.costs[position] * space.accepted[tables.routes[sequence[position], GROUP]]
    return value


@inlined
def walk(tables: Tables, space: Workspace, sequence: Indices) -> int:
    """Score a sequence, and note in `taken` which entries are accepted."""
    value = score_afresh(tables, space, sequence)
    for position in range(len(sequence)):
        space.taken[position + 1] = space.taken[position] + space.accepted[tables.routes[sequence[position], GROUP]]
    spend(space.control, space.room * tables.step_cost)
    return value


@inner
def line_value(tables: Tables, space: Workspace, sequence: Indices, line: int, first: int, end: int) -> int:
    """What one line earns in a plain sequence that differs from the scan's own only from `first` to `end`.

    It starts from a saved state, and ends when it meets one again. With a `first` of -1, this is the scan's own.
    """
    unsaved = (1 << tables.stride_bits) - 1
    same = left = 0
    for position in range(len(sequence)):
        is_here = tables.routes[sequence[position], LINE] == line
        same, left = same + (is_here & (position < first)), left + (is_here & (position >= end))
    at, resumed, base_end = line * space.room, line * space.room + (same & ~unsaved), space.line_lengths[line]
    state, before = space.states[0], space.states[1]
    copy_state(space.saved[resumed >> tables.stride_bits] if same else tables.start_states[line], state)
    value: int = space.worth[resumed]
    for position in range(len(sequence)):
        route = widened(sequence[position])
        if tables.routes[route, LINE] != line:
            continue
        if first < 0 and not at & unsaved:
            copy_state(state, space.saved[at >> tables.stride_bits])
        at += 1
        if at <= resumed:
            continue
        if position >= end:
            old, left = base_end - left, left - 1
            if not old & unsaved and is_same(tables, line, state, space.saved[old >> tables.stride_bits]):
                value += space.worth[base_end] - space.worth[old]
                break
        copy_state(state, before)
        completion, cost = make_pieces(tables, route, state, tables.routes[route, QUANTITY])
        if completion > tables.routes[route, LATEST]:
            copy_state(before, state)
        else:
            value += value_at(tables, route, completion) - cost
        if first < 0:
            space.worth[at] = value
    if first < 0:
        copy_state(state, space.saved[(at + unsaved) >> tables.stride_bits])
        space.line_lengths[line] = at
    spend(space.control, len(sequence) + (at - resumed) * tables.step_cost * (1 + space.room // tables.order_count))
    return value


@inlined
def start_scan(tables: Tables, space: Workspace, sequence: Indices) -> int:
    """Make this the sequence that candidates differ from, and the one on trial. Returns its value, if it is plain."""
    for position in range(len(sequence)):
        space.trial[position] = sequence[position]
    value = 0
    for line in range(tables.line_count if space.is_plain else 0):
        value += line_value(tables, space, sequence, line, -1, len(sequence))
    return value


@inlined
def gain_on(tables: Tables, space: Workspace, trial: Indices, line: int, first: int, end: int) -> int:
    gain: int = line_value(tables, space, trial, line, first, end) - space.worth[space.line_lengths[line]]
    return gain


@inner
def scan_inserts(tables: Tables, space: Workspace, sequence: Indices, route: int) -> None:
    """Score all the pieces of a route at each of the `len(sequence) + 1` positions, into `scores`."""
    order, value = tables.routes[route], start_scan(tables, space, sequence)
    count = 1 if space.by_orders else order[QUANTITY]
    trial = space.trial[: len(sequence) + count]
    for position in range(len(trial)):
        trial[position] = route if position < count else sequence[position - count]
    space.control[EVALUATIONS] += len(sequence) + 1
    for position in range(len(sequence) + 1):
        if position:
            trial[position - 1], trial[position - 1 + count] = sequence[position - 1], route
        if not space.is_plain:
            space.scores[position] = walk(tables, space, trial)
        elif position and tables.routes[sequence[position - 1], LINE] != order[LINE]:
            space.scores[position] = space.scores[position - 1]
            space.control[RULED_OUT] += 1
        else:
            space.scores[position] = value + gain_on(tables, space, trial, order[LINE], position, position + 1)
        if halted(space.control):
            return


@inlined
def best_insert(tables: Tables, space: Workspace, sequence: Indices, route: int) -> tuple[int, int, int]:
    """The first line and position at which a route's order gives the greatest value: position, route and value."""
    best = 0, route, NEVER
    for other in range(tables.routes[route, ORDER], tables.line_count * tables.order_count, tables.order_count):
        if tables.routes[other, IS_ALLOWED] and not halted(space.control):
            scan_inserts(tables, space, sequence, other)
            for position in range(len(sequence) + 1):
                if space.scores[position] > best[2]:
                    best = position, other, space.scores[position]
    return best


@inlined
def order_of(tables: Tables, route: int) -> int:
    index: int = tables.routes[route, ORDER]
    return index


@inlined
def exchange(tables: Tables, space: Workspace, sequence: Indices, one: int, other: int) -> None:
    """Swap two entries. Whole orders exchange their lines too, if each line may make the other's."""
    first, second = widened(sequence[one]), widened(sequence[other])
    shift = (tables.routes[second, LINE] - tables.routes[first, LINE]) * tables.order_count * space.by_orders
    shift *= tables.routes[first + shift, IS_ALLOWED] * tables.routes[second - shift, IS_ALLOWED]
    sequence[one], sequence[other] = second - shift, first + shift


@inner
def scan_swaps(tables: Tables, space: Workspace, sequence: Indices, position: int, first: int, to_beat: int) -> int:
    """Score the swaps of `position` with those from `first` on, into `scores`, until one is worth more than `to_beat`.

    Returns the end of those that it scored.
    """
    value, trial = start_scan(tables, space, sequence), space.trial[: len(sequence)]
    for partner in range(first, len(sequence)):
        exchange(tables, space, trial, position, partner)
        if space.is_plain:
            one, other = tables.routes[sequence[position], LINE], tables.routes[sequence[partner], LINE]
            space.scores[partner] = value + gain_on(tables, space, trial, one, position, partner + 1)
            if other != one:
                space.scores[partner] += gain_on(tables, space, trial, other, position, partner + 1)
        else:
            space.scores[partner] = walk(tables, space, trial)
        trial[position], trial[partner] = sequence[position], sequence[partner]
        if space.scores[partner] > to_beat or halted(space.control):
            return partner + 1
    return len(sequence)


@entry
def fill_own_values(tables: Tables, space: Workspace, plan: Indices, route: int, values: Integers) -> int:
    """What a single piece itself earns at each position of a plan for one line. Returns at how many it is in time."""
    state, trial = space.states[0], space.states[1]
    copy_state(tables.start_states[0], state)
    for position in range(len(plan) + 1):
        copy_state(state, trial)
        completion = advance(tables, route, trial)[0]
        if completion > tables.routes[route, LATEST]:
            return position
        values[position] = value_at(tables, route, completion)
        if position < len(plan):
            advance(tables, widened(plan[position]), state)
    return len(plan) + 1
