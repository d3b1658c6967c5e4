"""A search of an instance with any feature of format 2, on the piece kernels."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from precast_cli.engine.line import Indices, Integers, Matrix
from precast_cli.engine.pieces.scans import score_pieces
from precast_cli.engine.pieces.tables import (
    DEADLINE,
    GROUP,
    HOLD,
    LATEST,
    PROFIT,
    PiecePlant,
    PieceSpace,
    new_piece_space,
    piece_plant,
)
from precast_cli.search.state import BaseSearch

SPREADS = (0, 1, 3)  # Other pieces between two of an inserted order's, so that its moulds can come free.


class PieceSearch(BaseSearch[PiecePlant, PieceSpace]):
    def _new_line(self) -> PiecePlant:
        return piece_plant(self.instance, self.scale)

    def _new_space(self, seed: int) -> PieceSpace:
        return new_piece_space(self.line, seed)

    def compile(self, *kernels: Any, **examples: object) -> None:
        self._compile([*kernels, score_pieces], examples)

    def score(self, sequence: Indices) -> int:
        return score_pieces(self.line, self.unhalted_space, sequence)

    @property
    def orders(self) -> Matrix:
        """The first line's routes, for the columns that are the same on every line."""
        return self.line.routes[: len(self.instance)]

    @property
    def routes_by_line(self) -> Matrix:
        """By line, order and column."""
        return self.line.routes.reshape(-1, *self.orders.shape)

    def fines_at(self, finishes: Matrix, orders: Integers | slice = slice(None)) -> Matrix:
        """The first axis goes by `orders`."""
        past_hold, past_deadline = (self.orders[orders, column] < finishes.T for column in (HOLD, DEADLINE))
        return np.asarray(self.scale.fine * past_hold + self.scale.deadline_fine * past_deadline, np.int64).T

    def finishes_of(self, sequence: Indices) -> Integers:
        self.score(sequence)
        return self.unhalted_space.finishes.copy()

    @property
    def best_fines(self) -> int:
        return int(self.fines_at(self.finishes_of(self.best)).sum()) if self.scale.fine else 0

    @property
    def is_accepted(self) -> Any:
        """By order, in the sequence that was scored last."""
        return self.unhalted_space.accepted[self.orders[:, GROUP]] > 0

    def accepted_of(self, sequence: Indices) -> Indices:
        self.score(sequence)
        kept: Indices = sequence[(self.is_accepted | self.required)[self.orders_of(sequence)]]
        return kept

    @property
    def is_roomy(self) -> bool:
        """Whether the best plan has room for every order."""
        return len(self.accepted_of(self.best)) == len(self.best)

    def prepare_scans(self) -> None:
        self.compile()

    def insert_scores(self, sequence: Indices, route: int) -> Integers:
        pieces = np.full(self.quantities[route % len(self.instance)], route)
        return np.array([self.score(np.insert(sequence, at, pieces)) for at in range(len(sequence) + 1)], np.int64)

    def swap_scores(self, sequence: Indices, position: int) -> Integers:
        scores = np.zeros(len(sequence) - position - 1, np.int64)
        for number, partner in enumerate(range(position + 1, len(sequence))):
            swapped = sequence.copy()
            swapped[position], swapped[partner] = sequence[partner], sequence[position]
            scores[number] = self.score(swapped)
        return scores

    def by_time(self, plan: Indices) -> Indices:
        """The same plan, with the lines' pieces merged about as they are made."""
        lines, orders = np.divmod(plan, len(self.instance))
        finishes = self.finishes_of(plan)[orders]
        moments = np.zeros(len(plan))
        for line in np.unique(lines):
            (positions,) = np.nonzero(lines == line)
            lasts = _is_last(plan[positions]).nonzero()[0]
            ends = np.maximum.accumulate(finishes[positions[lasts]])
            moments[positions] = np.interp(np.arange(len(positions)), [-1, *lasts], [self.instance.now, *ends])
        return plan[moments.argsort(kind="stable")]

    def placings(self, plan: Indices, group: int, most: int) -> Iterator[tuple[int, Indices]]:
        """A plan that is `by_time`, with a group fitted in on each line, together or spread out.

        Each comes with the position of the group's first piece, of which about `most` are tried.
        """
        members = sorted(self.instance.groups[group], key=lambda index: self.orders[index, LATEST])
        # The group is too late after any order that is itself complete only later.
        is_past = self.finishes_of(plan)[self.orders_of(plan)] > self.orders[members[0], LATEST]
        is_past &= _is_last(plan)
        assignments = self._assignments(members)
        for routes in assignments:
            pieces = np.repeat(routes, self.quantities[members])
            (own,) = np.nonzero(plan // len(self.instance) == routes[0] // len(self.instance))
            places, reach = np.append(0, own + 1), int(np.append(is_past[own], True).argmax())
            count = min(max(2, most // len(assignments)), reach + 1)
            for first in np.unique(np.linspace(reach, 0, count).round().astype(int))[::-1].tolist():
                for spread in SPREADS if len(pieces) > 1 and first < len(own) else (0,):
                    at = places[np.minimum(first + spread * np.arange(len(pieces)), len(own))]
                    yield int(at[0]), np.insert(plan, at, pieces)

    def _assignments(self, members: list[int]) -> list[tuple[int, ...]]:
        """The members' routes if they all go to one line, for each line. One that may not goes where it earns most."""
        choices, size = self.instance.choices, len(self.instance)
        best = [max(choices[index], key=lambda line: self.routes_by_line[line, index, PROFIT]) for index in members]
        pairs = list(zip(members, best, strict=True))
        wanted = sorted({line for index in members for line in choices[index]})
        all_on = (tuple((line if line in choices[n] else other) * size + n for n, other in pairs) for line in wanted)
        return list(dict.fromkeys(all_on))


def _is_last(plan: Indices) -> Any:
    """By position: whether it has its route's last piece."""
    is_last = np.zeros(len(plan), bool)
    is_last[len(plan) - 1 - np.unique(plan[::-1], return_index=True)[1]] = True
    return is_last
