"""An upper bound for pieces, from a linear programme over every station's and every resource's capacity.

Time is cut into periods. Each order is completed in one of them or rejected, and the orders that are complete by a
period's end must fit into every capacity until then. The programme only supplies prices for the capacities. The bound
is worked out from those, and holds for any prices, so the solver's tolerances cannot make it wrong.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linprog

from precast_cli.algorithms.bounds import capacity_kernels
from precast_cli.algorithms.bounds.capacities import Capacity, capacities
from precast_cli.algorithms.bounds.capacity_kernels import NEVER, fill_values, finish_when_first
from precast_cli.kernels.line import Integers, Matrix, Reals
from precast_cli.kernels.pieces.tables import GROUP, LATEST
from precast_cli.search.by_piece import PieceSearch

KERNELS = (finish_when_first, fill_values, capacity_kernels.pass_stages, capacity_kernels.fill_cycles)

FEWEST_PERIODS, MOST_PERIODS = 8, 240
CELLS_PER_SECOND = 20_000  # Orders and capacities, times periods. HiGHS cannot be interrupted, so it gets little.
MOST_CELLS = 24_000

Mask: TypeAlias = NDArray[np.bool_]


class CapacityProgramme:
    def __init__(self, search: PieceSearch) -> None:
        self.search = search
        self._soonest = np.zeros(len(search.instance), np.int64)
        finish_when_first(search.line, search.unhalted_space, self._soonest)

    def offer_simplest_bound(self) -> None:
        """Each order with the line to itself."""
        values = self._values(np.zeros(1, np.int64))[:, 0].tolist()
        totals = [sum(values[index] for index in members) for members in self.search.instance.groups]
        required = self.search.required[[members[0] for members in self.search.instance.groups]]
        self._offer(sum(total if is_due else max(total, 0) for total, is_due in zip(totals, required, strict=True)))

    def tighten(self, seconds: float, is_timed: bool) -> None:
        search, plant = self.search, self.search.instance.plant
        cells = min(MOST_CELLS, CELLS_PER_SECOND * seconds) / (
            len(search.instance) + len(plant.stages) + len(plant.resources)
        )
        if search.is_over or seconds <= 0:
            return
        ends = self._period_ends(int(min(MOST_PERIODS, max(FEWEST_PERIODS, cells))))
        values = self._values(self._first_completions(ends))
        is_open = (values > NEVER) & (self._soonest[:, None] <= np.append(ends, 2**62))
        limits = [each for each in capacities(search, ends) if each.usage.sum() > each.room[0]]
        if (
            limits
            and is_open.any()
            and (rents := self._rents(values, is_open, limits, seconds if is_timed else math.inf)) is not None
        ):
            self._offer(self._bound_at(rents, values, is_open, limits))

    def _offer(self, tnr: int) -> None:
        scale = self.search.scale
        self.search.offer_bound(max(tnr + scale.total_bonus, scale.most_without_a_required_order))

    def _values(self, moments: Integers) -> Matrix:
        values = np.zeros((len(self._soonest), len(moments)), np.int64)
        fill_values(self.search.line, self._soonest, moments, values)
        return values

    def _period_ends(self, count: int) -> Integers:
        """Evenly spaced in the last stage's working time, until a while after all orders could have been made."""
        search, time = self.search, self.search.instance.plant.times[-1]
        search.score(search.best)
        last = min(int(search.line.orders[:, LATEST].max()), int(1.3 * search.unhalted_space.finishes.max()))
        worked = np.unique(np.linspace(0, time.worked_by(max(0, last)), count + 1)[1:].astype(np.int64) + 1)
        return np.array([time.moment_when(minutes) for minutes in worked.tolist()], np.int64)

    def _first_completions(self, ends: Integers) -> Integers:
        """In each period, and after the last."""
        search, time = self.search, self.search.instance.plant.times[-1]
        is_worked = search.minutes[:, -1].all()
        return np.array([0, *(max(end + 1, time.next_work(end) * is_worked) for end in ends.tolist())], np.int64)

    def _rents(self, values: Matrix, is_open: Mask, limits: list[Capacity], seconds: float) -> Reals | None:
        """By capacity and period: the price of a unit of the room until the period's end."""
        search, (orders, periods) = self.search, np.nonzero(is_open)
        count, choices = values.shape[1] - 1, np.arange(len(orders))
        # A variable for each open choice, one for each group's being rejected, and the room used by each period's end.
        chosen = sparse.coo_array((np.ones(len(orders)), (orders, choices)), (len(values), len(orders)))
        groups = search.line.orders[:, GROUP]
        rejected = sparse.coo_array((np.ones(len(values)), (np.arange(len(values)), groups)))
        within = periods < count
        sizes = [each.usage.max() for each in limits]
        uses = [
            sparse.coo_array(
                (each.usage[orders[within]] / size, (periods[within], choices[within])), (count, len(orders))
            )
            for each, size in zip(limits, sizes, strict=True)
        ]
        growth = sparse.block_diag([sparse.eye_array(count, k=-1) - sparse.eye_array(count)] * len(limits))
        matrix = sparse.block_array([[chosen, rejected, None], [sparse.vstack(uses), None, growth]], format="csr")
        may_go = 1 - np.bincount(groups, search.required).clip(max=1)
        tops = np.concatenate(
            [np.full(len(orders), np.inf), may_go, *(c.room / s for c, s in zip(limits, sizes, strict=True))]
        )
        money = max(1.0, float(np.abs(values[is_open]).mean()))
        costs = np.zeros(len(tops))
        costs[: len(orders)] = -values[is_open] / money
        sums = np.concatenate([np.ones(len(values)), np.zeros(growth.shape[0])])
        bounds = np.column_stack([np.zeros(len(tops)), tops])
        result = linprog(costs, A_eq=matrix, b_eq=sums, bounds=bounds, options={"time_limit": seconds})
        if not result.success:
            return None
        rents = np.maximum(0, -result.upper.marginals[-growth.shape[0] :]).reshape(len(limits), count)
        return np.asarray(rents * money / np.array(sizes)[:, None], np.float64)

    def _bound_at(self, rents: Reals, values: Matrix, is_open: Mask, limits: list[Capacity]) -> int:
        """All the room is paid for, and each group then does what is best for it at these prices."""
        search, groups = self.search, self.search.line.orders[:, GROUP]
        prices = np.pad(rents[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))  # Past the last period, room is free.
        charges = np.array([each.usage for each in limits]).T @ prices
        gains = np.bincount(groups, np.where(is_open, values - charges, NEVER).max(axis=1))
        gains = np.where(np.bincount(groups, search.required) > 0, gains, np.maximum(gains, 0))
        room = float((rents * np.array([each.room for each in limits])).sum())
        # These sums are floats, so leave far more room than their rounding can take.
        slack = 1e-9 * (room + float(charges[:, 0].sum()) + float(np.abs(values * is_open).max(axis=1).sum()))
        return math.ceil(room + float(gains.sum()) + slack)
