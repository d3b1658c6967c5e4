"""Scoring sequences: one at a time, or a whole neighbourhood in SIMD lanes."""

from __future__ import annotations

from precast_cli.engine.arrays import Indices, Table, widened
from precast_cli.engine.calendar_tables import CURING
from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.compiling.lanes import LANES, bits_of, load, lowest_bit, repeat, store, where
from precast_cli.engine.control import EVALUATIONS, RULED_OUT, halted, spend
from precast_cli.engine.simd.blocks import NEVER_STARTS, merge_equals, offer
from precast_cli.engine.simd.step import advance, last_ready, leave, revenue
from precast_cli.engine.simd.tables import HOUR_ZERO, KIND, LATEST, RELEASE, WORK, Packed
from precast_cli.engine.simd.workspace import CANDIDATE, START, STATES, VALUE, PackedSpace

CHUNK = 96  # Swaps that are scored together. After one that improves, the rest of them were in vain.
FEWEST_NEW = 6  # Insert positions that join the lanes at a time.
MERGE_EVERY = 16  # Positions, once all have joined.
END_OF_TIME = 2**62


@inner
def score_afresh(packed: Packed, space: PackedSpace, sequence: Indices) -> int:
    """Algorithm 1 from scratch. It cannot be halted."""
    before, after = space.states[0], space.states[1]
    for stage in range(len(before)):
        before[stage] = HOUR_ZERO
    value = 0
    for index in sequence:
        order = packed.orders[index]
        completion = advance(packed, order, before, after)
        if completion <= order[LATEST]:
            value += revenue(packed, order, completion)
            before, after = after, before
    return value


@inner
def walk_until(packed: Packed, space: PackedSpace, sequence: Indices, moment: int) -> int:
    """Keep a sequence's prefix states, until the last stage is busy past `moment`. Returns the position reached.

    What it shares with the sequence walked last is not redone.
    """
    position, limit, prefix = 0, min(len(sequence), space.walked_length[0]), space.prefix
    while position < limit and space.walked[position] == sequence[position]:
        position += 1
    count = widened(space.taken[position])
    while position < len(sequence) and prefix[len(prefix) - 1, count] <= moment:
        order = packed.orders[sequence[position]]
        end = widened(order[RELEASE])
        for stage in range(len(packed.stages)):
            end = leave(packed, stage, max(end, prefix[stage, count]), order[WORK + stage])
            prefix[stage, count + 1] = HOUR_ZERO if packed.stages[stage, KIND] == CURING else end
        space.walked[position] = sequence[position]
        position += 1
        if end <= order[LATEST]:
            space.worth[count + 1] = space.worth[count] + revenue(packed, order, end)
            count += 1
            space.place[count] = position
        space.taken[position], space.walked_length[0] = count, position
        if spend(space.control, packed.step_cost):
            break
    return position


@inlined
def walk(packed: Packed, space: PackedSpace, sequence: Indices) -> int:
    """Score a sequence and keep all its prefix states."""
    value: int = space.worth[space.taken[walk_until(packed, space, sequence, END_OF_TIME)]]
    return value


@inlined
def count_takers(packed: Packed, space: PackedSpace, order: Table, places: int) -> int:
    """After how many of the first `places` prefixes an order is in time. Once it is late, it stays so."""
    for at in range(0, places, LANES):
        is_late = load(space.numbers, at) > places - 1
        for stage in range(len(packed.stages)):
            is_late = is_late | (load(space.prefix[stage], at) > last_ready(packed, order, stage))
        if bits_of(is_late):
            return at + lowest_bit(bits_of(is_late))  # type: ignore[no-any-return]
    return places


@inlined
def open_lanes(space: PackedSpace, at: int, first: int, end: int) -> None:
    """From lane `at` on, the prefixes with `first` to `end` accepted orders, and lanes that never start."""
    numbers = load(space.numbers, first)
    store(space.blocks[CANDIDATE], at, numbers)
    store(space.blocks[START], at, where(numbers < end, load(space.place, first), NEVER_STARTS))
    store(space.blocks[VALUE], at, load(space.worth, first))
    for stage in range(len(space.prefix)):
        store(space.blocks[STATES + stage], at, load(space.prefix[stage], first))


