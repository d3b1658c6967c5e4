"""Prices for some slots, the bound that they give, and what they leave to each order."""

import math

import numpy as np

from precast_cli.algorithms.bounds.path_kernels import (
    AXIS,
    END_SLOT,
    FIRST_SLOT,
    HAS_RENT,
    IMPOSSIBLE,
    STATION_ROW,
    TURN_PIECES,
    TURNING_LEG,
    Paths,
    fill_paths,
)
from precast_cli.algorithms.bounds.piece_kernels import Market
from precast_cli.algorithms.bounds.price_kernels import fill_credits, tighten
from precast_cli.algorithms.bounds.slots import Slots, exact_grid
from precast_cli.engine.arrays import Grid, Integers, Mask
from precast_cli.engine.objective import NEVER
from precast_cli.engine.tables import GROUP, RELAXED, WORK
from precast_cli.search.run import Search

FIRST_PACE, LAST_PACE = 0.2, 0.002
MOST_TURNS = 12  # A larger order has longer turns.


def prepare(search: Search) -> None:
    row, reals, grid = np.zeros(1, np.int64), np.zeros(1), np.zeros((2, 2))
    matrix, narrow = np.zeros((2, 2), np.int64), np.zeros((2, 2), np.int32)
    by_option = row, row, row, matrix, reals, narrow, matrix, narrow, grid, matrix, narrow
    paths = Paths(row, matrix, row, 0, *by_option, row, row, row, reals)
    market = Market(row, row, row, row, grid, grid, grid, grid, grid, grid, grid, grid, grid, grid, grid, narrow, grid)
    search.compile(tighten, fill_paths, fill_credits, Paths=paths, Market=market)


def options_of(search: Search) -> Mask:
    """By line and order. Of twin lines, the first stands for all."""
    is_first = np.array(search.instance.twins) == np.arange(len(search.lines))
    return np.asarray(
        (search.when_first.values > NEVER) & is_first[:, None] & search.is_possible & (search.quantities > 0)
    )


