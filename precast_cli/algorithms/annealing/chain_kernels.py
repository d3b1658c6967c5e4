"""One annealing chain of pieces, and its books.

A chain may hold an order in part, or on several lines. That earns its share of the order's net revenue, less a charge,
so that a large order can come, go and change lines a piece at a time.
"""

from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Matrix, Reals, widened
from precast_cli.engine.calendar import worked_by
from precast_cli.engine.compiling.jit import bundle, inlined, inner
from precast_cli.engine.objective import cost_at, fines_at
from precast_cli.engine.state import advance, copy_state
from precast_cli.engine.tables import GROUP, LATEST, LINE, ORDER, PROFIT, QUANTITY, Tables, line_room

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
    states: Matrix  # One for each side of a move.
    saved: Matrix  # The line's state before every so many positions.
    # By position: its route, when the piece is finished, its late working minutes, and its changeovers' cost.
    sequence: Indices
    ends: Integers
    lates: Integers
    change_costs: Integers
    # By route, waiting or not: its pieces in the chain, the last one's position or -1, that one's cost, and a mark.
    made: Integers
    lasts: Integers
    costs: Integers
    marks: Integers
    targets: Integers  # The moment after which its pieces are late, or BARRED.
    piece_shares: Reals  # One piece's share of its order.
    weights: Reals  # Of its late minutes.
    # By order: its pieces in the chain, the sum of their squares by line, and what it is worth.
    order_made: Integers
    squares: Integers
    order_worth: Reals
    # By group: its pieces in the chain, all its pieces, and what it is worth.
    group_made: Integers
    group_pieces: Integers
    group_worth: Reals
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


def new_chain(tables: Tables, worth: Reals) -> Chain:
    orders, lines, room = tables.routes[: tables.order_count], tables.line_count, line_room(tables)
    pieces = int(orders[:, QUANTITY].sum())
    group_pieces = np.bincount(orders[:, GROUP], orders[:, QUANTITY]).astype(np.int64)
    routes = tables.routes[: lines * len(orders)]
    made, lasts, costs, marks = np.zeros((4, len(routes)), np.int64)
    farthest = max(2, min(REACH, 0.6 * pieces / lines))
    return Chain(
        room=room,
        line_ends=room * np.arange(lines, dtype=np.int64),
        open_lines=np.arange(lines, dtype=np.int64),
        totals=np.zeros((lines, 4)),
        tally=np.array([0, 0, 0, 0, lines], np.int64),
        record=np.zeros(1),
        states=np.zeros((2, tables.gates.shape[1]), np.int64),
        saved=np.zeros((lines * room >> tables.stride_bits, tables.gates.shape[1]), np.int64),
        sequence=np.zeros(lines * room, np.int32),
        ends=np.zeros(lines * room, np.int64),
        lates=np.zeros(lines * room, np.int64),
        change_costs=np.zeros(lines * room, np.int64),
        made=made,
        lasts=lasts,
        costs=costs,
        marks=marks,
        targets=routes[:, LATEST].copy(),
        piece_shares=1 / np.maximum(1, routes[:, QUANTITY]),
        weights=np.ones(len(routes)),
        order_made=np.zeros(len(orders), np.int64),
        squares=np.zeros(len(orders), np.int64),
        order_worth=worth,
        group_made=np.zeros_like(group_pieces),
        group_pieces=group_pieces,
        group_worth=np.bincount(orders[:, GROUP], worth).astype(np.float64),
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
def without_wait(chain: Chain, route: int) -> int:
    return route - len(chain.made) if route >= len(chain.made) else route


@inlined
def route_at(chain: Chain, position: int) -> int:
    return without_wait(chain, widened(chain.sequence[position]))


@inlined
def excess_of(tables: Tables, chain: Chain, route: int, end: int) -> int:
    target = chain.targets[route]
    if end <= target:
        return 0
    last = (tables.routes[route, LINE] + 1) * tables.stage_count - 1
    minutes = worked_by(tables, last, end) - worked_by(tables, last, max(0, target)) + LATE_FEE
    return int(minutes * chain.weights[route])


@inlined
def cost_of(tables: Tables, route: int, end: int) -> int:
    """Past an order's last good moment, its excess takes over."""
    return cost_at(tables, route, min(end, tables.routes[route, LATEST]))


@inlined
def count_pieces(
    tables: Tables, chain: Chain, route: int, change: int, part_charge: float, split_charge: float
) -> float:
    """Returns the rise in the charge, which goes by the pairs of a group's pieces that are not treated alike."""
    order = tables.routes[route]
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
    split = split_charge * chain.order_worth[index] * (is_split - was_split) / (2 * order[QUANTITY] ** 2)
    rise: float = part_charge * chain.group_worth[group] * (is_unfinished - was_unfinished) / whole**2 + split
    return rise


@inner
def retime(tables: Tables, chain: Chain, start: int, end: int) -> None:
    """Make a line's pieces from `start` to `end` again."""
    state = chain.states[0]
    copy_state(chain.saved[start >> tables.stride_bits], state)
    until_saved = 0
    for position in range(start & -(1 << tables.stride_bits), end + 1):
        if until_saved == 0:
            copy_state(state, chain.saved[position >> tables.stride_bits])
            until_saved = 1 << tables.stride_bits
        until_saved -= 1
        if position < end:
            chain.ends[position], chain.change_costs[position] = advance(
                tables, widened(chain.sequence[position]), state
            )
            chain.lates[position] = excess_of(tables, chain, route_at(chain, position), chain.ends[position])


@inner
def rebook(tables: Tables, chain: Chain, line: int, start: int, end: int) -> None:
    """Bring a line's books up to date, after its pieces from `start` to `end` have got new times."""
    for position in range(line * chain.room, chain.line_ends[line]):
        chain.lasts[route_at(chain, position)] = position
    value, fines, excess, failing = 0.0, 0, 0, 0
    for position in range(line * chain.room, chain.line_ends[line]):
        route, finish = route_at(chain, position), chain.ends[position]
        order = tables.routes[route]
        excess, value = excess + chain.lates[position], value - chain.change_costs[position]
        if chain.lasts[route] == position:
            if start <= position < end or chain.costs[route] == UNKNOWN:
                chain.costs[route] = cost_of(tables, route, finish)
            value += (order[PROFIT] - chain.costs[route]) * chain.made[route] * chain.piece_shares[route]
            fines += fines_at(tables, route, finish) if tables.fine else 0
            failing += finish > order[LATEST]
    totals = chain.totals[line]
    totals[VALUE], totals[FINES], totals[EXCESS], totals[FAILING] = (
        value,
        fines // tables.fine if fines else 0,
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
