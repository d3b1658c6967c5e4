"""What would help an order, found by trying it. Nothing is searched: each trial keeps the rest of the sequence."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Literal, NamedTuple

from precast_cli.model.evaluator import walk
from precast_cli.model.floor import floor_of
from precast_cli.model.instance import Instance
from precast_cli.model.order import Order, Piece
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Closure, Plant
from precast_cli.model.units import PoolKey
from precast_cli.planning import capacity
from precast_cli.planning.capacity import Addition
from precast_cli.planning.reasons import Reason, rejection_reasons
from precast_cli.planning.why.trail import Span

MOST_POOLS, MOST_LINES = 2, 3  # That are tried for one order.
# Each trial schedules the whole plan again. No further order gets any once so many operations have been scheduled.
MOST_OPERATIONS = 200_000


class Move(NamedTuple):
    """The order's pieces on a line go ahead of another piece. Without one, they go to the end of that line."""

    line: int
    ahead_of: Piece | None


class Relief(NamedTuple):
    """The order is released at once, or the `closures` on its chain do not happen."""

    kind: Literal["release", "closure"]
    closures: tuple[Closure, ...] = ()


Measure = Addition | Move | Relief


class Trial(NamedTuple):
    """`completion` is None for a rejected order that there is still no place for."""

    measure: Measure
    completion: int | None
    gain: Fraction
    harmed: tuple[str, ...] = ()  # The other orders that were in time, and no longer are.


class Trials:
    """`keep` gives the plan's sequence on a changed book or plant, with its quoted dates as promises."""

    def __init__(self, book: Instance, kept: Plan, keep: Callable[[Instance], Plan]) -> None:
        self._book, self._kept, self._keep = book, kept, keep
        self._plans: dict[object, Plan] = {}
        self._reasons: dict[object, dict[str, Reason]] = {}
        self._count = 0

    @property
    def is_spent(self) -> bool:
        return self._count * len(self._kept.pieces) * len(self._book.plant.stages) > MOST_OPERATIONS

    def for_accepted(self, booking: Booking, chain: Sequence[Span], date: int) -> list[Trial]:
        """For an order that should be complete by `date`."""
        name, book = booking.order.name, self._book
        held = Counter[PoolKey]()
        for span in chain:
            if span.holds:
                held[span.holds] += span.end - span.start
        additions = self._additions(booking.line, [pool for pool, _ in held.most_common()], booking.finish)
        plans: list[tuple[Measure, Plan]] = [(each, self._plan_with(each)) for each in additions]
        if any(span.activity == "release" and self._kept.pieces[span.piece].order.name == name for span in chain):
            orders = tuple(replace(each, release=0) if each.name == name else each for each in book.orders)
            plans.append((Relief("release"), self._tried(replace(book, orders=orders))))
        if closures := closures_on(chain, book.plant.all_lines[booking.line].plant):
            if (key := (booking.line, closures)) not in self._plans:
                plant = capacity.with_lines_changed(book.plant, partial(_without, closures), booking.line)
                self._plans[key] = self._tried(replace(book, plant=plant))
            plans.append((Relief("closure", closures), self._plans[key]))
        plans += self._moves(booking, date)
        return [self._judged(measure, plan, name) for measure, plan in plans]

    def for_rejected(self, order: Order, reason: Reason) -> list[Trial]:
        """With each addition, it goes in at the best place found at which no other order misses its promise."""
        line = reason.scarce[0].line if reason.scarce else reason.booking.line
        plant, trials = self._book.plant.all_lines[line].plant, []
        pools = {("resource", each.name): (each.first, n) for n, each in enumerate(plant.resources)}
        keys: dict[tuple[str, str], PoolKey] = {
            **pools,
            **{("stage", s.name): (n, None) for n, s in enumerate(plant.stages)},
        }
        scarce = [keys[each.kind, each.name] for each in reason.scarce if each.line == line]
        for addition in self._additions(line, scarce):
            plan = self._plan_with(addition)
            if (key := _key(addition)) not in self._reasons:
                self._reasons[key] = rejection_reasons(plan)
            found, gain = self._reasons[key].get(order.name), plan.exact_tnr - self._kept.exact_tnr
            if found and found.kind == "left_out" and not replace(found.booking, order=order).misses_deadline:
                trials.append(Trial(addition, found.booking.completion, gain + found.earns - found.cost_to_others))
            else:
                trials.append(Trial(addition, None, gain))
        return trials

    def _additions(self, line: int, pools: list[PoolKey], until: int | None = None) -> list[Addition]:
        plant = self._book.plant
        possible = capacity.pools_to_add_to(plant.all_lines[line].plant)
        units = [capacity.one_more(plant, line, pool) for pool in [p for p in pools if p in possible][:MOST_POOLS]]
        saturday = capacity.next_saturday(plant, self._kept.instance.now, line)
        is_in_time = saturday and saturday.span and (until is None or saturday.span[0] < until)
        return [*units, *filter(None, [capacity.an_hour_more(plant, line), saturday if is_in_time else None])]

    def _plan_with(self, addition: Addition) -> Plan:
        if (key := _key(addition)) not in self._plans:
            self._plans[key] = self._tried(replace(self._book, plant=addition.plant))
        return self._plans[key]

    def _tried(self, book: Instance) -> Plan:
        self._count += 1
        return self._keep(book)

    def _moves(self, booking: Booking, date: int) -> Iterator[tuple[Move, Plan]]:
        """On its own line, and on some others that may make it."""
        instance = self._kept.instance
        index = instance.index_of[booking.order.name]
        others = [line for line in instance.choices[index] if line != booking.line]
        for line in [booking.line, *others[: MOST_LINES - 1]] if instance.open_quantities[index] else ():
            routes = self._kept.routes
            own = [route for route in routes if instance.split_route(route)[1] == line]
            position = _latest_place(instance, own, index, line, date - booking.lead)
            if (moved := _moved(instance, own, index, line, position)) != own:
                elsewhere = (r for r in routes if instance.split_route(r)[1] != line and r % len(instance) != index)
                pieces = [piece for piece in self._kept.pieces if piece.line == line]
                passed = (
                    each
                    for each in pieces[len(pieces) - len(own) + position :]
                    if each.order.name != booking.order.name
                )
                self._count += 2  # To find the place takes about as long as a trial.
                yield Move(line, next(passed, None)), walk(instance, [*elsewhere, *moved])

    def _judged(self, measure: Measure, plan: Plan, name: str) -> Trial:
        after = {each.order.name: each for each in plan.bookings}
        harmed = (
            each.order.name
            for each in self._kept.bookings
            if _is_in_time(each) and not (each.order.name in after and _is_in_time(after[each.order.name]))
        )
        return Trial(measure, after[name].completion, plan.exact_tnr - self._kept.exact_tnr, tuple(harmed))


