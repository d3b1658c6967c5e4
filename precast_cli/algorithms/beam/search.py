"""Beam search: each layer keeps only the labels that a guide ranks highest."""

from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.beam.layers import Layers
from precast_cli.algorithms.beam.tables import COUNT, DROPPED, RANK, Guide, no_pool
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.engine.line import Indices
from precast_cli.engine.workspace import HALTED, Workspace
from precast_cli.search.by_order import OrderSearch

NO_FLOOR = -(2**62)
LATER_LAYERS = 0.7  # They have fewer open orders, and on average take this share of the time of the last one.


def beam(
    search: OrderSearch,
    space: Workspace,
    when_first: FirstOnLine,
    guide: Guide,
    width: int,
    depth: int = 0,
    seconds_left: Callable[[], float] | None = None,
) -> Indices:
    """The best plan of one pass. It narrows, if it would not reach `depth` in time, and gives up at twice that."""
    layers, pool = Layers(search, space, when_first, 2 * width, NO_FLOOR), no_pool()
    keeps, granted = width, seconds_left() if seconds_left else 0.0
    while len(layers.parents) and not space.control[HALTED]:
        before = seconds_left() if seconds_left else 0.0
        for _ in layers.fill(guide, pool, NO_FLOOR, room=2 * keeps):
            if space.control[HALTED]:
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
    plan = layers.best_plan()
    return search.completed([]) if plan is None else plan
