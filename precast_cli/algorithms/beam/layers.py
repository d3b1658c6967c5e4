"""What every pass through the layers shares: its tables, its first label, and the way back from a label to a plan."""

from collections.abc import Iterator

import numpy as np

from precast_cli.algorithms.beam.label_kernels import extend, gather, thin_out
from precast_cli.algorithms.beam.tables import (
    BEST_ITEM,
    BEST_PARENT,
    BEST_VALUE,
    COUNT,
    FLOOR,
    ITEM,
    PARENT,
    STATE,
    WIDTH,
    Bounds,
    Guide,
    Labels,
    as_bits,
    item_count,
    label_size,
    lane_type,
    most_children,
    new_labels,
    no_bounds,
    no_guide,
    piece_orders,
)
from precast_cli.engine.alone import fill_last_ready
from precast_cli.engine.arrays import Indices, Matrix
from precast_cli.engine.control import Control
from precast_cli.search.run import Search


def prepare(search: Search) -> None:
    row, matrix = np.zeros(1, np.int64), np.zeros((2, 2), np.int64)
    lanes, table = row.astype(lane_type(search)), matrix.astype(lane_type(search))
    labels = Labels(
        row,
        row,
        row,
        row,
        matrix,
        matrix,
        matrix,
        table,
        table,
        row,
        row,
        row,
        table,
        lanes,
        lanes,
        lanes,
        lanes,
        row,
        row,
    )
    search.compile(extend, thin_out, gather, fill_last_ready, Labels=labels, Guide=no_guide(search), Bounds=no_bounds())


class Layers:
    """One pass, with room for `room` labels in a layer. It notes the best plan that is worth more than `to_beat`."""

    def __init__(self, search: Search, control: Control, room: int, to_beat: int) -> None:
        self.search, self.control, self.labels, self._spare = search, control, new_labels(search), most_children(search)
        self.tally = self.labels.tally
        self.tally[BEST_VALUE] = self.best_value = to_beat
        self._best_at: tuple[int, int, int] | None = None  # Its depth, its parent and its last item.
        closed = ~as_bits(search, search.is_possible, switches=True)
        self.parents: Matrix = np.zeros((1, label_size(search)), np.int64)
        self.parents[0, STATE : STATE + len(search.tables.gates[0])] = search.tables.start_states[0]
        self.parents[0, -len(closed) :] = closed
        self.layer = np.empty((room + self._spare, label_size(search)), np.int64)
        self.buckets = np.empty(0, np.int32)
        self._history: list[tuple[Indices, Indices]] = []

    @property
    def depth(self) -> int:
        return len(self._history)

    def fill(self, guide: Guide, bounds: Bounds, floor: int, room: int | None = None) -> Iterator[None]:
        """Make the next layer. Each time that it yields, the layer is full or the run's limit is reached."""
        search, tally, parents = self.search, self.tally, self.parents
        layer = self.layer if room is None else self.layer[: room + self._spare]
        self.buckets = np.full(1 << min(len(layer), 16 * len(parents) + self._spare).bit_length(), -1, np.int32)
        tally[COUNT], tally[FLOOR], tally[WIDTH], done = 0, floor, len(layer) - self._spare, 0
        common = search.scanner.tables, search.tables, self.control, self.labels, guide, bounds
        while True:
            done = extend(*common, parents, done, layer, self.buckets)
            if tally[BEST_VALUE] > self.best_value:
                self.best_value = int(tally[BEST_VALUE])
                self._best_at = self.depth, int(tally[BEST_PARENT]), int(tally[BEST_ITEM])
            if done == len(parents):
                return
            yield

    def thin_out(self, floor: int, ties: int = 0) -> None:
        self.tally[FLOOR] = max(self.tally[FLOOR], floor)
        thin_out(self.control, self.labels, self.layer, self.buckets, STATE + self.search.tables.ordered_cells, ties)

    def go_on_from(self, parents: Matrix) -> None:
        self.parents = parents
        self._history.append((parents[:, PARENT].astype(np.int32), parents[:, ITEM].astype(np.uint16)))

    def best_plan(self) -> Indices:
        """Or just the required orders, if there is none."""
        if self._best_at is None:
            return self.search.completed([])
        depth, row, last = self._best_at
        backwards = [last]
        for parents, items in reversed(self._history[:depth]):
            backwards.append(int(items[row]))
            row = int(parents[row])
        search, orders = self.search, piece_orders(self.search)
        waits, steps = np.divmod(backwards[::-1], item_count(search))
        is_piece = steps < len(orders)
        lines = (~is_piece).cumsum() + waits * len(search.lines)
        return search.completed(lines[is_piece] * len(search.instance) + orders[steps[is_piece]])
