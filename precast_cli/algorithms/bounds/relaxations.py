"""An upper bound on the TNR, from prices for the stages' time.

Let each order go through the line alone, at the times that suit it best, and pay for every slot that it takes. Whatever
the prices, what the orders then keep plus the price of all slots is a bound, since a real plan sells no slot twice.
"""

import math
from collections.abc import Sequence

import numpy as np

from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.price_kernels import Market, fill_credits, tighten
from precast_cli.algorithms.bounds.relaxation_kernels import IMPOSSIBLE, Grid, Ways, fill_ways, score_when_first
from precast_cli.engine.line import Integers
from precast_cli.model.calendar import DAY
from precast_cli.search.by_order import OrderSearch

FIRST_PACE, LAST_PACE = 0.1, 0.005


def prepare(search: OrderSearch) -> None:
    row, reals, grid = np.zeros(1, np.int64), np.zeros(1), np.zeros((2, 2))
    ways = Ways(row, 0, row, 0, True, reals, row, row, np.zeros((2, 2), np.int32), grid, reals)
    market = Market(row, row, *[grid] * 7)
    search.compile(score_when_first, fill_ways, tighten, fill_credits, Ways=ways, Market=market, Grid=grid)


def exact_grid(search: OrderSearch) -> int:
    """The longest slot at whose start all work starts."""
    windows = (time.window for time in search.instance.plant.times)
    return math.gcd(DAY, *windows, int(np.gcd.reduce(search.minutes, axis=None)))


class Relaxation:
    """Prices for the first `spans` working minutes of `stages`, in slots of `grid` minutes."""

    def __init__(
        self, search: OrderSearch, when_first: FirstOnLine, stages: Sequence[int], grid: int, spans: Integers
    ) -> None:
        self.search, self.when_first = search, when_first
        last_slots = spans // grid + 1
        lengths = np.minimum(search.minutes[:, stages] / grid, last_slots).ravel()
        slots = int(last_slots.max()) + 2
        self.ways = Ways(
            stages=np.array(stages, np.int64),
            grid=grid,
            last_slots=last_slots,
            closed=slots - 1,
            is_exact=exact_grid(search) % grid == 0,
            lengths=lengths,
            firsts=np.zeros(len(lengths), np.int64),
            ends=np.zeros(len(lengths), np.int64),
            onward=np.zeros((len(lengths), slots), np.int32),
            values=np.full((len(search.instance), slots), IMPOSSIBLE),
            fallbacks=np.where(when_first.is_forced, IMPOSSIBLE, 0.0),
        )
        fill_ways(search.line, search.space, self.ways, when_first.ready)
        self.prices = np.zeros((len(stages), slots + int(lengths.max()) + 2))
        self.cells = int((self.ways.ends - self.ways.firsts).sum()) + 10 * self.prices.size  # The work of one step.
        self.bound = when_first.total
        self._reach = max(1, round(lengths.mean() / 4))

    def tighten(self, steps: int) -> None:
        search = self.search
        aim = max(search.best_value, search.scale.most_without_a_required_order)
        orders = np.flatnonzero(self.when_first.is_possible)
        bound, self.prices = self.tuned(self.prices, orders, np.zeros_like(self.ways.stages), aim, steps, FIRST_PACE)
        self.bound = min(self.bound, math.floor(bound + self.slack(self.prices)))

    def tuned(
        self, prices: Grid, orders: Integers, free_from: Integers, aim: float, steps: int, first_pace: float
    ) -> tuple[float, Grid]:
        """A bound on what `orders` can earn from these slots on, and its prices."""
        best, paces = prices.copy(), np.geomspace(first_pace, LAST_PACE, steps)
        market = self._market(prices, orders, free_from)
        return tighten(self.search.space, self.ways, market, best, float(aim), paces, self._reach), best

    def credits(self, prices: Grid) -> Grid:
        """By order and slot: the most that it keeps at these prices, if the last priced stage is busy until then."""
        credits, zeros = np.empty((len(self.when_first.values), self.ways.last_slots[-1] + 1)), self.ways.stages * 0
        fill_credits(self.ways, self._market(prices, zeros, zeros), credits)
        return credits

    @staticmethod
    def ahead(prices: Grid) -> Grid:
        """The price of all slots from each on."""
        return prices[:, ::-1].cumsum(axis=1)[:, ::-1]

    def slack(self, prices: Grid) -> float:
        """More than rounding can take from a sum of these floats."""
        terms = len(self.ways.lengths) + prices.size
        return 1e-15 * terms * (float(prices.sum()) + float(self.search.scale.largest))

    def _market(self, prices: Grid, orders: Integers, free_from: Integers) -> Market:
        paid, demand, excess, change = np.zeros((4, *prices.shape))
        worth, smooth = np.full(prices.shape, IMPOSSIBLE), np.zeros((2, prices.shape[1]))
        return Market(orders, free_from, prices.copy(), paid, worth, demand, excess, change, smooth)
