"""Random changes to a line's sequence. Each is made in `trial`, and returns the stretch that it changed."""

from __future__ import annotations

from precast_cli.algorithms.finishing.line_kernels import FIRST_RANK, IS_MOVABLE, SEEN, LineSpace
from precast_cli.engine.arrays import Indices, Integers
from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.control import Control, random_below
from precast_cli.engine.tables import ORDER, Tables

# Of 100 moves: those below each number are of that kind, or of one before it. The rest move a part of a batch.
JOIN, GATHER, SORT, HOP, WAIT = 30, 40, 50, 80, 85
LONGEST_SORT = 64


@inlined
def order_at(tables: Tables, sequence: Indices, position: int) -> int:
    index: int = tables.routes[sequence[position], ORDER]
    return index


@inner
def batch_around(tables: Tables, sequence: Indices, position: int) -> tuple[int, int]:
    """The batch's first position, and the one after its last."""
    order, start, end = order_at(tables, sequence, position), position, position + 1
    while start > 0 and order_at(tables, sequence, start - 1) == order:
        start -= 1
    while end < len(sequence) and order_at(tables, sequence, end) == order:
        end += 1
    return start, end


@inner
def move_pieces(sequence: Indices, trial: Indices, start: int, end: int, to: int) -> tuple[int, int]:
    """Put the pieces from `start` to `end` before the one at `to`, which is not among them."""
    first, middle, last = (to, start, end) if to < start else (start, end, to)
    for position in range(first, last):
        source = position + middle - first
        trial[position] = sequence[source if source < last else source - (last - first)]
    return first, last


@inlined
def _short_or_long(control: Control, limit: int) -> int:
    """From 1 to `limit`, and mostly small."""
    return 1 + random_below(control, 1 + random_below(control, 1 + random_below(control, limit)))


@inlined
def _gather(tables: Tables, sequence: Indices, trial: Indices, position: int) -> tuple[int, int]:
    """Bring all the pieces of an order to the one at `position`."""
    order, first, end = order_at(tables, sequence, position), position, position
    for other in range(len(sequence)):
        if order_at(tables, sequence, other) == order:
            first, end = min(first, other), max(end, other + 1)
    filled = first
    for part in range(3):  # Those that come before the order, its own, and those that come after.
        for other in range(first, end):
            if part == (1 if order_at(tables, sequence, other) == order else 2 * (other > position)):
                trial[filled] = sequence[other]
                filled += 1
    return first, end


@inlined
def _sort(tables: Tables, space: LineSpace, trial: Indices, keys: Integers, first: int, end: int) -> None:
    """Put a stretch in the order of the kept sequence. A piece that is not in it goes to its order's last one here."""
    sequence, earlier = space.sequence, 0
    for position in range(end):
        order = space.orders[order_at(tables, sequence, position)]
        if order[FIRST_RANK] >= 0:
            keys[position] = space.ranks[order[FIRST_RANK] + order[SEEN]] + position - earlier
            order[SEEN], earlier = order[SEEN] + 1, earlier + 1
        else:
            order[SEEN] = position
    for position in range(first, end):
        order = space.orders[order_at(tables, sequence, position)]
        key, slot = keys[position] if order[FIRST_RANK] >= 0 else order[SEEN], position
        while slot > first and keys[slot - 1] > key:
            keys[slot], trial[slot] = keys[slot - 1], trial[slot - 1]
            slot -= 1
        keys[slot], trial[slot] = key, sequence[position]
    for position in range(end):
        space.orders[order_at(tables, sequence, position), SEEN] = 0


@inlined
def random_move(
    tables: Tables, space: LineSpace, control: Control, trial: Indices, keys: Integers, position: int
) -> tuple[int, int]:
    """Of the batch at `position`, which is movable. The stretch is empty if the move that was drawn is not possible."""
    sequence, kind, is_forward = space.sequence, random_below(control, 100), random_below(control, 2)
    start, end = batch_around(tables, sequence, position)
    order, size = order_at(tables, sequence, position), len(sequence)
    to, step = (end, 1) if is_forward else (start - 1, -1)
    if kind < JOIN:
        while 0 <= to < size and order_at(tables, sequence, to) != order:
            to += step
        to += not is_forward
        if to == 0 or to == size:
            return start, start
    elif kind < GATHER:
        return _gather(tables, sequence, trial, start)
    elif kind < SORT:
        limit = min(size, start + 2 + random_below(control, LONGEST_SORT))
        while end < limit and space.orders[order_at(tables, sequence, end), IS_MOVABLE]:
            end += 1
        _sort(tables, space, trial, keys, start, end)
        return start, end
    elif kind < HOP:
        to = min(max(to + step * (_short_or_long(control, size) - 1), 0), size - 1)
        to = batch_around(tables, sequence, to)[is_forward]
    elif kind < WAIT and tables.manner_offset and not tables.ordered_cells:
        for piece in range(start, end):
            trial[piece] = sequence[piece] % tables.manner_offset + tables.manner_offset * is_forward
        return start, end
    else:
        count, distance = _short_or_long(control, end - start), _short_or_long(control, size)
        start, end = (end - count, end) if is_forward else (start, start + count)
        to = min(end + distance, size) if is_forward else max(start - distance, 0)
    return (start, start) if start <= to <= end else move_pieces(sequence, trial, start, end, to)
