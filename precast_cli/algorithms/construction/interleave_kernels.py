"""A sequence of pieces from a list of orders."""

from __future__ import annotations

from precast_cli.kernels.jit import entry
from precast_cli.kernels.line import Indices
from precast_cli.kernels.pieces.step import advance, copy_state
from precast_cli.kernels.pieces.tables import (
    END_NEED,
    FIRST_NEED,
    FIRST_UNIT,
    FROM_STAGE,
    LATEST,
    QUANTITY,
    RELEASE,
    REQUIRED,
    PieceLine,
    PieceSpace,
)


@entry
def interleave(line: PieceLine, space: PieceSpace, waiting: Indices, outlook: int, sequence: Indices) -> int:
    """Of the first `outlook` unfinished orders, make a piece of the first that leaves the line least idle.

    `waiting` is used up. An order is given up once a piece of it is too late. Returns the number of pieces.
    """
    state, made = space.state, space.counts
    for cell in range(len(state)):
        state[cell] = 0
    for index in waiting:
        made[index] = 0
    first = length = 0
    while first < len(waiting):
        chosen, soonest = first, 2**62
        for place in range(first, min(first + outlook, len(waiting))):
            order = line.orders[waiting[place]]
            ready = max(state[0], order[RELEASE])
            for need in range(order[FIRST_NEED], order[END_NEED]):
                if line.needs[need, FROM_STAGE] == 0:
                    ready = max(ready, state[line.needs[need, FIRST_UNIT]])
            if ready < soonest:
                chosen, soonest = place, ready
        index = waiting[chosen] + 0
        order = line.orders[index]
        copy_state(state, space.saved[0])
        is_late = advance(line, index, state) > order[LATEST] and not order[REQUIRED]
        if is_late:
            copy_state(space.saved[0], state)
        else:
            sequence[length] = index
            length += 1
            made[index] += 1
        if is_late or made[index] == order[QUANTITY]:
            for place in range(chosen, first, -1):
                waiting[place] = waiting[place - 1]
            first += 1
    return length
