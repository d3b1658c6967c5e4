"""What each route could do if it had its line to itself, and no changeover that it might be spared."""

from __future__ import annotations

from precast_cli.engine.arrays import Integers, Matrix
from precast_cli.engine.calendar import leave_by_window
from precast_cli.engine.compiling.jit import entry
from precast_cli.engine.objective import NEVER, value_at
from precast_cli.engine.state import advance, copy_state
from precast_cli.engine.tables import IS_ALLOWED, LATEST, LINE, QUANTITY, RELAXED, RELEASE, WORK, Tables


@entry
def fill_when_first(tables: Tables, state: Integers, completions: Integers, values: Integers) -> None:
    """By route: its completion if its pieces come first, and its value then, or NEVER. `state` is scratch memory."""
    for number in range(len(values)):
        route = number + RELAXED * tables.manner_offset
        order, completion = tables.routes[route], 0
        copy_state(tables.start_states[order[LINE]], state)
        for _ in range(order[QUANTITY] * order[IS_ALLOWED]):
            completion = advance(tables, route, state)[0]
        is_possible = order[IS_ALLOWED] and completion <= order[LATEST]
        completions[number], values[number] = completion, value_at(tables, route, completion) if is_possible else NEVER


@entry
def fill_last_ready(tables: Tables, line: int, moments: Matrix) -> None:
    """By order and stage: the last moment at which a piece can be ready there and still be in time, or -1."""
    for index in range(tables.order_count):
        order = tables.routes[line * tables.order_count + index + RELAXED * tables.manner_offset]
        limit = order[LATEST]
        for stage in range(tables.stage_count - 1, -1, -1):
            good, bad = -1, limit + 1
            while bad - good > 1:
                middle = (good + bad) // 2
                end = leave_by_window(tables, line * tables.stage_count + stage, middle, order[WORK + stage])
                good, bad = (middle, bad) if end <= limit else (good, middle)
            limit = moments[index, stage] = good
        if limit < order[RELEASE]:
            moments[index, 0] = -1
