"""Finding a bound in a given time: which pools to price, in what slots, and for how many steps."""

import math

import numpy as np

from precast_cli.algorithms.bounds.relaxation import Relaxation, options_of
from precast_cli.algorithms.bounds.slots import Slots, exact_grid, working_span
from precast_cli.engine.objective import NEVER
from precast_cli.engine.tables import GROUP
from precast_cli.search.run import Search

CELLS_PER_SECOND = 4e8  # A cell is an option at a leg in a slot, in one step.
STEPS, STEPS_WITH_RESOURCES, MOST_STEPS = 300, 500, 1500
MOST_CELLS, FEWEST_SLOTS, MOST_SLOTS = 4_000_000, 8, 20_000
TURNING_ROWS = 3  # What turns add to the work for an order of several pieces, in legs.
LIVE_SHARE = 0.67  # The other cells are past their order's last good moment, and are never looked at.
FINE_ENOUGH, COARSE_BELOW = 60, 6  # Slots to a piece's usual work.
# A piece gains up to a slot at each leg. So with long slots, the busiest stage alone can give a lower bound.
BUSIEST_SHARE = 0.3
# Time has a price until this many times the best plan's length. The orders that it rejects could come later still.
OVERHANG, OVERHANG_WITH_REJECTED = 1.25, 2.0


def offer_simplest_bound(search: Search) -> None:
    """Each order with a line to itself."""
    values = np.where(search.is_possible & (search.quantities > 0), search.when_first.values.max(axis=0), 0)
    totals = [0] * len(search.instance.groups)
    for group, value in zip(search.orders[:, GROUP].tolist(), values.tolist(), strict=True):
        totals[group] += value
    pairs = zip(totals, search.instance.groups, strict=True)
    search.offer_bound(sum(total if search.is_forced[members].any() else max(total, 0) for total, members in pairs))


def find_bound(search: Search, seconds: float, for_proof: bool = False) -> Relaxation | None:
    """Work for about this long, and offer the bound. Returns the prices for all pools, if there was time for them.

    A proof prices each piece on its own. So `for_proof` seeks prices that suit that, though their bound is higher.
    """
    stages = working_stages(search)
    if not stages or seconds <= 0 or search.is_over:
        return None
    cells, end = CELLS_PER_SECOND * seconds, _end_of_prices(search)

    def tightened(priced: list[int], with_resources: bool, share: float) -> Relaxation | None:
        if (grid := _grid(search, priced, with_resources, end, share * cells)) is None:
            return None
        relaxation = Relaxation(Slots(search, priced, with_resources, grid, end), in_turns=not for_proof)
        if search.halted:
            return None
        relaxation.tighten(int(min(MOST_STEPS, 1 + share * cells / relaxation.cells)))
        search.offer_bound(math.floor(max(relaxation.bound, NEVER)))
        return relaxation

    grid, usual_work = _grid(search, stages, True, end, cells), search.minutes[:, stages].mean()
    if grid is not None and (len(stages) == 1 or grid <= max(exact_grid(search), usual_work / COARSE_BELOW)):
        return tightened(stages, True, 1)
    work = search.quantities @ search.minutes.astype(float)
    busiest = max(stages, key=lambda stage: work[stage] / _capacity(search, stage, end))
    tightened([busiest], False, 1 if grid is None else BUSIEST_SHARE)
    return tightened(stages, True, 1 - BUSIEST_SHARE)


def working_stages(search: Search) -> list[int]:
    return [pool.first for pool in search.lines[0].pools if pool.is_station and search.minutes[:, pool.first].any()]


def _capacity(search: Search, stage: int, end: int) -> int:
    """The working minutes of a stage's stations on all lines."""
    stations = ((n, pool) for n, line in enumerate(search.lines) for pool in line.pools if pool.is_station)
    return 1 + sum(len(pool.cells) * working_span(search, n, stage, end) for n, pool in stations if pool.first == stage)


def _end_of_prices(search: Search) -> int:
    """The plan's length counts in the last stage's working time, so that a weekend makes no difference."""
    now, time = search.instance.now, search.instance.plant.all_lines[0].plant.times[-1]
    completions = search.completions_of(search.best)
    last = int(completions.max(initial=now, where=search.is_accepted & (search.quantities > 0)))
    overhang = OVERHANG if search.is_accepted[search.is_possible].all() else OVERHANG_WITH_REJECTED
    worked = time.worked_by(now) + int(overhang * (time.worked_by(last) - time.worked_by(now)))
    return max(last, min(time.moment_when(worked + 1), int(search.latest.max())))


def _grid(search: Search, stages: list[int], with_resources: bool, end: int, cells: float) -> int | None:
    """The shortest slot that is of use and leaves enough steps. None if even the fewest slots are too many."""
    lines, options = set(search.instance.twins), int(options_of(search).sum())
    resources = [pool for line in lines for pool in search.lines[line].pools if with_resources and not pool.is_station]
    legs = len({*stages, *(stage for pool in resources for stage in (pool.first, pool.last))})
    holds = max(len(needs) for line in lines for needs in search.lines[line].needs.values()) * with_resources
    rows = max(1, options * (legs + holds + TURNING_ROWS * float((search.quantities > 1).mean())) + 10 * len(resources))
    if rows * FEWEST_SLOTS > min(cells, MOST_CELLS):
        return None
    steps = STEPS_WITH_RESOURCES if resources else STEPS
    slots = max(FEWEST_SLOTS, min(MOST_SLOTS, min(cells / steps, MOST_CELLS) / rows))
    spans = np.array([working_span(search, line, stage, end) for line in lines for stage in stages])
    needed = max(
        LIVE_SHARE * spans.mean() / slots, spans.max() / (4 * slots), search.minutes[:, stages].mean() / FINE_ENOUGH
    )
    exact = exact_grid(search)
    return exact * max(1, math.ceil(needed / exact))
