"""Everything scarce on a line is a pool of units: a stage's stations, and each resource's moulds or places.

A line's *state* is a row of cells in three parts:

1. By stage: when it can take the next piece. A stage's only station lives in that cell.
2. By unit of every other pool: when it is free. Without changeovers, units are alike and are kept in rising order.
3. By unit of each pool with changeovers: a number for what it is set for.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from precast_cli.model.changeover import Changeover
from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance
from precast_cli.model.plant_parts import Kind
from precast_cli.model.units import Unit


class Pool(NamedTuple):
    """A piece holds one unit from the start of stage `first` until it leaves stage `last`."""

    first: int
    last: int
    cells: range
    is_station: bool
    changeover: Changeover | None = None
    first_setting: int = 0  # Within the third part of the state.


class LinePools:
    """One line's pools, and its state before any sequence. A resource that cannot hold a piece up is left out."""

    def __init__(self, instance: Instance, floor: Floor) -> None:
        plant, pieces = floor.plant, Counter[str]()
        for order, choices in zip(instance.orders, instance.choices, strict=True):
            pieces[order.type.casefold()] += order.quantity * (floor.line in choices)
        self.pools: list[Pool] = []
        self.needs: dict[str, list[Pool]] = {name: [] for name in pieces}  # By type, without plain single stations.
        self.start_times = [0] * len(plant.stages)
        self.start_settings: list[tuple[Changeover, str]] = []
        # By cell: one that a piece must wait for anyway, so that any earlier time in this cell is as good as that.
        self.gates = list(range(len(plant.stages)))
        self._stations = [number for number, stage in enumerate(plant.stages) if stage.kind is not Kind.CURING]
        for number in self._stations:
            units, changeover = floor.station_units(number), plant.stages[number].changeover
            self.start_times[number] = min(unit.free for unit in units)
            self._add(number, number, units, changeover, pieces if changeover or len(units) > 1 else (), True)
        for number, resource in enumerate(plant.resources):
            served = pieces.keys() & {name.casefold() for name in resource.types} if resource.types else pieces.keys()
            users = sum(pieces[name] for name in served)
            if users and (resource.count < users or resource.changeover):
                units = floor.resource_units(number)
                # Of the units that were never used or set, no more can be taken than there are pieces.
                used = max((n + 1 for n, unit in enumerate(units) if unit.free > 0 or unit.set_for), default=0)
                self._add(resource.first, resource.last, units[: used + users], resource.changeover, served, False)

    def _add(
        self,
        first: int,
        last: int,
        units: list[Unit],
        changeover: Changeover | None,
        types: Iterable[str],
        is_station: bool,
    ) -> None:
        cells = range(first, first + 1)
        if not is_station or len(units) > 1:
            cells, times = range(len(self.gates), len(self.gates) + len(units)), [max(0, unit.free) for unit in units]
            # With changeovers, even a free time long past can decide which unit a piece takes.
            gates = [] if changeover else [stage for stage in self._stations if stage <= first]
            self.gates += [gates[-1]] * len(units) if gates else cells
            self.start_times += times if changeover else sorted(times)
        self.pools.append(Pool(first, last, cells, is_station, changeover, len(self.start_settings)))
        if changeover:
            self.start_settings += [(changeover, unit.set_for) for unit in units]
        for name in types:
            self.needs[name].append(self.pools[-1])
