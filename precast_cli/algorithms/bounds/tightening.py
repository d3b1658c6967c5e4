"""The upper bound: which stages to price, on what grid, and for how many steps."""

import math

import numpy as np

from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxations import Relaxation, exact_grid
from precast_cli.engine.line import CURING, KIND, MINUTE_MASK, SLOT_BITS, WINDOW, Integers
from precast_cli.search.by_order import OrderSearch

CELLS_PER_SECOND = 4e8  # A cell is an order at a stage in a slot, in one step.
USUAL_STEPS = 300
MOST_CELLS, FEWEST_SLOTS = 4_000_000, 8
LIVE_SHARE = 0.67  # The other cells are past their order's last good moment, and are never looked at.
FINE_ENOUGH, COARSE_BELOW = 60, 6  # Slots to an order's usual work.
# An order gains up to a slot at each priced stage. So on a coarse grid, the busiest stage alone can give a lower bound.
BUSIEST_SHARE = 0.3
OVERHANG = 1.25  # Time has a price until this many times the best plan's length.


def find_bound(search: OrderSearch, when_first: FirstOnLine, seconds: float, most_steps: int) -> Relaxation | None:
    """Work for about this long, and offer the bound. Returns the prices for all stages."""
    stages = working_stages(search)
    if not stages or seconds <= 0 or search.is_over:
        return None
    cells, spans = CELLS_PER_SECOND * seconds, _spans(search)

    def tightened(priced: list[int], share: float) -> Relaxation | None:
        grid = _grid(search, priced, spans, share * cells / USUAL_STEPS)
        relaxation = Relaxation(search, when_first, priced, grid, spans[priced])
        if search.halted:
            return None
        relaxation.tighten(int(min(most_steps, 1 + share * cells / relaxation.cells)))
        search.offer_bound(max(relaxation.bound, search.scale.most_without_a_required_order))
        return relaxation

    grid = _grid(search, stages, spans, cells / USUAL_STEPS)
    if len(stages) == 1 or grid <= max(exact_grid(search), search.minutes[:, stages].mean() / COARSE_BELOW):
        return tightened(stages, 1)
    loads = search.minutes[:, stages].sum(axis=0) / search.line.stages[stages, WINDOW]
    tightened([stages[int(loads.argmax())]], BUSIEST_SHARE)
    return tightened(stages, 1 - BUSIEST_SHARE)


def working_stages(search: OrderSearch) -> list[int]:
    return np.flatnonzero((search.line.stages[:, KIND] != CURING) & search.minutes.any(axis=0)).tolist()


def _spans(search: OrderSearch) -> Integers:
    """By stage: the working minutes that get a price."""
    space, windows = search.unhalted_space, search.line.stages[:, WINDOW].astype(np.int64)
    search.accepted_of(search.best)
    ends = space.prefix[:, space.taken[len(search.best)]]
    days = (ends >> SLOT_BITS) - 1 + np.minimum((ends & MINUTE_MASK) / windows, 1)
    return np.asarray(OVERHANG * days.max() * windows, np.int64)


def _grid(search: OrderSearch, stages: list[int], spans: Integers, cells: float) -> int:
    """The finest grid that is of use and has about this many cells."""
    exact, slots = exact_grid(search), max(FEWEST_SLOTS, min(cells, MOST_CELLS) / len(search.instance) / len(stages))
    needed = max(LIVE_SHARE * spans[stages].mean() / slots, search.minutes[:, stages].mean() / FINE_ENOUGH)
    return exact * max(1, math.ceil(needed / exact))
