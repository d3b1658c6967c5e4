"""The plain evaluator. It makes every plan that users see, and checks the kernels."""

from collections.abc import Callable, Iterable, Sequence

from precast_cli.model.due_dates import due_by_rule, net_revenue
from precast_cli.model.floor import Floor, floors_of
from precast_cli.model.instance import Instance, check_instance
from precast_cli.model.order import Order, Piece
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Plant
from precast_cli.model.sequence import Entry

OnDrop = Callable[[list[Booking]], None]  # Gets the bookings of a group that fails where it stands.


def booking_of(plant: Plant, last: Piece) -> Booking:
    """Quote the best due date for the order that this piece completes."""
    order, completion = last.order, last.stage_ends[-1]
    due = due_by_rule(order, completion, plant)
    earns = net_revenue(order, completion, due)
    if order.line_costs:
        earns -= order.cost_on(plant.all_lines[last.line])
    return Booking(order, last.stage_ready, last.stage_ends, due, earns, last.line)


def book_next(instance: Instance, floor: Floor, index: int) -> Booking:
    """What an order would earn if all its pieces came next. The floor is left as it was."""
    count, order, minutes = len(floor.pieces), instance.orders[index], instance.choices[index][floor.line]
    pieces = [floor.add(order, minutes) for _ in range(instance.open_quantities[index])]
    floor.keep(count)
    return booking_of(instance.plant, pieces[-1])


def book_best(instance: Instance, floors: list[Floor], index: int) -> Booking:
    """The same on the line where it earns most in time, or if it is late on all, where it is ready first."""
    bookings = [book_next(instance, floors[line], index) for line in instance.choices[index]]
    in_time = max(filter(meets_deadline, bookings), key=lambda booking: booking.net_revenue, default=None)
    return in_time or min(bookings, key=lambda booking: booking.completion)


def book_first(plant: Plant, order: Order) -> Booking:
    """With the plant to itself."""
    alone = Instance(plant, (order,))
    return book_best(alone, floors_of(alone), 0)


def meets_deadline(booking: Booking) -> bool:
    return not booking.misses_deadline


def are_acceptable(group: Sequence[Booking]) -> bool:
    pays = group[0].order.required or sum(booking.net_revenue for booking in group) > 0
    return pays and all(map(meets_deadline, group))


def evaluate(instance: Instance, sequence: Iterable[Entry] | None = None) -> Plan:
    """Walk a sequence of order names or indices (default: file order), accepting what pays.

    An order with several pieces is given once for each, or once for all. `A@south` or `("A", "south")` puts it on a
    line. Orders left out are rejected. For single pieces on one line, this is the article's Algorithm 1.
    """
    return walk_sequence(instance, sequence)


def walk_sequence(instance: Instance, sequence: Iterable[Entry] | None, on_drop: OnDrop | None = None) -> Plan:
    check_instance(instance)
    return walk(instance, instance.routes(range(len(instance)) if sequence is None else sequence), on_drop)


def walk(instance: Instance, routes: Sequence[int], on_drop: OnDrop | None = None) -> Plan:
    """When a group's last piece shows that it fails, it is dropped, and the pieces since its first are made again."""
    size, floors = len(instance), floors_of(instance)
    groups = [instance.group_of[route % size] for route in routes]
    last_of = {group: position for position, group in enumerate(groups)}
    latest = last_pieces(instance)
    bookings = {index: booking_of(instance.plant, last) for index, last in latest.items()}
    first_of: dict[int, tuple[int, list[int]]] = {}  # By group: its first position, and each line's pieces before it.
    dropped: set[int] = set()
    position = 0
    while position < len(routes):
        (line, index), group = divmod(routes[position], size), groups[position]
        position += 1
        if group in dropped:
            continue
        if first_of.get(group, (position,))[0] >= position - 1:
            first_of[group] = position - 1, [len(floor.pieces) for floor in floors]
        piece = floors[line].add(instance.orders[index], instance.choices[index][line])
        if piece.number == piece.order.quantity:
            is_overtaking = index in latest and latest[index].stage_ends[-1] > piece.stage_ends[-1]
            bookings[index] = booking_of(instance.plant, latest[index] if is_overtaking else piece)
        if position - 1 == last_of[group] and not (instance.outset and piece.order.required):
            members = [bookings[member] for member in instance.groups[group] if member in bookings]
            if len(members) < len(instance.groups[group]) or not are_acceptable(members):
                dropped.add(group)
                if on_drop:
                    on_drop(members)
                position, counts = first_of[group]
                for floor, count in zip(floors, counts, strict=True):
                    floor.keep(count)
    pieces = tuple(piece for floor in floors for piece in floor.pieces)
    accepted = (bookings[instance.index_of[piece.order.name]] for piece in pieces if piece.number == 1)
    return Plan(instance, tuple(accepted), pieces=pieces)


def last_pieces(instance: Instance) -> dict[int, Piece]:
    """By order: its fixed piece that is finished last."""
    by_end = sorted(instance.fixed_pieces, key=lambda piece: piece.stage_ends[-1])
    return {instance.index_of[piece.order.name]: piece for piece in by_end}
