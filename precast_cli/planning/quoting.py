"""What to tell a customer who asks: the earliest date, and the lowest price that pays."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from precast_cli.algorithms.construction.placing import by_time, placings
from precast_cli.model.evaluator import walk
from precast_cli.model.instance import Instance
from precast_cli.model.money import fit_amounts, without_changeover_costs, without_money
from precast_cli.model.order import Order
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Plant, Quoting
from precast_cli.planning.finishing import Finishing
from precast_cli.planning.solve import Interrupted, solve
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop

# Shares of the time. The two plans that are compared take turns, each starting from the other, so that they differ by
# the enquiry and not by luck.
BASE_SHARE, EARLIEST_SHARE, STEADY_SHARE = 0.26, 0.13, 0.03
TURN_SHARES = (0.25, 0.1), (0.12, 0.08)  # With the enquiry, then without it.
PLACES = 40


class Delay(NamedTuple):
    """An order that earns less if an enquiry is taken.

    Attributes
    ----------
    order : str
        Its name.
    was, now : float
        Its completion without the enquiry and with it, in hours from hour 0. `now` is None if it is no longer made.
    loss : float
        How much less it earns.
    """

    order: str
    was: float
    now: float | None
    loss: float


class LateDate(NamedTuple):
    """An order of an enquiry that the best plan completes after its due date. Times are hours from hour 0.

    Attributes
    ----------
    order : str
        Its name.
    due : float
        The permitted date that costs least, and that the plan misses.
    latest : float
        The latest date that the customer takes: its `due_max`, or its `promised`.
    completion : float
        When the plan has it ready.
    possible : float
        The date to offer instead: its completion or, if the plant quotes only the ends of days, the next of those.
    """

    order: str
    due: float
    latest: float
    completion: float
    possible: float


@dataclass(frozen=True)
class Quote:
    """The answer to one enquiry, as `quote` returns it. Times are hours from hour 0.

    It compares two plans: the best that holds the enquiry, and the best without it. For a contract, the profits are
    sums, and the times are those of its last order.

    Attributes
    ----------
    order : str
        The name of the enquiry's first order.
    orders : tuple of str
        The names of all its orders. There are several only in a contract.
    profit : float
        Its profit in the book.
    earliest : float or None
        The soonest completion found that costs no other order its promise or its deadline. None if none was found.
    due : float or None
        The date to quote in the best plan that holds it. Look at `late` before you quote it.
    completion : float or None
        When that plan has it ready.
    lowest_profit : float or None
        The profit at which that plan earns as much as the one without it. Like `due` and `completion`, it is None if
        every plan found misses the enquiry's deadline, or costs another order its promise or its deadline.
    proved : bool
        Whether both plans are proved optimal. If not, the figures are the best found.
    delays : tuple of Delay
        The orders that earn less for it, with the greatest loss first.
    late : tuple of LateDate
        Those of its orders that the plan completes after their due dates, each with a date that can be made.
    added_changeovers : int
        How many more changeovers that plan has than the one without it. It is negative if it has fewer.
    added_changeover_hours, added_changeover_cost : float
        The same for their hours and their cost. `lowest_profit` covers that cost.
    """

    order: str
    orders: tuple[str, ...]
    profit: float
    earliest: float | None
    due: float | None
    completion: float | None
    lowest_profit: float | None
    proved: bool
    delays: tuple[Delay, ...]
    late: tuple[LateDate, ...] = ()
    added_changeovers: int = 0
    added_changeover_hours: float = 0.0
    added_changeover_cost: float = 0.0


def quotes_for(kept: Plan, enquiries: list[tuple[Order, ...]], seconds: float, **options: Any) -> list[Quote]:
    """`kept` is without any of the enquiries. `options` are those of `solve`."""

    def better(start: Plan, share: float) -> Plan:
        if not start.instance.piece_count:
            return replace(start, exact_bound=start.exact_tnr)
        try:
            return solve(start.instance, time_limit=seconds * share, start_from=start.open_sequence, **options)
        except Interrupted:
            raise KeyboardInterrupt from None

    base, each = better(kept, BASE_SHARE), 1 / max(1, len(enquiries))
    plans = []
    for orders in enquiries:
        instance = _joined(kept.instance, [replace(order, required=True) for order in orders])
        plan = None
        for with_share, without_share in TURN_SHARES:
            if plan is None or plan.exact_bound != plan.exact_tnr:
                start = _fitted_in(instance, base)
                plan = better(start if plan is None or start.merit > plan.merit else plan, with_share * each)
            if base.exact_bound != base.exact_tnr:
                base = max(base, better(_moved_to(base.instance, plan), without_share * each), key=lambda p: p.merit)
        assert plan
        plans.append(plan)
    # What the enquiry changes must not be lost among changes that earn nothing, so both plans are made steady.
    base = _steadied(base, kept, kept, seconds * STEADY_SHARE)
    quotes = []
    for orders, found in zip(enquiries, plans, strict=True):
        instance = found.instance
        appended = walk(instance, [*instance.routes(base.open_sequence), *instance.routes(instance.groups[-1])])
        plan = _steadied(found, appended, base, seconds * STEADY_SHARE * each)
        earliest = _earliest(plan, base, orders, lambda start, share: better(start, EARLIEST_SHARE * each * share))
        quotes.append(_quote(orders, base, plan, earliest))
    return quotes


def _steadied(plan: Plan, kept: Plan, earlier: Plan, seconds: float) -> Plan:
    """The pieces of the `earlier` plan's orders stay as in the `kept` one, unless to move them gains anything."""
    return Finishing(kept, set(earlier.sequence), Fraction(0), fits_in=False).of(plan, seconds)


