"""One annealing chain of pieces, and its books.

A chain may hold an order in part, or on several lines. That earns its share of the order's net revenue, less a charge,
so that a large order can come, go and change lines a piece at a time.
"""

from typing import NamedTuple

import numpy as np

from precast_cli.engine.compiling.bundle import bundle
from precast_cli.engine.compiling.jit import inlined, inner
from precast_cli.engine.lanes import look_up
from precast_cli.engine.line import Indices, Integers, Matrix, Reals
from precast_cli.engine.pieces.step import advance, copy_state, cost_at, fines_at
from precast_cli.engine.pieces.tables import (
    GROUP,
    LATEST,
    LINE,
    ORDER,
    PROFIT,
    QUANTITY,
    PiecePlant,
    PieceSpace,
    line_room,
)
from precast_cli.engine.pieces.working_time import worked_by

LATE_FEE = 15  # Minutes added to each late piece's excess, so that being slightly late is not nearly free.
DRAWS = 1024
BARRED = -(2**62)
UNKNOWN = -1  # A cost that `retime` must work out.
REACH = 40  # The farthest that a usual move takes a piece.
MOST_ARRIVALS = 24  # Pieces that one move can bring to a line.
# Columns of `Chain.totals`: net revenue, fines, late working minutes, and pieces too late to be accepted.
VALUE, FINES, EXCESS, FAILING = range(4)
# Slots of `Chain.tally`: groups and orders that are not whole, the move's changes, the best whole plan, and open lines.
BROKEN, CHANGE_COUNT, RECORD_LENGTH, RECORD_FINES, OPEN_COUNT = range(5)
# Columns of `Chain.sides`. A move's window takes the place of the positions from START to END of a line.
SIDE_LINE, START, END, COUNT, STOP = range(5)
# It is drawn as the pieces that leave (all from OUT_START to OUT_END, or only those of a route), and those that arrive.
OUT_START, OUT_END, OUT_ROUTE, ARRIVING = range(5, 9)


@bundle
class Chain(NamedTuple):
    """Positions run on from line to line, with `room` for each."""

    room: int
    line_ends: Integers  # The position after each line's last piece.
    open_lines: Integers  # The first OPEN_COUNT are those that moves may touch.
    totals: Reals  # By line.
    tally: Integers
    record: Reals  # The net revenue of `best`.
    # By position: its route, when the piece is finished, and its late working minutes.
    sequence: Indices
    ends: Integers
    lates: Integers
    # By route: its pieces in the chain, the last one's position or -1, what that completion costs, and a mark.
    made: Integers
    lasts: Integers
    costs: Integers
    marks: Integers
    targets: Integers  # The moment after which its pieces are late, or BARRED.
    piece_shares: Reals  # One piece's share of its order.
    weights: Reals  # Of its late minutes.
    # By order: its pieces in the chain, the sum of their squares by line, and what it has at stake.
    order_made: Integers
    squares: Integers
    order_stakes: Reals
    # By group: its pieces in the chain, all its pieces, and what it has at stake.
    group_made: Integers
    group_pieces: Integers
    group_stakes: Reals
    # The move on trial, by the line that it touches: see the columns above.
    sides: Matrix
    arrivals: Matrix
    places: Matrix  # The position before which each arrival goes, in rising order.
    windows: Matrix
    window_ends: Matrix
    changes: Matrix  # Rows of a route and the change in its number of pieces.
    owners: Indices  # Each piece's order, to draw from.
    distances: Indices
    best: Indices


def new_chain(plant: PiecePlant, stakes: Reals) -> Chain:
    orders, lines, room = plant.routes[: plant.order_count], len(plant.outsets), line_room(plant)
    pieces = int(orders[:, QUANTITY].sum())
    group_pieces = np.bincount(orders[:, GROUP], orders[:, QUANTITY]).astype(np.int64)
    made, lasts, costs, marks = np.zeros((4, len(plant.routes)), np.int64)
    farthest = max(2, min(REACH, 0.6 * pieces / lines))
    return Chain(
        room=room,
        line_ends=room * np.arange(lines, dtype=np.int64),
        open_lines=np.arange(lines, dtype=np.int64),
        totals=np.zeros((lines, 4)),
        tally=np.array([0, 0, 0, 0, lines], np.int64),
        record=np.zeros(1),
        sequence=np.zeros(lines * room, np.int32),
        ends=np.zeros(lines * room, np.int64),
        lates=np.zeros(lines * room, np.int64),
        made=made,
        lasts=lasts,
        costs=costs,
        marks=marks,
        targets=plant.routes[:, LATEST].copy(),
        piece_shares=1 / np.maximum(1, plant.routes[:, QUANTITY]),
        weights=np.ones(len(plant.routes)),
        order_made=np.zeros(len(orders), np.int64),
        squares=np.zeros(len(orders), np.int64),
        order_stakes=stakes,
        group_made=np.zeros_like(group_pieces),
        group_pieces=group_pieces,
        group_stakes=np.bincount(orders[:, GROUP], stakes).astype(np.float64),
        sides=np.zeros((2, 9), np.int64),
        arrivals=np.zeros((2, MOST_ARRIVALS), np.int64),
        places=np.zeros((2, MOST_ARRIVALS), np.int64),
        windows=np.zeros((2, room), np.int64),
        window_ends=np.zeros((2, room), np.int64),
        changes=np.zeros((4 * MOST_ARRIVALS, 2), np.int64),
        owners=np.repeat(np.arange(len(orders), dtype=np.int32), orders[:, QUANTITY]),
        distances=(farthest ** ((np.arange(DRAWS) + 0.5) / DRAWS)).astype(np.int32),
        best=np.zeros(pieces, np.int32),
    )


