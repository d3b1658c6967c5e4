"""Guides for the beam search: estimates of what a partial plan can still earn, from the bound's prices."""

import math
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.beam.tables import Guide, lane_type, piece_orders, priced_cells
from precast_cli.algorithms.bounds.relaxation import Relaxation
from precast_cli.engine.arrays import Grid, Reals, Table, aligned, padded

COLUMNS_PER_PIECE = 32
MOST_CELLS = 1_500_000


class BeamWeights(NamedTuple):
    """How a guide differs from the bound, which is too hopeful in two ways."""

    # No plan uses its time as well as the bound does, so the time that is left counts this much less.
    idle_discount: float
    # The bound sees no harm in idling on a stage that is not the busiest, so this share of its prices goes to all.
    shared_price: float


class Guides:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._slots, self._search = relaxation, relaxation.slots, relaxation.search
        search, slots = self._search, self._slots
        self._stations = [number for number, row in enumerate(slots.rows) if row.pool.is_station]
        self._fine = (
            search.minutes[:, [slots.rows[row].pool.first for row in self._stations]].mean() / COLUMNS_PER_PIECE
        )
        self._limit = float(np.iinfo(lane_type(search)).max // 2)
        span = int(slots.edges[np.arange(len(slots.edges)), slots.last_slots].max()) - search.instance.now
        self._shift = int(math.log2(max(1, self._fine, span * len(slots.rows) / MOST_CELLS)))
        middles = search.instance.now + ((np.arange((span >> self._shift) + 2) << self._shift) + 2**self._shift // 2)
        self._places = [slots.place_at(axis, middles) for axis in range(len(slots.edges))]
        self._credits: dict[float, tuple[Reals, Table]] = {}

    def guide(self, weights: BeamWeights) -> Guide:
        slots, prices = self._slots, self._shared(weights.shared_price)
        if weights.shared_price not in self._credits:
            self._credits[weights.shared_price] = self._credit_table(self._relaxation.credits(prices)[0])
        pairs = zip(slots.rows, (1 - weights.idle_discount) * self._relaxation.ahead(prices), strict=False)
        ahead = np.array([np.interp(self._places[row.axis], np.arange(slots.count), each) for row, each in pairs])
        table = np.minimum(ahead, self._limit / len(priced_cells(slots, 0))).astype(lane_type(self._search))
        origin, credits = self._search.instance.now, self._credits[weights.shared_price]
        return Guide(origin, self._shift, priced_cells(slots, 0), table, slots.legs[-1], *credits)

    def _shared(self, share: float) -> Grid:
        """An early stage gets more, since its idle time reaches all the others."""
        prices, ends = self._relaxation.prices.copy(), self._relaxation.last_slots
        units = [len(self._slots.rows[row].pool.cells) for row in self._stations]
        parts, slots = np.linspace(1.5, 0.5, len(units)), np.arange(prices.shape[1])
        whole = [
            (prices[row] * count * ends[row], slots / max(1, ends[row]))
            for row, count in zip(self._stations, units, strict=True)
        ]
        for row, count, part in zip(self._stations, units, parts / parts.sum(), strict=True):
            end = max(1, ends[row])
            together = sum(np.interp(slots / end, times, density) for density, times in whole) / (end * count)
            prices[row] = np.where(slots < ends[row], (1 - share) * prices[row] + share * part * together, 0.0)
        return prices

    def _credit_table(self, credits: Grid) -> tuple[Reals, Table]:
        """Every so many slots, so that the table stays small."""
        orders, count = piece_orders(self._search), self._slots.count
        every = max(1, int(max(self._fine / self._slots.grid, count * len(orders) / MOST_CELLS)))
        rows = np.minimum(np.arange(count // every + 3) * every, count - 1)
        table = aligned((len(rows), padded(len(orders))), lane_type(self._search))
        table[:, : len(orders)] = np.clip(credits[:, rows][orders], -self._limit / len(orders), self._limit).T
        return self._places[-1] / every, table
