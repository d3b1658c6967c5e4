"""A search of an instance with any feature of format 2, on the piece kernels."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from precast_cli.kernels.line import Indices, Integers
from precast_cli.kernels.pieces.scans import score_pieces
from precast_cli.kernels.pieces.tables import GROUP, LATEST, PieceLine, PieceSpace, new_piece_space, piece_line
from precast_cli.search.state import BaseSearch

SPREADS = (0, 1, 3)  # Other pieces between two of an inserted order's, so that its moulds can come free.


class PieceSearch(BaseSearch[PieceLine, PieceSpace]):
    def _new_line(self) -> PieceLine:
        return piece_line(self.instance, self.scale)

    def _new_space(self, seed: int) -> PieceSpace:
        return new_piece_space(self.line, seed)

    def compile(self, *kernels: Any, **examples: object) -> None:
        self._compile([score_pieces, *kernels], examples)

    def score(self, sequence: Indices) -> int:
        return score_pieces(self.line, self.unhalted_space, sequence)

    @property
    def is_accepted(self) -> Any:
        """By order, in the sequence that was scored last."""
        return self.unhalted_space.accepted[self.line.orders[:, GROUP]] > 0

    def accepted_of(self, sequence: Indices) -> Indices:
        self.score(sequence)
        kept: Indices = sequence[(self.is_accepted | self.required)[sequence]]
        return kept

    def prepare_scans(self) -> None:
        self.compile()

    def insert_scores(self, sequence: Indices, index: int) -> Integers:
        pieces = np.full(self.quantities[index], index)
        return np.array([self.score(np.insert(sequence, at, pieces)) for at in range(len(sequence) + 1)], np.int64)

    def swap_scores(self, sequence: Indices, position: int) -> Integers:
        scores = np.zeros(len(sequence) - position - 1, np.int64)
        for number, partner in enumerate(range(position + 1, len(sequence))):
            swapped = sequence.copy()
            swapped[position], swapped[partner] = sequence[partner], sequence[position]
            scores[number] = self.score(swapped)
        return scores

    def placings(self, plan: Indices, group: int, most: int) -> Iterator[tuple[int, Indices]]:
        """A plan with a group fitted in, together or spread out, at up to `most` positions: each with the first."""
        members = sorted(self.instance.groups[group], key=lambda index: self.line.orders[index, LATEST])
        pieces = np.repeat(members, self.quantities[members])
        self.score(plan)
        # The group is too late after any order that is itself complete only later.
        is_past = self.unhalted_space.finishes[plan] > self.line.orders[members[0], LATEST]
        is_last = np.zeros(len(plan), bool)
        is_last[len(plan) - 1 - np.unique(plan[::-1], return_index=True)[1]] = True
        reach = int(np.append(is_past & is_last, True).argmax())
        for first in np.unique(np.linspace(0, reach, min(most, reach + 1)).round().astype(int))[::-1].tolist():
            for spread in SPREADS if len(pieces) > 1 and first < len(plan) else (0,):
                yield first, np.insert(plan, np.minimum(first + spread * np.arange(len(pieces)), len(plan)), pieces)
