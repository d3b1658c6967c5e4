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

from precast_cli.engine.tables import DUE, LAST_DATE, LATEST, PROFIT, QUOTE_COST, TARDINESS_COST
from precast_cli.model.calendar import DAY, WorkingTime
from precast_cli.model.evaluator import book_first
from precast_cli.model.plan import Plan
from precast_cli.model.plant import Kind
from precast_cli.search.run import Search


@dataclass
class Moment:
    """A moment as working time on a calendar, and as clock time if some constraint needs that."""

    model: "Formulation"
    time: WorkingTime | None  # None for a moment that need not be in working time; `worked` is then the clock.
    worked: Any
    last: int
    hint: int  # Its clock time in the starting plan.

    @cached_property
    def clock(self) -> Any:
        time, model, tick = self.time, self.model, self.model.tick
        has_days_off = model.instance.plant.has_days_off
        if time is None or (time.window >= DAY and not has_days_off):
            return self.worked
        window = min(time.window, DAY) // tick
        hinted_day = max(0, self.hint - time.covers(max(0, self.hint - 1), self.hint)) // DAY
        minute = model.new_number(window, (self.hint - hinted_day * DAY) // tick)
        if not has_days_off:
            day = model.new_number(self.last // DAY, hinted_day)
            model.cp.add(self.worked == day * window + minute)
            return day * (DAY // tick) + minute
        opens = {
            day: time.worked_by(day * DAY + DAY) - time.worked_by(day * DAY) for day in range(self.last // DAY + 1)
        }
        days = [day for day, minutes in opens.items() if minutes]
        hinted = days.index(hinted_day)
        number = model.new_number(len(days) - 1, hinted)

        def element(values: list[int]) -> Any:
            value = model.new_number(max(values), values[hinted])
            model.cp.add_element(number, values, value)
            return value

        before = number * window
        if time.window > DAY:  # Overtime that runs into a day off makes a short window of its own.
            before = element([time.worked_by(day * DAY) // tick for day in days])
            model.cp.add(minute <= element([opens[day] // tick for day in days]))
        model.cp.add(self.worked == before + minute)
        return element(days) * (DAY // tick) + minute

    def after(self, other: "Moment") -> Any:
        same_axis = self.time is not None and self.time is other.time
        return self.worked >= other.worked if same_axis else self.clock >= other.clock


class Formulation:
    """Only the orders in `indices` are modelled. Times are in ticks, the largest unit that loses nothing."""

    def __init__(self, search: Search, indices: list[int], start: Plan) -> None:
        instance = self.instance = search.instance
        self.orders, self.scale, self.indices = search.orders, search.scale, indices
        self._start = {instance.index_of[booking.order.name]: booking for booking in start.bookings}
        self._place = {index: position for position, index in enumerate(self._start)}
        plant = instance.plant
        self.tick = math.gcd(DAY, plant.shift, plant.overtime, *(m for o in instance.orders for m in o.minutes))
        self.cp = cp_model.CpModel()
        self.accepted = {index: self._new_choice(index in self._start) for index in indices}
        self.objective: Any = 0
        self.precedes: dict[tuple[int, int], Any] = {}
        self._spans: dict[int, list[tuple[Moment, Moment]]] = {}
        self._intervals: list[list[Any]] = [[] for _ in plant.stages]

    def new_number(self, top: int, hint: int) -> Any:
        """Every variable gets its value in the starting plan, since the solver makes little of a partial hint."""
        number = self.cp.new_int_var(0, top, "")
        self.cp.add_hint(number, hint)
        return number

    def _new_choice(self, hint: bool) -> Any:
        choice = self.cp.new_bool_var("")
        self.cp.add_hint(choice, hint)
        return choice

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
        row = [int(value) for value in self.orders[index]]
        last = max(0, row[LATEST])
        booking = self._start.get(index) or book_first(plant, order)
        left = Moment(self, None, 0, last, 0)
        self._spans[index] = []
        for position, (stage, minutes) in enumerate(zip(plant.stages, order.minutes, strict=True)):
            time, length = plant.working_time(stage) if minutes else None, minutes // tick
            is_curing, leaves = stage.kind is Kind.CURING, booking.stage_ends[position]
            top, hint = (time.worked_by(last), time.worked_by(leaves)) if time else (last, leaves)
            if is_curing or not time:
                start = end = Moment(self, time, self.new_number(top // tick, hint // tick), last, leaves)
            else:
                worked = self.new_number(top // tick - length, hint // tick - length)
                start = Moment(self, time, worked, last, time.moment_when(hint - minutes + 1) - 1)
                end = Moment(self, time, worked + length, last, leaves)
            cp.add(end.clock >= left.clock + length if is_curing else start.after(left))
            if not is_curing:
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
        steps = self.new_number(
            (row[LAST_DATE] - row[DUE]) // plant.due_step, (booking.due - order.due_min) // plant.due_step
        )
        tardiness = self.new_number(max(0, last - order.due_min), booking.tardiness * (index in self._start))
        cp.add(tardiness >= left.clock * tick - order.due_min - steps * plant.due_step).only_enforce_if(accepted)
        return accepted * row[PROFIT] - tardiness * row[TARDINESS_COST] - steps * (row[QUOTE_COST] * plant.due_step)

    def _add_pair(self, one: int, other: int) -> None:
        cp = self.cp
        for first, second in ((one, other), (other, one)):
            hint = self._place.get(first, math.inf) < self._place.get(second, -1)
            precedes = self.precedes[first, second] = self._new_choice(hint)
            cp.add_bool_and(self.accepted[first], self.accepted[second]).only_enforce_if(precedes)
            for (_, end), (start, _) in zip(self._spans[first], self._spans[second], strict=True):
                cp.add(start.after(end)).only_enforce_if(precedes)
        both = self.precedes[one, other], self.precedes[other, one]
        cp.add_bool_or(*both, ~self.accepted[one], ~self.accepted[other])
        cp.add_at_most_one(*both)

    def sequence(self, is_true: Callable[[Any], bool]) -> list[int]:
        chosen = [index for index, accepted in self.accepted.items() if is_true(accepted)]
        before = {j: sum(is_true(self.precedes[i, j]) for i in chosen if i != j) for j in chosen}
        return sorted(chosen, key=before.__getitem__)
