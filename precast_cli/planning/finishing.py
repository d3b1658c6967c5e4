"""What is done to a search's best plan before a planner gets it.

Rejected orders that gain are put in, needless moves of earlier pieces are taken back, and batches are joined. The work
is counted and not timed, so the same plan is always finished in the same way.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from precast_cli.algorithms.construction import placing
from precast_cli.algorithms.finishing import fitting
from precast_cli.algorithms.finishing.fitting import is_thorough, scored, with_all_that_gain
from precast_cli.algorithms.finishing.lines import Earlier, Effort, step_cost
from precast_cli.algorithms.finishing.restoring import Restoring
from precast_cli.algorithms.finishing.steady_kernels import anneal_line, join_batch
from precast_cli.algorithms.finishing.steadying import Steadying
from precast_cli.algorithms.registry import ALGORITHMS
from precast_cli.engine.arrays import Indices
from precast_cli.model.evaluator import walk
from precast_cli.model.instance import Instance
from precast_cli.model.plan import Plan
from precast_cli.search.run import NO_VALUE, Search
from precast_cli.search.stop import Stop

PLANNERS_SOLVERS = ("AUTO", "EXACT", "CPSAT")
MIN_GAIN_SHARE = Fraction(1, 1000)  # Of the profit on a line.
# Of the time limit, and the most seconds, for a first plan. A replanning has more to do, and gets twice as much.
TIME_SHARE, MOST_SECONDS = 0.05, 1.0
QUICK_UP_TO = 500  # Orders. If each is one piece, so small a first plan is finished in no time.
LEAST_SECONDS = 0.1  # It may use so much under any limit.
WORK_PER_SECOND = 150_000_000  # In units of the tables' `step_cost`.


@dataclass(frozen=True)
class Finishing:
    """In a replanning, `kept` is the plan of the kept sequence, and `earlier` names the orders of the earlier plan.

    `min_gain` is the money that a reshuffled line must gain, or None for the usual share of its profit.
    """

    kept: Plan | None = None
    earlier: Collection[str] = ()
    min_gain: Fraction | None = None
    fits_in: bool = True  # Whether rejected orders are tried.
    anneals: bool = True

    def after(self, algorithm: str) -> "Finishing | None":
        """A first plan from the article's algorithms only has its batches joined, and a user's stays as it is."""
        if algorithm in PLANNERS_SOLVERS or self.kept:
            return self
        return replace(self, fits_in=False, anneals=False) if algorithm in ALGORITHMS else None

    def seconds(self, instance: Instance, time_limit: float) -> float:
        """How much of a time limit to keep for it."""
        if not self.anneals or not (self.earlier or _has_quantities(instance) or len(instance) > QUICK_UP_TO):
            return 0.0
        return min(TIME_SHARE * time_limit, MOST_SECONDS) * (2 if self.earlier else 1)

    def prepare(self, search: Search) -> None:
        """Compile what `run` needs for this book."""
        if self.earlier or _has_quantities(search.instance):
            fitting.prepare(search, anneal_line, join_batch)
        elif self.fits_in or self.kept:
            fitting.prepare(search)

    def run(self, search: Search, seconds: float) -> None:
        """Replace the search's best plan, which must hold every required order. `seconds` says how hard to try."""
        if not (self.fits_in or self.kept or _has_quantities(search.instance)):
            return
        effort = Effort(int(max(seconds, LEAST_SECONDS) * WORK_PER_SECOND) // step_cost(search))
        counts = search.unhalted.copy()
        plan = self._finished(search, search.accepted_of(search.best), effort)
        search.unhalted[:] = counts  # A run's evaluations are its algorithm's.
        value = scored(search, plan).value
        if (
            value < search.best_value
        ):  # A small gain was given up, so what came after it is no part of this plan's story.
            search.trace[:] = [entry for entry in search.trace if entry[1] < value]
            search.best_value = NO_VALUE
        search.offer(plan, value)
        search.best = plan

    def of(self, plan: Plan, seconds: float = LEAST_SECONDS) -> Plan:
        """The same for a plan whose search is over. It keeps its run, and its bound if that still holds."""
        if not plan.instance.piece_count or plan.missed:
            return plan
        search = Search(plan.instance, Stop(), seed=0)
        self.prepare(search)
        search.offer(np.array(plan.routes, np.int32))
        self.run(search, seconds)
        found = walk(plan.instance, search.best.tolist())
        bound = plan.exact_bound if found.faults == plan.faults else None
        return replace(plan, bookings=found.bookings, pieces=found.pieces, exact_bound=bound)

    def _finished(self, search: Search, plan: Indices, effort: Effort) -> Indices:
        kept = np.array(self.kept.routes if self.kept else (), np.int32)
        is_earlier = np.array([order.name in self.earlier for order in search.instance.orders])
        earlier = Earlier.of(search, kept[is_earlier[search.orders_of(kept)]])
        steadying, free_lines = Steadying(search, earlier, effort), list[int]()
        if self.fits_in and (self.kept or _has_quantities(search.instance)):  # So that what is put in is steadied too.
            plan = with_all_that_gain(search, plan, Effort(effort.left // 2), samples=False)
        if self.kept:
            restoring = Restoring(steadying, self._min_gains(search, self.kept))
            plan = max(kept, restoring.best(plan, effort.left * 3 // 5), key=restoring.merit)
            free_lines = restoring.reshuffled(plan)
        if len(earlier.routes):
            plan = steadying.refitted(steadying.appended(plan), effort.left // 3, free_lines)
        if self.anneals and (len(earlier.routes) or _has_quantities(search.instance)):
            plan = steadying.annealed(plan, effort.left * (3 if len(earlier.routes) else 4) // 4, free_lines)
        if len(earlier.routes):
            plan = steadying.refitted(plan, effort.left, free_lines)
        # Each of these steps can make another possible. Each earns more, or has fewer batches or waits, so this ends.
        while True:
            plan = before = steadying.joined(plan)
            if self.anneals:
                may_change = steadying.is_guest(plan) | np.isin(search.lines_of(plan), free_lines)
                plan = placing.without_needless_waits(search, plan, may_change)
            if self.fits_in:
                plan = with_all_that_gain(search, plan, effort)
            if np.array_equal(plan, before):
                return plan
            if effort.left <= 0 and not is_thorough(search):
                return steadying.joined(plan)

    def _min_gains(self, search: Search, kept: Plan) -> list[Fraction]:
        """By line, in the engine's units."""
        profits = [Fraction(0)] * len(search.lines)
        for booking in kept.bookings:
            profits[booking.line] += max(booking.order.profit, Fraction(0))
        gains = [profit * MIN_GAIN_SHARE if self.min_gain is None else self.min_gain for profit in profits]
        return [gain / search.scale.unit for gain in gains]


def _has_quantities(instance: Instance) -> bool:
    """Whether an order can be split at all."""
    return max(instance.open_quantities) > 1
