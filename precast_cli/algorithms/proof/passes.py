"""Passes through the layers, ranked by bounds. One that never has to drop a label for want of room is a proof."""

from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.beam.label_kernels import gather
from precast_cli.algorithms.beam.layers import Layers
from precast_cli.algorithms.beam.tables import COUNT, FLOOR, RANK, item_count, label_size, most_children, no_guide
from precast_cli.algorithms.bounds.relaxation import Relaxation
from precast_cli.algorithms.proof.pricing import Pricing
from precast_cli.engine.objective import NEVER
from precast_cli.search.run import Search

FIRST_WIDTH = 1000
GROWTH = 8
LIKELY_UP_TO = 32  # In `proof_size`. The widest pass is then likely to be a proof, and wide ones before it are wasted.
HARDER = 1.6  # Units and lines make far more labels differ, so that a proof reaches this many times fewer pieces.


def proof_size(search: Search) -> float:
    """The number of orders on the article's plant that are about as hard to prove."""
    is_plain = len(search.lines) == 1 and all(
        pool.is_station and len(pool.cells) == 1 for pool in search.lines[0].pools
    )
    return search.instance.piece_count * (1 if is_plain else HARDER ** (1 + search.may_wait))


def widest(search: Search, memory_mb: float) -> int:
    """How many labels a layer may hold: two layers are kept whole, and of the others each label's parent and item."""
    return int(memory_mb * 2**20) // (2 * 8 * label_size(search) + 24 + 6 * item_count(search))


def prove(search: Search, relaxation: Relaxation | None, width_limit: int, goes_on: Callable[[], bool]) -> None:
    widths = [width_limit]
    while widths[-1] > FIRST_WIDTH * GROWTH:
        widths.append(widths[-1] // GROWTH)
    if proof_size(search) <= LIKELY_UP_TO:
        widths = sorted({widths[0], widths[-1]}, reverse=True)
    search.offer(search.completed([]))  # The passes see only plans with at least one piece.
    for width in reversed(widths):
        if search.is_over or not goes_on():
            return
        _one_pass(search, Pricing(search, relaxation, width), width, goes_on)


def _one_pass(search: Search, pricing: Pricing, width: int, goes_on: Callable[[], bool]) -> None:
    lacks_required, guide = search.scale.most_without_a_required_order, no_guide(search)
    layers = Layers(search, search.control, width + most_children(search), search.best_value)
    layers.parents[0, RANK] = -NEVER if search.bound is None else search.bound
    kept = np.empty_like(layers.layer)
    unexplored = lacks_required  # The highest bound of any label that was dropped, or is still waiting.
    while len(layers.parents):
        waiting = int(layers.parents[:, RANK].max())
        pricing.renew(layers.parents, goes_on)
        for _ in layers.fill(guide, pricing.bounds, max(layers.best_value, lacks_required)):
            if search.halted or not goes_on():
                break
            sample = np.sort(layers.layer[: layers.tally[COUNT] : 1 + width // 5000, RANK])
            layers.thin_out(sample[len(sample) // 3])
        count = gather(search.control, layers.labels, layers.layer, layers.buckets, kept)
        if search.halted or not goes_on():
            unexplored = max(unexplored, waiting)
            break
        unexplored = max(unexplored, int(layers.tally[FLOOR]))
        layers.go_on_from(kept[:count])
    search.offer(layers.best_plan())
    search.offer_bound(max(search.best_value, unexplored))
