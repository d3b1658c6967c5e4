"""The plain evaluator. It makes every plan that users see, and checks the kernels."""

from collections.abc import Iterable, Sequence

from precast_cli.model.due_dates import due_by_rule, net_revenue
from precast_cli.model.floor import Floor
from precast_cli.model.instance import Instance, Order, check_instance
from precast_cli.model.plan import Booking, Piece, Plan
from precast_cli.model.plant import Plant


def booking_of(plant: Plant, last: Piece) -> Booking:
    """Quote the best due date for the order that this piece completes."""
    order, completion = last.order, last.stage_ends[-1]
    due = due_by_rule(order, completion, plant)
    return Booking(order, last.stage_ready, last.stage_ends, due, net_revenue(order, completion, due))


def book_next(floor: Floor, order: Order) -> Booking:
    """What an order would earn if all its pieces came next. The floor is left as it was."""
    count = len(floor.pieces)
    pieces = [floor.add(order) for _ in range(order.quantity)]
    floor.keep(count)
    return booking_of(floor.plant, pieces[-1])


def book_first(plant: Plant, order: Order) -> Booking:
    return book_next(Floor(plant), order)


def meets_deadline(booking: Booking) -> bool:
    return booking.order.deadline is None or booking.completion <= booking.order.deadline


def are_acceptable(group: Sequence[Booking]) -> bool:
    pays = group[0].order.required or sum(booking.net_revenue for booking in group) > 0
    return pays and all(map(meets_deadline, group))


def evaluate(instance: Instance, sequence: Iterable[str | int] | None = None) -> Plan:
    """Walk a sequence of order names or indices (default: file order), accepting what pays.

    An order with several pieces is given once for each, or once for all. Orders left out are rejected. When the last
    piece of an order or contract shows that it fails, it is dropped, and the pieces since its first are made again.
    For single pieces, that is the article's Algorithm 1.
    """
    check_instance(instance)
    indices = instance.indices(range(len(instance)) if sequence is None else sequence)
    groups = [instance.group_of[index] for index in indices]
    last_of = {group: position for position, group in enumerate(groups)}
    floor, bookings = Floor(instance.plant), dict[int, Booking]()
    first_of: dict[int, tuple[int, int]] = {}  # By group: its first position, and how many pieces are made before it.
    dropped: set[int] = set()
    position = 0
    while position < len(indices):
        index, group = indices[position], groups[position]
        position += 1
        if group in dropped:
            continue
        if first_of.get(group, (position,))[0] >= position - 1:
            first_of[group] = position - 1, len(floor.pieces)
        piece = floor.add(instance.orders[index])
        if piece.number == piece.order.quantity:
            bookings[index] = booking_of(instance.plant, piece)
        if position - 1 == last_of[group]:
            members = [bookings[member] for member in instance.groups[group] if member in bookings]
            if len(members) < len(instance.groups[group]) or not are_acceptable(members):
                dropped.add(group)
                position, count = first_of[group]
                floor.keep(count)
    accepted = (bookings[index] for index in dict.fromkeys(indices) if instance.group_of[index] not in dropped)
    return Plan(instance, tuple(accepted), pieces=tuple(floor.pieces))
