"""What vectors need beside `Tables`.

A look-up in the calendar is slow for a vector. So an interruptible stage counts time in its own working minutes, where
work is a plain addition, and the others count it on the clock. That is the stage's *axis*. Only a piece that passes
from one axis to another needs the calendar.
"""

from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Matrix, Population, Table
from precast_cli.engine.calendar_tables import FIRST_TABLE, INTERRUPTIBLE, KIND, windows_until
from precast_cli.engine.changeover_tables import COST, MINUTES
from precast_cli.engine.compiling.jit import bundle
from precast_cli.engine.pools import LinePools
from precast_cli.engine.tables import IS_ALLOWED, LINE, QUANTITY, RELEASE, WORK, Tables
from precast_cli.model.calendar import WEEK
from precast_cli.model.instance import Instance

CLOCK = -1
FAR = 2**29  # Minutes, or a thousand years. Times stop here, so that sums fit into 32 bits.


@bundle
class Wide(NamedTuple):
    # By stage, line after line: CLOCK or a number for its calendar, and the length of its shortest window.
    axes: Integers
    shortest_windows: Integers
    # As in `Tables`, with each time on the axis of the stage that waits for it.
    start_states: Population
    gates: Matrix
    releases: Indices  # By route.
    works: Population  # By route and stage.
    only_adds: bool  # Whether the plant never closes, and no time can reach FAR.
    # By pair of values, as in `Tables.change_pairs`.
    change_minutes: Indices
    change_costs: Table


def wide_tables(instance: Instance, tables: Tables, lines: list[LinePools]) -> Wide:
    axes = np.array([_axes(tables, number, line) for number, line in enumerate(lines)], np.int64)
    start_states, gates, releases = tables.start_states.copy(), tables.gates.copy(), tables.routes[:, RELEASE].copy()
    for number, line in enumerate(lines):
        stages = np.arange(len(line.gates))  # By cell.
        for pool in line.pools:
            stages[pool.cells.start : pool.cells.stop] = pool.first
        for cell, stage in enumerate(stages.tolist()):
            start_states[number, cell] = on_axis(instance, axes[number], number, stage, start_states[number, [cell]])[0]
            if axes[number, stage] != axes[number, stages[gates[number, cell]]]:
                gates[number, cell] = cell
        own = tables.routes[:, LINE] == number
        releases[own] = on_axis(instance, axes[number], number, 0, releases[own])
    times = [time for line in instance.plant.all_lines for time in line.plant.times]
    shortest = {time: np.diff(windows_until(time, tables.fold_from + WEEK), axis=0)[0] for time in set(times)}
    changes = tables.changes[tables.change_pairs]
    most_work = (
        (tables.routes[:, WORK:].sum(axis=1, dtype=float) * tables.routes[:, QUANTITY])
        .reshape(-1, len(instance))
        .max(axis=0)
        .sum()
    )
    return Wide(
        axes=axes.ravel(),
        # The last window may be cut short.
        shortest_windows=np.array(
            [shortest[time][: max(1, len(shortest[time]) - 1)].min() for time in times], np.int64
        ),
        start_states=np.minimum(start_states, FAR).astype(np.int32),
        gates=gates,
        releases=np.minimum(releases, FAR).astype(np.int32),
        works=np.minimum(tables.routes[:, WORK:], FAR).astype(np.int32),
        only_adds=bool(tables.never_closes and most_work + max(releases.max(), start_states.max()) < FAR),
        change_minutes=np.minimum(changes[:, MINUTES], FAR).astype(np.int32),
        change_costs=changes[:, COST].astype(np.float32),
    )


def on_axis(instance: Instance, axes: Integers, line: int, stage: int, moments: Integers) -> Integers:
    """Moments as a stage counts them. `axes` are those of its line."""
    moments = np.clip(moments, 0, FAR)
    if axes[stage] == CLOCK:
        return moments
    time = instance.plant.all_lines[line].plant.times[stage]
    distinct, places = np.unique(moments, return_inverse=True)
    return np.array([time.worked_by(moment) for moment in distinct.tolist()], np.int64)[places]


def _axes(tables: Tables, number: int, line: LinePools) -> Integers:
    """Working minutes cannot tell one moment of a night from another. A stage where that can matter keeps the clock."""
    count, routes = tables.stage_count, tables.routes
    stages = tables.stages[number * count : (number + 1) * count]
    axes = np.where((stages[:, KIND] == INTERRUPTIBLE) & (not tables.never_closes), stages[:, FIRST_TABLE], CLOCK)
    is_skipped = (routes[(routes[:, LINE] == number) & (routes[:, IS_ALLOWED] > 0), WORK:] == 0).any(axis=0)
    for pool in line.pools:
        if pool.changeover and len(pool.cells) > 1 and (is_skipped[pool.first] or axes[pool.first] != axes[pool.last]):
            axes[pool.first] = CLOCK  # The choice of a unit goes by which came free first.
    for stage in np.flatnonzero(is_skipped)[::-1].tolist():
        has_resource = any(not pool.is_station and stage in (pool.first, pool.last) for pool in line.pools)
        has_alike_next = stage + 1 < count and axes[stage + 1] == axes[stage]
        has_alike_before = stage > 0 and axes[stage - 1] == axes[stage] and not is_skipped[stage - 1]
        if has_resource or not (has_alike_next or has_alike_before):
            axes[stage] = CLOCK
    return axes
