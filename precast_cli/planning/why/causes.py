"""Sum an order's chain up into causes, and pick the main one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from precast_cli.model.plan import Booking, Plan
from precast_cli.model.units import PoolKey
from precast_cli.planning.why.trail import Handover, Span, Trail

CauseKind = Literal[
    "work", "release", "lead", "window", "changeover", "closure", "holiday",
    "station", "resource", "ahead", "release_ahead", "overdue", "past",
]  # fmt: skip

# The time that goes to these is not the order's own: another sequence or more equipment could save it.
WAITS = ("station", "resource", "ahead", "release_ahead", "window", "changeover")


class Cause(NamedTuple):
    """Something that time on a chain goes to. Nights and breaks count towards whatever they interrupt.

    station, resource: the `pool` is taken. A station that has one of the order's own pieces counts as its `work`.
    ahead, release_ahead: a piece that comes earlier in the sequence has not arrived, or its order is not released.
    window, changeover: the `pool` says at which stage.
    overdue, past: its date had passed when the plan began, or it was made by then. These are only ever main causes.
    """

    kind: CauseKind
    pool: PoolKey | None = None


_Tally = Counter[tuple[Cause, bool]]  # Minutes, by cause and by whether they are outside the working hours.


def cause_of(span: Span, is_own: bool) -> Cause:
    """`is_own` says whether the span's piece belongs to the order whose chain it is."""
    if span.activity == "release":
        return Cause("release" if is_own else "release_ahead")
    if span.activity in ("closure", "holiday", "lead"):
        return Cause(span.activity)
    if span.activity == "changeover":
        return Cause("changeover", (span.stage, None))
    if span.holds and span.holds[1] is not None:
        return Cause("resource", span.holds)
    if not is_own:
        return Cause("station", span.holds) if span.holds else Cause("ahead")
    return Cause("window", (span.stage, None)) if span.missed_window else Cause("work")


class Account(NamedTuple):
    """An order's chain, summed up. `waited` are the minutes of its waits, less breaks, nights and days off."""

    booking: Booking
    minutes: Mapping[Cause, int]
    waited: int


def accounts(trail: Trail, bookings: Iterable[Booking]) -> Iterator[Account]:
    """For each of these orders, though not in their order.

    Chains that meet go on together, so their legs form trees. One walk through those keeps running totals, and takes
    time by the number of legs, where a walk along each chain would take time by its square.
    """
    ends = {trail.end_of(booking): booking for booking in bookings}
    names, after = {booking.order.name for booking in ends.values()}, _legs_after(trail, ends)
    totals = _Tally()  # As if no piece were the order's own.
    corrections = defaultdict[str, _Tally](Counter)  # By order: what to add to that for its own pieces.
    stack = [(handover, 1) for handover in after[None]]
    while stack:
        handover, sign = stack.pop()
        name = trail.plan.pieces[handover.piece].order.name
        for span in trail.leg(handover).spans:
            minutes, is_off = sign * (span.end - span.start), span.activity == "off_hours"
            totals[key := (cause_of(span, is_own=False), is_off)] += minutes
            if name in names:
                corrections[name][key] -= minutes
                corrections[name][cause_of(span, is_own=True), is_off] += minutes
        if sign > 0:
            stack += [(handover, -1), *((later, 1) for later in after[handover])]
            if booking := ends.get(handover):
                yield _account(trail, booking, totals + corrections[name])


def _account(trail: Trail, booking: Booking, tally: _Tally) -> Account:
    by_cause = Counter({Cause("lead"): span.end - span.start for span in trail.lead_time(booking)})
    for (cause, _), minutes in tally.items():
        by_cause[cause] += minutes
    waited = sum(minutes for (cause, is_off), minutes in tally.items() if cause.kind in WAITS and not is_off)
    return Account(booking, dict(by_cause), waited)


def _legs_after(trail: Trail, ends: Iterable[Handover]) -> defaultdict[Handover | None, list[Handover]]:
    """The legs that lead to these ends, each under the one before it. Those that begin a chain are under None."""
    after, seen = defaultdict[Handover | None, list[Handover]](list), set[Handover]()
    handover: Handover | None
    for handover in ends:
        while handover and handover not in seen:
            seen.add(handover)
            after[before := trail.leg(handover).before].append(handover)
            handover = before
    return after


def main_cause(trail: Trail, account: Account, date: int) -> Cause:
    """Why an order is complete after `date`.

    Closures come first if it would be at most half as late without them. To be on the chain is not enough for that,
    since another chain may be nearly as long. Next come its waits, and then its release, if they are as long as it is
    late. Otherwise it would be late anyway, and the cause is whatever takes longest.
    """
    (booking, minutes, waited), instance = account, trail.plan.instance
    wanted, late = date - booking.lead, booking.completion - date
    if booking.finish <= instance.now and instance.now:
        return Cause("past")
    if date <= instance.now:
        return Cause("overdue")
    if wanted <= instance.now:
        return Cause("lead")
    if Cause("closure") in minutes and 2 * (trail.finish_without_closures(booking) - wanted) <= late:
        return Cause("closure")
    time = instance.plant.all_lines[booking.line].plant.times[-1]
    lacks = max(1, time.worked_by(booking.finish) - time.worked_by(wanted))
    waits = [cause for cause in minutes if cause.kind in WAITS]
    if waited >= lacks or sum(minutes[cause] for cause in waits) >= late:
        return longest(waits, minutes)
    if minutes.get(Cause("release"), 0) >= late:
        return Cause("release")
    return longest([cause for cause in minutes if cause.kind != "closure"] or minutes, minutes)


def longest(causes: Iterable[Cause], minutes: Mapping[Cause, int]) -> Cause:
    """A tie does not depend on the order in which they come."""
    return max(causes, key=lambda cause: (minutes[cause], str(cause)))


def date_missed(booking: Booking) -> int | None:
    """The completion that a late order should have had: its due date, or else the limit that it misses."""
    order = booking.order
    dates = booking.due, order.deadline, None if order.make_by is None else order.make_by + booking.lead
    return next((date for date in dates if date is not None and date < booking.completion), None)


def main_causes(plan: Plan) -> dict[str, Cause]:
    """By the name of each order that is late, or misses its deadline or its `make_by`."""
    dates = {each.order.name: date for each in plan.bookings if (date := date_missed(each)) is not None}
    if not dates:
        return {}
    trail = Trail(plan)
    late = accounts(trail, (booking for booking in plan.bookings if booking.order.name in dates))
    return {(name := each.booking.order.name): main_cause(trail, each, dates[name]) for each in late}
