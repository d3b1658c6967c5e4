"""Drawing a move on a chain of pieces. A move puts `window` in place of a stretch of the sequence."""

from precast_cli.algorithms.auto.piece_chain_kernels import DRAWS, Chain
from precast_cli.kernels.jit import inlined
from precast_cli.kernels.pieces.tables import GROUP, LATEST, QUANTITY, RELEASE, REQUIRED, PieceLine, PieceSpace
from precast_cli.kernels.workspace import random_below, random_bits, random_share

# Where each kind of move begins in [0, 1). Swaps come first.
SHIFTS, BLOCK_MOVES, EXCHANGES = 0.33, 0.55, 0.68
FAR = 0.04  # The share of moves that may span the whole sequence.
FEW = 3  # An order with up to this many pieces can come or go in one move.
NO_MOVE = 0, 0, 0


@inlined
def draw_distance(space: PieceSpace, chain: Chain, length: int) -> int:
    bits = random_bits(space)
    if bits < FAR * 2.0**32:
        return 1 + random_below(space, length)
    distance: int = chain.distances[bits & (DRAWS - 1)] + 0
    return distance


@inlined
def draw_reordering(space: PieceSpace, chain: Chain, length: int, kind: float) -> tuple[int, int, int]:
    """Let `one` pieces and `other` pieces, `gap` apart, change places."""
    one, other = 1, int(kind < SHIFTS)
    if kind >= BLOCK_MOVES:
        one, other = 2 + random_below(space, 2), random_below(space, 4)
    gap = draw_distance(space, chain, length) - (other > 0)
    span = one + gap + other
    if span > length:
        return NO_MOVE
    if random_bits(space) & 1:
        one, other = other, one
    start, differs = random_below(space, length - span + 1), False
    for slot in range(span):
        source = slot + one + gap if slot < other else slot + one - other if slot < other + gap else slot - other - gap
        chain.window[slot] = chain.sequence[start + source]
        differs |= chain.window[slot] != chain.sequence[start + slot]
    return (start, start + span, span) if differs else NO_MOVE


@inlined
def draw_incoming(line: PieceLine, space: PieceSpace, chain: Chain, length: int, moment: int) -> int:
    """An order that lacks pieces and could use this moment, or -1. Those that are under way are favoured."""
    for attempt in range(8):
        if attempt & 1 == 0 and length > 0:
            group = line.orders[chain.sequence[random_below(space, length)], GROUP]
            first = line.first_member[group]
            index = line.members[first + random_below(space, line.first_member[group + 1] - first)]
        elif attempt & 2:
            index = chain.owners[random_below(space, len(chain.owners))] + 0
        else:
            index = random_below(space, len(chain.made))
        order = line.orders[index]
        if chain.made[index] < order[QUANTITY] and order[LATEST] >= moment:
            return int(index)
    return -1


@inlined
def note_change(chain: Chain, index: int, change: int) -> None:
    slot = 0
    while chain.changes[slot] >= 0 and chain.changes[slot] != index:
        slot += 2
    chain.changes[slot] = index
    chain.changes[slot + 1] += change


@inlined
def draw_exchange(line: PieceLine, space: PieceSpace, chain: Chain, length: int) -> tuple[int, int, int]:
    """Take out up to two neighbours, or a whole small order, and put in a few pieces of one order nearby."""
    place, bits = random_below(space, length + 1), random_bits(space)
    leaving = min((0, 0, 1, 1, 1, 1, 1, 2)[bits & 7], length - place)
    for position in range(place, place + leaving):
        if line.orders[chain.sequence[position], REQUIRED]:
            return NO_MOVE
    start, end, whole = place, place + leaving, -1
    if leaving == 1 and 1 < chain.made[chain.sequence[place]] <= FEW and bits & 8:
        whole, start = chain.sequence[place] + 0, 0
        while chain.sequence[start] != whole:
            start += 1
        end = chain.lasts[whole] + 1
    offset = draw_distance(space, chain, length) if leaving and bits & 48 else 0
    at = max(0, min(length, place + offset if bits & 64 else place - offset))
    index, count, gap = -1, 0, 0
    if not leaving or bits & 0x780:
        index = draw_incoming(line, space, chain, length, chain.ends[at - 3] if at >= 3 else 0)
    if index >= 0:
        while at < length and chain.ends[at] < line.orders[index, RELEASE]:
            at += 1
        lacking = line.orders[index, QUANTITY] - chain.made[index]
        count, gap = lacking if lacking <= FEW and bits & 0x800 else 1, (bits >> 12) & 3
        start, end = min(start, at), max(end, min(length, at + gap * (count - 1)))
        note_change(chain, index, count)
    elif not leaving or bits & 0x780:
        return NO_MOVE
    filled = 0
    for position in range(start, end + 1):
        while count and position >= min(at, end):
            chain.window[filled] = index
            filled, count, at = filled + 1, count - 1, at + gap
        if position < end:
            present = chain.sequence[position] + 0
            if present == whole or place <= position < place + leaving:
                note_change(chain, present, -1)
            else:
                chain.window[filled] = present
                filled += 1
    return start, end, filled


@inlined
def draw_move(line: PieceLine, space: PieceSpace, chain: Chain, length: int) -> tuple[int, int, int]:
    """Fill `window` and `changes`. Returns the stretch's start and end, and how many pieces take its place."""
    for slot in range(0, len(chain.changes), 2):
        chain.changes[slot], chain.changes[slot + 1] = -1, 0
    kind = random_share(space)
    if kind < EXCHANGES:
        return draw_reordering(space, chain, length, kind)
    return draw_exchange(line, space, chain, length)
