"""Passes of the dynamic programme. One that never has to drop a label for want of room is a proof."""

from collections.abc import Callable, Sequence

import numpy as np

from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxation_kernels import NEVER
from precast_cli.algorithms.bounds.relaxations import Relaxation, TimeIndexed
from precast_cli.algorithms.proofs import label_kernels as labels
from precast_cli.algorithms.proofs.label_kernels import (
    BEST_ORDER,
    BEST_PARENT,
    BEST_VALUE,
    BOUND,
    COUNT,
    FLOOR,
    STATE,
    LabelSearch,
)
from precast_cli.kernels.line import HOUR_ZERO, WORK, Indices, Matrix
from precast_cli.search.by_order import OrderSearch

FIRST_WIDTH = 1000
GROWTH = 8
SURE_UP_TO = 22  # Orders. The widest pass is then likely to be a proof, and wide ones before it would be wasted.


def prepare(search: OrderSearch) -> None:
    row, matrix = np.zeros(1, np.int64), np.zeros((2, 2), np.int64)
    example = LabelSearch(row, row, row, row, row, matrix, matrix, matrix, matrix, matrix, row, row, row)
    search.compile(labels.fill_last_ready, labels.extend, labels.thin_out, labels.gather, LabelSearch=example)


def widest(search: OrderSearch, memory_mb: float) -> int:
    """How many labels a layer may hold: two layers are kept whole, and of the others each label's parent and order."""
    return int(memory_mb * 2**20) // (2 * 8 * _label_size(search) + 24 + 6 * len(search.instance))


def prove(
    search: OrderSearch,
    when_first: FirstOnLine,
    relaxations: Sequence[Relaxation],
    width_limit: int,
    goes_on: Callable[[], bool],
) -> None:
    if search.is_over:
        return
    state = _new_state(search, when_first, [each for each in relaxations if isinstance(each, TimeIndexed)])
    labels.fill_last_ready(search.line, state)
    widths = [width_limit]
    while widths[-1] > FIRST_WIDTH * GROWTH:
        widths.append(widths[-1] // GROWTH)
    if len(search.instance) <= SURE_UP_TO:
        widths = [width for width in widths if width == width_limit or width < FIRST_WIDTH * GROWTH**2 // 2]
    for width in reversed(widths):
        if search.is_over or not goes_on():
            return
        _one_pass(search, state, width + 2 * len(search.instance), goes_on)


def _label_size(search: OrderSearch) -> int:
    return STATE + len(search.line.stages) + len(search.instance) // labels.WORD_BITS + 1


def _new_state(search: OrderSearch, when_first: FirstOnLine, relaxations: list[TimeIndexed]) -> LabelSearch:
    # The last row has no prizes: it credits each open order with what it would earn next.
    credits = np.tile(when_first.values, (len(relaxations) + 1, 1))
    ahead = np.zeros((len(credits), max([1, *(len(each.ahead) for each in relaxations)])), np.int64)
    for row, relaxation in enumerate(relaxations):
        credits[row, relaxation.indices] -= relaxation.prizes
        ahead[row, : len(relaxation.ahead)] = relaxation.ahead
    return LabelSearch(
        tally=np.zeros(5, np.int64),
        forced=when_first.is_forced.astype(np.int64),
        least_work=search.line.orders[:, WORK:].min(axis=0).astype(np.int64),
        stages=np.array([*(each.stage for each in relaxations), 0], np.int64),
        grids=np.array([*(each.grid for each in relaxations), 1], np.int64),
        credits=credits,
        ahead=ahead,
        children=np.zeros((len(search.instance), _label_size(search)), np.int64),
        last_ready=np.zeros_like(search.minutes),
        shares=np.zeros((len(search.instance), len(credits)), np.int64),
        gains=np.zeros(len(credits), np.int64),
        sums=np.zeros(len(credits), np.int64),
        closed=np.zeros(_label_size(search) - STATE - len(search.line.stages), np.int64),
    )


def _one_pass(search: OrderSearch, state: LabelSearch, width: int, goes_on: Callable[[], bool]) -> None:
    line, space, tally = search.line, search.space, state.tally
    lacks_required = search.scale.most_without_a_required_order
    layer, kept = (np.empty((width, _label_size(search)), np.int64) for _ in range(2))
    parents: Matrix = np.zeros((1, _label_size(search)), np.int64)
    parents[0, STATE : STATE + len(line.stages)] = HOUR_ZERO
    parents[0, BOUND] = NEVER if search.bound is None else search.bound
    history: list[tuple[Indices, Indices]] = []
    unexplored = lacks_required  # The highest bound of any label dropped so far.
    while len(parents):
        buckets = np.full(1 << min(width, 16 * len(parents)).bit_length(), -1, np.int32)
        tally[COUNT], tally[FLOOR], tally[BEST_VALUE] = 0, max(search.best_value, lacks_required), search.best_value
        done, highest = 0, int(parents[:, BOUND].max())
        while done < len(parents):
            done = labels.extend(line, space, state, parents, done, layer, buckets)
            if tally[BEST_VALUE] > search.best_value:
                sequence = search.completed([*_orders_of(int(tally[BEST_PARENT]), history), int(tally[BEST_ORDER])])
                search.offer(sequence, search.score(sequence))
            if done < len(parents):
                sample = layer[: tally[COUNT] : 1 + width // 5000, BOUND]
                tally[FLOOR] = max(tally[FLOOR], np.sort(sample)[len(sample) // 3]) if len(sample) else tally[FLOOR]
                labels.thin_out(line, space, state, layer, buckets)
            else:
                count = labels.gather(space, state, layer, buckets, kept)
            if search.halted or not goes_on():
                search.offer_bound(max(search.best_value, unexplored, highest))
                return
        unexplored = max(unexplored, int(tally[FLOOR]))
        parents = kept[:count]
        history.append((parents[:, labels.PARENT].astype(np.int32), parents[:, labels.ORDER].astype(np.int16)))
    search.offer_bound(max(search.best_value, unexplored))


def _orders_of(row: int, history: list[tuple[Indices, Indices]]) -> list[int]:
    backwards = []
    for parents, orders in reversed(history):
        backwards.append(int(orders[row]))
        row = int(parents[row])
    return backwards[::-1]
