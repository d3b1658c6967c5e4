"""One piece through the line, and what its order then costs.

A call copies every field of a tuple that it is given, so whatever takes the whole plant in a hot loop is inlined.
"""

import numpy as np

from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.lanes import look_up
from precast_cli.engine.line import Integers
from precast_cli.engine.pieces.tables import (
    BONUS,
    DEADLINE,
    DUE,
    END_NEED,
    END_UNIT,
    FIRST_NEED,
    FIRST_UNIT,
    FIXED_END,
    FROM_STAGE,
    HOLD,
    LAST_DATE,
    LINE,
    PROFIT,
    QUOTE_COST,
    RELEASE,
    TARDINESS_COST,
    TO_STAGE,
    WORK,
    PiecePlant,
)
from precast_cli.engine.pieces.working_time import leave, leave_by_minute


@inlined
def advance(plant: PiecePlant, route: int, state: Integers) -> int:
    """Make a piece next, on the state of its line, and return when it leaves. Curing's cell is 0 between pieces.

    Unsigned indices spare Numba its test for negative ones.
    """
    order, needs = plant.routes[np.uintp(route)], plant.needs
    for need in range(np.uintp(order[FIRST_NEED]), np.uintp(order[END_NEED])):
        first = np.uintp(needs[need, FROM_STAGE])
        state[first] = max(state[first], look_up(state, needs[need, FIRST_UNIT]))
    moment: int = order[RELEASE]
    if plant.never_closes:
        for cell in range(np.uintp(plant.stage_count)):
            state[cell] = moment = max(moment, state[cell]) + order[np.uintp(WORK) + cell]
    else:
        first_stage, worked = order[LINE] * plant.stage_count, -1
        for stage in range(plant.stage_count):
            free, minutes = look_up(state, stage), look_up(order, WORK + stage)
            ready = max(moment, free)
            moment, worked = leave_by_minute(plant, first_stage + stage, free, ready, minutes, worked)
            if moment < 0:
                moment = leave(plant, first_stage + stage, ready, minutes)
            state[np.uintp(stage)] = moment
    for need in range(np.uintp(order[FIRST_NEED]), np.uintp(order[END_NEED])):
        # The earliest unit is taken, and goes back into the rising order. This has no branch to mispredict.
        free, last = look_up(state, needs[need, TO_STAGE]), np.uintp(needs[need, END_UNIT] - 1)
        for unit in range(np.uintp(needs[need, FIRST_UNIT]), last):
            later = state[unit + np.uintp(1)]
            state[unit], free = min(free, later), max(free, later)
        state[last] = free
    for stage in plant.cures:
        state[np.uintp(stage)] = 0
    moment = max(moment, order[FIXED_END])
    return moment


@inlined
def cost_at(plant: PiecePlant, route: int, completion: int) -> int:
    """What quoting and lateness take off an order's profit, at the best due date."""
    return _cost_at(plant.routes[np.uintp(route)], plant.day_ends, plant.due_step, completion)


@inlined
def fines_at(plant: PiecePlant, route: int, completion: int) -> int:
    order = plant.routes[route]
    fines: int = plant.fine * (completion > order[HOLD]) + plant.deadline_fine * (completion > order[DEADLINE])
    return fines


@inlined
def value_at(plant: PiecePlant, route: int, completion: int) -> int:
    """With its bonus and its fines."""
    full: int = plant.routes[route, PROFIT] + plant.routes[route, BONUS]
    return full - cost_at(plant, route, completion) - fines_at(plant, route, completion)


@inlined
def _cost_at(order: Integers, day_ends: Integers, due_step: int, completion: int) -> int:
    due: int = order[DUE]
    if completion <= due:
        return 0
    before: int = order[LAST_DATE]
    tardiness_cost: int = order[TARDINESS_COST]
    quote_cost: int = order[QUOTE_COST]
    if completion >= before:
        return quote_cost * (before - due) + tardiness_cost * (completion - before)
    if due_step:
        before = completion - (completion - due) % due_step
        after = before + due_step
    else:
        low, high = -1, len(day_ends) - 1
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if day_ends[middle] <= completion else (low, middle)
        before, after = max(due, day_ends[low]) if low >= 0 else due, day_ends[high]
    return quote_cost * (before - due) + min(tardiness_cost * (completion - before), quote_cost * (after - before))


@inlined
def copy_state(source: Integers, target: Integers) -> None:
    for cell in range(np.uintp(len(source))):
        target[cell] = source[cell]


@inlined
def matters_as(plant: PiecePlant, line: int, state: Integers, cell: int) -> int:
    """A unit that came free long ago is no better than one that comes free with its station."""
    moment: int = max(look_up(state, cell), look_up(state, plant.shadows[np.uintp(line), np.uintp(cell)]))
    return moment
