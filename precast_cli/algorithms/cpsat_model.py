"""The mathematical model for CP-SAT: acceptance, precedence, stage times and due dates as variables.

Stage times need only be no earlier than the rules allow. Leaving a stage is monotone, so the plain evaluator does at
least as well with the same sequence.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

from ortools.sat.python import cp_model

from precast_cli.kernels.line import PROFIT, QUOTE_COST, RULE_SPAN, TARDINESS_COST, Encoding
from precast_cli.model.calendar import DAY, WorkingTime
from precast_cli.model.instance import Instance, Order
from precast_cli.model.plant import Kind


@dataclass
class Moment:
    """A moment as working time on a calendar, and as clock time if some constraint needs that."""

    model: "Formulation"
    time: WorkingTime | None  # None for a moment that need not be in working time; `worked` is then the clock.
    worked: Any
    last: int

    @cached_property
    def clock(self) -> Any:
        time, cp, tick = self.time, self.model.cp, self.model.tick
        has_days_off = self.model.instance.plant.has_days_off
        if time is None or (time.window >= DAY and not has_days_off):
            return self.worked
        window = min(time.window, DAY) // tick
        minute = cp.new_int_var(0, window, "")
        if not has_days_off:
            day = cp.new_int_var(0, self.last // DAY, "")
            cp.add(self.worked == day * window + minute)
            return day * (DAY // tick) + minute
        opens = {
            day: time.worked_by(day * DAY + DAY) - time.worked_by(day * DAY) for day in range(self.last // DAY + 1)
        }
        days = [day for day, minutes in opens.items() if minutes] or [time.next_work(0) // DAY]
        number = cp.new_int_var(0, len(days) - 1, "")
        before = number * window
        if time.window > DAY:  # Overtime that runs into a day off makes a short window of its own.
            before = self._element(number, [time.worked_by(day * DAY) // tick for day in days])
            cp.add(minute <= self._element(number, [opens.get(day, DAY) // tick for day in days]))
        cp.add(self.worked == before + minute)
        return self._element(number, days) * (DAY // tick) + minute

    def _element(self, number: Any, values: list[int]) -> Any:
        value = self.model.cp.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        self.model.cp.add_element(number, values, value)
        return value

    def after(self, other: "Moment") -> Any:
        same_axis = self.time is not None and self.time is other.time
        return self.worked >= other.worked if same_axis else self.clock >= other.clock


class Formulation:
    """Only the orders in `indices` are modelled. Times are in ticks, the largest unit that loses nothing."""

    def __init__(self, instance: Instance, encoding: Encoding, indices: list[int]) -> None:
        self.instance, self.encoding, self.indices = instance, encoding, indices
        plant = instance.plant
        self.tick = math.gcd(DAY, plant.shift, plant.overtime, *(m for o in instance.orders for m in o.minutes))
        self.cp = cp_model.CpModel()
        self.accepted = {index: self.cp.new_bool_var("") for index in indices}
        self.objective: Any = 0
        self.precedes: dict[tuple[int, int], Any] = {}
        self._spans: dict[int, list[tuple[Moment, Moment]]] = {}
        self._intervals: list[list[Any]] = [[] for _ in plant.stages]

    def build(self, is_late: Callable[[], bool]) -> bool:
        """False if time ran out first."""
        revenues = []
        for index in self.indices:
            revenues.append(self._add_order(index))
            if is_late():
                return False
        for intervals in filter(None, self._intervals):
            self.cp.add_no_overlap(intervals)  # Implied by the precedences, but it propagates far better.
        for one, other in combinations(self.indices, 2):
            self._add_pair(one, other)
            if is_late():
                return False
        self.objective = sum(revenues)
        self.cp.maximize(self.objective)
        return True

    def _add_order(self, index: int) -> Any:
        cp, tick, plant = self.cp, self.tick, self.instance.plant
        order, accepted = self.instance.orders[index], self.accepted[index]
        row = [int(value) for value in self.encoding.line.orders[index]]
        last = self._last_useful(order)
        left = Moment(self, None, 0, last)
        self._spans[index] = []
        for position, (stage, minutes) in enumerate(zip(plant.stages, order.minutes, strict=True)):
            time, length = plant.working_time(stage) if minutes else None, minutes // tick
            is_curing = stage.kind is Kind.CURING
            top = (time.worked_by(last) if time else last) // tick
            start = end = Moment(self, time, cp.new_int_var(0, top - (0 if is_curing else length), ""), last)
            if is_curing:
                cp.add(end.clock >= left.clock + length)
            else:
                cp.add(start.after(left))
                end = Moment(self, time, start.worked + length, last) if minutes else start
                self._spans[index].append((start, end))
            if minutes and not is_curing:
                interval = cp.new_optional_fixed_size_interval_var(start.worked, length, accepted, "")
                self._intervals[position].append(interval)
            if minutes and stage.kind is Kind.UNINTERRUPTIBLE:
                cp.add(end.clock == start.clock + length)
            left = end

        if order.required:
            cp.add(accepted == 1)
        cp.add(left.clock * tick <= last)
        steps = cp.new_int_var(0, row[RULE_SPAN] // plant.due_step, "")
        tardiness = cp.new_int_var(0, max(0, last - order.due_min), "")
        cp.add(tardiness >= left.clock * tick - order.due_min - steps * plant.due_step).only_enforce_if(accepted)
        profit = int(order.profit / self.encoding.unit) if order.required else row[PROFIT]
        return accepted * profit - tardiness * row[TARDINESS_COST] - steps * (row[QUOTE_COST] * plant.due_step)

    def _last_useful(self, order: Order) -> int:
        last = self.instance.horizon if order.deadline is None else min(order.deadline, self.instance.horizon)
        if order.required or not order.tardiness_cost:
            return last
        return min(last, order.due_max + int(order.profit / order.tardiness_cost * 60))

    def _add_pair(self, one: int, other: int) -> None:
        cp = self.cp
        for first, second in ((one, other), (other, one)):
            precedes = self.precedes[first, second] = cp.new_bool_var("")
            cp.add_bool_and(self.accepted[first], self.accepted[second]).only_enforce_if(precedes)
            for (_, end), (start, _) in zip(self._spans[first], self._spans[second], strict=True):
                cp.add(start.after(end)).only_enforce_if(precedes)
        both = self.precedes[one, other], self.precedes[other, one]
        cp.add_bool_or(*both, ~self.accepted[one], ~self.accepted[other])
        cp.add_at_most_one(*both)

    def hint(self, sequence: list[int]) -> None:
        place = {index: position for position, index in enumerate(sequence)}
        for index, accepted in self.accepted.items():
            self.cp.add_hint(accepted, index in place)
        for (first, second), precedes in self.precedes.items():
            self.cp.add_hint(precedes, first in place and second in place and place[first] < place[second])

    def sequence(self, is_true: Callable[[Any], bool]) -> list[int]:
        chosen = [index for index, accepted in self.accepted.items() if is_true(accepted)]
        before = {j: sum(is_true(self.precedes[i, j]) for i in chosen if i != j) for j in chosen}
        return sorted(chosen, key=before.__getitem__)