class Relaxation:
    """`in_turns` gives a lower bound, but prices that are less good for `credits`, which take each piece on its own."""

    def __init__(self, slots: Slots, in_turns: bool = False) -> None:
        self.slots, self.search, self._in_turns = slots, slots.search, in_turns
        search = self.search
        self._orders, self._lines = np.nonzero(options_of(search).T)
        self.paths = paths = self._new_paths()
        fill_paths(search.tables, search.control, paths, np.zeros(search.tables.stage_count, np.int64))
        # One more row, which stays 0, serves the legs that have no station.
        self.prices = np.zeros((len(slots.rows) + 1, slots.count + int(paths.lengths.max(initial=0)) + 2))
        self.last_slots = np.append(slots.last_slots[[row.axis for row in slots.rows]], 0)
        spans = paths.legs[:, END_SLOT] - paths.legs[:, FIRST_SLOT]
        self.cells = int(spans @ (1 + paths.legs[:, HAS_RENT])) + 10 * self.prices.size  # The work of one step.
        turning = paths.turns[:, TURN_PIECES] > 0
        turns = search.quantities[self._orders[turning]] // paths.turns[turning, TURN_PIECES]
        passes = len(slots.legs) - paths.turns[turning, TURNING_LEG] + 1 + turns // 2
        self.cells += int(spans[:: len(slots.legs)][turning] @ passes)
        self.bound = math.inf
        self._usual_length = float(paths.lengths.sum() / max(1, np.count_nonzero(paths.lengths)))
        self._reach = max(1, round(self._usual_length / 4))

    def _new_paths(self) -> Paths:
        search, slots, count = self.search, self.slots, len(self.slots.legs)
        routes = self._lines * len(search.instance) + self._orders + RELAXED * search.tables.manner_offset
        legs, holds, first_hold = np.zeros((len(routes), count, 5), np.int64), [], [0]
        legs[:, :, STATION_ROW] = len(slots.rows)
        rows = {line: {pool: number for number, pool in slots.rows_of(line)} for line in slots.lines}
        for line, pools in rows.items():
            legs[self._lines == line, :, AXIS] = [slots.axis(line, stage) for stage in slots.legs]
            for pool in filter(lambda pool: pool.is_station, pools):
                legs[self._lines == line, slots.legs.index(pool.first), STATION_ROW] = pools[pool]
        for option, (index, line) in enumerate(zip(self._orders.tolist(), self._lines.tolist(), strict=True)):
            for pool in search.lines[line].needs[search.instance.orders[index].type.casefold()]:
                if not pool.is_station and pool in rows[line]:
                    ends = [slots.legs.index(pool.first), slots.legs.index(pool.last)]
                    legs[option, ends, HAS_RENT] = 1
                    holds.append([rows[line][pool], *(option * count + end for end in ends)])
            first_hold.append(len(holds))
        minutes = search.tables.routes[routes, WORK:][:, slots.legs] * (legs[:, :, STATION_ROW] < len(slots.rows))
        groups = search.orders[:, GROUP]
        return Paths(
            stages=np.array(slots.legs, np.int64),
            edges=slots.edges,
            last_slots=slots.last_slots,
            rounding=slots.grid if exact_grid(search) % slots.grid == 0 else 0,
            routes=routes.astype(np.int64),
            soonest=search.when_first.completions[self._lines, self._orders],
            first_hold=np.array(first_hold, np.int64),
            legs=legs.reshape(-1, 5),
            lengths=np.minimum(minutes / slots.grid, slots.last_slots[legs[:, :, AXIS]]).ravel(),
            onward=np.zeros((len(routes) * count, slots.count), np.int32),
            holds=np.array(holds, np.int64).reshape(-1, 3),
            freed=np.zeros((len(holds), slots.count), np.int32),
            values=np.full((len(routes), slots.count), IMPOSSIBLE),
            turns=np.array(
                [*map(self._turn, self._lines.tolist(), self._orders.tolist(), routes.tolist())], np.int64
            ).reshape(-1, 4),
            turn_before=np.zeros((len(routes), slots.count), np.int32),
            first_option=np.searchsorted(self._orders, np.arange(len(groups) + 1)).astype(np.int64),
            members=search.tables.members,
            first_member=search.tables.first_member,
            fallbacks=np.where(np.bincount(groups, search.is_forced * search.quantities) > 0, IMPOSSIBLE, 0.0),
        )

    def _turn(self, line: int, index: int, route: int) -> tuple[int, int, int, int]:
        """A row of `Paths.turns`, for the pool in which the order's pieces wait longest for each other."""
        search, legs = self.search, self.slots.legs
        pieces, minutes = int(search.quantities[index]), search.tables.routes[route, WORK:].tolist()
        if pieces == 1 or not self._in_turns:
            return 0, 1, legs[-1], len(legs) - 1
        needs = search.lines[line].needs[search.instance.orders[index].type.casefold()]
        pools = [pool for _, pool in self.slots.rows_of(line) if pool.is_station or pool in needs]
        waits = [(pieces - 1) // len(pool.cells) * sum(minutes[pool.first : pool.last + 1]) for pool in pools]
        if not any(waits):
            return pieces, 1, legs[-1], len(legs) - 1
        pool = pools[waits.index(max(waits))]
        cycles = math.ceil(pieces / (MOST_TURNS * len(pool.cells)))
        return cycles * len(pool.cells), cycles, pool.first, legs.index(pool.last)

    def tighten(self, steps: int) -> None:
        search = self.search
        aim = max(search.best_value, search.scale.most_without_a_required_order)
        states = dict(enumerate(search.tables.start_states))
        # If many pieces share a slot, they all swing at once, and long steps overshoot.
        pace = FIRST_PACE * min(1.0, max(0.25, self._usual_length))
        bound, self.prices = self.tuned(self.prices, search.quantities, states, aim, steps, pace)
        self.bound = min(self.bound, bound + self.slack(self.prices))

    def tuned(
        self, prices: Grid, pieces: Integers, states: dict[int, Integers], aim: float, steps: int, first_pace: float
    ) -> tuple[float, Grid]:
        """A bound on what so many pieces of each order can earn on these lines in these states, and its prices."""
        best, paces = prices.copy(), np.geomspace(first_pace, LAST_PACE, steps)
        supply = np.vstack([self.slots.supply(states, prices.shape[1]), np.ones(prices.shape[1])])
        market = self._market(prices, pieces, supply)
        return tighten(self.search.control, self.paths, market, best, float(aim), paces, self._reach), best

    def credits(self, prices: Grid) -> Grid:
        """By line, order and slot of the last leg: the most that one piece keeps, if it cannot start there before."""
        search, by_option = self.search, np.empty_like(self.paths.values)
        fill_credits(self.paths, self._market(prices, search.quantities, np.ones_like(prices)), by_option)
        credits = np.full((len(search.lines), len(search.instance), self.slots.count), IMPOSSIBLE)
        credits[self._lines, self._orders] = by_option
        return np.asarray(
            np.maximum(credits[search.instance.twins], np.where(search.is_forced, IMPOSSIBLE, 0.0)[:, None])
        )

    def ahead(self, prices: Grid) -> Grid:
        """By row and slot: the price of one unit from there on."""
        return prices[:, ::-1].cumsum(axis=1)[:, ::-1][:, : self.slots.count]

    def slack(self, prices: Grid) -> float:
        """More than rounding can take from a sum of these floats."""
        search, terms = self.search, len(self.paths.lengths) + prices.size
        fines = search.fines_at(search.when_first.completions.max(axis=0)).sum(dtype=float)
        units = search.tables.start_states.size + int(search.quantities.max())
        return float(1e-15 * terms * (units * float(prices.sum()) + float(search.scale.largest) + fines))

    def _market(self, prices: Grid, pieces: Integers, supply: Grid) -> Market:
        paid, demand, excess, change = np.zeros((4, *prices.shape))
        by_leg = len(self.slots.legs), prices.shape[1]
        first_slots = np.minimum((supply == 0).sum(axis=1), self.last_slots).astype(np.int64)
        return Market(
            pieces=pieces,
            choices=np.zeros_like(pieces),
            first_slots=first_slots,
            last_slots=self.last_slots,
            supply=supply,
            prices=prices.copy(),
            paid=paid,
            demand=demand,
            excess=excess,
            change=change,
            smooth=np.zeros((2, prices.shape[1])),
            worth=np.full(by_leg, IMPOSSIBLE),
            last_worth=np.full(by_leg, IMPOSSIBLE),
            rents=np.zeros(by_leg),
            spent=np.zeros(by_leg),
            sources=np.zeros(by_leg, np.int32),
            kept=np.zeros((MOST_TURNS + 1, prices.shape[1])),
        )
