"""Everything scarce on a line is a pool of units: a stage's stations, and each resource's moulds or places.

A line's *state* is a row of cells. The first cells go by stage, and say when it can take the next piece. A stage's
only station lives in that cell. Every other pool has cells of its own, with its units' free times in rising order.
"""

from collections import Counter
from typing import NamedTuple

from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance
from precast_cli.model.plant import Kind


class Pool(NamedTuple):
    """A piece holds one unit from the start of stage `first` until it leaves stage `last`."""

    first: int
    last: int
    cells: range
    is_station: bool


class LinePools:
    """One line's pools, and its state before any sequence. A resource that cannot run out is left out."""

    def __init__(self, instance: Instance, floor: Floor) -> None:
        plant, pieces = floor.plant, Counter[str]()
        for order, choices in zip(instance.orders, instance.choices, strict=True):
            pieces[order.type.casefold()] += order.quantity * (floor.line in choices)
        has_station = [stage.kind is not Kind.CURING for stage in plant.stages]
        self.pools = [Pool(stage, stage, range(stage, stage + 1), True) for stage, has in enumerate(has_station) if has]
        self.start_state = [moment * has for moment, has in zip(floor.stations(), has_station, strict=True)]
        # By cell: one that a piece must wait for anyway, so that any earlier time in this cell is as good as that.
        self.gates = list(range(len(plant.stages)))
        self.needs: dict[str, list[Pool]] = {name: [] for name in pieces}  # By type: its pools with cells of their own.
        for resource, units in zip(plant.resources, floor.units, strict=True):
            served = pieces.keys() & {name.casefold() for name in resource.types} if resource.types else pieces.keys()
            if resource.count < sum(pieces[name] for name in served):
                cells = range(len(self.gates), len(self.gates) + resource.count)
                stations = [stage for stage in range(resource.first + 1) if has_station[stage]]
                self.gates += [stations[-1]] * resource.count if stations else cells
                self.start_state += [0] * (resource.count - len(units)) + [max(0, moment) for moment in units]
                self.pools.append(Pool(resource.first, resource.last, cells, False))
                for name in served:
                    self.needs[name].append(self.pools[-1])