@inlined
def excess_of(plant: PiecePlant, chain: Chain, route: int, end: int) -> int:
    target = look_up(chain.targets, route)
    if end <= target:
        return 0
    last = (plant.routes[route, LINE] + 1) * plant.stage_count - 1
    minutes = worked_by(plant, last, end) - worked_by(plant, last, max(0, target)) + LATE_FEE
    return int(minutes * chain.weights[route])


@inlined
def cost_of(plant: PiecePlant, route: int, end: int) -> int:
    """Past an order's last good moment, its excess takes over."""
    return cost_at(plant, route, min(end, plant.routes[np.uintp(route), LATEST]))


@inlined
def count_pieces(
    plant: PiecePlant, chain: Chain, route: int, change: int, rigidity: float, split_rigidity: float
) -> float:
    """Returns the rise in the charge, which goes by the pairs of a group's pieces that are not treated alike."""
    order = plant.routes[route]
    index, group = order[ORDER], order[GROUP]
    held, whole = chain.group_made[group], chain.group_pieces[group]
    was_unfinished, is_unfinished = held * (whole - held), (held + change) * (whole - held - change)
    was_split = chain.order_made[index] ** 2 - chain.squares[index]
    chain.squares[index] += change * (2 * chain.made[route] + change)
    chain.made[route] += change
    chain.order_made[index] += change
    chain.group_made[group] += change
    is_split = chain.order_made[index] ** 2 - chain.squares[index]
    chain.tally[BROKEN] += int(is_unfinished != 0) - int(was_unfinished != 0) + int(is_split != 0) - int(was_split != 0)
    split = split_rigidity * chain.order_stakes[index] * (is_split - was_split) / (2 * order[QUANTITY] ** 2)
    rise: float = rigidity * chain.group_stakes[group] * (is_unfinished - was_unfinished) / whole**2 + split
    return rise


@inner
def retime(plant: PiecePlant, space: PieceSpace, chain: Chain, start: int, end: int) -> None:
    """Make a line's pieces from `start` to `end` again."""
    state = space.states[0]
    copy_state(space.saved[start >> plant.stride_bits], state)
    until_saved = 0
    for position in range(start & -plant.stride, end + 1):
        if until_saved == 0:
            copy_state(state, space.saved[position >> plant.stride_bits])
            until_saved = plant.stride
        until_saved -= 1
        if position < end:
            route = chain.sequence[position] + 0
            chain.ends[position] = advance(plant, route, state)
            chain.lates[position] = excess_of(plant, chain, route, chain.ends[position])


@inner
def rebook(plant: PiecePlant, chain: Chain, line: int, start: int, end: int) -> None:
    """Bring a line's books up to date, after its pieces from `start` to `end` have got new times."""
    for position in range(line * chain.room, chain.line_ends[line]):
        chain.lasts[np.uintp(chain.sequence[position])] = position
    value, fines, excess, failing = 0.0, 0, 0, 0
    for position in range(line * chain.room, chain.line_ends[line]):
        route, finish = look_up(chain.sequence, position), look_up(chain.ends, position)
        order = plant.routes[np.uintp(route)]
        excess += look_up(chain.lates, position)
        if chain.lasts[np.uintp(route)] == position:
            if start <= position < end or chain.costs[route] == UNKNOWN:
                chain.costs[route] = cost_of(plant, route, finish)
            value += (
                (order[PROFIT] - chain.costs[route]) * look_up(chain.made, route) * chain.piece_shares[np.uintp(route)]
            )
            fines += fines_at(plant, route, finish) if plant.fine else 0
            failing += finish > order[LATEST]
    totals = chain.totals[line]
    totals[VALUE], totals[FINES], totals[EXCESS], totals[FAILING] = (
        value,
        fines // plant.fine if fines else 0,
        excess,
        failing,
    )


@inlined
def keep_record(chain: Chain) -> None:
    value = fines = failing = 0.0
    for totals in chain.totals:
        value, fines, failing = value + totals[VALUE], fines + totals[FINES], failing + totals[FAILING]
    most_fines = chain.tally[RECORD_FINES]
    if failing or chain.tally[BROKEN] or fines > most_fines or (fines == most_fines and value <= chain.record[0]):
        return
    length = 0
    for line in range(len(chain.line_ends)):
        for position in range(line * chain.room, chain.line_ends[line]):
            chain.best[length] = chain.sequence[position]
            length += 1
    chain.record[0], chain.tally[RECORD_FINES], chain.tally[RECORD_LENGTH] = value, int(fines), length
