"""One run's state: its tables, its clock, and the best it has seen."""

import ctypes
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from precast_cli.engine.compiling.warming import compile_entries
from precast_cli.engine.line import Indices, Integers
from precast_cli.engine.scale import Scale
from precast_cli.engine.workspace import CALLBACK, EVALUATIONS, HALTED, RULED_OUT, Controlled
from precast_cli.model.instance import Instance
from precast_cli.search.stop import Stop

NO_VALUE = -(2**63)

Tables = TypeVar("Tables")
Space = TypeVar("Space", bound=Controlled)


class BaseSearch(ABC, Generic[Tables, Space]):
    """Values are the kernels' integers; `scale` turns them into money. A sequence has a route for each piece."""

    def __init__(
        self, instance: Instance, stop: Stop, seed: int, workers: int = 1, start: Sequence[int] | None = None
    ) -> None:
        self.instance = instance
        self.stop = stop
        self.seed = seed
        self.workers = workers
        self.quantities = np.array(instance.open_quantities, np.int64)
        self.minutes = np.array([order.minutes for order in instance.orders], np.int64)
        self.required = np.array([order.required for order in instance.orders])
        first_lines = np.array([min(choices) for choices in instance.choices])
        self._first_routes = first_lines * len(instance) + np.arange(len(instance))
        self.start = None if start is None else self.completed(start)
        self.rng = np.random.default_rng(seed)
        self.scale = Scale.of(instance)
        self.line = self._new_line()
        self.best: Indices = self.completed([])
        self.best_value = NO_VALUE
        self.bound: int | None = None
        self.trace: list[tuple[float, int, int]] = []  # Seconds, value and evaluations at each new best.
        stop.count_evaluations = lambda: self.evaluations
        self._callback = ctypes.CFUNCTYPE(ctypes.c_ssize_t)(stop.expired)
        self._spaces: list[Space] = []
        self.space = self.new_space()

    @abstractmethod
    def _new_line(self) -> Tables: ...

    @abstractmethod
    def _new_space(self, seed: int) -> Space: ...

    @abstractmethod
    def compile(self, *kernels: Any, **examples: object) -> None:
        """Compile or load these kernels, and the one behind `score`. `examples` are by annotation."""

    @abstractmethod
    def score(self, sequence: Indices) -> int:
        """Never halted: it also values what is left when time is up."""

    @abstractmethod
    def accepted_of(self, sequence: Indices) -> Indices:
        """The pieces that the evaluator accepts, and any required ones that it does not."""

    @abstractmethod
    def prepare_scans(self) -> None:
        """Compile the next two."""

    @abstractmethod
    def insert_scores(self, sequence: Indices, route: int) -> Integers:
        """With all the pieces of a route at each of the `len(sequence) + 1` positions."""

    @abstractmethod
    def swap_scores(self, sequence: Indices, position: int) -> Integers:
        """With `position` swapped with each later one."""

    def _compile(self, kernels: Sequence[Any], examples: dict[str, object]) -> None:
        common = {
            type(self.line).__name__: self.line,
            type(self.space).__name__: self.space,
            "Indices": self.best,
            "Population": np.zeros((2, 2), np.int32),
            "Integers": np.zeros(1, np.int64),
            "Matrix": np.zeros((2, 2), np.int64),
            "Reals": np.zeros(1),
            "int": 0,
            "float": 0.0,
        }
        compile_entries(kernels, common | examples)

    def new_space(self) -> Space:
        """Scratch memory for one thread, whose kernels halt when time is up."""
        space = self._new_space(int(self.rng.integers(2**63)))
        space.control[CALLBACK] = ctypes.cast(self._callback, ctypes.c_void_p).value or 0
        self._spaces.append(space)
        return space

    @cached_property
    def unhalted_space(self) -> Space:
        """Scratch memory for short work that must give a valid result even when time is up."""
        self._spaces.append(self._new_space(0))
        return self._spaces[-1]

    @property
    def halted(self) -> bool:
        return bool(self.space.control[HALTED])

    @property
    def evaluations(self) -> int:
        return sum(int(space.control[EVALUATIONS]) for space in self._spaces)

    @property
    def ruled_out(self) -> int:
        return sum(int(space.control[RULED_OUT]) for space in self._spaces)

    @property
    def is_hopeless(self) -> bool:
        """Whether it is proved that no plan holds every required order."""
        return self.bound is not None and self.scale.misses(self.bound) > 0

    @property
    def is_over(self) -> bool:
        is_proved = self.bound is not None and self.bound <= self.best_value
        return is_proved or self.is_hopeless or self.stop.expired()

    @property
    def best_fines(self) -> int:
        """What the best sequence is fined, in a replanning."""
        return 0

    @property
    def exact_bound(self) -> Fraction | None:
        """In a replanning, it holds for the plans that have no more fines than the best."""
        if self.bound is None:
            return None
        return self.scale.tnr(min(self.bound + self.best_fines, self.scale.total_profit + self.scale.total_bonus))

    def orders_of(self, sequence: Indices) -> Indices:
        return sequence % np.int32(len(self.quantities))

    def completed(self, routes: Sequence[int] | Indices) -> Indices:
        """A sequence of all the pieces that starts with `routes`."""
        first = np.asarray(routes, np.int32)
        taken, orders = self._first_routes.copy(), self.orders_of(first)
        taken[orders] = first
        left = self.quantities - np.bincount(orders, minlength=len(taken))
        return np.concatenate([first, np.repeat(taken, left)], dtype=np.int32)

    def holds_required(self, sequence: Indices) -> bool:
        return bool(self.required[self.orders_of(sequence)].sum() == self.quantities[self.required].sum())

    def offer(self, sequence: Indices, value: int) -> bool:
        """Keep a sequence if it beats the best so far, and say whether it did."""
        if value <= self.best_value:
            return False
        self.best, self.best_value = sequence.copy(), value
        self.trace.append((self.stop.elapsed, value, self.evaluations))
        return True

    def offer_bound(self, bound: int) -> None:
        self.bound = bound if self.bound is None else min(self.bound, bound)


Search: TypeAlias = BaseSearch[Any, Any]
