"""The fast scans, for a user's own algorithm."""

from collections.abc import Iterable, Iterator
from contextvars import ContextVar

import numpy as np

from precast_cli.errors import InputError
from precast_cli.kernels.line import Indices, Integers, Reals
from precast_cli.kernels.scans import score, score_inserts, score_swaps
from precast_cli.model.instance import Instance, check_solvable
from precast_cli.search.state import Search
from precast_cli.search.stop import Stop

running_search: ContextVar[Search | None] = ContextVar("running_search", default=None)


def prepare(search: Search) -> None:
    search.compile(score_inserts, score_swaps)


class Scans:
    """Scores sequences of order indices on the vectorised kernels.

    A score is the TNR, less a penalty larger than any difference in TNR for each required order that misses its
    deadline. Inside a run, the scans count its evaluations, and `record` feeds its trace.
    """

    def __init__(self, instance: Instance) -> None:
        search = running_search.get()
        if search is None or search.instance is not instance:
            check_solvable(instance)
            search = Search(instance, Stop(), seed=0)
            prepare(search)
        self._search = search
        self._space = search.unhalted_space

    def score(self, sequence: Iterable[int]) -> float:
        return float(self._search.encoding.tnr(score(self._search.line, self._space, self._checked(sequence))))

    def inserts(self, sequence: Iterable[int], index: int) -> Reals:
        """The score with order `index`, which is not in `sequence`, at each of its `len(sequence) + 1` positions."""
        both = self._checked([*sequence, index] if isinstance(sequence, Iterable) else sequence)
        indices = both[:-1]
        reach = score_inserts(self._search.line, self._space, indices, int(both[-1]))
        return self._money(self._space.scores[np.minimum(self._space.taken[: len(indices) + 1], reach)])

    def swaps(self, sequence: Iterable[int], position: int) -> Reals:
        """The score after swapping `position` with each later one."""
        indices = self._checked(sequence)
        if not isinstance(position, int | np.integer) or not 0 <= position < len(indices):
            raise InputError(f"Position {position} is outside the sequence. Use 0 to {len(indices) - 1}.")
        score_swaps(self._search.line, self._space, indices, int(position))
        return self._money(self._space.scores[position + 1 : len(indices)])

    def record(self, sequence: Iterable[int]) -> None:
        """Note a new best in the run's trace. It is scored here, and the run never returns less."""
        indices = self._checked(sequence)
        if self._search.holds_required(indices):
            self._search.offer(indices, self._search.score(indices))

    def _checked(self, sequence: Iterable[int]) -> Indices:
        """Kernels read memory unchecked, so every index is checked here."""
        instance = self._search.instance
        if isinstance(sequence, Iterator):
            sequence = list(sequence)
        try:
            given = np.asarray(sequence)
        except ValueError:  # A ragged list.
            given = np.empty(0)
        in_range = given.ndim == 1 and given.dtype.kind in "iu" and given.size and given.min() >= 0
        if in_range and given.max() < len(instance) and np.bincount(given.astype(np.intp)).max() == 1:
            return given.astype(np.int32)
        return np.array(instance.indices(sequence.tolist() if isinstance(sequence, np.ndarray) else sequence), np.int32)

    def _money(self, values: Integers) -> Reals:
        encoding = self._search.encoding
        amounts = (values.astype(np.int64) - encoding.total_bonus).astype(np.float64)
        return amounts * encoding.unit.numerator / encoding.unit.denominator
