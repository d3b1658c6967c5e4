"""The sets of prices that prune a proof. As the layers go on, new ones are fitted to some of their labels.

Any prices give a bound for any label, and a label takes the lowest. Those that suit one label suit others like it.
"""

from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.beam.tables import (
    AXIS,
    CELL,
    RANK,
    ROW,
    STAGE,
    STATE,
    VALUE,
    WORD_BITS,
    Bounds,
    item_count,
    piece_orders,
    priced_cells,
)
from precast_cli.algorithms.bounds.relaxation import Relaxation
from precast_cli.engine.arrays import Grid, Integers, Matrix, aligned
from precast_cli.engine.compiling.lanes import LANES
from precast_cli.engine.objective import NEVER
from precast_cli.search.run import Search

MOST_COLUMNS, MOST_BYTES, MOST_TIME_CELLS = 64, 100e6, 1_500_000
WIDE_FROM = 100_000  # Labels in a layer. A narrower pass is over before more columns would pay.
STEPS, FIRST_PACE = 300, 0.025
AIM = 0.6  # Of the gap between the first bound and the best plan: how much lower a fitting tries to get.
CELLS_PER_LABEL = 2000  # Extending a label takes about as long as this many of the relaxation's cells.
# A label that is pruned early saves its descendants. Their number doubles with so many more open items.
FEW_OPEN, DOUBLING, MOST_DESCENDANTS = 16, 3, 16
FREE, FIRST = range(2)  # The columns that stay: no prices at all, and those of the first bound.


