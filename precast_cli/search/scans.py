"""The fast scans, for a user's own algorithm."""

from collections.abc import Iterable, Iterator
from contextvars import ContextVar

import numpy as np

from precast_cli.errors import InputError
from precast_cli.kernels.line import Indices, Integers, Reals
from precast_cli.model.instance import Instance, check_solvable
from precast_cli.search.choice import new_search
from precast_cli.search.state import Search
from precast_cli.search.stop import Stop

running_search: ContextVar[Search | None] = ContextVar("running_search", default=None)


class Scans:
    """Scores sequences of order indices on the compiled kernels.

    An order with several pieces is given once for each, or once for all. Positions count pieces.

    A score is the TNR, less a penalty larger than any difference in TNR for each required order that misses its
    deadline. Inside a run, the scans count its evaluations, and `record` feeds its trace.
    """

    def __init__(self, instance: Instance) -> None:
        search = running_search.get()
        if search is None or search.instance is not instance:
            check_solvable(instance)
            search = new_search(instance, Stop(), seed=0)
            search.prepare_scans()
        self._search = search

    def score(self, sequence: Iterable[int]) -> float:
        return float(self._search.scale.tnr(self._search.score(self._checked(sequence))))

    def inserts(self, sequence: Iterable[int], index: int) -> Reals:
        """The score with order `index`, which is not in `sequence`, at each position. Its pieces stay together."""
        indices, (index, *_) = self._checked(sequence), self._checked([index]).tolist()
        if index in indices:
            name = self._search.instance.orders[index].name
            raise InputError(f"The sequence would have order '{name}' twice. Take it out first.")
        return self._money(self._search.insert_scores(indices, index))

    def swaps(self, sequence: Iterable[int], position: int) -> Reals:
        """The score after swapping `position` with each later one."""
        indices = self._checked(sequence)
        if not isinstance(position, int | np.integer) or not 0 <= position < len(indices):
            raise InputError(f"Position {position} is outside the sequence. Use 0 to {len(indices) - 1}.")
        return self._money(self._search.swap_scores(indices, int(position)))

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
        if in_range and given.max() < len(instance):
            counts = np.bincount(given.astype(np.intp), minlength=len(instance))
            if not (counts * (counts - self._search.quantities)).any():
                return given.astype(np.int32)
        return np.array(instance.indices(sequence.tolist() if isinstance(sequence, np.ndarray) else sequence), np.int32)

    def _money(self, values: Integers) -> Reals:
        scale = self._search.scale
        amounts = (values - scale.total_bonus).astype(np.float64)
        return amounts * scale.unit.numerator / scale.unit.denominator
