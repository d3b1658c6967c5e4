"""An upper bound for pieces, from a linear programme over every station's and every resource's capacity.

Time is cut into periods. Each order is rejected, or completed on some line in one of them, and the orders that are
complete by a period's end must fit into every capacity until then. The programme only supplies prices for the
capacities. The bound is worked out from those, and holds for any prices, so the solver's tolerances cannot spoil it.
"""

import math
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog

from precast_cli.algorithms.bounds import capacity_kernels
from precast_cli.algorithms.bounds.capacities import Capacity, LineCapacities
from precast_cli.algorithms.bounds.capacity_kernels import NEVER, fill_values, finish_when_first
from precast_cli.engine.line import Integers, Matrix, Reals
from precast_cli.engine.pieces.tables import GROUP, IS_ALLOWED, LATEST
from precast_cli.search.by_piece import PieceSearch

KERNELS = (finish_when_first, fill_values, capacity_kernels.pass_stages, capacity_kernels.fill_cycles)

FEWEST_PERIODS, MOST_PERIODS = 8, 240
CELLS_PER_SECOND = 20_000  # Orders and capacities, times periods. HiGHS cannot be interrupted, so it gets little.
MOST_CELLS = 24_000
USUAL_STAGES = 8  # With more, each cell is that much more work.
SECOND_TRY = 0.25  # Of the first one's time and periods.
OUT_OF_TIME = 1  # linprog's status.

Mask: TypeAlias = NDArray[np.bool_]


