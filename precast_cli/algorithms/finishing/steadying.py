"""Making a plan steadier at no loss: fewer batches, and new orders where they disturb the earlier ones least."""

from collections.abc import Collection

import numpy as np

from precast_cli.algorithms.finishing.fitting import pieces_on, scored
from precast_cli.algorithms.finishing.line_kernels import BATCH, IS_MOVABLE
from precast_cli.algorithms.finishing.lines import Earlier, Effort, Line, by_lines, with_line
from precast_cli.algorithms.finishing.steady_kernels import BEST_LOSS, BEST_UNREST, UNREST, anneal_line, join_batch
from precast_cli.engine.arrays import Indices, Mask
from precast_cli.engine.control import new_control
from precast_cli.engine.tables import QUOTE_COST, TARDINESS_COST
from precast_cli.search.run import Search

JOINS_ALL_UP_TO = 500  # Pieces in the plan. The work of trying every join can grow with their cube.
ROUNDS = 3
# Through each round of annealing, these fall. The first are in batches. The second are what a batch is worth, in hours
# of an ordinary order's delay: a little money may be lost on the way, to reach another plan that loses none.
TEMPERATURES, BATCH_PRICES = np.geomspace(0.4, 0.002, 8), np.geomspace(2, 0.002, 8)
MOST_TRIALS_A_PIECE = 400


