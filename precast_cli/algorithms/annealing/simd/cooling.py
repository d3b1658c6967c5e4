"""How the temperature falls, and the price of a late minute rises, during a round of annealing in lanes."""

from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.annealing.scales import Scales, between
from precast_cli.engine.arrays import Reals
from precast_cli.search.run import Search

HOT, COLD = 0.058, 0.0053  # Shares of an order's profit.
LAST_PRICE = 2.0  # Times what a minute on the busiest stage earns.
QUENCH_FROM, BIASED_UNTIL = 0.96, 0.8
# Each round's first price, extra heat and first bias. Cheap lateness and overrated profits pack a line tightly, but can
# lure every chain to a plan that never gets on time; strictness has the opposite faults. So rounds take turns.
REGIMES = ((0.11, 1.0, 0.33), (0.15, 1.6, 0.25), (0.055, 1.0, 0.1), (0.45, 3.0, 0.0), (0.18, 1.2, 0.6))


class LaneStep(NamedTuple):
    temperature: float
    price: float  # Of a late minute.
    profit_bias: float  # Profits count `1 + profit_bias` times.


class LaneCooling:
    """Hot enough to change which orders are accepted, and cold enough to notice one order's delay."""

    def __init__(self, search: Search) -> None:
        piece_minutes, _, profits, delays = Scales.of(search)
        profit = max(1.0, float(profits.mean()))
        # An order that may be rejected never loses more than its profit, however steep its tardiness cost.
        at_stake = np.where(search.required, delays, np.minimum(delays, 0.2 * profits))
        self._hot, self._minute_worth = max(HOT * profit, float(at_stake.mean())), profit / piece_minutes
        self._cold = max(min(COLD * _typical(profits, profit), 0.15 * _typical(delays, profit)), self._hot / 1e5)

    def step(self, progress: float, regime: int, surcharge: float) -> LaneStep:
        first_price, heat, first_bias = REGIMES[regime % len(REGIMES)]
        quench = max(0.02, 1 - max(0.0, progress - QUENCH_FROM) / (1 - QUENCH_FROM) * 1.5)
        return LaneStep(
            temperature=between(self._hot * heat, self._cold, progress) * quench,
            price=self._minute_worth * between(first_price, LAST_PRICE, progress) * surcharge,
            profit_bias=first_bias * max(0.0, 1 - progress / BIASED_UNTIL),
        )


def _typical(amounts: Reals, default: float) -> float:
    return float(np.median(amounts[amounts > 0])) if amounts.any() else default
