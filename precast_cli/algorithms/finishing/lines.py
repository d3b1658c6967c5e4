"""One line of a plan, as the kernels of this folder see it."""

from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.finishing.line_kernels import (
    COLUMNS,
    FIRST_RANK,
    IS_MOVABLE,
    KEPT_BATCHES,
    KEPT_FINISH,
    TOO_MUCH,
    LineSpace,
    best_place,
    take_sequence,
)
from precast_cli.engine.arrays import Indices, Integers
from precast_cli.engine.calendar_tables import FOREVER
from precast_cli.engine.tables import BONUS, PROFIT
from precast_cli.search.run import Search

MOST_STEPS_FOR_A_PLACE = 4_000_000  # Enough for every position of a line with 2,000 pieces.
STEPS_PER_CALL = 500  # What a call from Python costs, in the time that scheduling a piece takes.
CHANGEOVERS_SLOW_BY = 4


def step_cost(search: Search) -> int:
    """The rough cost of scheduling one piece, in the units of the tables' own figure."""
    return search.tables.step_cost * (CHANGEOVERS_SLOW_BY if search.has_changeovers else 1)


class Effort:
    """How much work is left, in pieces scheduled. It is counted and not timed, so that a run can be repeated."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps + STEPS_PER_CALL


class Earlier(NamedTuple):
    """The pieces of the earlier plan that are still to be placed. For a first plan, there are none."""

    routes: Indices  # In the order of the kept sequence.
    lines: Integers  # By order: its line in the kept sequence, or -1 if it is not an earlier order.
    finishes: Integers  # By order: its finish in the kept sequence, or FOREVER.

    @classmethod
    def of(cls, search: Search, routes: Indices | None = None) -> "Earlier":
        routes = np.zeros(0, np.int32) if routes is None else routes
        lines, finishes = np.full(len(search.instance), -1), np.full(len(search.instance), FOREVER)
        if len(routes):
            orders = search.orders_of(routes)
            lines[orders], finishes[orders] = search.lines_of(routes), search.completions_of(routes)[orders]
        return cls(routes, lines, finishes)

    def among(self, search: Search, line: int, sequence: Indices) -> Indices:
        """The kept sequence of a line, without the orders that `sequence` lacks."""
        own = self.routes[search.lines_of(self.routes) == line]
        return np.asarray(own[np.isin(search.orders_of(own), search.orders_of(sequence))])


class Place(NamedTuple):
    """What it does to a line to put some pieces in at a position."""

    gain: int
    unrest: int  # How much it adds.
    position: int


class Line:
    """A line's part of a plan in which every order is accepted. `space.sequence` is a copy of it."""

    def __init__(self, search: Search, plan: Indices, number: int, earlier: Earlier) -> None:
        self._search, tables = search, search.tables
        sequence = plan[search.lines_of(plan) == number]
        kept = search.orders_of(earlier.among(search, number, sequence))
        last_fixed = search.instance.last_fixed_orders[number]
        orders = np.zeros((len(search.instance), COLUMNS), np.int64)
        orders[:, KEPT_FINISH], orders[:, FIRST_RANK], orders[:, IS_MOVABLE] = earlier.finishes, -1, 1
        np.add.at(orders[:, KEPT_BATCHES], kept[np.diff(kept, prepend=last_fixed) != 0], 1)
        ranks = kept.argsort(kind="stable").astype(np.int64)
        indices, firsts = np.unique(kept[ranks], return_index=True)
        orders[indices, FIRST_RANK] = firsts
        finishes, costs, is_last, losses = np.zeros((4, len(sequence) + 1), np.int64)
        states = np.zeros(((len(sequence) >> tables.stride_bits) + 2, tables.gates.shape[1]), np.int64)
        steps = np.zeros(1, np.int64)
        self.space = LineSpace(
            number, last_fixed, sequence, finishes, costs, is_last, losses, states[1:], states[0], orders, ranks, steps
        )
        self.unrest = 0

    def scheduled(self) -> "Line":
        """Call this before anything else, and after any change to `space.sequence`."""
        self.unrest = take_sequence(self._search.tables, self.space)
        return self

    @property
    def loss(self) -> int:
        return int(self.space.losses[-1])

    def worth(self, pieces: Indices) -> int:
        """What their orders would earn with no loss."""
        routes = pieces[np.unique(self._search.orders_of(pieces), return_index=True)[1]]
        return int(self._search.tables.routes[routes][:, [PROFIT, BONUS]].sum())

    def best_place(
        self, pieces: Indices, effort: Effort, least_gain: int | None, most_steps: int = MOST_STEPS_FOR_A_PLACE
    ) -> Place | None:
        """For whole orders, kept together, where no other order fails for them. None if no place gains so much.

        If every position might take more than `most_steps`, only some are tried.
        """
        sequence, steps = self.space.sequence, int(self.space.steps[0])
        worth = self.loss + self.worth(pieces)
        most = TOO_MUCH - 1 if least_gain is None else min(worth - least_gain, TOO_MUCH - 1)
        every = max(1, len(sequence) * (len(sequence) + len(pieces)) // most_steps)
        position, loss, unrest = best_place(self._search.tables, self.space, np.append(sequence, pieces), every, most)
        effort.spend(int(self.space.steps[0]) - steps)
        return None if position < 0 else Place(worth - loss, unrest - self.unrest, position)


def by_lines(search: Search, plan: Indices) -> Indices:
    """The same plan, with its lines one after another."""
    return np.asarray(plan[search.lines_of(plan).argsort(kind="stable")])


def with_line(search: Search, plan: Indices, number: int, sequence: Indices) -> Indices:
    """The plan with another sequence on one line. The lines come one after another."""
    return by_lines(search, np.append(plan[search.lines_of(plan) != number], sequence))