@inner
def scan_places(packed: Packed, space: PackedSpace, sequence: Indices, index: int) -> tuple[int, int]:
    """Score order `index` after each number of accepted orders, into `scores`.

    Positions that only rejected orders separate give the same plan, so they share a score. So do all those at which the
    order is rejected. Returns how many scores take the order, and how many there are.
    """
    blocks, inserted = space.blocks, packed.orders[index]
    walked = walk_until(packed, space, sequence, last_ready(packed, inserted, len(packed.stages) - 1))
    if halted(space.control):
        return 0, 0
    reach = count_takers(packed, space, inserted, space.taken[walked] + 1)
    candidates = min(reach, space.taken[walked]) + 1
    space.control[EVALUATIONS] += len(sequence) + 1
    space.control[RULED_OUT] += len(sequence) + 1 - candidates
    live = joined = position = 0
    while joined < candidates or position < len(sequence):
        if live > LANES - FEWEST_NEW * (joined < candidates):
            live = merge_equals(space, live)
        # The new lanes fill up the last block, and first get the order itself.
        new = min(((live + FEWEST_NEW + LANES - 1) & -LANES) - live, LANES, candidates - joined)
        open_lanes(space, live, joined, joined + new)
        order, first, stop, now = inserted, live, live + new, NEVER_STARTS - 1
        live, joined = live + new, joined + new
        end = (
            widened(space.place[joined])
            if joined < candidates
            else min(position + max(new, MERGE_EVERY), len(sequence))
        )
        end = max(end, space.place[joined - 1])
        while True:
            for at in range(first, stop, LANES):
                offer(packed, order, blocks, at, now)
            if position >= end:
                break
            order, first, stop, now = packed.orders[sequence[position]], 0, live, position
            position += 1
        if spend(space.control, (live // LANES + 1) * LANES * packed.step_cost):
            return 0, 0
    for lane in range(live):
        space.scores[blocks[CANDIDATE, lane]], space.leaders[blocks[CANDIDATE, lane]] = blocks[VALUE, lane], -1
    for candidate in range(candidates):
        if space.leaders[candidate] >= 0:
            space.scores[candidate] += space.scores[space.leaders[candidate]]
    return reach, candidates


@inlined
def best_insert(packed: Packed, space: PackedSpace, sequence: Indices, index: int) -> tuple[int, int, int]:
    """The first position at which order `index` gives the greatest value, then the order, and that value."""
    best = 0
    for candidate in range(1, scan_places(packed, space, sequence, index)[1]):
        if space.scores[candidate] > space.scores[best]:
            best = candidate
    return widened(space.place[best]), index, widened(space.scores[best])


@inlined
def scan_inserts(packed: Packed, space: PackedSpace, sequence: Indices, index: int) -> None:
    """`scan_places` with all the prefix states, and with a score for each position."""
    walk(packed, space, sequence)
    reach = scan_places(packed, space, sequence, index)[0]
    for position in range(len(sequence), -1, -1):
        space.scores[position] = space.scores[min(space.taken[position], reach)]


@inlined
def order_of(packed: Packed, route: int) -> int:
    return route


@inlined
def exchange(packed: Packed, space: PackedSpace, sequence: Indices, one: int, other: int) -> None:
    sequence[one], sequence[other] = sequence[other], sequence[one]


@inner
def scan_swaps(packed: Packed, space: PackedSpace, sequence: Indices, position: int, first: int, to_beat: int) -> int:
    """Score the swaps of `position` with up to CHUNK later ones from `first` on, into `scores`. Returns their end."""
    walk(packed, space, sequence[:position])
    end = min(first + CHUNK, len(sequence))
    if halted(space.control):
        return end
    for partner in range(first, end):
        if space.by_position[packed.orders.shape[1], partner] != sequence[partner]:
            space.by_position[packed.orders.shape[1], partner] = sequence[partner]
            for column in range(packed.orders.shape[1]):
                space.by_position[column, partner] = packed.orders[sequence[partner], column]

    blocks, taken, count = space.blocks, space.taken[position], end - first
    for at in range(0, count, LANES):
        store(blocks[START], at, where(load(space.numbers, at) < count, repeat(0, blocks), NEVER_STARTS))
        store(blocks[VALUE], at, space.worth[taken])
        for stage in range(len(packed.stages)):
            store(blocks[STATES + stage], at, space.prefix[stage, taken])
        offer(packed, (space.by_position, first + at), blocks, at, position)
    moved = packed.orders[sequence[position]]
    for later in range(position + 1, len(sequence)):
        order = packed.orders[sequence[later]]
        for at in range(0, count, LANES):
            if first + at <= later < first + at + LANES:  # One lane has the moved order here.
                offer(packed, (load(space.numbers, first + at) == later, moved, order), blocks, at, later)
            else:
                offer(packed, order, blocks, at, later)
        if spend(space.control, (count // LANES + 1) * packed.step_cost):
            break
    for at in range(0, count, LANES):
        store(space.scores, first + at, load(blocks[VALUE], at))
    return end
