"""The compiled scans, for a user's own algorithm."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import Any

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Reals
from precast_cli.engine.fastest import score_inserts, score_swaps
from precast_cli.model.instance import Instance, check_solvable
from precast_cli.model.sequence import Entry
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.support.errors import InputError

KERNELS = (score_inserts, score_swaps)

running_search: ContextVar[Search | None] = ContextVar("running_search", default=None)


def search_of(instance: Instance, kernels: Iterable[Callable[..., Any]]) -> Search:
    """The run that is under way on this instance, or else one with no limit, for which `kernels` are compiled."""
    search = running_search.get()
    if search is None or search.instance is not instance:
        check_solvable(instance)
        search = Search(instance, Stop(), seed=0)
        search.compile(*kernels)
    return search


class Scans:
    """Scores sequences with the compiled code that the built-in algorithms use, on any plant.

    A sequence is a list of order indices or names. An order with several pieces is given once for all of them, or
    once for each; positions count pieces. On a plant with lines, `(index, line)` puts an order on a line.

    A score is the TNR, less a penalty for each required order that misses its deadline, and in a replanning for each
    promise that is broken. A penalty is larger than any difference in TNR. Inside a run, they count its evaluations.

    Parameters
    ----------
    instance
        The instance that your algorithm was given, or any other.

    Raises
    ------
    InputError
        From any method, if a sequence names an unknown order or has one too often.

    Examples
    --------
    >>> from precast_cli import Scans, evaluate, generate
    >>> instance = generate(5)
    >>> scans = Scans(instance)
    >>> scans.inserts([0, 1, 2], 3)[1].item() == scans.score([0, 3, 1, 2]) == evaluate(instance, [0, 3, 1, 2]).tnr
    True
    """

    def __init__(self, instance: Instance) -> None:
        self._search = search_of(instance, KERNELS)

    def score(self, sequence: Iterable[Entry]) -> float:
        """The score of one sequence. Orders left out are rejected."""
        return float(self._search.scale.tnr(self._search.score(self._checked(sequence))))

    def inserts(self, sequence: Iterable[Entry], index: Entry) -> Reals:
        """The scores with order `index`, which is not in `sequence`, at each position. Its pieces stay together."""
        search, routes, added = self._search, self._checked(sequence), self._checked([index])
        if not len(added):  # In a replanning, all its pieces may be fixed.
            return np.full(len(routes) + 1, self.score(sequence))
        (order, *_) = search.orders_of(added).tolist()
        if order in search.orders_of(routes):
            name = search.instance.orders[order].name
            raise InputError(f"The sequence would have order '{name}' twice. Take it out first.")
        score_inserts(*search.scanner, routes, int(added[0]))
        return self._money(search.scanner.space.scores[: len(routes) + 1])

    def swaps(self, sequence: Iterable[Entry], position: int) -> Reals:
        """The scores after swapping `position` with each later one. Every piece keeps its line."""
        routes = self._checked(sequence)
        if not isinstance(position, int | np.integer) or not 0 <= position < len(routes):
            raise InputError(f"Position {position} is outside the sequence. Use 0 to {len(routes) - 1}.")
        score_swaps(*self._search.scanner, routes, int(position))
        return self._money(self._search.scanner.space.scores[position + 1 : len(routes)])

    def record(self, sequence: Iterable[Entry]) -> None:
        """Note a new best in the run's trace. It is scored here, and the run never returns less."""
        routes = self._checked(sequence)
        if self._search.holds_required(routes):
            self._search.offer(routes)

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
        amounts = (values.astype(np.int64) - scale.total_bonus).astype(np.float64)
        return amounts * scale.unit.numerator / scale.unit.denominator + float(scale.settled)
