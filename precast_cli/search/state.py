"""One run's state: its tables, its clock, and the best it has seen."""

import ctypes
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from precast_cli.kernels.jit import compile_entries
from precast_cli.kernels.line import Indices, encode
from precast_cli.kernels.scans import score
from precast_cli.kernels.workspace import CALLBACK, EVALUATIONS, HALTED, Workspace, new_workspace
from precast_cli.model.instance import Instance
from precast_cli.search.stop import Stop

NO_VALUE = -(2**63)


class Search:
    """Values are the kernels' integers; `encoding` turns them into money."""

    def __init__(
        self, instance: Instance, stop: Stop, seed: int, workers: int = 1, start: Sequence[int] | None = None
    ) -> None:
        self.instance = instance
        self.stop = stop
        self.seed = seed
        self.workers = workers
        self.start = None if start is None else self.completed(start)
        self.rng = np.random.default_rng(seed)
        self.encoding = encode(instance)
        self.line = self.encoding.line
        self.minutes = np.array([order.minutes for order in instance.orders], np.int64)
        self.required = np.array([order.required for order in instance.orders])
        self.best: Indices = np.arange(len(instance), dtype=np.int32)
        self.best_value = NO_VALUE
        self.bound: int | None = None
        self.trace: list[tuple[float, int]] = []
        self._callback = ctypes.CFUNCTYPE(ctypes.c_ssize_t)(stop.expired)
        self._spaces: list[Workspace] = []
        self.space = self.new_space()
        self._unhalted: Workspace | None = None

    def new_space(self) -> Workspace:
        """Scratch memory for one thread, whose kernels halt when time is up."""
        space = new_workspace(self.line, int(self.rng.integers(2**63)))
        space.control[CALLBACK] = ctypes.cast(self._callback, ctypes.c_void_p).value or 0
        self._spaces.append(space)
        return space

    @property
    def unhalted_space(self) -> Workspace:
        """Scratch memory for short work that must give a valid result even when time is up."""
        if self._unhalted is None:
            self._unhalted = new_workspace(self.line)
            self._spaces.append(self._unhalted)
        return self._unhalted

    def compile(self, *kernels: Any, **examples: object) -> None:
        common = {
            "Line": self.line,
            "Workspace": self.space,
            "Indices": self.best,
            "Population": np.zeros((2, 2), np.int32),
            "Integers": np.zeros(1, np.int64),
            "Matrix": np.zeros((2, 2), np.int64),
            "Reals": np.zeros(1),
            "int": 0,
            "float": 0.0,
        }
        compile_entries([score, *kernels], common | examples)

    @property
    def halted(self) -> bool:
        return bool(self.space.control[HALTED])

    @property
    def evaluations(self) -> int:
        return sum(int(space.control[EVALUATIONS]) for space in self._spaces)

    @property
    def is_hopeless(self) -> bool:
        """Whether it is proved that no plan holds every required order."""
        return self.bound is not None and self.encoding.misses(self.bound) > 0

    @property
    def is_over(self) -> bool:
        is_proved = self.bound is not None and self.bound <= self.best_value
        return is_proved or self.is_hopeless or self.stop.expired()

    @property
    def exact_bound(self) -> Fraction | None:
        return None if self.bound is None else self.encoding.tnr(self.bound)

    def completed(self, indices: Sequence[int] | Indices) -> Indices:
        """A permutation that starts with `indices`."""
        first = np.asarray(indices, np.int32)
        is_left = np.ones(len(self.instance), bool)
        is_left[first] = False
        return np.concatenate([first, np.flatnonzero(is_left)], dtype=np.int32)

    def holds_required(self, sequence: Indices) -> bool:
        return bool(self.required[sequence].sum() == self.required.sum())

    def score(self, sequence: Indices) -> int:
        """Never halted, and never by enumeration: it also values what is left when time is up."""
        return score(self.encoding.line, self.space, sequence)

    def offer(self, sequence: Indices, value: int) -> bool:
        """Keep a sequence if it beats the best so far, and say whether it did."""
        if value <= self.best_value:
            return False
        self.best, self.best_value = sequence.copy(), value
        self.trace.append((self.stop.elapsed, value))
        return True

    def offer_bound(self, bound: int) -> None:
        self.bound = bound if self.bound is None else min(self.bound, bound)
