"""Drawing a move on a chain of pieces. On each of one or two lines, it puts a window in place of a stretch."""

from precast_cli.algorithms.annealing.chain_kernels import (
    ARRIVING,
    BARRED,
    CHANGE_COUNT,
    COUNT,
    DRAWS,
    END,
    MOST_ARRIVALS,
    OPEN_COUNT,
    OUT_END,
    OUT_ROUTE,
    OUT_START,
    SIDE_LINE,
    START,
    Chain,
    route_at,
    without_wait,
)
from precast_cli.engine.arrays import Integers, widened
from precast_cli.engine.compiling.jit import inlined
from precast_cli.engine.control import Control, random_below, random_bits, random_pair, random_share
from precast_cli.engine.tables import GROUP, ORDER, QUANTITY, RELEASE, REQUIRED, Tables

SHIFTS, BLOCK_MOVES = 0.48, 0.81  # Where each kind of reordering begins in [0, 1). Swaps come first.
FAR = 0.04  # The share of moves that may span the whole sequence.
FEW = 3  # An order with up to this many pieces can come or go in one move.


@inlined
def draw_distance(control: Control, chain: Chain, length: int) -> int:
    bits = random_bits(control)
    if bits < FAR * 2.0**32:
        return 1 + random_below(control, length)
    distance: int = widened(chain.distances[bits & (DRAWS - 1)])
    return distance


@inlined
def draw_reordering(control: Control, chain: Chain, line: int) -> int:
    """Let `one` pieces and `other` pieces, `gap` apart, change places."""
    kind, length = random_share(control), chain.line_ends[line] - line * chain.room
    one, other = 1, int(kind < SHIFTS)
    if kind >= BLOCK_MOVES:
        one, other = 2 + random_below(control, 2), random_below(control, 4)
    gap = draw_distance(control, chain, length) - (other > 0)
    span = one + gap + other
    if span > length:
        return 0
    if random_bits(control) & 1:
        one, other = other, one
    start, differs = line * chain.room + random_below(control, length - span + 1), False
    for slot in range(span):
        source = slot + one + gap if slot < other else slot + one - other if slot < other + gap else slot - other - gap
        chain.windows[0, slot] = chain.sequence[start + source]
        differs |= chain.windows[0, slot] != chain.sequence[start + slot]
    side = chain.sides[0]
    side[SIDE_LINE], side[START], side[END], side[COUNT] = line, start, start + span, span
    return int(differs)


@inlined
def draw_wait_change(control: Control, chain: Chain, line: int) -> int:
    """Let a piece wait for a unit that is set for it, or no longer."""
    length = chain.line_ends[line] - line * chain.room
    if length == 0:
        return 0
    start = line * chain.room + random_below(control, length)
    route, side = route_at(chain, start), chain.sides[0]
    chain.windows[0, 0] = route + len(chain.made) if route == chain.sequence[start] else route
    side[SIDE_LINE], side[START], side[END], side[COUNT] = line, start, start + 1, 1
    return 1


@inlined
def draw_incoming(tables: Tables, control: Control, chain: Chain, line: int, moment: int) -> int:
    """The route on this line of an order that lacks pieces and could use this moment, or -1.

    Those that are under way are favoured.
    """
    base = line * chain.room
    for attempt in range(8):
        if attempt & 1 == 0 and chain.line_ends[line] > base:
            group = tables.routes[chain.sequence[base + random_below(control, chain.line_ends[line] - base)], GROUP]
            first = tables.first_member[group]
            index = tables.members[first + random_below(control, tables.first_member[group + 1] - first)]
        elif attempt & 2:
            index = widened(chain.owners[random_below(control, len(chain.owners))])
        else:
            index = random_below(control, tables.order_count)
        route = line * tables.order_count + index
        order = tables.routes[route]
        if chain.order_made[index] < order[QUANTITY] and chain.targets[route] >= moment:
            return int(route)
    return -1


@inlined
def set_leaving(chain: Chain, side: Integers, line: int, place: int, count: int, is_whole: bool) -> None:
    """`count` pieces from `place` on, or all that the line has of the order there."""
    side[SIDE_LINE], side[OUT_START], side[OUT_END], side[OUT_ROUTE], side[ARRIVING] = line, place, place + count, -1, 0
    if is_whole:
        route = side[OUT_ROUTE] = route_at(chain, place)
        start, found = chain.lasts[route], 1
        while found < chain.made[route]:
            start -= 1
            found += route_at(chain, start) == route
        side[OUT_START], side[OUT_END] = start, chain.lasts[route] + 1


@inlined
def draw_exchange(tables: Tables, control: Control, chain: Chain, line: int) -> int:
    """Take out up to two neighbours, or a whole small order, and put in a few pieces of one order nearby."""
    base, end = line * chain.room, chain.line_ends[line]
    place, bits = base + random_below(control, end - base + 1), random_bits(control)
    leaving = min((0, 0, 1, 1, 1, 1, 1, 2)[bits & 7], end - place)
    for position in range(place, place + leaving):
        if tables.routes[chain.sequence[position], REQUIRED]:
            return 0
    is_whole = leaving == 1 and 1 < chain.made[route_at(chain, place)] <= FEW and bits & 8 != 0
    set_leaving(chain, chain.sides[0], line, place, leaving, is_whole)
    if leaving and not bits & 0x780:
        return 1
    offset = draw_distance(control, chain, end - base) if leaving and bits & 48 else 0
    at = max(base, min(end, place + offset if bits & 64 else place - offset))
    route = draw_incoming(tables, control, chain, line, chain.ends[at - 3] if at >= base + 3 else 0)
    if route < 0:
        return 0
    order = tables.routes[route]
    while at < end and chain.ends[at] < order[RELEASE]:
        at += 1
    lacking = order[QUANTITY] - chain.order_made[order[ORDER]]
    count = chain.sides[0, ARRIVING] = lacking if lacking <= FEW and bits & 0x800 else 1
    route += tables.manner_offset * (tables.ordered_cells == 0 and bits & 0x4000 != 0)
    for number in range(count):
        chain.arrivals[0, number], chain.places[0, number] = route, min(end, at + number * ((bits >> 12) & 3))
    return 1


