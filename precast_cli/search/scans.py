"""The fast scans, for a user's own algorithm."""

from collections.abc import Iterable, Iterator
from contextvars import ContextVar

import numpy as np

from precast_cli.engine.line import Indices, Integers, Reals
from precast_cli.model.instance import Instance, check_solvable
from precast_cli.model.sequence import Entry
from precast_cli.search.choice import new_search
from precast_cli.search.state import Search
from precast_cli.search.stop import Stop
from precast_cli.support.errors import InputError

running_search: ContextVar[Search | None] = ContextVar("running_search", default=None)


class Scans:
    """Scores sequences of order indices on the compiled kernels.

    An order with several pieces is given once for each, or once for all. Positions count pieces.
    On a plant with lines, `(index, line)` puts an order on a line.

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

    def score(self, sequence: Iterable[Entry]) -> float:
        return float(self._search.scale.tnr(self._search.score(self._checked(sequence))))

    def inserts(self, sequence: Iterable[Entry], index: Entry) -> Reals:
        """The score with order `index`, which is not in `sequence`, at each position. Its pieces stay together."""
        routes, added = self._checked(sequence), self._checked([index])
        (order, *_) = self._search.orders_of(added).tolist()
        if order in self._search.orders_of(routes):
            name = self._search.instance.orders[order].name
            raise InputError(f"The sequence would have order '{name}' twice. Take it out first.")
        return self._money(self._search.insert_scores(routes, int(added[0])))

    def swaps(self, sequence: Iterable[Entry], position: int) -> Reals:
        """The score after swapping `position` with each later one."""
        indices = self._checked(sequence)
        if not isinstance(position, int | np.integer) or not 0 <= position < len(indices):
            raise InputError(f"Position {position} is outside the sequence. Use 0 to {len(indices) - 1}.")
        return self._money(self._search.swap_scores(indices, int(position)))

    def record(self, sequence: Iterable[Entry]) -> None:
        """Note a new best in the run's trace. It is scored here, and the run never returns less."""
        indices = self._checked(sequence)
        if self._search.holds_required(indices):
            self._search.offer(indices, self._search.score(indices))

    def _checked(self, sequence: Iterable[Entry]) -> Indices:
        """Kernels read memory unchecked, so every index is checked here."""
        instance = self._search.instance
        if isinstance(sequence, Iterator):
            sequence = list(sequence)
        try:
            given = np.asarray(sequence)
        except ValueError:  # A ragged list.
            given = np.empty(0)
        in_range = given.ndim == 1 and given.dtype.kind in "iu" and given.size and given.min() >= 0
        if in_range and given.max() < len(instance) and not instance.plant.lines:
            counts = np.bincount(given.astype(np.intp), minlength=len(instance))
            if not (counts * (counts - self._search.quantities)).any():
                return given.astype(np.int32)
        return np.array(instance.routes(sequence.tolist() if isinstance(sequence, np.ndarray) else sequence), np.int32)

    def _money(self, values: Integers) -> Reals:
        scale = self._search.scale
        amounts = (values - scale.total_bonus).astype(np.float64)
        return amounts * scale.unit.numerator / scale.unit.denominator + float(scale.settled)
