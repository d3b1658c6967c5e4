"""Drawing a batch of moves, one for each vector lane, just ahead of the fronts of one or two lines.

The first lane changes nothing. Most batches have two parts, each with a few choices, and the lanes hold all their
combinations: a lane's *row* is its choice for the one part, and its *column* that for the other. The first row and the
first column leave their part as it is. Places count pieces from a line's front.
"""

from precast_cli.algorithms.annealing.chain_kernels import (
    ARRIVING,
    BARRED,
    DRAWS,
    SIDE_LINE,
    SPAN,
    Chain,
    pieces_ahead,
    route_at,
)
from precast_cli.engine.arrays import widened
from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.compiling.lanes import ALL_LANES, LANES
from precast_cli.engine.control import Control, random_below, random_bits
from precast_cli.engine.tables import GROUP, ORDER, QUANTITY, RELEASE, REQUIRED, Tables

# The kinds of batch. From CROSSED_PAIR on, they touch two lines. From EXCHANGE on, they change the numbers of pieces.
PAIR, SHIFTS, SWAPS, WAITS, SHUFFLE, EXCHANGE, ORDER_EXCHANGE, CROSSED_PAIR, CROSSED_SWAPS, CROSSED_ORDERS = range(10)
# How often each kind is drawn, among those that reorder a line, that exchange pieces, and that cross between lines.
# If every order fits, their places are all that matters, and the far moves pay most.
REORDERINGS = {PAIR: 0.25, SHIFTS: 0.15, SWAPS: 0.3, SHUFFLE: 0.3}
ROOMY_REORDERINGS = {PAIR: 0.1, SHIFTS: 0.5, SWAPS: 0.35, SHUFFLE: 0.05}
EXCHANGES = {EXCHANGE: 0.88, ORDER_EXCHANGE: 0.12}
CROSSINGS = {CROSSED_PAIR: 0.7, CROSSED_SWAPS: 0.15, CROSSED_ORDERS: 0.15}
ROOMY_CROSSINGS = {CROSSED_PAIR: 0.3, CROSSED_SWAPS: 0.65, CROSSED_ORDERS: 0.05}
ROWS, COLUMNS = 4, LANES // 4
FEW = 3  # An order that lacks up to this many pieces can get them all in an exchange.
MOST_PIECES = 20  # Of an order that moves as a whole.


@inlined
def row(number: int) -> int:
    return (0x1111 & ALL_LANES) << number


@inlined
def column(number: int) -> int:
    return 0xF << ROWS * number


@inlined
def draw_distance(control: Control, chain: Chain) -> int:
    return widened(chain.distances[random_bits(control) & (DRAWS - 1)])


@inlined
def draw_block(control: Control) -> int:
    return (1, 1, 1, 1, 1, 2, 2, 3)[random_bits(control) & 7]


@inlined
def take_away(chain: Chain, side: int, place: int, lanes: int) -> None:
    chain.leaving[side, place] |= lanes
    chain.sides[side, SPAN] = max(chain.sides[side, SPAN], place + 1)


@inlined
def bring(chain: Chain, side: int, place: int, route: int, lanes: int) -> None:
    """Arrivals are kept in the order of their places."""
    routes, places, takers = chain.arrivals[side], chain.arrival_places[side], chain.arrival_lanes[side]
    slot, place = chain.sides[side, ARRIVING], max(0, min(place, pieces_ahead(chain, chain.sides[side, SIDE_LINE])))
    while slot and places[slot - 1] > place:
        routes[slot], places[slot], takers[slot] = routes[slot - 1], places[slot - 1], takers[slot - 1]
        slot -= 1
    routes[slot], places[slot], takers[slot] = route, place, lanes
    chain.sides[side, ARRIVING] += 1
    chain.sides[side, SPAN] = max(chain.sides[side, SPAN], place)


@inlined
def send(chain: Chain, source: int, start: int, count: int, target: int, place: int, lanes: int) -> None:
    """So many neighbours go from one side to a place on the same or the other, as far as they exist and may."""
    line = chain.sides[source, SIDE_LINE]
    shift = (chain.sides[target, SIDE_LINE] - line) * len(chain.order_made)
    for at in range(start, min(start + count, pieces_ahead(chain, line))):
        position = chain.fronts[line] + at
        if chain.targets[route_at(chain, position) + shift] != BARRED or not shift:
            take_away(chain, source, at, lanes)
            bring(chain, target, place, chain.sequence[position] + shift, lanes)


