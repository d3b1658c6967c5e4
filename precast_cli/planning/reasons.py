"""Why a plan rejects each order that it does."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from precast_cli.model.evaluator import book, meets_deadline
from precast_cli.model.instance import Order
from precast_cli.model.plan import Booking, Plan

ReasonKind = Literal["deadline", "loss", "crowds_out", "displaces_required", "left_out"]


@dataclass(frozen=True)
class Reason:
    """`booking` is the order made first or, for the last three kinds, at its best place, after `position` orders."""

    kind: ReasonKind
    booking: Booking
    position: int = 0
    cost_to_others: Fraction = Fraction(0)


def rejection_reasons(plan: Plan) -> dict[str, Reason]:
    reasons: dict[str, Reason] = {}
    contenders: list[Order] = []
    for order in plan.rejected:
        first = book(plan.instance.plant, order, None)
        if not meets_deadline(first):
            reasons[order.name] = Reason("deadline", first)
        elif first.net_revenue <= 0 and not order.required:
            reasons[order.name] = Reason("loss", first)
        else:
            contenders.append(order)
    return reasons | (_at_best_places(plan, contenders) if contenders else {})


def _at_best_places(plan: Plan, orders: list[Order]) -> dict[str, Reason]:
    import numpy as np

    from precast_cli.kernels.line import LATEST
    from precast_cli.kernels.scans import own_values, score_inserts
    from precast_cli.search.state import Search
    from precast_cli.search.stop import Stop

    instance = plan.instance
    search = Search(instance, Stop(), seed=0)
    search.compile(score_inserts, own_values)
    line, space, encoding = search.line, search.unhalted_space, search.encoding
    accepted = np.array(instance.indices(plan.sequence), np.int32)
    value, own = search.score(accepted), np.zeros(len(accepted) + 1, np.int64)
    # What an order costs the others depends only on its hours, so one scan serves all orders with the same hours.
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for order in orders:
        alike[order.minutes].append(instance.index_of[order.name])
    reasons = {}
    for indices in alike.values():
        most_patient = max(indices, key=lambda index: line.orders[index, LATEST])
        reach = score_inserts(line, space, accepted, most_patient)
        own_values(line, space, most_patient, own)
        others = space.scores[:reach] - own[:reach]
        for index in indices:
            count = own_values(line, space, index, own)
            position = count - 1 - int((others[:count] + own[:count])[::-1].argmax())
            order, cost = instance.orders[index], (value - int(others[position])) * encoding.unit
            booking = book(instance.plant, order, plan.bookings[position - 1] if position else None)
            kind: ReasonKind = "crowds_out" if cost >= booking.net_revenue and not order.required else "left_out"
            if encoding.misses(int(others[position])) > encoding.misses(value):
                kind, cost = "displaces_required", Fraction(0)
            reasons[order.name] = Reason(kind, booking, position, cost)
    return reasons
