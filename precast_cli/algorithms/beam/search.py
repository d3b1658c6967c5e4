"""Beam search: each layer keeps only the labels that a guide ranks highest."""

from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.beam.layers import Layers
from precast_cli.algorithms.beam.tables import COUNT, DROPPED, RANK, Guide, no_bounds
from precast_cli.engine.arrays import Indices
from precast_cli.engine.control import HALTED, Control
from precast_cli.engine.tables import GROUP
from precast_cli.search.run import Search

NO_FLOOR = -(2**62)
LATER_LAYERS = 0.7  # They have fewer open orders, and on average take this share of the time of the last one.


def supports(search: Search) -> bool:
    """One line, and orders that are single pieces and stand alone.

    The guide cannot tell that a partial plan will fail to finish an order, or leaves the wrong ones for the next line.
    """
    return len(search.lines) == 1 and bool(np.bincount(search.orders[:, GROUP], search.quantities).max() <= 1)


def beam(
    search: Search,
    control: Control,
    guide: Guide,
    width: int,
    depth: int = 0,
    seconds_left: Callable[[], float] | None = None,
) -> Indices:
    """The best plan of one pass. It narrows, if it would not reach `depth` in time, and gives up at twice that."""
    layers, bounds = Layers(search, control, 2 * width, NO_FLOOR), no_bounds()
    keeps, granted = width, seconds_left() if seconds_left else 0.0
    while len(layers.parents) and not control[HALTED]:
        before = seconds_left() if seconds_left else 0.0
        for _ in layers.fill(guide, bounds, NO_FLOOR, room=2 * keeps):
            if control[HALTED]:
                break
            ranks = layers.layer[: layers.tally[COUNT], RANK]
            floor = np.partition(ranks, -keeps)[-keeps]
            layers.thin_out(floor, ties=keeps - int((ranks > floor).sum()))
        ranks = layers.layer[: layers.tally[COUNT], RANK]
        best_first = np.argsort(~ranks, kind="stable")[:keeps]
        parents = len(layers.parents)
        layers.go_on_from(layers.layer[best_first[ranks[best_first] > DROPPED]])
        if seconds_left and parents > keeps // 2:
            left = seconds_left()
            needed = LATER_LAYERS * max(before - left, 1e-9) / parents * max(2, depth - layers.depth)
            keeps = int(min(width, max(1, 0.8 * keeps, left / needed)))
            if left < -granted:  # Even the narrowest beam is too slow.
                break
    return layers.best_plan()
