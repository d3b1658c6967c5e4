"""Why a plan rejects each order that it does."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from precast_cli.model.evaluator import are_acceptable, book_best, meets_deadline
from precast_cli.model.floor import floors_of
from precast_cli.model.instance import Instance
from precast_cli.model.plan import Booking, Plan
from precast_cli.planning.scarcity import Loads, Scarcity, holds_up_alone

ReasonKind = Literal["deadline", "loss", "together", "crowds_out", "no_room", "displaces_required", "left_out"]


@dataclass(frozen=True)
class Reason:
    """`booking` is the order made first on its best line or, for the kinds that have a place, at its best on any.

    That place is on `line`, after `position` of its pieces. `scarce` has what it lacks on each line that may make it.

    deadline: it is late even when made first.
    loss: its group earns nothing even when each order is made first. `earns` is that sum.
    together: `partner`, another order of its contract, is late even when made first.
    crowds_out, left_out: at its best place its group `earns` and has a `cost_to_others`. If left out, it earns more.
    displaces_required: every place that takes it makes a required order late, or breaks a promise.
    no_room: no place that was tried takes its whole group.
    """

    kind: ReasonKind
    booking: Booking
    earns: Fraction
    position: int = 0
    cost_to_others: Fraction = Fraction(0)
    partner: str | None = None
    scarce: tuple[Scarcity, ...] = ()
    line: int = 0


def rejection_reasons(plan: Plan) -> dict[str, Reason]:
    instance, accepted, floors = plan.instance, set(plan.sequence), floors_of(plan.instance)
    reasons: dict[str, Reason] = {}
    contenders: dict[int, list[Booking]] = {}
    for group, members in enumerate(instance.groups):
        if instance.orders[members[0]].name not in accepted:
            firsts = [book_best(instance, floors, index) for index in members]
            if are_acceptable(firsts):
                contenders[group] = firsts
            else:
                reasons |= {first.order.name: _even_when_first(instance, first, firsts) for first in firsts}
    return reasons | (_at_best_places(plan, contenders) if contenders else {})


def _even_when_first(instance: Instance, first: Booking, group: list[Booking]) -> Reason:
    earns = sum((booking.net_revenue for booking in group), Fraction(0))
    if not meets_deadline(first):
        return Reason("deadline", first, earns, scarce=() if instance.outset else holds_up_alone(instance, first.order))
    late = next((booking.order.name for booking in group if not meets_deadline(booking)), None)
    return Reason("together" if late else "loss", first, earns, partner=late)


def _at_best_places(plan: Plan, contenders: dict[int, list[Booking]]) -> dict[str, Reason]:
    from precast_cli.planning.places import best_places

    instance = plan.instance
    loads = [Loads(plan, line) for line in range(len(instance.plant.all_lines))] * (instance.plant.format > 1)
    reasons = {}
    for group, place in best_places(plan, list(contenders)):
        bookings = place.bookings if place else contenders[group]
        earns = sum((booking.net_revenue for booking in bookings), Fraction(0))
        kind: ReasonKind = "no_room"
        position, cost = (place.position, place.cost_to_others or Fraction(0)) if place else (0, Fraction(0))
        if place:
            kind = "crowds_out" if cost >= earns and not bookings[0].order.required else "left_out"
            kind = "displaces_required" if place.cost_to_others is None else kind
        for booking in bookings:
            lines = instance.choices[instance.index_of[booking.order.name]] if loads and kind != "left_out" else ()
            scarce = tuple(filter(None, (loads[line].scarcest(booking.order) for line in lines)))
            line = place.line if place else booking.line
            reasons[booking.order.name] = Reason(kind, booking, earns, position, cost, scarce=scarce, line=line)
    return reasons