def _key(addition: Addition) -> tuple[str, int | None, PoolKey | None]:
    return addition.kind, addition.line, addition.pool


def _is_in_time(booking: Booking) -> bool:
    return not booking.tardiness and not booking.misses_deadline


def closures_on(chain: Sequence[Span], plant: Plant) -> tuple[Closure, ...]:
    """Those of this line's closures that take time on the chain."""
    spans = [(span.start, span.end, plant.stages[span.stage].name) for span in chain if span.activity == "closure"]
    return tuple(
        each
        for each in plant.closed
        if any(each.start < end and start < each.end and each.stage in (None, stage) for start, end, stage in spans)
    )


def _without(closures: tuple[Closure, ...], plant: Plant) -> Plant:
    gone = set(closures)
    return replace(plant, closed=tuple(each for each in plant.closed if each not in gone))


def _moved(instance: Instance, routes: list[int], index: int, line: int, position: int) -> list[int]:
    """A line's routes, with all the order's pieces that were not before `position` put there."""
    size = len(instance)
    lacking = instance.open_quantities[index] - sum(route % size == index for route in routes[:position])
    rest = (route for route in routes[position:] if route % size != index)
    return [*routes[:position], *[instance.route(index, line)] * lacking, *rest]


def _latest_place(instance: Instance, routes: list[int], index: int, line: int, date: int) -> int:
    """For `_moved`: the last position from which the order is finished by `date`, or else as soon as it can be."""
    floor, order, minutes = floor_of(instance, line), instance.orders[index], instance.choices[index][line]
    fixed = len(floor.pieces)

    def finish_from(position: int) -> int:
        floor.keep(fixed + position)
        for other, _, waits in map(instance.split_route, routes[len(floor.pieces) - fixed : position]):
            floor.add(instance.orders[other], instance.choices[other][line], waits)
        made = [piece for piece in floor.pieces if piece.order.name == order.name]
        rest = floor.trials(order, minutes, order.quantity - len(made)) if len(made) < order.quantity else []
        return max(piece.stage_ends[-1] for piece in (*made, *rest))

    date, low, high = max(date, finish_from(0)), 0, len(routes)
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if finish_from(middle) <= date else (low, middle - 1)
    return low