def _joined(instance: Instance, orders: list[Order]) -> Instance:
    return fit_amounts(replace(instance, orders=(*instance.orders, *orders)))[0]


def _moved_to(instance: Instance, plan: Plan) -> Plan:
    """A plan's sequence on an instance that lacks some of its orders, or has more."""
    return walk(instance, instance.routes(entry for entry in plan.open_sequence if entry[0] in instance.index_of))


def _fitted_in(instance: Instance, plan: Plan) -> Plan:
    """A plan with the instance's last group at the best of some places."""
    search = Search(instance, Stop(), seed=0)
    search.compile()
    routes = instance.routes(entry for entry in plan.open_sequence if entry[0] in instance.index_of)
    others = np.array([route for route in routes if route % len(instance) not in instance.groups[-1]], np.int32)
    trials = (trial for _, trial in placings(search, by_time(search, others), len(instance.groups) - 1, PLACES))
    return walk(instance, max(trials, key=search.score).tolist())


def _earliest(plan: Plan, base: Plan, orders: tuple[Order, ...], better: Callable[[Plan, float], Plan]) -> int | None:
    """Only the enquiry's completion costs anything, and only required orders are made."""
    names, now = {order.name for order in orders}, base.instance.now
    others = tuple(without_money(order) for order in base.instance.orders if order.required)
    urgent = [
        replace(
            without_money(order),
            tardiness_cost=Fraction(60),
            due_min=now,
            due_max=now,
            deadline=None,
            make_by=None,
            promised=None,
            required=True,
        )
        for order in orders
    ]

    def completion(found: Plan) -> int | None:
        """On the real plant, where costs can give a piece other units."""
        real = walk(replace(found.instance, plant=plant), found.routes) if instance.plant is not plant else found
        ends = (booking.completion for booking in real.bookings if booking.order.name in names)
        return max(ends) if real.faults <= base.faults else None

    plant = base.instance.plant
    instance = replace(base.instance, plant=without_changeover_costs(plant), orders=(*others, *urgent))
    start = max(_moved_to(instance, plan), _fitted_in(instance, base), key=lambda each: each.merit)
    found = better(start, 1.0 if len(orders) == 1 else 0.5)
    best, share = completion(found), 0.5
    # That was the least sum of a contract's completions. A deadline presses on the last of them.
    while best is not None and len(orders) > 1:
        share *= 0.6
        instance = replace(instance, orders=(*others, *(replace(order, deadline=best - 1) for order in urgent)))
        found = better(_moved_to(instance, found), max(share, 0.02) * 0.6)
        if (sooner := completion(found)) is None or sooner >= best:
            break
        best = sooner
    if instance.has_changeovers and plan.faults <= base.faults:  # An order that was left out may save a changeover.
        known = max(booking.completion for booking in plan.bookings if booking.order.name in names)
        return known if best is None else min(best, known)
    return best


def _quote(orders: tuple[Order, ...], base: Plan, plan: Plan, earliest: int | None) -> Quote:
    names, profit = tuple(order.name for order in orders), sum(order.profit for order in orders)
    proved = all(each.exact_bound == each.exact_tnr for each in (base, plan))
    quote = Quote(names[0], names, float(profit), _hours(earliest), None, None, None, proved, ())
    if plan.faults > base.faults:
        return quote
    bookings = {booking.order.name: booking for booking in plan.bookings}
    delays = []
    for before in base.bookings:
        after = bookings.get(before.order.name)
        if (loss := before.net_revenue - (after.net_revenue if after else 0)) > 0:
            delays.append(
                Delay(
                    before.order.name,
                    _hours(before.completion) or 0,
                    _hours(after.completion) if after else None,
                    float(loss),
                )
            )
    return replace(
        quote,
        due=_hours(max(bookings[name].due for name in names)),
        completion=_hours(max(bookings[name].completion for name in names)),
        lowest_profit=float(max(Fraction(0), base.exact_tnr - plan.exact_tnr + profit)),
        delays=tuple(sorted(delays, key=lambda delay: -delay.loss)),
        late=tuple(_late_date(bookings[name], plan.instance.plant) for name in names if bookings[name].tardiness),
        added_changeovers=_changeover_count(plan) - _changeover_count(base),
        added_changeover_hours=round((plan.changeover_minutes - base.changeover_minutes) / 60, 6),
        added_changeover_cost=float(plan.changeover_cost - base.changeover_cost),
    )


def _changeover_count(plan: Plan) -> int:
    return sum(use.is_changeover for piece in plan.pieces for use in piece.uses)


def _late_date(booking: Booking, plant: Plant) -> LateDate:
    order, completion = booking.order, booking.completion
    ends = plant.day_ends if plant.quote is Quoting.DAY_ENDS else []
    possible = next(iter(ends[bisect_left(ends, completion) :]), completion)
    if order.deadline is not None:  # The plan meets it, and a later date is worth nothing.
        possible = max(completion, min(possible, order.deadline))
    latest = order.due_max if order.promised is None else order.promised
    return LateDate(order.name, *(round(each / 60, 6) for each in (booking.due, latest, completion, possible)))


def _hours(minutes: int | None) -> float | None:
    return None if minutes is None else round(minutes / 60, 6)
