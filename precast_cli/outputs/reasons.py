"""Why an order is rejected, in words."""

from collections.abc import Callable

from precast_cli.model.plan import Plan
from precast_cli.outputs.cells import money, piece_name
from precast_cli.planning.reasons import Reason


def reason_text(plan: Plan, reason: Reason, when: Callable[[int], str]) -> str:
    return " ".join(filter(None, (_cause(plan, reason, when), _scarcity(reason, when))))


def _cause(plan: Plan, reason: Reason, when: Callable[[int], str]) -> str:
    booking, order, instance = reason.booking, reason.booking.order, plan.instance
    is_contract = len(instance.groups[instance.group_of[instance.index_of[order.name]]]) > 1
    it = f"the contract '{order.together}'" if is_contract else "it"
    if reason.kind == "deadline":
        assert order.deadline is not None
        if order.deadline < 0:
            return f"Its deadline, {when(order.deadline)}, had passed before the plan starts."
        released = f" from its release, {when(order.release)}" if order.release else ""
        return (
            f"Misses its deadline even when made first{released}: ready {when(booking.completion)}, "
            f"deadline {when(order.deadline)}."
        )
    if reason.kind == "together":
        return f"Goes with {reason.partner} in {it}, and that misses its deadline even when made first."
    if reason.kind == "loss":
        outcome = "Loses money" if reason.earns else "Earns nothing"
        whose = f"the net revenue of {it}" if is_contract else "its net revenue"
        return f"{outcome} even when made first: {whose} would be {money(reason.earns)}."
    if reason.kind == "no_room":
        return f"No place was found in this plan at which all of {it} is in time and earns something."
    if reason.kind == "displaces_required":
        if instance.features:
            return f"At each place found where {it} is itself in time, a required order would miss its deadline."
        return "Wherever it is itself in time, it would make a required order miss its deadline."
    # For pieces there are too many places to try them all.
    best = "the best place found" if instance.features else "its best place"
    place = f"after {piece_name(plan.pieces[reason.position - 1])}" if reason.position else "first"
    amounts = (
        f"{best} ({place}) {it} would earn {money(reason.earns)} and cost other orders {money(reason.cost_to_others)}."
    )
    return f"At {amounts}" if reason.kind == "crowds_out" else f"Left out of this sequence, though at {amounts}"


def _scarcity(reason: Reason, when: Callable[[int], str]) -> str:
    if (scarce := reason.scarce) is None:
        return ""
    if scarce.until is None:
        return f"With more {scarce.name} it could be in time."
    what = f"the stage {scarce.name}" if scarce.kind == "stage" else scarce.name
    return (
        f"Scarce: {what}, needed for {scarce.percent}% of the working time until {when(scarce.until)} with this order."
    )
