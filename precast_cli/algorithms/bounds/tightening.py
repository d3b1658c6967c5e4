"""The upper bound: which stages to relax, how, and for how long."""

import math

import numpy as np

from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxation_kernels import best_path, fill_losses, score_when_first
from precast_cli.algorithms.bounds.relaxations import CapacityPrices, Relaxation, TimeIndexed
from precast_cli.model.calendar import DAY
from precast_cli.model.plant import Kind
from precast_cli.search.by_order import OrderSearch

KERNELS = (score_when_first, fill_losses, best_path)

MAX_CELLS = 1_500_000
MAX_SLOTS = 20_000
SLOTS_PER_ORDER = 12  # On a coarser grid than this, rounding gives away more than `CapacityPrices` does.
BUCKETS = 300
STAGES_TRIED = 4
TRIAL_STEPS = 40


def find_bound(search: OrderSearch, when_first: FirstOnLine, until: float, steps: int = 600) -> list[Relaxation]:
    """Try the busiest stages until `until` of the time limit is used. Returns them, the tightest first."""

    def goes_on() -> bool:
        return search.stop.elapsed < until * search.stop.time_limit and not search.is_over

    seconds = until * search.stop.time_limit - search.stop.elapsed
    cells = int(min(MAX_CELLS, max(20_000, 1e6 * seconds)))
    relaxations = []
    for stage in _busiest_first(search, when_first)[: STAGES_TRIED if len(when_first.values) < 200 else 2]:
        if not goes_on():
            break
        relaxation = _relax(search, when_first, stage, cells)
        if search.halted:
            break
        relaxation.tighten(TRIAL_STEPS, goes_on)
        relaxations.append(relaxation)
        search.offer_bound(relaxation.bound)
    for relaxation in sorted(relaxations, key=lambda each: each.bound):
        if relaxation.bound - search.best_value < 1.5 * (min(each.bound for each in relaxations) - search.best_value):
            relaxation.tighten(steps, goes_on)
            search.offer_bound(relaxation.bound)
    return sorted(relaxations, key=lambda each: each.bound)


def _busiest_first(search: OrderSearch, when_first: FirstOnLine) -> list[int]:
    plant, totals = search.instance.plant, when_first.minutes[when_first.is_possible].sum(axis=0)
    loads = {
        position: totals[position] / min(plant.working_time(stage).window, DAY)
        for position, stage in enumerate(plant.stages)
        if stage.kind is not Kind.CURING and totals[position]
    }
    return sorted(loads, key=lambda position: -loads[position])


def _relax(search: OrderSearch, when_first: FirstOnLine, stage: int, cells: int) -> Relaxation:
    instance = search.instance
    time = instance.plant.working_time(instance.plant.stages[stage])
    minutes = when_first.minutes[when_first.is_possible, stage]
    span = time.worked_by(int(when_first.ends[when_first.is_possible, stage].max())) + int(minutes.sum())
    if all(order.deadline is not None for order in instance.orders):
        span = min(span, time.worked_by(max(order.deadline or 0 for order in instance.orders)) + 1)
    exact_grid, slots = int(np.gcd.reduce(minutes)), min(cells // len(minutes), MAX_SLOTS)
    grid = exact_grid * max(1, math.ceil(span / exact_grid / max(slots, 1)))
    if grid == exact_grid or grid * SLOTS_PER_ORDER <= minutes.mean() or len(minutes) < 100:
        return TimeIndexed(search, when_first, stage, grid, span)
    return CapacityPrices(search, when_first, stage, span, max(10, min(BUCKETS, slots)))
