"""How much each station and resource can have done for the orders that are complete by each of some moments."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.bounds.capacity_kernels import fill_cycles, pass_stages
from precast_cli.engine.line import Integers
from precast_cli.engine.pieces.tables import IS_ALLOWED, RELEASE, WORK
from precast_cli.model.plant import Kind, Resource
from precast_cli.search.by_piece import PieceSearch


class Capacity(NamedTuple):
    line: int
    usage: Integers  # By order.
    room: Integers  # By moment.


class LineCapacities:
    """Of a line and its twins together. Each takes its users' shortest times elsewhere, so that no plan can do more."""

    def __init__(self, search: PieceSearch, line: int) -> None:
        self._search, self._line, self._plant = search, line, search.instance.plant.all_lines[line].plant
        self._copies = search.instance.twins.count(line)
        routes = search.routes_by_line[line]
        self._minutes, self._quantities = routes[:, WORK:], search.quantities * routes[:, IS_ALLOWED]

    def until(self, moments: Integers) -> Iterator[Capacity]:
        for position, stage in enumerate(self._plant.stages):
            if stage.kind is not Kind.CURING and (usage := self._quantities * self._minutes[:, position]).any():
                yield Capacity(self._line, usage, self._copies * self._minutes_of_work(position, usage, moments))
        for resource in self._plant.resources:
            usage = self._quantities * np.array([resource.serves(order.type) for order in self._search.instance.orders])
            if usage.sum() > resource.count:
                yield Capacity(self._line, usage, self._copies * self._pieces_served(resource, usage, moments))

    def _minutes_of_work(self, position: int, usage: Integers, moments: Integers) -> Integers:
        time, (shortest, ready) = self._plant.times[position], self._quickest(usage, position)
        # By bisection: the last moment at which a piece can leave the station, and still be complete in time.
        good, bad = np.full(len(moments), -1), moments + 1
        while (bad - good > 1).any():
            middle = np.maximum((good + bad) // 2, 0)
            in_time = self._after(shortest, position + 1, middle) <= moments
            good, bad = np.where(in_time, middle, good), np.where(in_time, bad, middle)
        return np.array([time.worked_by(max(ready, end)) - time.worked_by(ready) for end in good.tolist()])

    def _pieces_served(self, resource: Resource, usage: Integers, moments: Integers) -> Integers:
        """A unit that waits for the morning serves fewer than its hours would allow."""
        shortest, ready = self._quickest(usage, resource.first)
        cycles = np.full(usage.sum() // resource.count + 1, ready)
        fill_cycles(self._search.line, self._line, shortest, resource.first, resource.last + 1, cycles)
        return resource.count * np.searchsorted(self._after(shortest, resource.last + 1, cycles), moments, side="right")

    def _quickest(self, usage: Integers, position: int) -> tuple[Integers, int]:
        """The users' shortest minutes by stage, and the first moment at which one can be ready for a stage."""
        plant, shortest = self._search.line, self._minutes[usage > 0].min(axis=0)
        ready = self._search.orders[usage > 0, RELEASE].min(keepdims=True)
        pass_stages(plant, self._line, shortest, 0, position, ready)
        return shortest, int(max(ready[0], plant.outsets[self._line, position]))

    def _after(self, minutes: Integers, first: int, moments: Integers) -> Integers:
        ends = moments.astype(np.int64)
        pass_stages(self._search.line, self._line, minutes, first, len(minutes), ends)
        return ends
