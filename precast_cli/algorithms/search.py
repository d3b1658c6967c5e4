"""One run's state: its tables, its clock, and the best it has seen."""

import ctypes
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from precast_cli.algorithms.stop import Stop
from precast_cli.kernels.jit import compile_entries
from precast_cli.kernels.line import Indices, encode
from precast_cli.kernels.scans import score
from precast_cli.kernels.workspace import CALLBACK, EVALUATIONS, HALTED, Workspace, new_workspace
from precast_cli.model.instance import Instance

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
        self.best: Indices = np.arange(len(instance), dtype=np.int32)
        self.best_value = NO_VALUE
        self.bound: int | None = None
        self.trace: list[tuple[float, int]] = []
        self._callback = ctypes.CFUNCTYPE(ctypes.c_ssize_t)(stop.expired)
        self._spaces: list[Workspace] = []
        self.space = self.new_space()

    def new_space(self) -> Workspace:
        """Scratch memory for one thread, whose kernels halt when time is up."""
        space = new_workspace(self.line, int(self.rng.integers(2**63)))
        space.control[CALLBACK] = ctypes.cast(self._callback, ctypes.c_void_p).value
        self._spaces.append(space)
        return space

    def compile(self, *kernels: Any, **examples: object) -> None:
        common = {
            "Line": self.line,
            "Workspace": self.space,
            "Indices": self.best,
            "Population": np.zeros((2, 2), np.int32),
            "Integers": np.zeros(1, np.int64),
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

    def count_evaluations(self, count: int) -> None:
        self.space.control[EVALUATIONS] += count

    @property
    def is_proved(self) -> bool:
        return self.bound is not None and self.bound <= self.best_value

    @property
    def exact_bound(self) -> Fraction | None:
        return None if self.bound is None else self.encoding.tnr(self.bound)

    def completed(self, indices: Iterable[int]) -> Indices:
        """A permutation that starts with `indices`."""
        return np.array(list(dict.fromkeys([*indices, *range(len(self.instance))])), np.int32)

    def holds_required(self, sequence: Indices) -> bool:
        required = {index for index, order in enumerate(self.instance.orders) if order.required}
        return not required or required.issubset(sequence.tolist())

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
