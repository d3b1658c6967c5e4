"""One run's state: its tables, its clock, and the best it has seen."""

import ctypes
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from precast_cli.engine import fastest
from precast_cli.engine.alone import fill_when_first
from precast_cli.engine.arrays import Indices, Integers, Mask, Matrix
from precast_cli.engine.compiling.warming import compile_entries
from precast_cli.engine.control import EVALUATIONS, HALTED, NO_BUDGET, RULED_OUT, Control, new_control
from precast_cli.engine.fastest import Scanner
from precast_cli.engine.model import compiled_model
from precast_cli.engine.objective import NEVER
from precast_cli.engine.scans import Workspace, new_workspace
from precast_cli.engine.simd.workspace import new_packed_space
from precast_cli.engine.tables import BONUS, DEADLINE, GROUP, HOLD, LATEST, LINE, has_choice_of_units
from precast_cli.model.instance import Instance
from precast_cli.search.stop import Stop

NO_VALUE = -(2**63)


class WhenFirst(NamedTuple):
    """By line and order: what it would do there if its pieces came first. A value of NEVER is no option."""

    completions: Matrix
    values: Matrix


class Search:
    """Values are the kernels' integers; `scale` turns them into money. A sequence has a route for each piece."""

    def __init__(
        self, instance: Instance, stop: Stop, seed: int, workers: int = 1, start: Sequence[int] | None = None
    ) -> None:
        self.instance, self.stop, self.seed, self.workers = instance, stop, seed, workers
        self.rng = np.random.default_rng(seed)
        self.scale, self.lines, self.tables, self.packed = compiled_model(instance)
        self.has_changeovers, self.may_wait = self.tables.manner_offset > 0, has_choice_of_units(self.lines)
        self.routes_by_line = self.tables.routes[: len(self.lines) * len(instance)].reshape(
            len(self.lines), len(instance), -1
        )
        self.orders = self.routes_by_line[0]  # For the columns that are the same on every line.
        self.latest = self.routes_by_line[:, :, LATEST].max(axis=0)
        self.quantities = np.array(instance.open_quantities, np.int64)
        self.minutes = np.array([order.minutes for order in instance.orders], np.int64)
        self.required = np.array([order.required for order in instance.orders])
        # Any other order can be left out: one that is required and has a deadline then loses its bonus.
        self.is_forced = self.required & (self.orders[:, BONUS] == 0)
        first_lines = np.array([min(choices) for choices in instance.choices])
        self.first_routes = (first_lines * len(instance) + np.arange(len(instance))).astype(np.int32)

        # Without changeovers, an order at the end of a sequence can only add to it.
        self.start = None if start is None else self.completed(start, with_optional=not self.has_changeovers)
        self.best: Indices = self.completed([])
        self.best_value = NO_VALUE
        self.bound: int | None = None
        self.trace: list[tuple[float, int, int]] = []  # Seconds, value and evaluations at each new best.

        self._callback = ctypes.CFUNCTYPE(ctypes.c_ssize_t)(stop.is_out_of_time)
        self.unhalted = new_control()  # For short work that must give a valid result even when time is up.
        self._controls = [self.unhalted]
        self.control = self._new_control()
        self.scanner = self.new_scanner(self.unhalted)
        stop.count_evaluations = lambda: self.evaluations

    def _new_control(self) -> Control:
        callback = ctypes.cast(self._callback, ctypes.c_void_p).value or 0
        self._controls.append(
            new_control(int(self.rng.integers(2**63)), callback, self.stop.evaluation_limit or NO_BUDGET)
        )
        return self._controls[-1]

    @cached_property
    def worker_controls(self) -> list[Control]:
        """One for each thread. Kernels that get one halt when the run's limit is reached."""
        return [self.control, *(self._new_control() for _ in range(self.workers - 1))]

    def new_scanner(self, control: Control, by_orders: bool = False) -> Scanner:
        """The fastest scans for this plant. With `by_orders`, an entry of a sequence stands for all its pieces."""
        if self.packed:
            return Scanner(self.packed, new_packed_space(self.packed, control))
        return Scanner(self.tables, new_workspace(self.tables, control, by_orders))

    @cached_property
    def space(self) -> Workspace:
        """For the general scans, which also tell what became of each order."""
        return new_workspace(self.tables, self.unhalted) if self.packed else self.scanner.space

    def compile(self, *kernels: Any, **examples: object) -> None:
        """Compile or load these kernels, and the one behind `score`. `examples` are by annotation."""
        common = {
            "Tables": self.tables,
            "Workspace": self.space,
            **dict.fromkeys(("AnyTables", "Packed"), self.scanner.tables),
            **dict.fromkeys(("AnySpace", "PackedSpace"), self.scanner.space),
            **dict.fromkeys(("Control", "Integers"), self.control),
            "Indices": self.best,
            "Population": np.zeros((2, 2), np.int32),
            "Matrix": np.zeros((2, 2), np.int64),
            "Grid": np.zeros((2, 2)),
            "Reals": np.zeros(1),
            "int": 0,
            "float": 0.0,
        }
        compile_entries([*kernels, fastest.score], common | examples)

    def compile_details(self) -> None:
        """The kernels behind `when_first`, `completions_of` and `accepted_of`."""
        self.compile(fill_when_first, fastest.score_in_detail)

    def score(self, sequence: Indices) -> int:
        return fastest.score(*self.scanner, sequence)

    def completions_of(self, sequence: Indices) -> Integers:
        """By order: when its last piece is finished. Afterwards, `is_accepted` describes this sequence."""
        fastest.score_in_detail(self.tables, self.space, sequence)
        return self.space.completions.copy()

    @property
    def is_accepted(self) -> Mask:
        return np.asarray(self.space.accepted[self.orders[:, GROUP]] > 0)

    def accepted_of(self, sequence: Indices) -> Indices:
        """The pieces that the evaluator accepts, and any required ones that it does not."""
        self.completions_of(sequence)
        return np.asarray(sequence[(self.is_accepted | self.required)[self.orders_of(sequence)]])

    def has_room_for_all(self, plan: Indices) -> bool:
        return len(self.accepted_of(plan)) == self.instance.piece_count

    @cached_property
    def when_first(self) -> WhenFirst:
        completions, values = np.zeros((2, len(self.lines) * len(self.instance)), np.int64)
        fill_when_first(self.tables, self.space.states[0], completions, values)
        return WhenFirst(completions.reshape(len(self.lines), -1), values.reshape(len(self.lines), -1))

    @cached_property
    def is_possible(self) -> Mask:
        """By order: whether its group could be accepted, each member with a line to itself."""
        is_stuck = (self.when_first.values.max(axis=0) == NEVER) & (self.quantities > 0)
        return np.asarray(np.bincount(self.orders[:, GROUP], is_stuck)[self.orders[:, GROUP]] == 0)

    def fines_at(self, completions: Integers) -> Integers:
        """By order, in a replanning."""
        past_hold, past_deadline = (completions > self.orders[:, column] for column in (HOLD, DEADLINE))
        return np.asarray(self.scale.fine * past_hold + self.scale.deadline_fine * past_deadline, np.int64)

    @property
    def best_fines(self) -> int:
        return int(self.fines_at(self.completions_of(self.best)).sum()) if self.scale.fine else 0

    @property
    def halted(self) -> bool:
        return bool(self.control[HALTED])

    @property
    def evaluations(self) -> int:
        return sum(int(control[EVALUATIONS]) for control in self._controls)

    @property
    def ruled_out(self) -> int:
        return sum(int(control[RULED_OUT]) for control in self._controls)

    @property
    def is_hopeless(self) -> bool:
        """Whether it is proved that no plan holds every required order."""
        return self.bound is not None and self.scale.misses(self.bound) > 0

    @property
    def is_over(self) -> bool:
        is_proved = self.bound is not None and self.bound <= self.best_value
        return is_proved or self.is_hopeless or self.stop.expired()

    @property
    def exact_bound(self) -> Fraction | None:
        """In a replanning, it holds for the plans that have no more fines than the best."""
        if self.bound is None:
            return None
        return self.scale.tnr(min(self.bound + self.best_fines, self.scale.total_profit + self.scale.total_bonus))

    def orders_of(self, sequence: Indices) -> Indices:
        return sequence % np.int32(len(self.quantities))

    def lines_of(self, sequence: Indices) -> Integers:
        return np.asarray(self.tables.routes[sequence, LINE])

    def completed(self, routes: Sequence[int] | Indices, with_optional: bool = False) -> Indices:
        """`routes`, followed by the required orders' pieces that they lack, or by all that they lack."""
        first = np.asarray(routes, np.int32)
        taken, orders = self.first_routes.copy(), self.orders_of(first)
        taken[orders] = first
        left = (self.quantities - np.bincount(orders, minlength=len(taken))) * (self.required | with_optional)
        return np.concatenate([first, np.repeat(taken, left)], dtype=np.int32)

    def holds_required(self, sequence: Indices) -> bool:
        return bool(self.required[self.orders_of(sequence)].sum() == self.quantities[self.required].sum())

    def offer(self, sequence: Indices, value: int | None = None) -> bool:
        """Keep a sequence if it beats the best so far, and say whether it did. It must have every required piece."""
        value = self.score(sequence) if value is None else value
        if value <= self.best_value:
            return False
        self.best, self.best_value = sequence.copy(), value
        self.trace.append((self.stop.elapsed, value, self.evaluations))
        return True

    def offer_bound(self, bound: int) -> None:
        """`bound` need only hold for the plans that have every required order."""
        bound = max(bound, self.scale.most_without_a_required_order)
        self.bound = bound if self.bound is None else min(self.bound, bound)