class Steadying:
    """Each method takes a plan whose orders are all accepted, and returns one that earns at least as much."""

    def __init__(self, search: Search, earlier: Earlier, effort: Effort) -> None:
        self.search, self.earlier, self.effort = search, earlier, effort
        self._control = new_control(int(search.rng.integers(2**63)))

    def line(self, plan: Indices, number: int) -> Line:
        line = Line(self.search, plan, number, self.earlier).scheduled()
        self.effort.spend(len(line.space.sequence) + len(plan) // 8 + 2_000)
        return line

    def value(self, plan: Indices) -> int:
        self.effort.spend(len(plan))
        return scored(self.search, plan).value

    def is_guest(self, plan: Indices) -> Mask:
        """By position: whether the piece is new, or has come from another line. It has no place to keep."""
        return np.asarray(self.earlier.lines[self.search.orders_of(plan)] != self.search.lines_of(plan))

    def _unless_worse(self, plan: Indices, trial: Indices) -> Indices:
        """A line on its own cannot tell whether a contract still pays as a whole."""
        return self.search.accepted_of(trial) if self.value(trial) >= self.value(plan) else plan

    def annealed(
        self,
        plan: Indices,
        steps: int,
        free_lines: Collection[int],
        seeks_money: bool = False,
        only_lines: Collection[int] | None = None,
    ) -> Indices:
        """Line by line, with about so many steps in all. Earlier pieces move only on the `free_lines`."""
        lines = self.search.lines_of(plan)
        sizes = np.bincount(lines, minlength=len(self.search.lines))
        movable = np.bincount(lines[self.is_guest(plan) | np.isin(lines, list(free_lines))], minlength=len(sizes))
        sizes, end = sizes * (movable > 0) * (sizes > 1), self.effort.left - steps
        if only_lines is not None:
            sizes *= np.isin(np.arange(len(sizes)), list(only_lines))
        for number in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].tolist():
            size = int(sizes[number])
            share, sizes[number] = (self.effort.left - end) * size // int(sizes.sum()), 0
            if share > size * ROUNDS * 2:
                line = self.line(plan, number)
                line.space.orders[:, IS_MOVABLE] = (self.earlier.lines != number) | (number in free_lines)
                share = min(share, MOST_TRIALS_A_PIECE * int(movable[number]) * (size // 2 + 4))
                best = self._anneal(line, share, seeks_money)
                plan = self._unless_worse(plan, with_line(self.search, plan, number, best))
        return plan

    def _anneal(self, line: Line, steps: int, seeks_money: bool) -> Indices:
        tables, space = self.search.tables, line.space
        best, trial, scratch = space.sequence.copy(), space.sequence.copy(), np.zeros(2 * len(space.sequence), np.int64)
        record = np.array([line.loss, line.unrest, line.unrest])
        rates = tables.routes[best][:, [TARDINESS_COST, QUOTE_COST]].max(axis=1)
        hour = 60 * float(np.median(rates[rates > 0])) if rates.any() else 1.0
        least_unrest = BATCH * len(np.setdiff1d(self.search.orders_of(best), space.last_fixed))
        for _ in range(ROUNDS):
            for temperature, price in zip(TEMPERATURES.tolist(), (hour * BATCH_PRICES).tolist(), strict=True):
                if record[BEST_LOSS] <= 0 and record[BEST_UNREST] <= least_unrest:
                    break
                until = int(space.steps[0]) + steps // (ROUNDS * len(TEMPERATURES))
                anneal_line(
                    tables, space, self._control, best, trial, scratch, record, until, temperature, price, +seeks_money
                )
            space.sequence[:] = best
            record[UNREST] = line.scheduled().unrest
        self.effort.spend(int(space.steps[0]))
        return best

    def guests_last(self, plan: Indices) -> Indices:
        """The same pieces with each line's guests at its end, an order at a time. This plan may earn less."""
        orders, lasts = self.search.orders_of(plan), np.zeros(len(self.search.instance), np.int64)
        np.maximum.at(lasts, orders, np.arange(1, len(plan) + 1))
        return by_lines(self.search, plan[(lasts[orders] * self.is_guest(plan)).argsort(kind="stable")])

    def appended(self, plan: Indices) -> Indices:
        """On each line where it loses nothing, the guests go to the end."""
        search, behind = self.search, self.guests_last(plan)
        for number in np.unique(search.lines_of(plan[self.is_guest(plan)])).tolist():
            now, then = self.line(plan, number), self.line(behind, number)
            if (then.loss, then.unrest) < (now.loss, now.unrest):
                plan = self._unless_worse(plan, with_line(search, plan, number, then.space.sequence))
        return plan

    def refitted(self, plan: Indices, steps: int, free_lines: Collection[int]) -> Indices:
        """Each guest order in turn, from the last, goes whole to its best place, until so many steps are used.

        A new order may change its line. An earlier one may go back to its own, if that is one of the `free_lines`.
        """
        end = self.effort.left - steps
        for index in dict.fromkeys(self.search.orders_of(plan[self.is_guest(plan)])[::-1].tolist()):
            if self.effort.left <= end:
                break
            plan = self._refitted(plan, index, free_lines)
        return plan

    def _refitted(self, plan: Indices, index: int, free_lines: Collection[int]) -> Indices:
        search, home = self.search, int(self.earlier.lines[index])
        is_own = search.orders_of(plan) == index
        if not is_own.any():
            return plan
        here, others = int(search.lines_of(plan[is_own])[0]), plan[~is_own]
        now, left = self.line(plan, here), self.line(others, here)
        gain = left.loss - now.loss + now.worth(plan[is_own])
        best, trial = (gain, False, left.unrest - now.unrest), None
        for number in search.instance.choices[index] if home < 0 else {here, home} & {here, *free_lines}:
            line = left if number == here else self.line(others, number)
            for pieces in pieces_on(search, [index], number):
                place = line.best_place(pieces, self.effort, best[0])
                if place and (place.gain, number == home, -place.unrest) > best:
                    best = place.gain, number == home, -place.unrest
                    trial = with_line(search, others, number, np.insert(line.space.sequence, place.position, pieces))
        return plan if trial is None else self._unless_worse(plan, trial)

    def joined(self, plan: Indices) -> Indices:
        """Move a guest's batch next to another of its order, until each such move would lose money."""
        if len(plan) > JOINS_ALL_UP_TO:
            return plan
        search, has_moved = self.search, True
        while has_moved:
            plan, has_moved = by_lines(search, search.accepted_of(plan)), False
            value, position = self.value(plan), -1
            while later := [start for start in self._split_batches(plan) if start > position]:
                for position in later:
                    if (moved := join_batch(search.tables, search.space, plan, position, value)) >= value:
                        value, has_moved = moved, True
                        break
        return plan

    def _split_batches(self, plan: Indices) -> list[int]:
        """Where they start, for the guest orders that have several."""
        orders = self.search.orders_of(plan)
        starts = np.flatnonzero((np.diff(orders, prepend=-1) != 0) & self.is_guest(plan))
        split: list[int] = starts[np.bincount(orders[starts])[orders[starts]] > 1].tolist()
        return split
