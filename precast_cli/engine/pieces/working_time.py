"""Stage times in plain minutes. Stages are numbered on from line to line."""

import numpy as np

from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.lanes import look_up, where
from precast_cli.engine.line import CURING, INTERRUPTIBLE
from precast_cli.engine.pieces.calendars import (
    FIRST_SLOT,
    FIRST_TABLE,
    FOLLOWS,
    KIND,
    PER_WEEK,
    SECOND_LENGTH,
    SECOND_TABLE,
    SLOT_BITS,
    WRAP,
    WRAP_BY,
)
from precast_cli.engine.pieces.tables import PiecePlant
from precast_cli.model.calendar import WEEK


@inlined
def leave_by_minute(plant: PiecePlant, stage: int, free: int, ready: int, minutes: int, worked: int) -> tuple[int, int]:
    """`Plant.leave` with no branch that is hard to predict, or -1 if the tables do not reach.

    The second result is that moment in working minutes, or -1. A stage that FOLLOWS the last one takes it as `worked`,
    and so need not wait for the look-ups that lead to `ready`. `free` is when its station is.
    """
    if minutes == 0:
        return ready, -1
    if ready + minutes >= plant.reach:
        return -1, -1
    columns, tables = plant.stages[np.uintp(stage)], plant.by_minute
    first, second = columns[FIRST_TABLE], columns[SECOND_TABLE]
    if columns[KIND] == INTERRUPTIBLE:
        if columns[FOLLOWS] and worked >= 0:
            worked = max(worked, look_up(tables, first + free)) + minutes
        else:
            worked = look_up(tables, first + ready) + minutes
        return (look_up(tables, second + worked), worked) if worked < columns[SECOND_LENGTH] else (-1, -1)
    if columns[KIND] == CURING:
        return look_up(tables, first + ready + minutes), -1
    start = where(look_up(tables, first + ready) >= minutes, ready, look_up(tables, second + ready))
    return (start + minutes, -1) if start < plant.reach and look_up(tables, first + start) >= minutes else (-1, -1)


@inlined
def locate(plant: PiecePlant, stage: int, moment: int) -> tuple[int, int]:
    """The minutes by which a moment is folded back, and the stage's first window that is not over by then."""
    shift = ((moment - plant.fold_from) // WEEK + 1) * WEEK if moment >= plant.fold_from else 0
    window: int = look_up(plant.slots, plant.stages[stage, FIRST_SLOT] + ((moment - shift) >> SLOT_BITS))
    while look_up(plant.closes, window) < moment - shift:
        window += 1
    return shift, window


@inner
def leave(plant: PiecePlant, stage: int, ready: int, minutes: int) -> int:
    """`Plant.leave`, window by window."""
    if minutes == 0:
        return ready
    kind = plant.stages[stage, KIND]
    moment = ready + minutes if kind == CURING else ready
    shift, window = locate(plant, stage, moment)
    moment = max(moment - shift, look_up(plant.opens, window))
    if kind == CURING:
        return moment + shift
    while moment + minutes > look_up(plant.closes, window):
        if kind == INTERRUPTIBLE:
            minutes -= look_up(plant.closes, window) - moment
        window += 1
        if window == plant.stages[stage, WRAP]:
            weeks = (minutes - 1) // plant.stages[stage, PER_WEEK]
            minutes -= weeks * plant.stages[stage, PER_WEEK]
            shift += (weeks + 1) * WEEK
            window -= plant.stages[stage, WRAP_BY]
        moment = look_up(plant.opens, window)
    return moment + minutes + shift


@inner
def worked_by(plant: PiecePlant, stage: int, moment: int) -> int:
    shift, window = locate(plant, stage, moment)
    before: int = plant.worked[window] + shift // WEEK * plant.stages[stage, PER_WEEK]
    within: int = max(0, moment - shift - plant.opens[window])
    return before + within
