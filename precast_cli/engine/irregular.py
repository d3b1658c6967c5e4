"""Stage times by table, for the calendars that packed arithmetic cannot serve. Times are plain minutes."""

from precast_cli.engine.compiling.jit import inner
from precast_cli.engine.line import INTERRUPTIBLE, UNINTERRUPTIBLE, Integers
from precast_cli.model.calendar import DAY, WEEK


@inner
def worked_by(before_day: Integers, moment: int) -> int:
    regular_from = len(before_day) - 8
    day = moment // DAY
    minute = moment - day * DAY
    weeks = max(0, (day - regular_from) // 7)
    day -= 7 * weeks
    worked: int = min(before_day[day] + minute, before_day[day + 1])
    per_week: int = before_day[regular_from + 7] - before_day[regular_from]
    return weeks * per_week + worked


@inner
def moment_when(before_day: Integers, worked: int) -> int:
    regular_from = len(before_day) - 8
    per_week = before_day[regular_from + 7] - before_day[regular_from]
    weeks = max(0, (worked - 1 - before_day[regular_from]) // per_week)
    worked -= weeks * per_week
    day, beyond = 0, len(before_day) - 1
    while beyond - day > 1:
        middle = (day + beyond) // 2
        if before_day[middle] < worked:
            day = middle
        else:
            beyond = middle
    moment: int = weeks * WEEK + day * DAY + worked - before_day[day]
    return moment


@inner
def leave_by_table(before_day: Integers, kind: int, ready: int, minutes: int) -> int:
    if minutes == 0:
        return ready
    if kind == INTERRUPTIBLE:
        return moment_when(before_day, worked_by(before_day, ready) + minutes)
    if kind == UNINTERRUPTIBLE:
        while worked_by(before_day, ready + minutes) - worked_by(before_day, ready) < minutes:
            ready = (ready // DAY + 1) * DAY
        return ready + minutes
    worked = worked_by(before_day, ready + minutes)
    if worked > worked_by(before_day, ready + minutes - 1):
        return ready + minutes
    return moment_when(before_day, worked + 1) - 1
