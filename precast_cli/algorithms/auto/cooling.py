"""How the temperature falls, and the price of a late minute rises, during a round of annealing."""

from dataclasses import dataclass, replace

import numpy as np

from precast_cli.engine.line import PROFIT, TARDINESS_COST, Reals
from precast_cli.model.calendar import DAY
from precast_cli.model.money import can_be_missed
from precast_cli.model.plant import Kind
from precast_cli.search.by_order import OrderSearch

HOT, COLD = 0.058, 0.0053  # Shares of an order's profit.
LAST_PRICE = 2.0  # Times what a minute on the busiest stage earns.
QUENCH_FROM = 0.96
GREEDY_UNTIL = 0.8
# Each round's first price, extra heat and first greed. Cheap lateness and greed pack a line tightly, but can lure every
# chain to a plan that never gets on time; strictness has the opposite faults. So rounds take turns.
REGIMES = ((0.11, 1.0, 0.33), (0.15, 1.6, 0.25), (0.055, 1.0, 0.1), (0.45, 3.0, 0.0), (0.18, 1.2, 0.6))


@dataclass(frozen=True)
class Cooling:
    """Temperature and price change by a constant factor as progress goes from 0 to 1."""

    hot: float
    cold: float
    minute_worth: float
    first_price: float = REGIMES[0][0]
    first_greed: float = REGIMES[0][2]

    @classmethod
    def of(cls, search: OrderSearch) -> "Cooling":
        """Hot enough to change which orders are accepted, and cold enough to notice one order's delay."""
        instance, orders = search.instance, search.line.orders
        plant = instance.plant
        profits = orders[:, PROFIT] - search.scale.bonus * np.array([can_be_missed(o) for o in instance.orders])
        work, pace = 1.0, 1.0  # The busiest stage's working minutes for an order, and its clock minutes.
        for stage, mean in zip(plant.stages, search.minutes.mean(axis=0), strict=True):
            clock = mean * DAY / min(plant.working_time(stage).window, DAY) * 7 / len(plant.workdays)
            if stage.kind is not Kind.CURING and clock > pace:
                work, pace = mean, clock
        profit = max(1.0, float(profits.mean()))
        delays = orders[:, TARDINESS_COST] * pace
        # An order that may be rejected never loses more than its profit, however steep its tardiness cost.
        hot = max(HOT * profit, float(np.where(search.required, delays, np.minimum(delays, 0.2 * profits)).mean()))
        cold = min(COLD * _typical(profits, profit), 0.15 * _typical(delays, profit))
        return cls(hot, max(cold, hot / 1e5), profit / work)

    def for_round(self, number: int) -> "Cooling":
        first_price, heat, first_greed = REGIMES[number % len(REGIMES)]
        return replace(self, hot=self.hot * heat, first_price=first_price, first_greed=first_greed)

    def temperature(self, progress: float) -> float:
        quench = max(0.02, 1 - max(0.0, progress - QUENCH_FROM) / (1 - QUENCH_FROM) * 1.5)
        return float(self.hot * (self.cold / self.hot) ** progress * quench)

    def greed(self, progress: float) -> float:
        """A full line has few ways to be arranged, so heat works against it. Overrating profits makes up for that."""
        return self.first_greed * max(0.0, 1 - progress / GREEDY_UNTIL)

    def price(self, progress: float) -> float:
        return float(self.minute_worth * self.first_price * (LAST_PRICE / self.first_price) ** progress)


def _typical(amounts: Reals, default: float) -> float:
    return float(np.median(amounts[amounts > 0])) if amounts.any() else default
