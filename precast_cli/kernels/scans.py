"""Scoring sequences: one at a time, or a whole neighbourhood in SIMD lanes."""

from __future__ import annotations

from precast_cli.kernels.blocks import TOOK_LAST, VALUE, offer_all, offer_each, open_block, state_row
from precast_cli.kernels.jit import entry, inlined, inner
from precast_cli.kernels.lanes import LANES, load, store
from precast_cli.kernels.line import HOUR_ZERO, LATEST, Indices, Integers, Line
from precast_cli.kernels.step import advance, revenue
from precast_cli.kernels.workspace import CHUNK, EVALUATIONS, WALKED, Workspace, halted, spend


@inner
def score_afresh(line: Line, space: Workspace, sequence: Indices) -> int:
    """Algorithm 1 from scratch. It cannot be halted."""
    before, after = space.states[0], space.states[1]
    for stage in range(len(before)):
        before[stage] = HOUR_ZERO
    value = 0
    for index in sequence:
        order = line.orders[index]
        completion = advance(line, order, before, after)
        if completion <= order[LATEST]:
            value += revenue(line, order, completion)
            before, after = after, before
    return value


@inner
def walk(line: Line, space: Workspace, sequence: Indices) -> int:
    """Score a sequence and keep its prefix states. What it shares with the sequence walked last is not redone."""
    shared, limit = 0, min(len(sequence), space.control[WALKED])
    while shared < limit and space.walked[shared] == sequence[shared]:
        shared += 1
    count = space.taken[shared] + 0
    for position in range(shared, len(sequence)):
        order = line.orders[sequence[position]]
        completion = advance(line, order, space.prefix[:, count], space.prefix[:, count + 1])
        if completion <= order[LATEST]:
            space.worth[count + 1] = space.worth[count] + revenue(line, order, completion)
            count += 1
            space.place[count] = position + 1
        space.walked[position] = sequence[position]
        space.taken[position + 1] = count
        space.control[WALKED] = position + 1
        if spend(space, line.step_cost):
            break
    value: int = space.worth[count]
    return value


@inner
def scan_inserts(line: Line, space: Workspace, sequence: Indices, index: int) -> int:
    """Score order `index` after each number of accepted orders, into `scores`. Returns how many of those take it.

    Positions that only rejected orders separate give the same plan, so they share a lane. Once the order is
    rejected it is rejected at every later place, so those lanes are not run: they all score as `sequence` does.
    """
    walk(line, space, sequence)
    space.control[EVALUATIONS] += len(sequence) + 1
    if halted(space):
        return 0
    places = space.taken[len(sequence)] + 1
    blocks, reach = space.blocks, 0
    for first in range(0, places, CHUNK):
        count = min(CHUNK, places - first)
        for at in range(0, count, LANES):
            open_block(space, at, load(space.worth, first + at))
            for stage in range(len(line.stages)):
                store(blocks, state_row(stage) + at, load(space.prefix[stage], first + at))
        offer_all(line, line.orders[index], blocks, 0, count)
        while count > 0 and blocks[TOOK_LAST + count - 1] == 0:
            count -= 1
        if count == 0:
            break
        reach += count
        for position in range(space.place[first], len(sequence)):
            started = min(count, space.taken[position + 1] - first)
            offer_all(line, line.orders[sequence[position]], blocks, 0, started)
            if spend(space, (started // LANES + 1) * line.step_cost):
                return 0
        for at in range(0, count, LANES):
            store(space.scores, first + at, load(blocks, VALUE + at))
    if reach < places:
        space.scores[reach] = space.worth[places - 1]
    return reach


@inlined
def best_insert(line: Line, space: Workspace, sequence: Indices, index: int) -> tuple[int, int]:
    """The first position at which order `index` gives the greatest value, and that value."""
    reach = scan_inserts(line, space, sequence, index)
    best = 0
    for lane in range(1, min(reach, space.taken[len(sequence)]) + 1):
        if space.scores[lane] > space.scores[best]:
            best = lane
    return space.place[best] + 0, space.scores[best] + 0


@inner
def scan_swaps(line: Line, space: Workspace, sequence: Indices, position: int, first: int) -> int:
    """Score the swaps of `position` with up to CHUNK later ones from `first` on, into `scores`. Returns their end."""
    walk(line, space, sequence[:position])
    end = min(first + CHUNK, len(sequence))
    if halted(space):
        return end
    for partner in range(first, end):
        if space.by_position[line.orders.shape[1], partner] != sequence[partner]:
            space.by_position[line.orders.shape[1], partner] = sequence[partner]
            for column in range(line.orders.shape[1]):
                space.by_position[column, partner] = line.orders[sequence[partner], column]

    blocks, taken, count = space.blocks, space.taken[position], end - first
    for at in range(0, count, LANES):
        open_block(space, at, space.worth[taken])
        for stage in range(len(line.stages)):
            store(blocks, state_row(stage) + at, space.prefix[stage, taken])
        offer_each(line, (space.by_position, first + at), blocks, at, count)
    moved = line.orders[sequence[position]]
    for later in range(position + 1, len(sequence)):
        order, start, stop = line.orders[sequence[later]], 0, count
        if first <= later < end:  # One lane has the moved order here, so its block goes by itself.
            stop = (later - first) & -LANES
            offer_each(line, (load(space.numbers, first + stop) == later, moved, order), blocks, stop, count)
        while start < count:
            if start < stop:
                offer_all(line, order, blocks, start, stop)
            start, stop = stop + LANES, count
        if spend(space, (count // LANES + 1) * line.step_cost):
            break
    for at in range(0, count, LANES):
        store(space.scores, first + at, load(blocks, VALUE + at))
    return end


@entry
def score(line: Line, space: Workspace, sequence: Indices) -> int:
    space.control[EVALUATIONS] += 1
    return score_afresh(line, space, sequence)


@entry
def score_prefixes(line: Line, space: Workspace, sequence: Indices) -> int:
    """`walk`, after which `taken` shows which orders are accepted."""
    return walk(line, space, sequence)


@entry
def score_inserts(line: Line, space: Workspace, sequence: Indices, index: int) -> int:
    return scan_inserts(line, space, sequence, index)


@entry
def own_values(line: Line, space: Workspace, index: int, values: Integers) -> int:
    """What order `index` itself earns after each prefix of the sequence walked last. Returns how many take it."""
    order = line.orders[index]
    for count in range(len(values)):
        completion = advance(line, order, space.prefix[:, count], space.states[0])
        if completion > order[LATEST]:
            return count
        values[count] = revenue(line, order, completion)
    return len(values)


@entry
def score_swaps(line: Line, space: Workspace, sequence: Indices, position: int) -> None:
    first = position + 1
    space.control[EVALUATIONS] += len(sequence) - first
    while first < len(sequence):
        first = scan_swaps(line, space, sequence, position, first)
