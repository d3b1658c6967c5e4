"""In a replanning: short rounds that each try to save one deadline or promise, whatever that costs."""

from itertools import product

import numpy as np

from precast_cli.algorithms.auto.pieces.annealer import PieceAnnealer
from precast_cli.algorithms.auto.rounds import until
from precast_cli.engine.line import Integers
from precast_cli.engine.pieces.tables import DEADLINE, HOLD, LATEST

WARMTHS = (0.35, 0.6)  # A cool round is quick and often enough.
MOST_SHARE_EACH = 0.04  # Of the run's limit.
LEAST_SHARE_EACH = 0.01


def mend(annealer: PieceAnnealer, soonest: Integers, end: float) -> None:
    """`soonest` has each order's completion if it comes first. The work ends at the share `end` of the limit.

    A deadline is tried with the promises kept, and then without, since it ranks above them all.
    """
    search, stop, orders = annealer.search, annealer.search.stop, annealer.search.orders
    for warmth, (column, keeps_promises) in product(WARMTHS, ((DEADLINE, True), (DEADLINE, False), (HOLD, True))):
        untried = soonest <= orders[:, column]
        while not search.is_over and stop.share < end:
            finishes = search.finishes_of(search.best)
            (wanted,) = np.nonzero(untried & (finishes > orders[:, column]))
            if not len(wanted):
                break
            index = wanted[(finishes[wanted] - orders[wanted, column]).argmin()]
            untried[index] = False
            targets = annealer.kept_targets()
            if not keeps_promises:
                is_met = finishes <= orders[:, DEADLINE]
                targets = np.where(is_met, orders[:, [DEADLINE, LATEST]].min(axis=1), orders[:, LATEST])
            targets[index] = min(targets[index], orders[index, column])
            share = min(MOST_SHARE_EACH, max(LEAST_SHARE_EACH, (end - stop.share) / (2 * len(wanted))))
            annealer.round([search.best], until(stop, min(end, stop.share + share)), warmth, targets=targets)
