"""One piece through the line, and what its order then costs."""

import numpy as np

from precast_cli.kernels.jit import inlined, inner
from precast_cli.kernels.lanes import look_up
from precast_cli.kernels.line import CURING, INTERRUPTIBLE, Integers
from precast_cli.kernels.pieces.tables import (
    DUE,
    END_NEED,
    END_UNIT,
    FIRST_NEED,
    FIRST_SLOT,
    FIRST_UNIT,
    FROM_STAGE,
    KIND,
    LAST_DATE,
    PER_WEEK,
    QUOTE_COST,
    RELEASE,
    SLOT_BITS,
    TARDINESS_COST,
    TO_STAGE,
    WORK,
    WRAP,
    WRAP_BY,
    PieceLine,
)
from precast_cli.model.calendar import WEEK


@inlined
def locate(line: PieceLine, stage: int, moment: int) -> tuple[int, int]:
    """The minutes by which a moment is folded back, and the stage's first window that is not over by then."""
    shift = ((moment - line.fold_from) // WEEK + 1) * WEEK if moment >= line.fold_from else 0
    window: int = look_up(line.slots, line.stages[stage, FIRST_SLOT] + ((moment - shift) >> SLOT_BITS))
    while look_up(line.closes, window) < moment - shift:
        window += 1
    return shift, window


@inlined
def leave(line: PieceLine, stage: int, ready: int, minutes: int) -> int:
    """`Plant.leave`."""
    if minutes == 0:
        return ready
    kind = line.stages[stage, KIND]
    moment = ready + minutes if kind == CURING else ready
    shift, window = locate(line, stage, moment)
    moment = max(moment - shift, look_up(line.opens, window))
    if kind == CURING:
        return moment + shift
    while moment + minutes > look_up(line.closes, window):
        if kind == INTERRUPTIBLE:
            minutes -= look_up(line.closes, window) - moment
        window += 1
        if window == line.stages[stage, WRAP]:
            weeks = (minutes - 1) // line.stages[stage, PER_WEEK]
            minutes -= weeks * line.stages[stage, PER_WEEK]
            shift += (weeks + 1) * WEEK
            window -= line.stages[stage, WRAP_BY]
        moment = look_up(line.opens, window)
    return moment + minutes + shift


@inner
def worked_by(line: PieceLine, stage: int, moment: int) -> int:
    shift, window = locate(line, stage, moment)
    before: int = line.worked[window] + shift // WEEK * line.stages[stage, PER_WEEK]
    within: int = max(0, moment - shift - line.opens[window])
    return before + within


@inner
def advance(line: PieceLine, index: int, state: Integers) -> int:
    """Make a piece of an order next, and return when it leaves the line. Curing's cell is 0 between pieces.

    Unsigned indices spare Numba its test for negative ones.
    """
    order, needs = line.orders[np.uintp(index)], line.needs
    for need in range(np.uintp(order[FIRST_NEED]), np.uintp(order[END_NEED])):
        first = np.uintp(needs[need, FROM_STAGE])
        state[first] = max(state[first], look_up(state, needs[need, FIRST_UNIT]))
    moment: int = order[RELEASE]
    for stage in range(len(line.stages)):
        moment = leave(line, stage, max(moment, state[stage]), order[WORK + stage])
        state[stage] = moment
    for need in range(np.uintp(order[FIRST_NEED]), np.uintp(order[END_NEED])):
        # The earliest unit is taken, and goes back into the rising order. This has no branch to mispredict.
        free, last = look_up(state, needs[need, TO_STAGE]), np.uintp(needs[need, END_UNIT] - 1)
        for unit in range(np.uintp(needs[need, FIRST_UNIT]), last):
            later = state[unit + np.uintp(1)]
            state[unit], free = min(free, later), max(free, later)
        state[last] = free
    for stage in range(len(line.stages)):
        state[stage] *= line.stages[stage, KIND] != CURING
    return moment


@inner
def cost_at(line: PieceLine, index: int, completion: int) -> int:
    """What quoting and lateness take off an order's profit, at the best due date."""
    order = line.orders[index]
    due: int = order[DUE]
    if completion <= due:
        return 0
    before: int = order[LAST_DATE]
    tardiness_cost: int = order[TARDINESS_COST]
    quote_cost: int = order[QUOTE_COST]
    if completion >= before:
        return quote_cost * (before - due) + tardiness_cost * (completion - before)
    if line.due_step:
        before = completion - (completion - due) % line.due_step
        after = before + line.due_step
    else:
        low, high = -1, len(line.day_ends) - 1
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if line.day_ends[middle] <= completion else (low, middle)
        before, after = max(due, line.day_ends[low]) if low >= 0 else due, line.day_ends[high]
    return quote_cost * (before - due) + min(tardiness_cost * (completion - before), quote_cost * (after - before))


@inlined
def copy_state(source: Integers, target: Integers) -> None:
    for cell in range(len(source)):
        target[cell] = source[cell]


@inlined
def matters_as(line: PieceLine, state: Integers, cell: int) -> int:
    """A unit that came free long ago is no better than one that comes free with its station."""
    moment: int = max(state[cell], look_up(state, line.shadows[cell]))
    return moment
