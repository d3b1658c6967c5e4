"""Passes through the layers, ranked by bounds. One that never has to drop a label for want of room is a proof."""

from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.beam import layers as shared
from precast_cli.algorithms.beam.label_kernels import gather
from precast_cli.algorithms.beam.layers import Layers
from precast_cli.algorithms.beam.tables import COUNT, FLOOR, RANK, label_size, no_guide
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxation_kernels import NEVER
from precast_cli.algorithms.bounds.relaxations import Relaxation
from precast_cli.algorithms.proofs.pricing import Pricing
from precast_cli.search.by_order import OrderSearch

FIRST_WIDTH = 1000
GROWTH = 8
SURE_UP_TO = 32  # Orders. The widest pass is then likely to be a proof, and wide ones before it would be wasted.


def prepare(search: OrderSearch) -> None:
    shared.prepare(search, gather)


def widest(search: OrderSearch, memory_mb: float) -> int:
    """How many labels a layer may hold: two layers are kept whole, and of the others each label's parent and order."""
    return int(memory_mb * 2**20) // (2 * 8 * label_size(search.line) + 24 + 6 * len(search.instance))


def prove(
    search: OrderSearch,
    when_first: FirstOnLine,
    relaxation: Relaxation | None,
    width_limit: int,
    goes_on: Callable[[], bool],
) -> None:
    widths = [width_limit]
    while widths[-1] > FIRST_WIDTH * GROWTH:
        widths.append(widths[-1] // GROWTH)
    if len(search.instance) <= SURE_UP_TO:
        widths = sorted({widths[0], widths[-1]}, reverse=True)
    for width in reversed(widths):
        if search.is_over or not goes_on():
            return
        _one_pass(search, when_first, Pricing(search, when_first, relaxation, width), width, goes_on)


def _one_pass(
    search: OrderSearch, when_first: FirstOnLine, pricing: Pricing, width: int, goes_on: Callable[[], bool]
) -> None:
    lacks_required, guide = search.scale.most_without_a_required_order, no_guide(search.line)
    layers = Layers(search, search.space, when_first, width + len(search.instance), search.best_value)
    layers.parents[0, RANK] = NEVER if search.bound is None else search.bound
    kept = np.empty_like(layers.layer)
    unexplored = lacks_required  # The highest bound of any label that was dropped, or is still waiting.
    while len(layers.parents):
        waiting = int(layers.parents[:, RANK].max())
        pricing.renew(layers.parents, goes_on)
        for _ in layers.fill(guide, pricing.pool, max(layers.best_value, lacks_required)):
            if search.halted or not goes_on():
                break
            sample = np.sort(layers.layer[: layers.tally[COUNT] : 1 + width // 5000, RANK])
            layers.thin_out(sample[len(sample) // 3])
        count = gather(search.space, layers.labels, layers.layer, layers.buckets, kept)
        if search.halted or not goes_on():
            unexplored = max(unexplored, waiting)
            break
        unexplored = max(unexplored, int(layers.tally[FLOOR]))
        layers.go_on_from(kept[:count])
    if (plan := layers.best_plan()) is not None:
        search.offer(plan, search.score(plan))
    search.offer_bound(max(search.best_value, unexplored))
