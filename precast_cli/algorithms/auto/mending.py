"""In a replanning: short rounds that each try to save one deadline or promise, whatever that costs."""

from itertools import product

import numpy as np

from precast_cli.algorithms.annealing.annealer import Annealer
from precast_cli.engine.calendar_tables import FOREVER
from precast_cli.engine.objective import NEVER
from precast_cli.engine.tables import DEADLINE, HOLD

WARMTHS = (0.35, 0.6)  # A cool round is quick and often enough.
MOST_SHARE_EACH = 0.04  # Of the run's limit.
LEAST_SHARE_EACH = 0.01


def mend(annealer: Annealer, end: float) -> None:
    """The work ends at the share `end` of the limit.

    A deadline is tried with the promises kept, and then without, since it ranks above them all.
    """
    search, stop, orders = annealer.search, annealer.search.stop, annealer.search.orders
    soonest = search.when_first.completions.min(axis=0, where=search.when_first.values > NEVER, initial=FOREVER)
    for warmth, (column, keeps_promises) in product(WARMTHS, ((DEADLINE, True), (DEADLINE, False), (HOLD, True))):
        untried = soonest <= orders[:, column]
        while not search.is_over and stop.share < end:
            completions = search.completions_of(search.best)
            (wanted,) = np.nonzero(untried & (completions > orders[:, column]))
            if not len(wanted):
                break
            index = wanted[(completions[wanted] - orders[wanted, column]).argmin()]
            untried[index] = False
            targets = annealer.kept_targets()
            if not keeps_promises:
                targets = np.where(completions <= orders[:, DEADLINE], orders[:, DEADLINE], FOREVER)
            targets[index] = min(targets[index], orders[index, column])
            share = min(MOST_SHARE_EACH, max(LEAST_SHARE_EACH, (end - stop.share) / (2 * len(wanted))))
            annealer.round([search.best], min(end, stop.share + share), warmth, targets=targets)
