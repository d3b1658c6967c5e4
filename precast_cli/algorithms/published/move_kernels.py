"""The published algorithms' moves. Each changes a permutation in place and returns its new value.

When halted, a move leaves a whole permutation; the local searches also return its true value.
"""

from __future__ import annotations

from precast_cli.engine.compiling.jit import entry, inlined, inner
from precast_cli.engine.line import Indices, Line
from precast_cli.engine.scans import best_insert, scan_swaps, walk
from precast_cli.engine.workspace import EVALUATIONS, Workspace, halted, random_below, random_pair, random_share


@inlined
def relocate(sequence: Indices, source: int, target: int) -> None:
    index = sequence[source]
    for position in range(source, target):
        sequence[position] = sequence[position + 1]
    for position in range(source, target, -1):
        sequence[position] = sequence[position - 1]
    sequence[target] = index


@inlined
def exchange(sequence: Indices, one: int, other: int) -> None:
    sequence[one], sequence[other] = sequence[other], sequence[one]


@inner
def reinsert(line: Line, space: Workspace, sequence: Indices, source: int, value: int) -> int:
    """Move the order at `source` to its best position, if that improves."""
    last = len(sequence) - 1
    relocate(sequence, source, last)
    target, moved_value = best_insert(line, space, sequence[:last], sequence[last] + 0)
    improves = moved_value > value and not halted(space)
    relocate(sequence, last, target if improves else source)
    return moved_value if improves else value


@entry
def insert_tail(line: Line, space: Workspace, sequence: Indices, placed: int) -> int:
    """Insert the orders from `placed` on, one by one, each at its best position among those before it."""
    value = 0
    for count in range(placed, len(sequence)):
        target, value = best_insert(line, space, sequence[:count], sequence[count] + 0)
        if halted(space):
            break
        relocate(sequence, count, target)
    return value


@entry
def remove_to_tail(space: Workspace, sequence: Indices, count: int) -> None:
    """Move `count` random orders to the end, in the order drawn."""
    for removed in range(count):
        relocate(sequence, random_below(space, len(sequence) - removed), len(sequence) - 1)


@entry
def swap_all(line: Line, space: Workspace, sequence: Indices, value: int) -> int:
    """LS1: try the swaps (1,2), (1,3), ... in that order, keeping each that improves."""
    for position in range(len(sequence) - 1):
        partner = position + 1
        while partner < len(sequence):
            end = scan_swaps(line, space, sequence, position, partner)
            if halted(space):
                return value
            while partner < end:
                space.control[EVALUATIONS] += 1
                if space.scores[partner] > value:
                    value = space.scores[partner] + 0
                    exchange(sequence, position, partner)
                    end = partner  # The later lanes scored a sequence that is gone.
                partner += 1
    return value


@entry
def insert_all(line: Line, space: Workspace, sequence: Indices, value: int) -> int:
    """LS2: take every order once, in random order, and move it to its best position if that improves."""
    waiting = space.spare
    for position in range(len(sequence)):
        waiting[position] = sequence[position]
    for done in range(len(sequence)):
        exchange(waiting, done, done + random_below(space, len(sequence) - done))
        source = 0
        while sequence[source] != waiting[done]:
            source += 1
        value = reinsert(line, space, sequence, source, value)
        if halted(space):
            break
    return value


@entry
def mixed_moves(line: Line, space: Workspace, sequence: Indices, value: int, swap_probability: float) -> int:
    """LS3: J moves, each a random swap or the Insert move of a random order, keeping those that improve."""
    for _ in range(len(sequence)):
        if random_share(space) < swap_probability:
            one, other = random_pair(space, len(sequence))
            exchange(sequence, one, other)
            swapped_value = walk(line, space, sequence)
            space.control[EVALUATIONS] += 1
            if swapped_value > value and not halted(space):
                value = swapped_value
            else:
                exchange(sequence, one, other)
        else:
            value = reinsert(line, space, sequence, random_below(space, len(sequence)), value)
        if halted(space):
            break
    return value
