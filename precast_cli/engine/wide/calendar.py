"""The calendar for vectors of moments. Stages are numbered on from line to line, and each has its axis."""

from precast_cli.engine.calendar import leave_by_window, worked_by
from precast_cli.engine.calendar_tables import CURING, FIRST_TABLE, INTERRUPTIBLE, KIND, SECOND_LENGTH, SECOND_TABLE
from precast_cli.engine.compiling.jit import inlined, rare
from precast_cli.engine.compiling.lanes import LANES, Lanes, any_lane, get_lane, least, look_up, where, with_lane
from precast_cli.engine.tables import Tables
from precast_cli.engine.wide.tables import CLOCK, FAR, Wide


@rare
def leave_lane_by_lane(tables: Tables, stage: int, ready: Lanes, minutes: Lanes) -> Lanes:
    for lane in range(LANES):
        moment = leave_by_window(tables, stage, get_lane(ready, lane), get_lane(minutes, lane))
        ready = with_lane(ready, lane, min(moment, FAR))
    return ready


@rare
def worked_lane_by_lane(tables: Tables, stage: int, moments: Lanes) -> Lanes:
    for lane in range(LANES):
        moments = with_lane(moments, lane, worked_by(tables, stage, get_lane(moments, lane)))
    return moments


@inlined
def when_worked(tables: Tables, stage: int, worked: Lanes) -> Lanes:
    if any_lane(worked > tables.stages[stage, SECOND_LENGTH] - 1):
        return leave_lane_by_lane(tables, stage, worked - worked, worked)
    return look_up(tables.by_minute, worked + tables.stages[stage, SECOND_TABLE])


@inlined
def worked_until(tables: Tables, stage: int, moments: Lanes) -> Lanes:
    if any_lane(moments > tables.reach - 1):
        return worked_lane_by_lane(tables, stage, moments)
    return look_up(tables.by_minute, moments + tables.stages[stage, FIRST_TABLE])


@inlined
def on_clock(tables: Tables, wide: Wide, stage: int, moments: Lanes) -> Lanes:
    return moments if wide.axes[stage] == CLOCK else when_worked(tables, stage, moments)


@inlined
def clock_time(tables: Tables, wide: Wide, line: int, finish: int) -> int:
    """`on_clock` for one moment at a line's last stage."""
    stage = (line + 1) * tables.stage_count - 1
    if wide.axes[stage] == CLOCK:
        return finish
    if finish >= tables.stages[stage, SECOND_LENGTH]:
        return leave_by_window(tables, stage, 0, finish)
    moment: int = look_up(tables.by_minute, finish + tables.stages[stage, SECOND_TABLE])
    return moment


@inlined
def passed_on(tables: Tables, wide: Wide, source: int, target: int, moments: Lanes) -> Lanes:
    """From one stage's axis to another's."""
    if wide.axes[source] == wide.axes[target]:
        return moments
    moments = on_clock(tables, wide, source, moments)
    return moments if wide.axes[target] == CLOCK else worked_until(tables, target, moments)


@inlined
def leave_wide(tables: Tables, wide: Wide, stage: int, ready: Lanes, minutes: Lanes) -> Lanes:
    """`Plant.leave`, on the stage's axis."""
    end = least(ready + minutes, FAR)
    if tables.never_closes or wide.axes[stage] != CLOCK:
        return end
    columns, by_minute, last = tables.stages[stage], tables.by_minute, tables.reach - 1
    if columns[KIND] == CURING:
        end = look_up(by_minute, least(end, last) + columns[FIRST_TABLE])
    elif columns[KIND] == INTERRUPTIBLE:
        end = when_worked(tables, stage, least(worked_until(tables, stage, ready) + minutes, FAR))
    else:
        start = least(ready, last)
        misses = look_up(by_minute, start + columns[FIRST_TABLE]) < minutes
        start = least(where(misses, look_up(by_minute, start + columns[SECOND_TABLE]), start), last)
        while any_lane(misses & (minutes > wide.shortest_windows[stage]) & (start < last)):
            misses = look_up(by_minute, start + columns[FIRST_TABLE]) < minutes
            start = least(where(misses, look_up(by_minute, start + columns[SECOND_TABLE]), start), last)
        end = start + minutes
    if any_lane(end > last - 1):
        return leave_lane_by_lane(tables, stage, ready, minutes)
    return where(minutes > 0, end, ready)