class Pricing:
    def __init__(self, search: Search, relaxation: Relaxation | None, width: int) -> None:
        self._search, self._items, self._orders = search, item_count(search), piece_orders(search)
        lines, rows = len(search.lines), 0
        if relaxation and 8 * LANES * (rows := lines * relaxation.slots.count * self._items) > 10 * MOST_BYTES:
            relaxation = None
        is_wide = relaxation is not None and width >= WIDE_FROM and 8 * MOST_COLUMNS * rows <= MOST_BYTES
        self._relaxation = relaxation
        self.bounds = self._new_bounds(MOST_COLUMNS if is_wide else LANES)
        # With no prices, only the labels' caps limit what the pieces earn.
        self.bounds.credits.reshape(-1, self._items, self.bounds.sums.shape[1])[:, : len(self._orders)] = -NEVER
        self._prices: dict[int, Grid] = {}
        self._turn = 0
        if relaxation:
            self._install(relaxation, FIRST, relaxation.prices)

    def _new_bounds(self, columns: int) -> Bounds:
        slots, now, lines = (
            self._relaxation and self._relaxation.slots,
            self._search.instance.now,
            len(self._search.lines),
        )
        cells, key_axes = [np.zeros((0, 4), np.int64)] * lines, [0] * lines
        shift, slots_at, rows, count = 0, [np.zeros(1, np.int64)], 1, 1
        if slots:
            cells = [priced_cells(slots, line) for line in range(lines)]
            key_axes, rows, count = [slots.axis(n, slots.legs[-1]) for n in range(lines)], len(slots.rows), slots.count
            span = int(slots.edges[np.arange(len(slots.edges)), slots.last_slots].max()) - now
            shift = (span * len(slots.edges) // MOST_TIME_CELLS).bit_length()
            moments = now + (np.arange((span >> shift) + 2) << shift)
            slots_at = [slots.slot_at(axis, moments) for axis in range(len(slots.edges))]
        int64 = np.dtype(np.int64)
        return Bounds(
            origin=now,
            shift=shift,
            cells=np.vstack(cells),
            first_cells=np.cumsum([0, *map(len, cells)], dtype=np.int64),
            slots_at=np.array(slots_at, np.int32),
            row_count=rows,
            ahead=aligned((count * rows, columns), int64),
            key=slots.legs[-1] if slots else 0,
            key_axes=np.array(key_axes, np.int64),
            slot_count=count,
            credits=aligned((lines * count * self._items, columns), int64),
            sums=aligned((2, columns), int64),
            rows=np.zeros(max(map(len, cells)), np.int64),
        )

    def renew(self, labels: Matrix, goes_on: Callable[[], bool]) -> None:
        """Replace up to half of the columns, in about the time that this layer and its descendants would take."""
        relaxation, search, columns = self._relaxation, self._search, self.bounds.sums.shape[1]
        if relaxation is None or FIRST not in self._prices:
            return
        open_count = max(1, len(self._open(labels[0])))
        descendants = min(MOST_DESCENDANTS, 2 ** (min(max(open_count - FEW_OPEN, 0), 100) / DOUBLING))
        fitting = STEPS * relaxation.cells * open_count / self._items
        for _ in range(min(columns // 2, int(len(labels) * descendants * CELLS_PER_LABEL / fitting))):
            if search.halted or not goes_on():
                return
            self._turn += 1
            prices = self._fitted(relaxation, labels[search.rng.integers(len(labels))])
            self._install(relaxation, FIRST + 1 + self._turn % (columns - FIRST - 1), prices)

    def _fitted(self, relaxation: Relaxation, label: Integers) -> Grid:
        """Starting from the prices that give this label its lowest bound."""
        search, bounds, items, starts = self._search, self.bounds, self._open(label), self._search.tables.start_states
        pieces, state = items[items < len(self._orders)], label[STATE : STATE + starts.shape[1]]
        line = len(starts) - 1 - (len(items) - len(pieces))
        cells = bounds.cells[bounds.first_cells[line] : bounds.first_cells[line + 1]].tolist()
        slot_at = relaxation.slots.slot_at
        rows = [slot_at(c[AXIS], max(state[c[CELL]], state[c[STAGE]])) * bounds.row_count + c[ROW] for c in cells]
        first = (line * bounds.slot_count + slot_at(bounds.key_axes[line], state[bounds.key])) * self._items
        totals = bounds.ahead[rows].sum(axis=0, dtype=float) + bounds.credits[first + items].sum(axis=0, dtype=float)
        aim = min(label[RANK] - AIM * (relaxation.bound - search.best_value), search.best_value) - label[VALUE]
        counts = np.bincount(self._orders[pieces], minlength=len(search.instance)).astype(np.int64)
        states = {number: state if number == line else starts[number] for number in range(line, len(starts))}
        start = self._prices[min(self._prices, key=totals.__getitem__)]
        return relaxation.tuned(start, counts, states, aim, STEPS, FIRST_PACE)[1]

    def _open(self, label: Integers) -> Integers:
        words = label[-((self._items + WORD_BITS - 1) // WORD_BITS) :].astype("<i8")
        return np.flatnonzero(np.unpackbits(~words.view(np.uint8), bitorder="little"))

    def _install(self, relaxation: Relaxation, column: int, prices: Grid) -> None:
        """Rounded up, and only if no sum can overflow."""
        search, slots, slack, most = self._search, relaxation.slots, relaxation.slack(prices), -NEVER / 2
        if search.tables.start_states.size * (prices.sum() + 2 * slack) + search.scale.largest >= most:
            return
        ahead, credits = relaxation.ahead(prices)[:-1] + slack, relaxation.credits(prices)
        self.bounds.ahead[:, column] = np.ceil(ahead).T.ravel()
        # A piece may also go to a later line. A switch brings all that the next line has for sale.
        for line in range(len(credits) - 2, -1, -1):
            credits[line] = np.maximum(credits[line], credits[line + 1, :, :1])
        table = self.bounds.credits.reshape(len(credits), slots.count, self._items, -1)[..., column]
        table[:, :, : len(self._orders)] = np.ceil(np.maximum(credits, -most / self._items))[:, self._orders].swapaxes(
            1, 2
        )
        for line in range(1, len(credits)):
            supply = slots.supply({line: search.tables.start_states[line]}, prices.shape[1])
            table[:, :, len(self._orders) + line - 1] = np.ceil((supply * prices[:-1]).sum() + slack)
        self._prices[column] = prices
