"""What each order could earn with the line to itself."""

import numpy as np

from precast_cli.algorithms.bounds.relaxation_kernels import NEVER, score_when_first
from precast_cli.model.money import can_be_missed
from precast_cli.search.by_order import OrderSearch


class FirstOnLine:
    """Each order as the first on the line. Their values add up to the simplest bound."""

    def __init__(self, search: OrderSearch) -> None:
        instance = search.instance
        self.ready = np.zeros_like(search.minutes)
        self.values = np.zeros(len(instance), np.int64)
        score_when_first(search.line, self.ready, self.values)
        self.is_possible = self.values > -NEVER
        self.values[~self.is_possible] = 0
        # Any other order can be left out: one that is required and has a deadline then loses its bonus.
        self.is_forced = np.array([order.required and not can_be_missed(order) for order in instance.orders])
        self.total = int(self.values.sum())
