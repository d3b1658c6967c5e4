"""One annealing chain of pieces, and its books.

A chain may hold an order in part. That earns its share of the order's net revenue, less a charge for being unfinished,
so that a large order can come and go a piece at a time.
"""

from typing import NamedTuple

import numpy as np

from precast_cli.kernels.jit import inlined, inner
from precast_cli.kernels.line import Indices, Integers, Reals
from precast_cli.kernels.pieces.step import advance, copy_state, cost_at
from precast_cli.kernels.pieces.tables import GROUP, LATEST, PROFIT, QUANTITY, PieceLine, PieceSpace
from precast_cli.kernels.pieces.working_time import worked_by

LATE_FEE = 15  # Minutes added to each late piece's excess, so that being slightly late is not nearly free.
DRAWS = 1024
REACH = 40  # The farthest that a usual move takes a piece.
# Slots of `Chain.totals`: pieces, net revenue, late working minutes, groups held in part, and the best whole plan.
LENGTH, VALUE, EXCESS, PARTIAL, RECORD, RECORD_LENGTH = range(6)


class Chain(NamedTuple):
    totals: Reals
    # By position: its order, when the piece is finished, and its late working minutes.
    sequence: Indices
    ends: Integers
    lates: Integers
    # By order: its pieces in the chain, the last one's position or -1, what that completion costs, and a mark.
    made: Integers
    lasts: Integers
    costs: Integers
    marks: Integers
    # By group: its pieces in the chain, all its pieces, and its profit.
    group_made: Integers
    group_pieces: Integers
    group_profits: Reals
    # The move on trial: the pieces that it puts in place of a stretch, and when they would be finished.
    window: Indices
    window_ends: Integers
    changes: Integers  # Pairs of an order and the change in its number of pieces.
    owners: Indices  # Each piece's order, to draw from.
    distances: Indices
    best: Indices


def new_chain(line: PieceLine) -> Chain:
    orders, pieces = line.orders, int(line.orders[:, QUANTITY].sum())
    group_pieces = np.bincount(orders[:, GROUP], orders[:, QUANTITY]).astype(np.int64)
    made, lasts, costs, marks = np.zeros((4, len(orders)), np.int64)
    return Chain(
        totals=np.zeros(6),
        sequence=np.zeros(pieces, np.int32),
        ends=np.zeros(pieces, np.int64),
        lates=np.zeros(pieces, np.int64),
        made=made,
        lasts=lasts,
        costs=costs,
        marks=marks,
        group_made=np.zeros_like(group_pieces),
        group_pieces=group_pieces,
        group_profits=np.bincount(orders[:, GROUP], np.maximum(orders[:, PROFIT], 0)).astype(np.float64),
        window=np.zeros(pieces, np.int32),
        window_ends=np.zeros(pieces, np.int64),
        changes=np.zeros(6, np.int64),
        owners=np.repeat(np.arange(len(orders), dtype=np.int32), orders[:, QUANTITY]),
        distances=(max(2, min(REACH, 0.6 * pieces)) ** ((np.arange(DRAWS) + 0.5) / DRAWS)).astype(np.int32),
        best=np.zeros(pieces, np.int32),
    )


@inlined
def excess_of(line: PieceLine, index: int, end: int) -> int:
    latest = line.orders[index, LATEST]
    if end <= latest:
        return 0
    last = len(line.stages) - 1
    return worked_by(line, last, end) - worked_by(line, last, max(0, latest)) + LATE_FEE


@inlined
def cost_of(line: PieceLine, index: int, end: int) -> int:
    """Past an order's last good moment, its excess takes over."""
    return cost_at(line, index, min(end, line.orders[index, LATEST]))


@inlined
def unfinished(chain: Chain, group: int) -> float:
    """A group's profit, times the shares of it that are made and not made."""
    share = chain.group_made[group] / chain.group_pieces[group]
    charge: float = chain.group_profits[group] * share * (1 - share)
    return charge


@inner
def retime(line: PieceLine, space: PieceSpace, chain: Chain, start: int, end: int) -> None:
    """Make the pieces from `start` to `end` again, and bring all the books up to date."""
    length = int(chain.totals[LENGTH])
    copy_state(space.saved[start // line.stride], space.state)
    until_saved = 0
    for position in range(start // line.stride * line.stride, end + 1):
        if until_saved == 0:
            copy_state(space.state, space.saved[position // line.stride])
            until_saved = line.stride
        until_saved -= 1
        if position < end:
            index = chain.sequence[position] + 0
            chain.ends[position] = advance(line, index, space.state)
            chain.lates[position] = excess_of(line, index, chain.ends[position])
    for index in range(len(chain.lasts)):
        chain.lasts[index] = -1
    excess = partial = 0
    for position in range(length):
        chain.lasts[np.uintp(chain.sequence[position])] = position
        excess += chain.lates[position]
    value = 0.0
    for index in range(len(chain.lasts)):
        last, order = chain.lasts[index], line.orders[index]
        if last < 0:
            chain.costs[index] = 0
            continue
        if start <= last < end or chain.made[index] < order[QUANTITY]:
            chain.costs[index] = cost_of(line, index, chain.ends[last])
        value += (order[PROFIT] - chain.costs[index]) * chain.made[index] / order[QUANTITY]
        partial += chain.group_made[order[GROUP]] < chain.group_pieces[order[GROUP]]
    chain.totals[VALUE], chain.totals[EXCESS], chain.totals[PARTIAL] = value, excess, partial
    if excess == 0 and partial == 0 and value > chain.totals[RECORD]:
        chain.totals[RECORD], chain.totals[RECORD_LENGTH] = value, length
        for position in range(length):
            chain.best[position] = chain.sequence[position]
