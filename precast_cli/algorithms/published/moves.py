"""The article's start and local searches, for a user's own algorithm."""

from collections.abc import Iterable
from numbers import Real

import numpy as np

from precast_cli.algorithms.published.params import SWAP_PROBABILITY
from precast_cli.algorithms.published.parts import KERNELS, LocalSearch, Parts
from precast_cli.engine.arrays import Indices
from precast_cli.engine.fastest import UNBEATABLE
from precast_cli.model.instance import Instance
from precast_cli.model.sequence import Entry
from precast_cli.search.scans import search_of
from precast_cli.support.errors import wrong_argument


class Moves:
    """The article's NEH start and its four local searches, compiled, for use in your own algorithm.

    Each method returns a new list with each order once: as its index or, if the plant lists lines, as
    `(index, line number)`. A sequence that you pass in is read in the same way as by `Scans`, but an order's pieces
    are brought together where its first one stands, and orders that you leave out are put at the end.

    Inside a run, these methods count its evaluations, draw on its seed, and return early when its limit is reached.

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
    >>> from precast_cli import Moves, evaluate, generate
    >>> instance = generate(20)
    >>> moves = Moves(instance)
    >>> start = moves.neh()
    >>> evaluate(instance, moves.vna(start)).tnr >= evaluate(instance, start).tnr
    True
    """

    def __init__(self, instance: Instance) -> None:
        self._search = search_of(instance, KERNELS)
        self._parts = Parts(self._search)

    def neh(self) -> list[Entry]:
        """The article's start: the two shortest orders, then the others inserted one by one, longest first."""
        return self._entries(self._parts.neh())

    def ls1(self, sequence: Iterable[Entry]) -> list[Entry]:
        """Try the swaps (1,2), (1,3), ... once, and keep each that improves."""
        return self._improved(sequence, self._parts.ls1)

    def ls2(self, sequence: Iterable[Entry]) -> list[Entry]:
        """Move each order, in random order, to its best place if that improves."""
        return self._improved(sequence, self._parts.ls2)

    def ls3(self, sequence: Iterable[Entry], swap_probability: float = SWAP_PROBABILITY) -> list[Entry]:
        """Make one move for each order: with this probability a random swap, else the move of `ls2`."""
        if not (isinstance(swap_probability, Real) and 0 <= swap_probability <= 1):
            raise wrong_argument("swap_probability", swap_probability, "Give a number from 0 to 1.")
        self._parts.swap_probability = float(swap_probability)
        return self._improved(sequence, self._parts.ls3)

    def vna(self, sequence: Iterable[Entry]) -> list[Entry]:
        """Repeat `ls1`, and `ls2` when that fails, until both fail.

        As in the article, it ends at once when it beats the run's best: the best that you gave to `Scans.record`.
        """
        record = self._search.best_value if self._search.trace else UNBEATABLE
        return self._improved(sequence, lambda solution, value: self._parts.vna(solution, value, record))

    def _improved(self, sequence: Iterable[Entry], improve: LocalSearch) -> list[Entry]:
        routes = self._search.instance.routes(sequence.tolist() if isinstance(sequence, np.ndarray) else sequence)
        solution = self._parts.solution_of(np.array(routes, np.int32))
        improve(solution, self._parts.score(solution))
        return self._entries(solution)

    def _entries(self, solution: Indices) -> list[Entry]:
        instance = self._search.instance
        if not instance.plant.lines:
            return list(solution.tolist())
        return [(route % len(instance), route // len(instance)) for route in solution.tolist()]
