"""The better of two plans, line by line."""

from collections import defaultdict
from fractions import Fraction

from precast_cli.model.evaluator import walk
from precast_cli.model.plan import Plan

# As `Plan.merit`, for some of a plan's lines.
_Merit = tuple[int, int, Fraction]


def blended(ours: Plan, theirs: Plan) -> Plan:
    """Both are plans of one instance. Lines share nothing, so each can keep the sequence with which it does best.

    Lines between which an order or a contract has moved can only be taken together.
    """
    instance = ours.instance
    part_of = _parts(ours, theirs)
    own, other = _merits(ours, part_of), _merits(theirs, part_of)
    taken = {part for part in part_of if other[part] > own[part]}
    if not taken:
        return ours
    if all(other[part] >= own[part] for part in part_of):
        return theirs
    routes = (
        route
        for plan in (ours, theirs)
        for route in plan.routes
        if (part_of[instance.split_route(route)[1]] in taken) == (plan is theirs)
    )
    return walk(instance, list(routes))


def _parts(*plans: Plan) -> list[int]:
    """By line: a number that it shares with the lines that it must be taken with."""
    instance = plans[0].instance
    part_of, first_lines = list(range(len(instance.plant.all_lines))), dict[int, int]()
    for booking in (booking for plan in plans for booking in plan.bookings):
        first = first_lines.setdefault(instance.group_of[instance.index_of[booking.order.name]], booking.line)
        if (old := part_of[booking.line]) != (new := part_of[first]):
            part_of = [new if part == old else part for part in part_of]
    return part_of


def _merits(plan: Plan, part_of: list[int]) -> defaultdict[int, _Merit]:
    """A required order that one plan holds and the other lacks counts before all else."""
    holds = plan.instance.outset.holds if plan.instance.outset else {}
    merits = defaultdict[int, _Merit](lambda: (0, 0, Fraction(0)))
    for booking in plan.bookings:
        kept, unbroken, tnr = merits[part := part_of[booking.line]]
        is_broken = booking.completion > holds.get(booking.order.name, booking.completion)
        merits[part] = (
            kept + booking.order.required - booking.misses_deadline,
            unbroken - is_broken,
            tnr + booking.net_revenue,
        )
    for piece in plan.pieces if plan.instance.has_changeovers else ():
        kept, unbroken, tnr = merits[part := part_of[piece.line]]
        merits[part] = kept, unbroken, tnr - piece.changeover_cost
    return merits