class CapacityProgramme:
    """Its rows are the routes that are allowed, with each set of twin lines taken as one."""

    def __init__(self, search: PieceSearch) -> None:
        self.search, twins = search, np.array(search.instance.twins)
        is_used = (search.routes_by_line[:, :, IS_ALLOWED] > 0) & (twins == np.arange(len(twins)))[:, None]
        self._routes = np.flatnonzero(is_used).astype(np.int64)
        self._lines, self._orders = np.divmod(self._routes, len(search.instance))
        self._soonest = np.zeros(len(self._routes), np.int64)
        finish_when_first(search.line, search.unhalted_space, self._routes, self._soonest)
        self.soonest_by_order = -self._best_by_order(-self._soonest)
        self._least_fines = search.fines_at(self.soonest_by_order)

    def offer_simplest_bound(self) -> None:
        """Each order with a line to itself."""
        search = self.search
        values = self._best_by_order(self._values(self._soonest[:, None])[:, 0]).tolist()
        totals = [sum(values[index] for index in members) for members in search.instance.groups]
        required = search.required[[members[0] for members in search.instance.groups]]
        self._offer(sum(total if is_due else max(total, 0) for total, is_due in zip(totals, required, strict=True)))

    def tighten(self, seconds: float, is_timed: bool) -> None:
        """A busy machine can keep HiGHS from finishing, and a coarser grid is then far better than none."""
        try:
            self._tighten_within(seconds, is_timed)
        except TimeoutError:
            with suppress(TimeoutError):
                self._tighten_within(SECOND_TRY * seconds, is_timed, SECOND_TRY)

    def _tighten_within(self, seconds: float, is_timed: bool, fineness: float = 1) -> None:
        """In a replanning, only if the best plan has no fine that could be avoided, so that none is open to others."""
        search, lines = self.search, np.unique(self._lines).tolist()
        if search.is_over or seconds <= 0 or search.best_fines > self._least_fines.sum():
            return
        plants = [search.instance.plant.all_lines[line].plant for line in lines]
        rows = len(self._routes) + sum(len(plant.stages) + len(plant.resources) for plant in plants)
        cells = min(MOST_CELLS * fineness, CELLS_PER_SECOND * seconds)
        periods = cells / rows * min(1, USUAL_STAGES / len(plants[0].stages))
        if periods < 1:
            return
        ends = self._period_ends(int(min(MOST_PERIODS * fineness, max(FEWEST_PERIODS, periods))))
        firsts = np.array([self._first_completions(line, ends) for line in range(lines[-1] + 1)], np.int64)
        finishes = np.maximum(self._soonest[:, None], firsts[self._lines])
        values = self._values(finishes)
        is_open = (values > NEVER) & (self._soonest[:, None] <= np.append(ends, 2**62))
        is_open &= search.fines_at(finishes, self._orders) == self._least_fines[self._orders, None]
        capacities = (each for line in lines for each in LineCapacities(search, line).until(ends))
        limits = [each for each in capacities if each.usage.sum() > each.room[0]]
        if not limits or not is_open.any():
            return
        usages = np.array([each.usage[self._orders] * (self._lines == each.line) for each in limits])
        rents = self._rents(values, is_open, usages, limits, seconds if is_timed else math.inf)
        if rents is not None:
            self._offer(self._bound_at(rents, values, is_open, usages, limits))

    def _offer(self, tnr: int) -> None:
        scale = self.search.scale
        value = tnr + scale.total_bonus - int(self._least_fines.sum())
        self.search.offer_bound(max(value, scale.most_without_a_required_order))

    def _best_by_order(self, by_row: NDArray[Any]) -> NDArray[Any]:
        best = np.full(len(self.search.instance), NEVER, by_row.dtype)
        np.maximum.at(best, self._orders, by_row)
        return best

    def _values(self, finishes: Matrix) -> Matrix:
        values = np.zeros(finishes.shape, np.int64)
        fill_values(self.search.line, self._routes, np.ascontiguousarray(finishes), values)
        return values

    def _period_ends(self, count: int) -> Integers:
        """Evenly spaced in the last stage's working time, until a while after all orders could have been made."""
        search, now = self.search, self.search.instance.now
        time = search.instance.plant.all_lines[0].plant.times[-1]
        last = min(int(search.orders[:, LATEST].max()), now + int(1.3 * (search.finishes_of(search.best).max() - now)))
        worked = np.linspace(time.worked_by(now), time.worked_by(max(now, last)), count + 1)[1:].astype(np.int64) + 1
        return np.array([time.moment_when(minutes) for minutes in np.unique(worked).tolist()], np.int64)

    def _first_completions(self, line: int, ends: Integers) -> list[int]:
        """In each period, and after the last."""
        search = self.search
        time = search.instance.plant.all_lines[line].plant.times[-1]
        is_worked = search.line.routes[self._routes[self._lines == line], -1].all() and not search.instance.fixed_pieces
        return [0, *(max(end + 1, time.next_work(end) * is_worked) for end in ends.tolist())]

    def _rents(
        self, values: Matrix, is_open: Mask, usages: Matrix, limits: list[Capacity], seconds: float
    ) -> Reals | None:
        """By capacity and period: the price of a unit of the room until the period's end."""
        search, (rows, periods) = self.search, np.nonzero(is_open)
        size, count, choices = len(search.instance), values.shape[1] - 1, np.arange(len(rows))
        # A variable for each open choice, one for each group's being rejected, and the room used by each period's end.
        chosen = sparse.coo_array((np.ones(len(rows)), (self._orders[rows], choices)), (size, len(rows)))
        groups = search.orders[:, GROUP]
        rejected = sparse.coo_array((np.ones(size), (np.arange(size), groups)))
        sizes = usages.max(axis=1)
        uses = []
        for usage in usages / sizes[:, None]:
            counts = (periods < count) & (usage[rows] > 0)
            uses.append(sparse.coo_array((usage[rows[counts]], (periods[counts], choices[counts])), (count, len(rows))))
        growth = sparse.block_diag([sparse.eye_array(count, k=-1) - sparse.eye_array(count)] * len(limits))
        matrix = sparse.block_array([[chosen, rejected, None], [sparse.vstack(uses), None, growth]], format="csr")
        may_go = 1 - np.bincount(groups, search.required).clip(max=1)
        tops = np.concatenate(
            [np.full(len(rows), np.inf), may_go, *(c.room / s for c, s in zip(limits, sizes, strict=True))]
        )
        money = max(1.0, float(np.abs(values[is_open]).mean()))
        costs = np.zeros(len(tops))
        costs[: len(rows)] = -values[is_open] / money
        sums = np.concatenate([np.ones(size), np.zeros(growth.shape[0])])
        bounds = np.column_stack([np.zeros(len(tops)), tops])
        result = linprog(costs, A_eq=matrix, b_eq=sums, bounds=bounds, options={"time_limit": seconds})
        if result.status == OUT_OF_TIME:
            raise TimeoutError
        if not result.success:
            return None
        rents = np.maximum(0, -result.upper.marginals[-growth.shape[0] :]).reshape(len(limits), count)
        return np.asarray(rents * money / sizes[:, None], np.float64)

    def _bound_at(self, rents: Reals, values: Matrix, is_open: Mask, usages: Matrix, limits: list[Capacity]) -> int:
        """All the room is paid for, and each group then does what is best for it at these prices."""
        search, groups = self.search, self.search.orders[:, GROUP]
        prices = np.pad(rents[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))  # Past the last period, room is free.
        charges = usages.T @ prices
        gains = np.bincount(groups, self._best_by_order(np.where(is_open, values - charges, NEVER).max(axis=1)))
        gains = np.where(np.bincount(groups, search.required) > 0, gains, np.maximum(gains, 0))
        room = float((rents * np.array([each.room for each in limits])).sum())
        # These sums are floats, so leave far more room than their rounding can take.
        slack = 1e-9 * (room + float(charges[:, 0].sum()) + float(np.abs(values * is_open).max(axis=1).sum()))
        return math.ceil(room + float(gains.sum()) + slack)
