"""What every pass through the layers shares: its tables, its first label, and the way back from a label to a plan."""

from collections.abc import Iterator

import numpy as np

from precast_cli.algorithms.beam.label_kernels import extend, thin_out
from precast_cli.algorithms.beam.tables import (
    BEST_ORDER,
    BEST_PARENT,
    BEST_VALUE,
    COUNT,
    FLOOR,
    ORDER,
    PARENT,
    STATE,
    WIDTH,
    Guide,
    Pool,
    as_bits,
    label_size,
    new_labels,
    no_guide,
    no_pool,
)
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.engine.line import HOUR_ZERO, Indices, Matrix
from precast_cli.engine.workspace import Workspace
from precast_cli.search.by_order import OrderSearch


def prepare(search: OrderSearch, *kernels: object) -> None:
    labels = new_labels(search.line, [False] * len(search.instance))
    search.compile(extend, thin_out, *kernels, Labels=labels, Guide=no_guide(search.line), Pool=no_pool())


class Layers:
    """One pass, with room for `room` labels in a layer. It notes the best plan that is worth more than `to_beat`."""

    def __init__(self, search: OrderSearch, space: Workspace, when_first: FirstOnLine, room: int, to_beat: int) -> None:
        line = search.line
        self.search, self.space = search, space
        self.labels = new_labels(line, when_first.is_forced.tolist())
        self.tally = self.labels.tally
        self.tally[BEST_VALUE] = self.best_value = to_beat
        self._best_at: tuple[int, int, int] | None = None  # Its depth, its parent and its last order.
        self.labels.child[STATE : STATE + len(line.stages)] = HOUR_ZERO
        self.parents: Matrix = self.labels.child[None].copy()
        self.parents[0, STATE + len(line.stages) :] = ~as_bits(when_first.is_possible.tolist())
        self.layer = np.empty((room + len(line.orders), label_size(line)), np.int64)
        self.buckets = np.empty(0, np.int32)
        self._history: list[tuple[Indices, Indices]] = []

    @property
    def depth(self) -> int:
        return len(self._history)

    def fill(self, guide: Guide, pool: Pool, floor: int, room: int | None = None) -> Iterator[None]:
        """Make the next layer. Each time that it yields, the layer is full or time is up."""
        search, tally = self.search, self.tally
        layer = self.layer if room is None else self.layer[: room + len(search.instance)]
        self.buckets = np.full(
            1 << min(len(layer), 16 * len(self.parents) + len(search.instance)).bit_length(), -1, np.int32
        )
        tally[COUNT], tally[FLOOR], tally[WIDTH], done = 0, floor, len(layer) - len(search.instance), 0
        while True:
            done = extend(search.line, self.space, self.labels, guide, pool, self.parents, done, layer, self.buckets)
            self._note_best()
            if done == len(self.parents):
                return
            yield

    def thin_out(self, floor: int, ties: int = 0) -> None:
        self.tally[FLOOR] = max(self.tally[FLOOR], floor)
        thin_out(self.search.line, self.space, self.labels, self.layer, self.buckets, ties)

    def go_on_from(self, parents: Matrix) -> None:
        self.parents = parents
        self._history.append((parents[:, PARENT].astype(np.int32), parents[:, ORDER].astype(np.int16)))

    def _note_best(self) -> None:
        if self.tally[BEST_VALUE] > self.best_value:
            self.best_value = int(self.tally[BEST_VALUE])
            self._best_at = self.depth, int(self.tally[BEST_PARENT]), int(self.tally[BEST_ORDER])

    def best_plan(self) -> Indices | None:
        if self._best_at is None:
            return None
        depth, row, last = self._best_at
        backwards = [last]
        for parents, orders in reversed(self._history[:depth]):
            backwards.append(int(orders[row]))
            row = int(parents[row])
        return self.search.completed(backwards[::-1])
