"""An upper bound on the TNR, from one stage's capacity. Prices are whole numbers, so the bound is exact.

Each order has a prize for getting onto the stage, and is credited its best value less that prize whether it does or
not. Whatever the prizes, the credits plus the best that the stage can collect are a bound. Subgradient steps lower it.
"""

import math
from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxation_kernels import NEVER, best_path, fill_losses
from precast_cli.kernels.line import LATEST, Integers, Matrix
from precast_cli.search.by_order import OrderSearch


class Relaxation:
    """One stage's relaxation. `indices` are the orders that take up its time."""

    indices: Integers

    def __init__(self, search: OrderSearch, when_first: FirstOnLine, stage: int) -> None:
        plant = search.instance.plant
        self.search, self.when_first, self.stage = search, when_first, stage
        self.time = plant.working_time(plant.stages[stage])
        self.bound = when_first.total
        self.pace = 1.0

    def losses_at(self, worked: Integers) -> Matrix:
        """By working minute of leaving the stage, and by order."""
        moments = np.array([self.time.moment_when(minute) if minute else 0 for minute in worked.tolist()], np.int64)
        losses = np.full((len(worked), len(self.indices)), NEVER, np.int64)
        search, when_first = self.search, self.when_first
        fill_losses(
            search.line, search.space, self.stage, moments, self.indices, when_first.ends, when_first.values, losses
        )
        return losses

    def most_at_stake(self, last_losses: Integers) -> Integers:
        """An order can always be put off past the grid's end, or be rejected, so no prize need be larger."""
        is_forced, values = self.when_first.is_forced[self.indices], self.when_first.values[self.indices]
        return np.where(is_forced, last_losses, np.minimum(last_losses, values))

    def tighten(self, steps: int, goes_on: Callable[[], bool]) -> None:
        raise NotImplementedError


class TimeIndexed(Relaxation):
    """The stage works through a grid of slots, and may make an order more than once."""

    def __init__(self, search: OrderSearch, when_first: FirstOnLine, stage: int, grid: int, span: int) -> None:
        super().__init__(search, when_first, stage)
        self.grid = grid
        indices = np.flatnonzero(when_first.is_possible & (when_first.minutes[:, stage] >= grid))
        self.indices = indices[np.argsort(-search.line.orders[indices, LATEST], kind="stable")]
        minutes = when_first.minutes[self.indices, stage]
        ends = np.array([self.time.worked_by(end) for end in when_first.ends[self.indices, stage].tolist()], np.int64)
        self.lengths, self.heads = minutes // grid, (ends - minutes) // grid
        self.losses = self.losses_at(np.arange(span // grid + 2) * grid)
        slots = len(self.losses)
        last_ends = np.maximum.accumulate((self.losses < NEVER).sum(axis=0)[::-1])
        self.live = len(last_ends) - np.searchsorted(last_ends, np.arange(slots), side="right")
        self.ceilings = np.minimum(self.most_at_stake(self.losses[-1]), NEVER // slots // 2)
        self.prizes = np.zeros(len(self.indices), np.int64)
        self.ahead = np.zeros(slots, np.int64)
        typical = float(np.median(self.ceilings / self.lengths)) if len(self.indices) else 0.0
        self._trial = np.minimum(self.ceilings, 0.7 * typical * self.lengths)
        self._direction = np.zeros(len(self.indices))

    def tighten(self, steps: int, goes_on: Callable[[], bool]) -> None:
        ahead, choice, uses = np.zeros_like(self.ahead), np.zeros_like(self.ahead), np.zeros_like(self.prizes)
        idle = 0
        for _ in range(steps):
            if self.pace < 0.002 or not goes_on():
                return
            prizes = np.minimum(self._trial.astype(np.int64), self.ceilings)
            best_path(self.losses, self.lengths, self.heads, self.live, prizes, ahead, choice, uses)
            bound = self.when_first.total - sum(prizes.tolist()) + int(ahead[0])
            idle += 1
            if bound < self.bound:
                self.bound, self.prizes, self.ahead, idle = bound, prizes, ahead.copy(), 0
            elif idle % 15 == 0:
                self.pace *= 0.6
            # Paths swing between extremes, so their average is the better guide.
            slope = np.where((uses == 0) & (prizes >= self.ceilings), 0, 1 - uses)
            self._direction = 0.75 * self._direction + 0.25 * slope
            # Polyak's step, aiming at the best plan, or at most a tenth of the profits lower.
            gap = min(bound - self.search.best_value, self.search.scale.total_profit / 10 + bound - self.bound)
            size = self.pace * max(gap, 1) / max(4 * self._direction @ self._direction, 0.2 * (slope @ slope), 1e-9)
            self._trial = np.clip(self._trial + size * self._direction, 0, self.ceilings)


class CapacityPrices(Relaxation):
    """For large books: the orders that leave the stage by each of a few moments must fit in the time until then."""

    def __init__(self, search: OrderSearch, when_first: FirstOnLine, stage: int, span: int, buckets: int) -> None:
        super().__init__(search, when_first, stage)
        self.indices = np.flatnonzero(when_first.is_possible & (when_first.minutes[:, stage] > 0))
        self.minutes = when_first.minutes[self.indices, stage]
        self.width = span // buckets + 1
        losses = self.losses_at(np.arange(buckets + 1) * self.width)
        losses[-1] = self.most_at_stake(losses[-1])
        self.losses = np.minimum(losses, losses[-1]).T.astype(np.float64)
        typical = float(np.median(self.losses[:, -1] / self.minutes)) if len(self.indices) else 0.0
        self._rents = np.full(buckets, 0.7 * typical / buckets)  # The price of a minute before each bucket's end.
        self._direction = np.zeros(buckets)

    def tighten(self, steps: int, goes_on: Callable[[], bool]) -> None:
        rows, room = np.arange(len(self.indices)), self.width * np.arange(1, len(self._rents) + 1)
        for _ in range(steps):
            if self.pace < 0.01 or not goes_on():
                return
            prices = np.append(self._rents[::-1].cumsum()[::-1], 0)  # Past the last bucket, time is free.
            costs = self.losses + np.outer(self.minutes, prices)
            chosen = costs.argmin(axis=1)
            paid, capacity = float(costs[rows, chosen].sum()), float(self._rents @ room)
            # These sums are floats, so leave far more room than their rounding can take.
            self.bound = min(self.bound, self.when_first.total + math.ceil(capacity - paid + 1e-9 * (capacity + paid)))
            overload = np.bincount(chosen, self.minutes, len(prices))[:-1].cumsum() / room - 1
            self._direction = 0.5 * self._direction + 0.5 * np.clip(overload, -1, 1)
            self._rents *= np.exp(3 * self.pace * self._direction)
            self.pace *= 0.98
