"""How much each station and resource can have done for the orders that are complete by each of some moments."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.bounds.capacity_kernels import fill_cycles, pass_stages
from precast_cli.kernels.line import Integers
from precast_cli.kernels.pieces.tables import RELEASE
from precast_cli.model.plant import Kind, Resource
from precast_cli.search.by_piece import PieceSearch


class Capacity(NamedTuple):
    usage: Integers  # By order.
    room: Integers  # By moment.


def capacities(search: PieceSearch, moments: Integers) -> Iterator[Capacity]:
    """Each takes its users' shortest times at every other stage, so that no plan can do more."""
    plant = search.instance.plant
    for position, stage in enumerate(plant.stages):
        if stage.kind is not Kind.CURING and search.minutes[:, position].any():
            yield _station(search, position, moments)
    for resource in plant.resources:
        usage = search.quantities * np.array([resource.serves(order.type) for order in search.instance.orders])
        if usage.sum() > resource.count:
            yield _units(search, resource, usage, moments)


def _station(search: PieceSearch, position: int, moments: Integers) -> Capacity:
    """Minutes of work."""
    usage, time = search.quantities * search.minutes[:, position], search.instance.plant.times[position]
    shortest, ready = _quickest(search, usage, position)
    # By bisection: the last moment at which a piece can leave the station, and still be complete in time.
    good, bad = np.full(len(moments), -1), moments + 1
    while (bad - good > 1).any():
        middle = np.maximum((good + bad) // 2, 0)
        in_time = _after(search, shortest, position + 1, middle) <= moments
        good, bad = np.where(in_time, middle, good), np.where(in_time, bad, middle)
    return Capacity(usage, np.array([time.worked_by(max(ready, end)) for end in good.tolist()]) - time.worked_by(ready))


def _units(search: PieceSearch, resource: Resource, usage: Integers, moments: Integers) -> Capacity:
    """Pieces. A unit that waits for the morning serves fewer than its hours would allow."""
    shortest, ready = _quickest(search, usage, resource.first)
    cycles = np.full(usage.sum() // resource.count + 1, ready)
    fill_cycles(search.line, shortest, resource.first, resource.last + 1, cycles)
    completions = _after(search, shortest, resource.last + 1, cycles)
    return Capacity(usage, resource.count * np.searchsorted(completions, moments, side="right"))


def _quickest(search: PieceSearch, usage: Integers, position: int) -> tuple[Integers, int]:
    """The users' shortest minutes by stage, and the first moment at which one can be ready for a stage."""
    shortest = search.minutes[usage > 0].min(axis=0)
    ready = search.line.orders[usage > 0, RELEASE].min(keepdims=True)
    pass_stages(search.line, shortest, 0, position, ready)
    return shortest, int(ready[0])


def _after(search: PieceSearch, minutes: Integers, first: int, moments: Integers) -> Integers:
    ends = moments.astype(np.int64)
    pass_stages(search.line, minutes, first, len(minutes), ends)
    return ends
