"""The pool of prices that prunes a proof. As the layers go on, prices are fitted to some of their labels.

Any prices give a bound for any label, and a label takes the lowest. Those that suit one label suit others like it.
"""

from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.beam.tables import RANK, STATE, VALUE, Pool
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxation_kernels import NEVER, Grid
from precast_cli.algorithms.bounds.relaxations import Relaxation
from precast_cli.engine.lanes import LANES
from precast_cli.engine.line import MINUTE_MASK, SLOT_BITS, WINDOW, Integers, Matrix
from precast_cli.engine.workspace import aligned
from precast_cli.search.by_order import OrderSearch

MOST_COLUMNS, MOST_BYTES = 64, 100e6
WIDE_FROM = 100_000  # Labels in a layer. A narrower pass is over before more columns would pay.
STEPS, FIRST_PACE = 300, 0.025
AIM = 0.6  # Of the gap between the first bound and the best plan: how much lower a fitting tries to get.
CELLS_PER_LABEL = 2000  # Extending a label takes about as long as this many of the relaxation's cells.
# A label that is pruned early saves its descendants. Their number doubles with so many more open orders.
FEW_OPEN, DOUBLING, MOST_DESCENDANTS = 16, 3, 16
FREE, FIRST = range(2)  # The columns that stay: no prices at all, and those of the first bound.


class Pricing:
    def __init__(self, search: OrderSearch, when_first: FirstOnLine, relaxation: Relaxation | None, width: int) -> None:
        self._search, self._relaxation, self._size = search, relaxation, len(search.instance)
        zero = np.zeros(1, np.int64)
        ways = relaxation and relaxation.ways
        stages, grid, last_slots = (ways.stages, ways.grid, ways.last_slots) if ways else (zero, 1, zero)
        rows = int(last_slots[-1] + 1) * self._size
        is_wide = relaxation is not None and width >= WIDE_FROM and 8 * MOST_COLUMNS * rows <= MOST_BYTES
        columns = MOST_COLUMNS if is_wide else LANES
        credits, ahead, sums = (
            aligned((count, columns), zero.dtype) for count in (rows, int(last_slots.max() + 1) * len(stages), 2)
        )
        credits.reshape(-1, self._size, columns)[:] = when_first.values[:, None]
        self.pool = Pool(stages, grid, last_slots, credits, ahead, sums, stages * 0)
        self._prices: dict[int, Grid] = {}
        self._turn = 0
        if relaxation:
            self._install(relaxation, FIRST, relaxation.prices)

    def renew(self, labels: Matrix, goes_on: Callable[[], bool]) -> None:
        """Replace up to half of the columns, in about the time that this layer and its descendants would take."""
        relaxation, search, columns = self._relaxation, self._search, self.pool.sums.shape[1]
        if relaxation is None or FIRST not in self._prices:
            return
        open_count = max(1, len(self._open(labels[0])))
        descendants = min(MOST_DESCENDANTS, 2 ** (min(max(open_count - FEW_OPEN, 0), 100) / DOUBLING))
        fitting = STEPS * relaxation.cells * open_count / self._size
        for _ in range(min(columns // 2, int(len(labels) * descendants * CELLS_PER_LABEL / fitting))):
            if search.halted or not goes_on():
                return
            label = labels[search.rng.integers(len(labels))]
            column = min(self._prices, key=self._bounds(label).__getitem__)
            aim = label[RANK] - label[VALUE] - AIM * (relaxation.bound - search.best_value)
            aim = min(aim, search.best_value - label[VALUE])
            _, prices = relaxation.tuned(
                self._prices[column], self._open(label), self._slots(label), aim, STEPS, FIRST_PACE
            )
            self._turn += 1
            self._install(relaxation, FIRST + 1 + self._turn % (columns - FIRST - 1), prices)

    def _open(self, label: Integers) -> Integers:
        words = label[STATE + len(self._search.line.stages) :].astype("<i8")
        return np.flatnonzero(np.unpackbits(~words.view(np.uint8), bitorder="little"))

    def _slots(self, label: Integers) -> Integers:
        pool = self.pool
        moments, windows = label[STATE + pool.stages], self._search.line.stages[pool.stages, WINDOW]
        minutes = ((moments >> SLOT_BITS) - 1) * windows + np.minimum(moments & MINUTE_MASK, windows)
        return np.asarray(np.minimum(minutes // pool.grid, pool.last_slots))

    def _bounds(self, label: Integers) -> Integers:
        pool, slots = self.pool, self._slots(label)
        ahead = pool.ahead[slots * len(slots) + np.arange(len(slots))].sum(axis=0)
        return np.asarray(ahead + pool.credits[slots[-1] * self._size + self._open(label)].sum(axis=0))

    def _install(self, relaxation: Relaxation, column: int, prices: Grid) -> None:
        """Rounded up, and only if no sum can overflow."""
        slack = relaxation.slack(prices)
        if prices.sum() + 2 * slack + self._search.scale.largest >= NEVER / 2:
            return
        ahead = relaxation.ahead(prices)[:, : self.pool.last_slots.max() + 1].copy()
        ahead[0] += slack
        self.pool.ahead[:, column] = np.ceil(ahead).T.ravel()
        self.pool.credits[:, column] = np.ceil(
            np.maximum(relaxation.credits(prices), -NEVER / 2 / self._size)
        ).T.ravel()
        self._prices[column] = prices
