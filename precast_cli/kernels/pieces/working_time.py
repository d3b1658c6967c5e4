"""Stage times in plain minutes."""

from precast_cli.kernels.jit import inlined, inner
from precast_cli.kernels.lanes import look_up, where
from precast_cli.kernels.line import CURING, INTERRUPTIBLE
from precast_cli.kernels.pieces.calendars import (
    FIRST_SLOT,
    FIRST_TABLE,
    KIND,
    PER_WEEK,
    SECOND_LENGTH,
    SECOND_TABLE,
    SLOT_BITS,
    WRAP,
    WRAP_BY,
)
from precast_cli.kernels.pieces.tables import PieceLine
from precast_cli.model.calendar import WEEK


@inlined
def leave_by_minute(line: PieceLine, stage: int, ready: int, minutes: int) -> int:
    """`Plant.leave` with no branch that is hard to predict, or -1 if the tables do not reach."""
    if minutes == 0:
        return ready
    if ready + minutes >= line.reach:
        return -1
    columns, tables = line.stages[stage], line.by_minute
    if columns[KIND] == INTERRUPTIBLE:
        worked = look_up(tables, columns[FIRST_TABLE] + ready) + minutes
        return look_up(tables, columns[SECOND_TABLE] + worked) if worked < columns[SECOND_LENGTH] else -1
    if columns[KIND] == CURING:
        end: int = look_up(tables, columns[FIRST_TABLE] + ready + minutes)
        return end
    fits = look_up(tables, columns[FIRST_TABLE] + ready) >= minutes
    start: int = where(fits, ready, look_up(tables, columns[SECOND_TABLE] + ready))
    return start + minutes if start < line.reach and look_up(tables, columns[FIRST_TABLE] + start) >= minutes else -1


@inlined
def locate(line: PieceLine, stage: int, moment: int) -> tuple[int, int]:
    """The minutes by which a moment is folded back, and the stage's first window that is not over by then."""
    shift = ((moment - line.fold_from) // WEEK + 1) * WEEK if moment >= line.fold_from else 0
    window: int = look_up(line.slots, line.stages[stage, FIRST_SLOT] + ((moment - shift) >> SLOT_BITS))
    while look_up(line.closes, window) < moment - shift:
        window += 1
    return shift, window


@inner
def leave(line: PieceLine, stage: int, ready: int, minutes: int) -> int:
    """`Plant.leave`, window by window."""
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
