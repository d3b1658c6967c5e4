"""Why an order is rejected, or a promise is late, in words."""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from math import ceil

from precast_cli.model.instance import Instance
from precast_cli.model.order import Order
from precast_cli.model.plan import Booking, Plan
from precast_cli.outputs.attention import is_past_deadline
from precast_cli.outputs.cells import Clock, hours, money, piece_name, shown
from precast_cli.planning.reasons import Reason
from precast_cli.planning.scarcity import Scarcity
from precast_cli.support.wording import some_of


def reason_text(plan: Plan, reason: Reason, clock: Clock) -> str:
    scarcities = (_scarcity(scarce, _on(plan, scarce.line), clock.when_due) for scarce in reason.scarce)
    return " ".join(filter(None, (_price(plan, reason), _cause(plan, reason, clock), *scarcities)))


def why_dropped(instance: Instance, members: list[Booking], when: Callable[[int], str]) -> str:
    """For a group that a user's sequence has, and that fails where it stands there."""
    names = [booking.order.name for booking in members]
    late = next((booking for booking in members if booking.misses_deadline), None)
    if absent := [name for name in _group_of(instance, members[0].order) if name not in names]:
        cause = f"the contract lacks {some_of(absent)}"
    elif late:
        cause = f"{late.order.name} would miss its {_limit_missed(late)}: {_how_late(late, when)}"
    else:
        cause = f"the net revenue would be {money(sum(booking.net_revenue for booking in members))}"
    return f"{some_of(names)} ({cause})"


def _limit_missed(booking: Booking) -> str:
    return "deadline" if is_past_deadline(booking) else "make_by date"


def _how_late(booking: Booking, when: Callable[[int], str]) -> str:
    if not is_past_deadline(booking):
        return f"it leaves the line {when(booking.finish)}"
    return f"ready {when(booking.completion)}" + f" with its lead time of {shown(hours(booking.lead))} h" * bool(
        booking.lead
    )


def late_promises_text(plan: Plan) -> str:
    """Empty unless `solve` made a promised order wait."""
    bookings = {booking.order.name: booking for booking in plan.bookings} if plan.late_promises else {}
    late = [each for each in plan.late_promises if bookings[each.order].completion > each.possible]
    if not (late := [each for each in late if bookings[each.order].tardiness]):
        return ""
    orders = some_of([f"{each.order} by {shown(hours(bookings[each.order].tardiness))} h" for each in late])
    others = list(dict.fromkeys(name for each in late for name in each.gives_way_to if name in bookings))
    cause = "to make other orders first" if not others else f"to make room for {some_of(others)}"
    optional = f", which {'is' if len(others) == 1 else 'are'} not required" * bool(others)
    return (
        f"This plan is later than promised: {orders}. It pays for the lateness {cause}{optional}. "
        "To put promises before money, add --keep-promises."
    )


def _group_of(instance: Instance, order: Order) -> list[str]:
    return [instance.orders[index].name for index in instance.groups[instance.group_of[instance.index_of[order.name]]]]


def _price(plan: Plan, reason: Reason) -> str:
    if (profit := lowest_profit(plan, reason.booking.order)) is None:
        return ""
    price = plan.prices[reason.booking.order.name]
    amounts = f"a profit of {money(ceil(profit * 100) / 100)}, which is {money(ceil(price.rise * 100) / 100)} more"
    return f"Pays from {amounts}." if price.is_proved else f"Would pay at {amounts}, and perhaps at less."


def lowest_profit(plan: Plan, order: Order) -> Fraction | None:
    """In a contract, with the other orders' profits as they are."""
    return order.profit + plan.prices[order.name].rise if order.name in plan.prices else None


def _on(plan: Plan, line: int) -> str:
    name = plan.instance.plant.all_lines[line].name
    return f" on {name}" if name else ""


def _cause(plan: Plan, reason: Reason, clock: Clock) -> str:
    booking, order, instance = reason.booking, reason.booking.order, plan.instance
    is_contract = len(_group_of(instance, order)) > 1
    it = f"the contract '{order.together}'" if is_contract else "it"
    first = "next" if instance.now or instance.fixed_pieces else "first"
    if len(instance.choices[instance.index_of[order.name]]) > 1:
        first += f" on its best line ({instance.plant.lines[booking.line].name})"
    freely = " with no changeover" * reason.omits_changeovers
    if reason.kind == "deadline":
        limit, date = _limit_missed(booking), order.deadline if is_past_deadline(booking) else order.make_by
        assert date is not None
        if date < instance.now:
            return f"Its {limit}, {clock.when_due(date)}, had passed before the plan starts."
        released = f" from its release, {clock.when(order.release)}" if order.release > instance.now else ""
        return (
            f"Misses its {limit} even when made {first}{freely}{released}: {_how_late(booking, clock.when)}, "
            f"{limit} {clock.when_due(date)}."
        )
    if reason.kind == "together":
        assert reason.partner
        missed = f"misses its {_limit_missed(reason.partner)} even when made {first.split()[0]}{freely}"
        return f"Goes with {reason.partner.order.name} in {it}, and that {missed}."
    if reason.kind == "loss":
        outcome = "Loses money" if reason.earns else "Earns nothing"
        whose = f"the net revenue of {it}" if is_contract else "its net revenue"
        return f"{outcome} even when made {first}{freely}: {whose} would be {money(reason.earns)}."
    if reason.kind == "no_room":
        cause = (
            f" When it is made {first.split()[0]}, it fails only because of its changeovers."
            * reason.fails_by_changeovers
        )
        return f"No place was found in this plan at which all of {it} is in time and earns something.{cause}"
    if reason.kind == "displaces_required":
        or_make_by = " or its make_by date" * ("make_by" in instance.shop_floor_features)
        if instance.outset:
            dates = "promise, deadline or make_by date" if or_make_by else "promise or deadline"
            return f"At each place found where {it} is itself in time, another order's {dates} would break."
        if instance.features:
            missed = f"a required order would miss its deadline{or_make_by}"
            return f"At each place found where {it} is itself in time, {missed}."
        return "Wherever it is itself in time, it would make a required order miss its deadline."
    # For pieces there are too many places to try them all.
    best = "the best place found" if instance.features else "its best place"
    before = bisect_left(plan.pieces, reason.line, key=lambda piece: piece.line) + reason.position - 1
    place = (f"after {piece_name(plan.pieces[before])}" if reason.position else "first") + _on(plan, reason.line)
    amounts = f"{it} would earn {money(reason.earns)} and cost other orders {money(reason.cost_to_others)}."
    if instance.has_changeovers:  # The order may also save a changeover, or let a later piece be quicker.
        effect = f"{'cost' if reason.cost_to_others >= 0 else 'gain'} {money(abs(reason.cost_to_others))}"
        amounts = f"{it} would earn {money(reason.earns)}, and {effect} through changeovers and other orders."
    if reason.kind == "left_out":
        return f"Not accepted in this sequence, though at {best} ({place}) {amounts}"
    # A new sequence can cost far less, so the two amounts say nothing of the price that would pay.
    return f"Squeezed in at {best} ({place}) with no other change to the sequence, {amounts}"


def _scarcity(scarce: Scarcity, on_line: str, when: Callable[[int], str]) -> str:
    if scarce.until is None:
        return f"With more {scarce.name}{on_line} it could be in time."
    what = f"the stage {scarce.name}" if scarce.kind == "stage" else scarce.name
    share = f"needed for {scarce.percent}% of the working time until {when(scarce.until)} with this order"
    return f"Scarce{on_line}: {what}, {share}."
