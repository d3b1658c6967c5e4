"""The scales of a book, from which temperatures and prices follow."""

from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Reals
from precast_cli.engine.tables import PROFIT, TARDINESS_COST
from precast_cli.model.calendar import WEEK
from precast_cli.search.run import Search


class Scales(NamedTuple):
    piece_minutes: float  # A piece's usual working minutes at the busiest stage.
    piece_clock_minutes: float
    # By order: its profit, and what it costs to wait for one more piece when it is late.
    profits: Reals
    delay_costs: Reals

    @classmethod
    def of(cls, search: Search) -> "Scales":
        times = search.instance.plant.all_lines[0].plant.times
        means = search.quantities @ search.minutes / max(1, search.instance.piece_count)
        stations = {pool.first: len(pool.cells) for pool in search.lines[0].pools if pool.is_station}
        paces = [(means[n] * WEEK / (count * times[n].per_week), means[n] / count) for n, count in stations.items()]
        clock_minutes, working_minutes = max([(1.0, 1.0), *paces])
        profits = np.maximum(search.routes_by_line[:, :, PROFIT].max(axis=0), 0).astype(float)
        return cls(
            float(working_minutes),
            float(clock_minutes),
            profits,
            search.orders[:, TARDINESS_COST] * float(clock_minutes),
        )


def is_crowded(search: Search) -> bool:
    """A guess, for a plant of one line: whether some order finds no room before its last good moment."""
    made = 1 + np.arange(len(search.latest)) + search.tables.stage_count
    needed = made * Scales.of(search).piece_clock_minutes
    return bool((needed > np.sort(search.latest) - search.instance.now).any())


def between(first: float, last: float, progress: float) -> float:
    """By a constant factor, as `progress` goes from 0 to 1."""
    return float(first * (last / first) ** progress)
