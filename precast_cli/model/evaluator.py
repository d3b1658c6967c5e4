"""The plain evaluator. It makes every plan that users see, and checks the kernels."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import inf

from precast_cli.model.due_dates import due_by_rule, first_date, net_revenue
from precast_cli.model.floor import Floor, floors_of
from precast_cli.model.instance import Instance, check_instance
from precast_cli.model.line_schedule import LineSchedule
from precast_cli.model.order import Order, Piece, last_to_finish
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Plant
from precast_cli.model.sequence import Entry

# Gets the bookings of each group that fails where it stands. Their times are exact for the first EXACT_DROPS groups,
# which is as many as a message lists. Later ones may have times that are too early, but at which they fail too.
OnDrop = Callable[[list[Booking]], None]
EXACT_DROPS = 8

_LastPiece = Callable[[LineSchedule, int], Piece]


def booking_of(plant: Plant, last: Piece) -> Booking:
    """Quote the best due date for the order that this piece completes."""
    order = last.order
    lead = plant.lead if order.lead is None else order.lead
    completion = last.stage_ends[-1] + lead
    due = due_by_rule(order, completion, plant)
    earns = net_revenue(order, completion, due, plant.quote_cost_from)
    if order.line_costs:
        earns -= order.cost_on(plant.all_lines[last.line])
    return Booking(order, last.stage_ready, last.stage_ends, due, earns, last.line, lead)


def book_next(instance: Instance, floor: Floor, index: int) -> Booking:
    """What an order would earn if all its pieces came next. The floor is left as it was."""
    order, minutes = instance.orders[index], instance.choices[index][floor.line]
    return booking_of(instance.plant, last_to_finish(floor.trials(order, minutes, instance.open_quantities[index])))


def book_best(instance: Instance, floors: list[Floor], index: int, finishes: Sequence[int] = ()) -> Booking:
    """The same on the line where it earns most in time, or if it is late on all, where it is ready first.

    `floors` are the instance's before any sequence. Among equal lines, the first wins. If `finishes` say when the
    order would be finished on each line, nothing is scheduled, and the booking has only its completion.
    """
    order, choices, lines = instance.orders[index], instance.choices[index], instance.plant.all_lines
    bookings: list[Booking] = []
    # The cheapest lines come first, so a later one can only be better if the order is ready sooner there.
    soonest = inf
    for line in sorted(choices, key=lambda line: order.cost_on(lines[line])):
        if instance.twins[line] != line:
            continue
        if not finishes:
            last = last_to_finish(floors[line].trials(order, choices[line], instance.open_quantities[index], soonest))
        elif finishes[line] < soonest or (finishes[line] == soonest and order.line_costs):
            last = Piece(order, order.quantity, line, (), (), (finishes[line],))
        else:
            continue
        if last.stage_ends[-1] <= soonest:
            bookings.append(booking := booking_of(instance.plant, last))
            soonest = booking.finish
            if meets_deadline(booking) and booking.completion <= first_date(order):
                break  # To be ready any sooner would earn nothing.
    bookings.sort(key=lambda booking: booking.line)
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
    """Work out the plan for a given sequence: when each piece is made, and which orders are accepted.

    Every piece is scheduled in its turn, and each order is quoted its best due date. A lone order, or a contract of
    several, *fails* if one of its orders is absent or misses its deadline, or if it is not required and earns nothing.
    Of those that fail, the one whose last piece comes first is rejected, and the rest are scheduled again, until none
    fails. For single pieces on one line, this is the article's Algorithm 1.

    Parameters
    ----------
    instance : Instance
        The order book and the plant.
    sequence : iterable, optional
        The orders, by name or by index, in the order in which they are made. The default is the order of the book.
        Give an order once for all its pieces, or once for each piece. Orders that are left out are rejected.
        `"A@south"` or `("A", "south")` puts the order A on the line south. Otherwise it goes to the first line that
        may make it. `"A:wait"`, `"A@south:wait"` or `("A", "south", "wait")` lets a piece wait for a unit that needs no
        changeover.

    Returns
    -------
    Plan
        The accepted orders, with their times and net revenues. If a required order is rejected, the plan's `status` is
        "infeasible", and its `missed` names the order.

    Raises
    ------
    InputError
        If the sequence names an unknown order or line, has an order the wrong number of times, or puts an order on two
        lines or on one that may not make it.

    Examples
    --------
    >>> from precast_cli import evaluate, generate
    >>> plan = evaluate(generate(5), ["O03", "O01"])
    >>> plan.sequence
    ['O03', 'O01']
    >>> [order.name for order in plan.rejected]
    ['O02', 'O04', 'O05']
    """
    return walk_sequence(instance, sequence)


def walk_sequence(instance: Instance, sequence: Iterable[Entry] | None, on_drop: OnDrop | None = None) -> Plan:
    check_instance(instance)
    return walk(instance, instance.routes(range(len(instance)) if sequence is None else sequence), on_drop)


def walk(instance: Instance, routes: Sequence[int], on_drop: OnDrop | None = None) -> Plan:
    """Judge the groups in the order of their last pieces, and drop each that fails. `routes` has one for each piece."""
    schedule, dropped = _Schedule(instance, routes), set[int]()
    turn = 0
    while turn < len(schedule.groups):
        group = schedule.groups[turn]
        turn += 1
        if group in dropped or (instance.outset and instance.orders[instance.groups[group][0]].required):
            continue
        bookings = schedule.failure(group, must_be_exact=on_drop is not None and len(dropped) < EXACT_DROPS)
        if bookings is not None:
            dropped.add(group)
            schedule.drop(group)
            if on_drop:
                on_drop(bookings)
            if not schedule.drops_never_harm:  # Groups that have passed may now fail, so they are judged again.
                turn = schedule.first_turn_affected_by(group)
    return schedule.plan()


class _Schedule:
    """The pieces of a sequence on all the lines. `groups` has those in the sequence, in the order of their last pieces.

    If `drops_never_harm`, dropping a group cannot make another fail, so bounds on the times decide most groups.
    """

    def __init__(self, instance: Instance, routes: Sequence[int]) -> None:
        self._instance, self._fixed = instance, last_pieces(instance)
        size, group_of = len(instance), instance.group_of
        waiting_from = size * len(instance.plant.all_lines)
        waiting = {position for position, route in enumerate(routes) if route >= waiting_from}
        positions = defaultdict[int, list[int]](list)  # By route, with or without waiting.
        self._first, self._last = dict[int, int](), dict[int, int]()  # By group: the positions of those pieces.
        for position, route in enumerate(routes):
            positions[route % waiting_from].append(position)
            self._first.setdefault(group_of[route % size], position)
            self._last[group_of[route % size]] = position
        self.groups = sorted(self._last, key=self._last.__getitem__)
        by_line: list[dict[int, list[int]]] = [{} for _ in instance.plant.all_lines]
        self._line_of: dict[int, int] = {}  # By order, if all its pieces are in the sequence.
        self._parts = defaultdict[int, list[tuple[int, int]]](list)  # By group: each order's line and index.
        for route in sorted(positions, key=lambda route: self._last[group_of[route % size]]):
            line, index = divmod(route, size)
            by_line[line][index] = positions[route]
            self._parts[group_of[index]].append((line, index))
            if len(positions[route]) == instance.open_quantities[index]:
                self._line_of[index] = line
        self._lines = [LineSchedule(instance, line, own, waiting) for line, own in enumerate(by_line)]
        # Only a program can give an order a negative cost, with which it earns more when it is later.
        delay_never_pays = all(order.tardiness_cost >= 0 and order.quote_cost >= 0 for order in instance.orders)
        self.drops_never_harm = delay_never_pays and all(line.floor.is_monotone for line in self._lines)
        self._bookings: dict[int, Booking] = {}  # By order: the one made last, which often serves again.

    def failure(self, group: int, must_be_exact: bool) -> list[Booking] | None:
        """Bookings that show that a group fails, or None if it passes. Unless exact, their times may be too early."""
        if self.drops_never_harm:
            if self._failure_by(LineSchedule.latest, group) is None:
                return None
            if not must_be_exact and (bookings := self._failure_at_earliest(group)) is not None:
                return bookings
        return self._failure_by(LineSchedule.exact, group)

    def drop(self, group: int) -> None:
        for line, index in self._parts[group]:
            self._lines[line].drop(index)

    def first_turn_affected_by(self, group: int) -> int:
        """The place in `groups` of the first one that has a piece after this group's first."""
        return bisect_left(self.groups, self._first[group], key=self._last.__getitem__)

    def plan(self) -> Plan:
        pieces = tuple(piece for line in self._lines for piece in line.all_pieces())
        accepted = (self._instance.index_of[piece.order.name] for piece in pieces if piece.number == 1)
        return Plan(self._instance, tuple(self._booking(LineSchedule.exact, n) for n in accepted), pieces=pieces)

    def _failure_at_earliest(self, group: int) -> list[Booking] | None:
        if (bookings := self._failure_by(LineSchedule.earliest, group)) is not None:
            return bookings
        for line, index in self._parts[group]:
            self._lines[line].improve_earliest(index)
        return self._failure_by(LineSchedule.earliest, group)

    def _failure_by(self, last_piece: _LastPiece, group: int) -> list[Booking] | None:
        members = self._instance.groups[group]
        bookings = [self._booking(last_piece, n) for n in members if n in self._line_of or n in self._fixed]
        return None if len(bookings) == len(members) and are_acceptable(bookings) else bookings

    def _booking(self, last_piece: _LastPiece, index: int) -> Booking:
        pieces = [self._fixed[index]] if index in self._fixed else []
        if index in self._line_of:
            pieces.append(last_piece(self._lines[self._line_of[index]], index))
        last = last_to_finish(pieces)
        if index not in self._bookings or self._bookings[index].stage_ends is not last.stage_ends:
            self._bookings[index] = booking_of(self._instance.plant, last)
        return self._bookings[index]


def last_pieces(instance: Instance) -> dict[int, Piece]:
    """By order: its fixed piece that is finished last."""
    by_end = sorted(instance.fixed_pieces, key=lambda piece: piece.stage_ends[-1])
    return {instance.index_of[piece.order.name]: piece for piece in by_end}
