"""Why a plan rejects each order that it does."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Literal

from precast_cli.model.evaluator import are_acceptable, book_best, meets_deadline
from precast_cli.model.floor import Floor, floors_of
from precast_cli.model.instance import Instance
from precast_cli.model.order import Order
from precast_cli.model.plan import Booking, Plan
from precast_cli.planning.scarcity import EmptyLines, Scarcity, lines_to_name, scarcest_on_line, without_changeovers

ReasonKind = Literal["deadline", "loss", "together", "crowds_out", "no_room", "displaces_required", "left_out"]

# To try each rejected order on every line takes a step for each piece, stage and line. Past this many steps, it pays
# to load the engine, which finds the best line.
MOST_PLAIN_STEPS = 1_000_000
CHANGEOVERS_SLOW_BY = 4  # Units must be chosen, and an order that fails is tried again without changeovers.


@dataclass(frozen=True)
class Reason:
    """`booking` is the order made first on its best line or, for the kinds that have a place, at its best on any.

    That place is on `line`, after `position` of its pieces. `scarce` has what it lacks, line by line.

    deadline: it is late even when made first.
    loss: its group earns nothing even when each order is made first. `earns` is that sum.
    together: `partner`, another order of its contract, is late even when made first.
    crowds_out, left_out: at its best place its group `earns` and has a `cost_to_others`. If left out, it earns more.
    displaces_required: every place that takes it makes a required order late, or breaks a promise.
    no_room: no place that was tried takes its whole group.

    The first three say that no plan can hold the order. With changeovers, to be made first is not the best case, since
    another piece may leave a unit set as the order needs it. So those three are judged with no changeover at all, and
    `omits_changeovers` says that their figures differ for that. `fails_by_changeovers` says that the group fails when
    each order is made first, but would not with no changeover.
    """

    kind: ReasonKind
    booking: Booking
    earns: Fraction
    position: int = 0
    cost_to_others: Fraction = Fraction(0)
    partner: Booking | None = None
    scarce: tuple[Scarcity, ...] = ()
    line: int = 0
    omits_changeovers: bool = False
    fails_by_changeovers: bool = False


def rejection_reasons(plan: Plan) -> dict[str, Reason]:
    instance, accepted, floors = plan.instance, set(plan.sequence), floors_of(plan.instance)
    empty_lines = None if instance.outset else EmptyLines(instance)
    finishes = _finishes(plan, instance)

    @cache
    def with_no_changeover() -> tuple[list[Floor], list[list[int]]]:
        spared = replace(instance, plant=without_changeovers(instance.plant))
        return floors_of(spared), _finishes(plan, spared)

    reasons: dict[str, Reason] = {}
    contenders: dict[int, list[Booking]] = {}
    for group, members in enumerate(instance.groups):
        if instance.orders[members[0]].name not in accepted:
            firsts = [book_best(instance, floors, index, finishes[index]) for index in members]
            best = firsts
            if instance.has_changeovers and not are_acceptable(firsts):
                quickest, soonest = with_no_changeover()
                best = [book_best(instance, quickest, index, soonest[index]) for index in members]
            if are_acceptable(best):
                contenders[group] = firsts
            else:
                reasons |= _even_when_first(best, empty_lines, omits_changeovers=best != firsts)
    return reasons | (_with_scarcities(plan, _at_best_places(plan, contenders)) if contenders else {})


def _finishes(plan: Plan, instance: Instance) -> list[list[int]]:
    """By order: its `finishes` for `book_best`, or none. `instance` is the plan's, perhaps with another plant."""
    plant = instance.plant
    steps = sum(order.quantity for order in plan.rejected) * len(plant.stages) * (len(plant.all_lines) - 1)
    if steps * (CHANGEOVERS_SLOW_BY if instance.has_changeovers else 1) <= MOST_PLAIN_STEPS:
        return [[]] * len(instance)
    from precast_cli.planning.places import finishes_when_first

    return finishes_when_first(instance)


def _even_when_first(
    group: list[Booking], empty_lines: EmptyLines | None, omits_changeovers: bool
) -> dict[str, Reason]:
    earns = sum((booking.net_revenue for booking in group), Fraction(0))
    late = next((booking for booking in group if not meets_deadline(booking)), None)
    reasons = {
        first.order.name: Reason("together" if late else "loss", first, earns, partner=late)
        if meets_deadline(first)
        else Reason(
            "deadline", first, earns, scarce=empty_lines.holding_up(first.order, first.line) if empty_lines else ()
        )
        for first in group
    }
    return {name: replace(reason, omits_changeovers=omits_changeovers) for name, reason in reasons.items()}


def _at_best_places(plan: Plan, contenders: dict[int, list[Booking]]) -> dict[str, Reason]:
    from precast_cli.planning.places import best_places

    reasons = {}
    for group, best in best_places(plan, list(contenders)):
        place = best if best and are_acceptable(best.bookings) else None
        fails = not are_acceptable(contenders[group])
        bookings = place.bookings if place else contenders[group]
        earns = sum((booking.net_revenue for booking in bookings), Fraction(0))
        kind: ReasonKind = "no_room"
        position, cost = (place.position, place.cost_to_others or Fraction(0)) if place else (0, Fraction(0))
        if place:
            kind = "crowds_out" if cost >= earns and not bookings[0].order.required else "left_out"
            kind = "displaces_required" if place.cost_to_others is None else kind
        for booking in bookings:
            line = place.line if place else booking.line
            reasons[booking.order.name] = Reason(
                kind, booking, earns, position, cost, line=line, fails_by_changeovers=fails
            )
    return reasons


def _with_scarcities(plan: Plan, reasons: dict[str, Reason]) -> dict[str, Reason]:
    instance = plan.instance
    if instance.plant.format == 1:
        return reasons
    by_line: list[list[Order]] = [[] for _ in instance.plant.all_lines]
    for reason in reasons.values():
        if reason.kind != "left_out":
            for line in lines_to_name(instance, reason.booking.order, reason.booking.line):
                by_line[line].append(reason.booking.order)
    found = [scarcest_on_line(plan, line, orders) for line, orders in enumerate(by_line)]
    return {
        name: replace(reason, scarce=tuple(on_line[name] for on_line in found if name in on_line))
        for name, reason in reasons.items()
    }
