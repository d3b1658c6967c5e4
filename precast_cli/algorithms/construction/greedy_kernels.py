"""A sequence of pieces from a list of orders."""

from __future__ import annotations

from precast_cli.engine.arrays import Indices, Integers, widened
from precast_cli.engine.compiling.jit import entry, inlined
from precast_cli.engine.scans import Workspace
from precast_cli.engine.state import advance, copy_state, copy_states
from precast_cli.engine.tables import (
    FIRST_CHANGE,
    FIRST_NEED,
    FIRST_UNIT,
    FROM_STAGE,
    IS_ALLOWED,
    LATEST,
    QUANTITY,
    RELEASE,
    REQUIRED,
    Tables,
)

UNDECIDED, FULL = -1, 2**62


@inlined
def ready_for(tables: Tables, route: int, state: Integers) -> int:
    """When a piece could begin."""
    order = tables.routes[route]
    ready: int = max(state[0], order[RELEASE])
    for need in range(order[FIRST_NEED], order[FIRST_CHANGE]):
        if tables.needs[need, FROM_STAGE] == 0:
            ready = max(ready, state[tables.needs[need, FIRST_UNIT]])
    return ready


@entry
def interleave(tables: Tables, space: Workspace, waiting: Indices, choices: int, sequence: Indices) -> int:
    """On the line that is free first, make a piece of whichever of its next `choices` orders leaves it least idle.

    `waiting` is used up. An order is given up once a piece of it is too late. Returns the number of pieces.
    """
    states, made, taken, lines = space.states, space.counts, space.completions, tables.line_count
    copy_states(tables.start_states, 0, states, 0, lines)
    for index in waiting:
        made[index], taken[index] = 0, UNDECIDED
    first = length = 0
    while first < len(waiting):
        line = 0
        for other in range(lines):
            line = other if states[other, 0] < states[line, 0] else line
        chosen, soonest, seen, state = -1, FULL, 0, states[line]
        for place in range(first, len(waiting)):
            route = line * tables.order_count + waiting[place]
            if tables.routes[route, IS_ALLOWED] and taken[waiting[place]] in (UNDECIDED, line):
                if ready_for(tables, route, state) < soonest:
                    chosen, soonest = place, ready_for(tables, route, state)
                seen += 1
                if seen == choices:
                    break
        if chosen < 0:
            state[0] = FULL
            continue
        index = widened(waiting[chosen])
        route = line * tables.order_count + index
        order = tables.routes[route]
        copy_state(state, space.saved[0])
        is_late = advance(tables, route, state)[0] > order[LATEST] and not order[REQUIRED]
        if is_late:
            copy_state(space.saved[0], state)
        else:
            sequence[length], taken[index] = route, line
            length += 1
            made[index] += 1
        if is_late or made[index] == order[QUANTITY]:
            for place in range(chosen, first, -1):
                waiting[place] = waiting[place - 1]
            first += 1
    return length
