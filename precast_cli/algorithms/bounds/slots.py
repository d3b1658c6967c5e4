"""The slots of time that get a price.

A *leg* is a stage at which a piece's time is decided: one whose stations have a price, or at which a resource with a
price is taken or given back. Each leg on each line has an *axis* of slots. At a stage with stations, a slot is so many
working minutes. At a curing stage it is clock time, since a piece can begin to cure at night.
"""

import math
from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Grid, Integers, Matrix, Reals
from precast_cli.engine.calendar_tables import FOREVER, windows_until
from precast_cli.engine.pools import Pool
from precast_cli.engine.tables import WORK
from precast_cli.model.calendar import DAY, WorkingTime
from precast_cli.model.plant import Kind
from precast_cli.search.run import Search


class PriceRow(NamedTuple):
    """One pool of one line, and of that line's twins. A resource's slots are those of the stage that takes it."""

    line: int
    pool: Pool
    axis: int


def exact_grid(search: Search) -> int:
    """The longest slot at whose start all work starts, once releases are rounded down to it."""
    tables = search.tables
    edges = (tables.opens, tables.closes[tables.closes < FOREVER], tables.routes[:, WORK:])
    return math.gcd(DAY, *(int(np.gcd.reduce(each, axis=None)) for each in edges))


def working_span(search: Search, line: int, stage: int, end: int) -> int:
    """A stage's working minutes from now until `end`."""
    time = search.instance.plant.all_lines[line].plant.times[stage]
    return time.worked_by(end) - time.worked_by(search.instance.now)


class Slots:
    """For the stations of `stages`, and for the resources too if wanted, from now until the moment `end`.

    Each axis's last slot stands for all later time, which is free.
    """

    def __init__(self, search: Search, stages: list[int], with_resources: bool, grid: int, end: int) -> None:
        self.search, self.grid, self._end = search, grid, end
        self.lines = sorted(set(search.instance.twins))
        pools = [
            (line, pool)
            for line in self.lines
            for pool in search.lines[line].pools
            if (pool.first in stages if pool.is_station else with_resources)
        ]
        self.legs = sorted({stage for _, pool in pools for stage in (pool.first, pool.last)})
        self.rows = [PriceRow(line, pool, self.axis(line, pool.first)) for line, pool in pools]
        longest = max(working_span(search, line, stage, end) for line in self.lines for stage in stages)
        self._clock_grid = grid * math.ceil((end - search.instance.now + 1) / (longest + 1))
        plants = [search.instance.plant.all_lines[line].plant for line in self.lines]
        self._times = [None if p.stages[n].kind is Kind.CURING else p.times[n] for p in plants for n in self.legs]
        by_time = {time: self._edges(time) for time in set(self._times)}
        edges = [by_time[time] for time in self._times]
        self.last_slots: Integers = np.array([len(each) - 1 for each in edges], np.int64)
        self.count = int(self.last_slots.max()) + 2
        # By axis and slot: its first moment.
        self.edges: Matrix = np.array([each + [FOREVER] * (self.count - len(each)) for each in edges], np.int64)

    def axis(self, line: int, stage: int) -> int:
        return self.lines.index(self.search.instance.twins[line]) * len(self.legs) + self.legs.index(stage)

    def rows_of(self, line: int) -> list[tuple[int, Pool]]:
        twin = self.search.instance.twins[line]
        return [(number, row.pool) for number, row in enumerate(self.rows) if row.line == twin]

    def slot_at(self, axis: int, moments: Integers) -> Integers:
        return np.searchsorted(self.edges[axis], moments, "right") - 1

    def place_at(self, axis: int, moments: Integers) -> Reals:
        """Each moment's slot, and how far into it the moment lies."""
        edges, time = self.edges[axis, 1 : self.last_slots[axis] + 1], self._times[axis]
        if time:
            windows = windows_until(time, int(edges[-1]))
            worked = np.repeat(np.append(0, (windows[1] - windows[0]).cumsum()), 2)[1:-1]
            edges, moments = (np.interp(each, windows.T.ravel(), worked) for each in (edges, moments))
        step = self.grid if time else self._clock_grid
        return np.asarray(np.clip(1 + (moments - edges[0]) / step, 0, len(edges)))

    def supply(self, states: dict[int, Integers], width: int) -> Grid:
        """By row and slot: how many units are free, if these lines are in these states."""
        arrivals = np.zeros((len(self.rows), width))
        for line, state in states.items():
            for number, pool in self.rows_of(line):
                free = np.maximum(state[pool.cells.start : pool.cells.stop], state[pool.first])
                np.add.at(arrivals[number], self.slot_at(self.rows[number].axis, free), 1)
        return arrivals.cumsum(axis=1)

    def _edges(self, time: WorkingTime | None) -> list[int]:
        now, step = self.search.instance.now, self._clock_grid
        if time is None:
            return [0, *range(now // step * step + step, self._end + step + 1, step)]
        slots = range(time.worked_by(now) // self.grid + 1, time.worked_by(self._end) // self.grid + 2)
        return [0, *(time.moment_when(slot * self.grid) for slot in slots)]
