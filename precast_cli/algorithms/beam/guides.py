"""Guides for the beam search: estimates of what a list of orders can still earn, from the bound's prices."""

import math
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.beam.tables import Guide, padded
from precast_cli.algorithms.bounds.relaxation_kernels import Grid
from precast_cli.algorithms.bounds.relaxations import Relaxation
from precast_cli.engine.line import WINDOW, Table
from precast_cli.engine.workspace import aligned

ROWS_PER_ORDER = 32
MOST_CELLS = 1_500_000


class Slant(NamedTuple):
    """How a guide differs from the bound, which is too hopeful in two ways."""

    # No plan uses its time as well as the bound does, so the time that is left counts this much less.
    haste: float
    # The bound sees no harm in idling on a stage that is not the busiest, so this share of its prices goes to all.
    spread: float


class Guides:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._ways, self._line = relaxation, relaxation.ways, relaxation.search.line
        self._fine = relaxation.search.minutes[:, self._ways.stages].mean() / ROWS_PER_ORDER
        self._limit = float(np.iinfo(self._line.orders.dtype).max // 2)
        self._credits: dict[float, tuple[int, Table]] = {}

    def guide(self, slant: Slant) -> Guide:
        prices = self._spread(slant.spread)
        if slant.spread not in self._credits:
            self._credits[slant.spread] = self._credit_table(self._relaxation.credits(prices))
        ahead = self._ahead_table((1 - slant.haste) * self._relaxation.ahead(prices))
        return Guide(int(self._ways.stages[-1]), *self._credits[slant.spread], *ahead)

    def _spread(self, share: float) -> Grid:
        """An early stage gets more, since its idle time reaches all the others."""
        prices, windows = self._relaxation.prices, self._line.stages[self._ways.stages, WINDOW]
        slots, parts = np.arange(prices.shape[1]), np.linspace(1.5, 0.5, len(prices))
        by_day = sum(
            np.interp(slots * w / windows.max(), slots, row) * w for row, w in zip(prices, windows, strict=True)
        )
        spread = np.array([np.interp(slots * windows.max() / window, slots, by_day) / window for window in windows])
        mixed = (1 - share) * prices + share * spread * parts[:, None] / parts.sum()
        return np.where(slots < self._ways.last_slots[:, None], mixed, 0.0)

    def _credit_table(self, credits: Grid) -> tuple[int, Table]:
        (size, slots), grid = credits.shape, self._ways.grid
        shift = _shift(max(self._fine, grid, slots * grid * size / MOST_CELLS))
        places = np.minimum(np.arange((slots * grid >> shift) + 2) * 2**shift / grid, slots - 1)
        before = places.astype(np.int64)
        by_slot, beyond = np.clip(credits, -self._limit, self._limit).T, (places - before)[:, None]
        table = aligned((len(places), padded(size)), self._line.orders.dtype)
        table[:, :size] = by_slot[before] * (1 - beyond) + by_slot[np.minimum(before + 1, slots - 1)] * beyond
        return shift, table

    def _ahead_table(self, ahead: Grid) -> tuple[int, Table]:
        minutes, stages = np.arange(self._ways.closed) * self._ways.grid, len(self._line.stages)
        shift = _shift(max(self._fine, minutes[-1] * stages / MOST_CELLS))
        table = np.zeros((stages, (int(minutes[-1]) >> shift) + 2), self._line.orders.dtype)
        middles = (np.arange(table.shape[1]) + 0.5) * 2**shift - 0.5
        for stage, row in zip(self._ways.stages, ahead, strict=True):
            table[stage] = np.minimum(np.interp(middles, minutes, row[: len(minutes)]), self._limit)
        return shift, table


def _shift(minutes: float) -> int:
    return max(0, math.floor(math.log2(max(minutes, 1))))