@inlined
def draw_pair(control: Control, chain: Chain, other: int) -> None:
    """Two blocks each stay, or go to about where the other is. `other` is the second block's side."""
    one, another, distance = draw_block(control), draw_block(control), draw_distance(control, chain)
    start, partner = 1, one + distance
    if other:
        start, partner = (1, distance) if random_bits(control) & 1 else (distance, 1)
    partner = min(partner, pieces_ahead(chain, chain.sides[other, SIDE_LINE]) - 1)
    start = min(start, pieces_ahead(chain, chain.sides[0, SIDE_LINE]) - 1 if other else partner - one)
    if start < 0 and not other:
        return
    start, partner = max(start, 0), max(partner, 0)
    for choice in range(1, ROWS):
        send(chain, 0, start, one, other, partner + (0, another, -1, another + 1)[choice], row(choice))
    for choice in range(1, COLUMNS):
        send(chain, other, partner, another, 0, start + (0, 0, -1, one + 1)[choice], column(choice))


@inlined
def draw_shuffle(control: Control, chain: Chain) -> None:
    """Two pieces each stay, or go to one of a few places nearby."""
    span = min(4 + draw_distance(control, chain) // 2, pieces_ahead(chain, chain.sides[0, SIDE_LINE]))
    if span < 2:
        return
    one = random_below(control, span)
    another = (one + 1 + random_below(control, span - 1)) % span
    for choice in range(1, ROWS):
        send(chain, 0, one, 1, 0, (one + 2 + random_below(control, span - 1)) % (span + 1), row(choice))
    for choice in range(1, COLUMNS):
        send(chain, 0, another, 1, 0, (another + 2 + random_below(control, span - 1)) % (span + 1), column(choice))


@inlined
def draw_shifts(control: Control, chain: Chain) -> None:
    """One block goes to each of many places, all later or all earlier."""
    count, gap = draw_block(control), 1 + draw_distance(control, chain) // LANES
    room = pieces_ahead(chain, chain.sides[0, SIDE_LINE]) - count
    skipped, goes_later = random_below(control, gap), random_bits(control) & 1
    start = min(room, gap * (LANES - 1))
    for lane in range(1, min(LANES, (room + skipped) // gap + 1)):
        if goes_later:
            send(chain, 0, 0, count, 0, count + lane * gap - skipped, 1 << lane)
        else:
            send(chain, 0, start, count, 0, (lane - 1) * gap, 1 << lane)


@inlined
def draw_swaps(control: Control, chain: Chain, other: int) -> None:
    """The first piece changes places with each of many, which are on the side `other`."""
    gap, room = 1 + draw_distance(control, chain) // LANES, pieces_ahead(chain, chain.sides[other, SIDE_LINE])
    partner = 1 - other + random_below(control, gap)
    for lane in range(1, LANES):
        if partner < room + other:
            send(chain, 0, 0, 1, other, partner, 1 << lane)
            send(chain, other, partner, 1, 0, 0, 1 << lane)
        partner += gap


@inlined
def draw_waits(control: Control, chain: Chain) -> None:
    """Each of a few pieces starts or stops waiting for a unit that is set for it, in every combination."""
    line, place = chain.sides[0, SIDE_LINE], 0
    for lanes in (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00):
        if place < pieces_ahead(chain, line) and lanes & ALL_LANES:
            position = chain.fronts[line] + place
            route = route_at(chain, position)
            take_away(chain, 0, place, lanes & ALL_LANES)
            bring(chain, 0, place, route + len(chain.made) * (route == chain.sequence[position]), lanes & ALL_LANES)
        place += 1 + (random_bits(control) & 1)


@inlined
def draw_incoming(tables: Tables, control: Control, chain: Chain, line: int) -> int:
    """The route on this line of an order that lacks pieces and could use the time at its front, or -1.

    Those that are under way are favoured.
    """
    moment, ahead = chain.front_times[line], pieces_ahead(chain, line)
    for attempt in range(12):
        if attempt % 3 == 0 and ahead:
            group = tables.routes[chain.sequence[chain.fronts[line] + random_below(control, ahead)], GROUP]
            first = tables.first_member[group]
            index = tables.members[first + random_below(control, tables.first_member[group + 1] - first)]
        elif attempt % 3 == 1:
            index = widened(chain.owners[random_below(control, len(chain.owners))])
        else:
            index = random_below(control, tables.order_count)
        route = line * tables.order_count + index
        order = tables.routes[route]
        is_due = chain.targets[route] >= moment and (order[RELEASE] <= moment or ahead == 0 or attempt >= 9)
        if chain.order_made[index] < order[QUANTITY] and is_due:
            return int(route + tables.manner_offset * (tables.ordered_cells == 0 and random_bits(control) & 1))
    return -1


@inlined
def draw_exchange(tables: Tables, control: Control, chain: Chain) -> None:
    """One of a few pieces or pairs leaves, and one of a few others comes."""
    line, bits = chain.sides[0, SIDE_LINE], random_bits(control)
    distance = draw_distance(control, chain) if bits & 3 == 0 else 0
    start, place = (distance, 0) if bits & 4 else (0, distance)
    route = -1
    for choice in range(1, COLUMNS):
        if choice == 1 or bits & 8:
            route = draw_incoming(tables, control, chain, line)
        if route >= 0:
            lacking = tables.routes[route, QUANTITY] - chain.order_made[tables.routes[route, ORDER]]
            for number in range(lacking if lacking <= FEW and bits & 16 else 1):
                bring(chain, 0, place + choice - 1 + number * ((bits >> 5) & 3), route, column(choice))
    for choice in range(1, ROWS):
        for at in range(start + choice - 1, min(start + choice + (bits & 0x380 == 0), pieces_ahead(chain, line))):
            if not tables.routes[chain.sequence[chain.fronts[line] + at], REQUIRED]:
                take_away(chain, 0, at, row(choice))


@inlined
def first_of_an_order(chain: Chain, side: int, place: int) -> int:
    """The first place at or soon after this one where a route that is not too long has its first piece, or -1."""
    line = chain.sides[side, SIDE_LINE]
    for at in range(place, min(place + 6, pieces_ahead(chain, line))):
        route = route_at(chain, chain.fronts[line] + at)
        is_first = chain.swept[route] == 0 and chain.made[route] <= MOST_PIECES
        for before in range(at if is_first else 0):
            is_first &= route_at(chain, chain.fronts[line] + before) != route
        if is_first:
            return at
    return -1


@inlined
def draw_order_exchange(tables: Tables, control: Control, chain: Chain) -> None:
    """One of a few orders leaves, and one of a few others gets all the pieces that it lacks."""
    line = chain.sides[0, SIDE_LINE]
    start = -1
    front = chain.fronts[line]
    for choice in range(1, ROWS):
        start = first_of_an_order(chain, 0, start + 1)
        if start < 0:
            break
        route = route_at(chain, front + start)
        for at in range(start, start if tables.routes[route, REQUIRED] else chain.lasts[route] + 1 - front):
            if route_at(chain, front + at) == route:
                take_away(chain, 0, at, row(choice))
    for choice in range(1, COLUMNS):
        route, bits = draw_incoming(tables, control, chain, line), random_bits(control)
        lacking = tables.routes[route, QUANTITY] - chain.order_made[tables.routes[route, ORDER]] if route >= 0 else 0
        for number in range(lacking if lacking <= MOST_PIECES else 0):
            bring(chain, 0, (bits & 3) + number * (2 + ((bits >> 2) & 3)) // 2, route, column(choice))


@inlined
def draw_crossed_orders(control: Control, chain: Chain) -> None:
    """An order of each line stays, or goes to the other at about the same places."""
    for side in range(2):
        front, start = chain.fronts[chain.sides[side, SIDE_LINE]], first_of_an_order(chain, side, 0)
        if start >= 0:
            route = route_at(chain, front + start)
            for choice in range(1, COLUMNS if side else ROWS):
                shift = random_below(control, 3 * choice) - start
                for at in range(start, chain.lasts[route] + 1 - front):
                    if route_at(chain, front + at) == route:
                        send(chain, side, at, 1, 1 - side, at + shift, column(choice) if side else row(choice))


@inlined
def draw_batch(tables: Tables, control: Control, chain: Chain, kind: int) -> None:
    """Fill the sides' leaving and arriving pieces. Their lines are set."""
    if kind in (PAIR, CROSSED_PAIR):
        draw_pair(control, chain, int(kind == CROSSED_PAIR))
    elif kind in (SWAPS, CROSSED_SWAPS):
        draw_swaps(control, chain, int(kind == CROSSED_SWAPS))
    elif kind == SHIFTS:
        draw_shifts(control, chain)
    elif kind == SHUFFLE:
        draw_shuffle(control, chain)
    elif kind == WAITS:
        draw_waits(control, chain)
    elif kind == EXCHANGE:
        draw_exchange(tables, control, chain)
    elif kind == ORDER_EXCHANGE:
        draw_order_exchange(tables, control, chain)
    else:
        draw_crossed_orders(control, chain)
