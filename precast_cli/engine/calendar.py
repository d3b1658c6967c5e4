"""When a piece leaves a stage. Times are minutes from hour 0, and stages are numbered on from line to line."""

from precast_cli.engine.calendar_tables import (
    CURING,
    FIRST_SLOT,
    FIRST_TABLE,
    FOLLOWS,
    INTERRUPTIBLE,
    KIND,
    PER_WEEK,
    SECOND_LENGTH,
    SECOND_TABLE,
    WRAP,
    WRAP_BY,
)
from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.compiling.lanes import look_up, where
from precast_cli.engine.tables import Tables
from precast_cli.model.calendar import WEEK


@inlined
def leave(tables: Tables, stage: int, ready: int, minutes: int) -> int:
    """`Plant.leave`."""
    if tables.never_closes:
        return ready + minutes
    moment = leave_by_minute(tables, stage, ready, ready, minutes, -1)[0]
    return moment if moment >= 0 else leave_by_window(tables, stage, ready, minutes)


@inlined
def leave_by_minute(tables: Tables, stage: int, free: int, ready: int, minutes: int, worked: int) -> tuple[int, int]:
    """`leave` with no branch that is hard to predict, or -1 if the tables do not reach.

    The second result is that moment in working minutes, or -1. A stage that FOLLOWS the last one takes it as `worked`,
    and so need not wait for the look-ups that lead to `ready`. `free` is when its station is.
    """
    if minutes == 0:
        return ready, -1
    if ready + minutes >= tables.reach:
        return -1, -1
    columns, by_minute = tables.stages[stage], tables.by_minute
    first, second = columns[FIRST_TABLE], columns[SECOND_TABLE]
    if columns[KIND] == INTERRUPTIBLE:
        if columns[FOLLOWS] and worked >= 0:
            worked = max(worked, look_up(by_minute, first + free)) + minutes
        else:
            worked = look_up(by_minute, first + ready) + minutes
        return (look_up(by_minute, second + worked), worked) if worked < columns[SECOND_LENGTH] else (-1, -1)
    if columns[KIND] == CURING:
        return look_up(by_minute, first + ready + minutes), -1
    start = where(look_up(by_minute, first + ready) >= minutes, ready, look_up(by_minute, second + ready))
    fits = start < tables.reach and look_up(by_minute, first + start) >= minutes
    return (start + minutes, -1) if fits else (-1, -1)


@inlined
def locate(tables: Tables, stage: int, moment: int) -> tuple[int, int]:
    """The minutes by which a moment is folded back, and the stage's first window that is not over by then."""
    shift = ((moment - tables.fold_from) // WEEK + 1) * WEEK if moment >= tables.fold_from else 0
    window: int = look_up(tables.slots, tables.stages[stage, FIRST_SLOT] + ((moment - shift) >> tables.slot_bits))
    while tables.closes[window] < moment - shift:
        window += 1
    return shift, window


@inner
def leave_by_window(tables: Tables, stage: int, ready: int, minutes: int) -> int:
    """`leave` for any moment, however far off."""
    if minutes == 0:
        return ready
    columns = tables.stages[stage]
    moment = ready + minutes if columns[KIND] == CURING else ready
    shift, window = locate(tables, stage, moment)
    moment = max(moment - shift, tables.opens[window])
    if columns[KIND] == CURING:
        return moment + shift
    while moment + minutes > tables.closes[window]:
        if columns[KIND] == INTERRUPTIBLE:
            minutes -= tables.closes[window] - moment
        window += 1
        if window == columns[WRAP]:
            weeks = (minutes - 1) // columns[PER_WEEK]
            minutes -= weeks * columns[PER_WEEK]
            shift += (weeks + 1) * WEEK
            window -= columns[WRAP_BY]
        moment = tables.opens[window]
    return moment + minutes + shift


@inner
def worked_by(tables: Tables, stage: int, moment: int) -> int:
    """The stage's working minutes between hour 0 and `moment`."""
    shift, window = locate(tables, stage, moment)
    before: int = tables.worked[window] + shift // WEEK * tables.stages[stage, PER_WEEK]
    within: int = max(0, moment - shift - tables.opens[window])
    return before + within