@inlined
def place_at(chain: Chain, line: int, moment: int) -> int:
    """The first position of a line whose piece is not finished before a moment."""
    low, high = line * chain.room, widened(chain.line_ends[line])
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if chain.ends[middle] < moment else (low, middle)
    return int(low)


@inlined
def draw_crossing(tables: Tables, control: Control, chain: Chain, line: int, other: int) -> int:
    """Send a piece, a few neighbours or a whole order to another line at about the same time, and perhaps some back."""
    length = chain.line_ends[line] - line * chain.room
    if length == 0:
        return 0
    bits = random_bits(control)
    place = line * chain.room + random_below(control, length)
    offset = draw_distance(control, chain, length) if bits & 1 else (bits >> 1) & 1
    partner = place_at(chain, other, chain.ends[place]) + (offset if bits & 4 else -offset)
    partner = max(other * chain.room, min(chain.line_ends[other], partner))
    counts = (1, 1, 1, 1, 1, 1, 2, 3)[(bits >> 3) & 7], (0, 0, 1, 1, 1, 1, 1, 2)[(bits >> 6) & 7]
    for number in range(2):
        own, at = (line, place) if number == 0 else (other, partner)
        count = min(counts[number], chain.line_ends[own] - at)
        is_whole = count == 1 and bits & 0x600 == 0 and 1 < chain.made[route_at(chain, at)] <= MOST_ARRIVALS
        set_leaving(chain, chain.sides[number], own, at, count, is_whole)
    for number in range(2):
        source, target = chain.sides[number], chain.sides[1 - number]
        own, arrived = target[SIDE_LINE], 0
        base, end = own * chain.room, chain.line_ends[own]
        # Mostly into the other's very place.
        shift = (-2, -1, 2, 3)[(bits >> (12 + 4 * number)) & 3] if (bits >> (14 + 4 * number)) & 3 == 0 else 0
        for position in range(source[OUT_START], source[OUT_END]):
            if source[OUT_ROUTE] < 0 or route_at(chain, position) == source[OUT_ROUTE]:
                route = own * tables.order_count + tables.routes[chain.sequence[position], ORDER]
                if chain.targets[route] == BARRED:
                    return 0
                route += chain.sequence[position] - route_at(chain, position)
                at = (partner, place)[number] if source[OUT_ROUTE] < 0 else place_at(chain, own, chain.ends[position])
                at = max(chain.places[1 - number, arrived - 1] if arrived else base, min(end, at + shift))
                chain.arrivals[1 - number, arrived], chain.places[1 - number, arrived] = route, at
                arrived += 1
        target[ARRIVING] = arrived
    return 2


@inlined
def note_change(chain: Chain, route: int, change: int) -> None:
    row = 0
    while row < chain.tally[CHANGE_COUNT] and chain.changes[row, 0] != route:
        row += 1
    if row == chain.tally[CHANGE_COUNT]:
        chain.tally[CHANGE_COUNT], chain.changes[row, 0], chain.changes[row, 1] = row + 1, route, 0
    chain.changes[row, 1] += change


@inlined
def fill_window(chain: Chain, number: int) -> None:
    """From a side's leaving and arriving pieces."""
    side, places, window = chain.sides[number], chain.places[number], chain.windows[number]
    start, end, arriving = side[OUT_START], side[OUT_END], side[ARRIVING]
    if start == end:
        start, end = places[0], places[arriving - 1]
    elif arriving:
        start, end = min(start, places[0]), max(end, places[arriving - 1])
    filled = arrived = 0
    for position in range(start, end + 1):
        while arrived < arriving and places[arrived] == position:
            window[filled] = chain.arrivals[number, arrived]
            note_change(chain, without_wait(chain, window[filled]), 1)
            filled, arrived = filled + 1, arrived + 1
        if position < end:
            route = route_at(chain, position)
            if side[OUT_START] <= position < side[OUT_END] and (side[OUT_ROUTE] < 0 or side[OUT_ROUTE] == route):
                note_change(chain, route, -1)
            else:
                window[filled] = chain.sequence[position]
                filled += 1
    side[START], side[END], side[COUNT] = start, end, filled


@inlined
def draw_move(
    tables: Tables, control: Control, chain: Chain, exchanges: float, crossings: float, wait_changes: float
) -> int:
    """Fill `sides`, `windows` and `changes`, with these shares of moves. Returns the number of sides, or 0 for none."""
    chain.tally[CHANGE_COUNT] = 0
    kind, (one, other) = random_share(control), random_pair(control, chain.tally[OPEN_COUNT])
    line = chain.open_lines[one]
    if kind >= 1 - wait_changes:
        return draw_wait_change(control, chain, line)
    if kind >= exchanges + crossings:
        return draw_reordering(control, chain, line)
    if kind < exchanges:
        sides = draw_exchange(tables, control, chain, line)
    else:
        sides = draw_crossing(tables, control, chain, line, chain.open_lines[other])
    for number in range(sides):
        fill_window(chain, number)
    return sides
