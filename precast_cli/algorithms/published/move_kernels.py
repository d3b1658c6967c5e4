"""The published algorithms' moves. Each changes a list of orders in place and returns its new value.

An entry of the list is a route, which stands for all its order's pieces. With `at_end`, the rejected orders go to the
end after each move that is kept. When halted, a move leaves a whole list, and a local search returns its true value.
"""

from __future__ import annotations

from precast_cli.engine.arrays import Indices, widened
from precast_cli.engine.compiling.jit import entry, inlined, inner
from precast_cli.engine.control import EVALUATIONS, Control, halted, is_spent, random_below, random_pair, random_share
from precast_cli.engine.fastest import AnySpace, AnyTables, best_insert, exchange, scan_swaps, walk


@inlined
def relocate(sequence: Indices, source: int, target: int) -> None:
    route = sequence[source]
    for position in range(source, target):
        sequence[position] = sequence[position + 1]
    for position in range(source, target, -1):
        sequence[position] = sequence[position - 1]
    sequence[target] = route


@inner
def move_rejected_to_end(tables: AnyTables, space: AnySpace, sequence: Indices, value: int) -> None:
    """They keep their order. Where that would change the value, as a contract can, they stay where they are."""
    walk(tables, space, sequence)
    if halted(space.control):
        return
    moved, accepted = space.reordered[: len(sequence)], space.taken[len(sequence)]
    for position in range(len(sequence)):
        before = space.taken[position]
        moved[before if space.taken[position + 1] > before else accepted + position - before] = sequence[position]
    if walk(tables, space, moved) == value and not halted(space.control):
        for position in range(len(sequence)):
            sequence[position] = moved[position]


@inner
def reinsert(tables: AnyTables, space: AnySpace, sequence: Indices, source: int, value: int) -> int:
    """Move the order at `source` to its best line and position, if that improves."""
    last = len(sequence) - 1
    relocate(sequence, source, last)
    target, route, moved_value = best_insert(tables, space, sequence[:last], widened(sequence[last]))
    improves = moved_value > value and not halted(space.control)
    sequence[last] = route if improves else sequence[last]
    relocate(sequence, last, target if improves else source)
    return moved_value if improves else value


@entry
def insert_tail(tables: AnyTables, space: AnySpace, sequence: Indices, placed: int, at_end: int) -> int:
    """Insert the orders from `placed` on, one by one, each at its best place among those before it."""
    value = 0
    for count in range(placed, len(sequence)):
        if is_spent(space.control):
            break
        target, route, value = best_insert(tables, space, sequence[:count], widened(sequence[count]))
        if halted(space.control):
            break
        sequence[count] = route
        relocate(sequence, count, target)
        if at_end:
            move_rejected_to_end(tables, space, sequence[: count + 1], value)
    return value


@entry
def remove_to_tail(control: Control, sequence: Indices, count: int) -> None:
    """Move `count` random orders to the end, in the order drawn."""
    for removed in range(count):
        relocate(sequence, random_below(control, len(sequence) - removed), len(sequence) - 1)


@entry
def swap_all(tables: AnyTables, space: AnySpace, sequence: Indices, value: int, at_end: int) -> int:
    """LS1: try the swaps (1,2), (1,3), ... in that order, keeping each that improves."""
    for position in range(len(sequence) - 1):
        partner = position + 1
        while partner < len(sequence):
            end = partner if is_spent(space.control) else scan_swaps(tables, space, sequence, position, partner, value)
            if halted(space.control):
                return value
            while partner < end:
                space.control[EVALUATIONS] += 1
                if space.scores[partner] > value:
                    value = widened(space.scores[partner])
                    exchange(tables, space, sequence, position, partner)
                    if at_end:
                        move_rejected_to_end(tables, space, sequence, value)
                    end = partner  # The later scores are for a sequence that is gone.
                partner += 1
    return value


@entry
def insert_all(tables: AnyTables, space: AnySpace, sequence: Indices, value: int, at_end: int) -> int:
    """LS2: take every order once, in random order, and move it to its best place if that improves."""
    waiting = space.spare
    for position in range(len(sequence)):
        waiting[position] = sequence[position]
    for done in range(len(sequence)):
        if is_spent(space.control):
            break
        drawn, source = done + random_below(space.control, len(sequence) - done), 0
        waiting[done], waiting[drawn] = waiting[drawn], waiting[done]
        while sequence[source] != waiting[done]:
            source += 1
        before, value = value, reinsert(tables, space, sequence, source, value)
        if at_end and value > before:
            move_rejected_to_end(tables, space, sequence, value)
    return value


@entry
def mixed_moves(
    tables: AnyTables, space: AnySpace, sequence: Indices, value: int, at_end: int, swap_probability: float
) -> int:
    """LS3: J moves, each a random swap or the Insert move of a random order, keeping those that improve."""
    for _ in range(len(sequence)):
        if is_spent(space.control):
            break
        before = value
        if random_share(space.control) < swap_probability:
            one, other = random_pair(space.control, len(sequence))
            exchange(tables, space, sequence, one, other)
            swapped_value = walk(tables, space, sequence)
            space.control[EVALUATIONS] += 1
            if swapped_value > value and not halted(space.control):
                value = swapped_value
            else:
                exchange(tables, space, sequence, one, other)
        else:
            value = reinsert(tables, space, sequence, random_below(space.control, len(sequence)), value)
        if at_end and value > before:
            move_rejected_to_end(tables, space, sequence, value)
    return value
