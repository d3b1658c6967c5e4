"""Annealing chains, one in each SIMD lane, and their way in and out of the lanes.

A chain is a list of accepted orders with a few holes in it, so that all chains have the same length and no move
changes it. A hole is an order with no work and no profit. Each position has a record of one vector per column.
"""

from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Indices, Population, Reals, Table, aligned, widened
from precast_cli.engine.calendar_tables import CURING
from precast_cli.engine.compiling.jit import bundle, inlined, inner
from precast_cli.engine.compiling.lanes import LANES, Lanes, lane_count, least, most, read, where, write, zeros
from precast_cli.engine.control import Control, random_below
from precast_cli.engine.simd.step import field, leave, revenue
from precast_cli.engine.simd.tables import (
    HOUR_ZERO,
    KIND,
    LATEST,
    MINUTE_MASK,
    RELEASE,
    SLOT_BITS,
    WINDOW,
    WORK,
    Packed,
)

DRAWS = 1024
MAX_BLOCK = 3
SPARE_HOLES = 3
REACH = 30  # The farthest that a move takes an order.
LATE_FEE = 15  # Minutes added to each late order's excess, so that being slightly late is not nearly free.
# After the order's own columns, a record has these, and then the line's state after the order.
INDEX, COMPLETION, REVENUE, EXCESS, STATE = range(5)


@bundle
class Chains(NamedTuple):
    """Scratch memory for one thread's block of chains."""

    is_wide: bool | None  # None for a single chain, which is faster on a very large book.
    orders: Table  # `Packed.orders` up to the work, with an INDEX column and a last row for a hole.
    may_leave: Indices
    records: Table  # The empty line, the positions, then the incoming orders.
    trials: Table  # The same for the move on trial.
    sources: Indices  # The records that the move puts at its positions.
    rejected: Population  # By lane.
    rejected_count: Indices
    picks: Population  # By lane: the incoming orders' places in `rejected`, or -1 for a hole.
    distances: Indices
    exponentials: Reals
    allowances: Table  # How much worse a move may be: `exponentials` times the temperature.
    largest: int  # The most that can be added to a value without wrapping.
    best: Indices


def new_chains(packed: Packed, required: list[bool], is_wide: bool, rng: np.random.Generator) -> Chains:
    size, columns, dtype = len(packed.orders), WORK + len(packed.stages), packed.orders.dtype
    lanes = LANES if is_wide else 1
    orders = np.zeros((size + 1, columns + 1), dtype)
    orders[:size, :columns] = packed.orders[:, :columns]
    orders[size, [LATEST, RELEASE]] = np.iinfo(dtype).max, HOUR_ZERO
    orders[:, columns] = np.arange(size + 1)
    rows = 1 + size + SPARE_HOLES + MAX_BLOCK
    shape = rows, (columns + STATE + len(packed.stages)) * lanes
    return Chains(
        is_wide=is_wide or None,
        orders=orders,
        may_leave=np.array([*(not flag for flag in required), True], np.int32),
        records=aligned(shape, dtype).ravel(),
        trials=aligned(shape, dtype).ravel(),
        sources=np.zeros(rows, np.int32),
        rejected=np.zeros((lanes, size + MAX_BLOCK), np.int32),
        rejected_count=np.zeros(lanes, np.int32),
        picks=np.zeros((lanes, MAX_BLOCK), np.int32),
        distances=(max(2, min(REACH, 0.6 * size)) ** ((np.arange(DRAWS) + 0.5) / DRAWS)).astype(np.int32),
        exponentials=-np.log((rng.permutation(DRAWS + LANES) + 0.5) / (DRAWS + LANES)),
        allowances=np.zeros(DRAWS + LANES, dtype),
        largest=int(np.iinfo(dtype).max) // 16,
        best=np.arange(size, dtype=np.int32),
    )


@inlined
def no_lanes(chains: Chains) -> Lanes:
    return zeros(chains.records, chains.is_wide)


@inlined
def order_at(packed: Packed, chains: Chains, row: int) -> int:
    """Where a record starts."""
    return row * (WORK + STATE + 2 * len(packed.stages)) * lane_count(no_lanes(chains))  # type: ignore[no-any-return]


@inlined
def cell(packed: Packed, chains: Chains, row: int, column: int) -> int:
    """Where one of the columns from INDEX on starts."""
    lanes: int = lane_count(no_lanes(chains))
    return order_at(packed, chains, row) + (WORK + len(packed.stages) + column) * lanes


@inlined
def place_order(packed: Packed, chains: Chains, row: int, lane: int, index: int) -> None:
    lanes, start, order = lane_count(no_lanes(chains)), order_at(packed, chains, row) + lane, chains.orders[index]
    for column in range(len(order)):
        write(chains.records, start + column * lanes, read(order, column, 0))


@inlined
def step(packed: Packed, chains: Chains, source: int, before: Table, after: Table, row: int) -> tuple[Lanes, Lanes]:
    """Make the orders of record `source` next after `before[row - 1]`, into `after[row]`.

    Returns their net revenue, and the working minutes by which they pass their last good moment.
    """
    like = no_lanes(chains)
    orders = (chains.records, order_at(packed, chains, source), like)
    moment = field(orders, RELEASE)
    for stage in range(len(packed.stages)):
        if packed.stages[stage, KIND] == CURING:
            moment = leave(packed, stage, moment, field(orders, WORK + stage))
            continue
        state = read(before, cell(packed, chains, row - 1, STATE + stage), like)
        moment = leave(packed, stage, most(moment, state), field(orders, WORK + stage))
        write(after, cell(packed, chains, row, STATE + stage), moment)
    in_time, window = least(moment, field(orders, LATEST)), packed.stages[len(packed.stages) - 1, WINDOW]
    days = (moment >> SLOT_BITS) - (in_time >> SLOT_BITS)
    minutes = days * window + (moment & MINUTE_MASK) - least(in_time & MINUTE_MASK, window)
    excess = where(moment > in_time, least(most(minutes, 0), 100_000) + LATE_FEE, like)
    earned = revenue(packed, orders, most(in_time, 0))
    write(after, cell(packed, chains, row, COMPLETION), moment)
    write(after, cell(packed, chains, row, REVENUE), earned)
    write(after, cell(packed, chains, row, EXCESS), excess)
    return earned, excess


@inner
def lay_out(packed: Packed, control: Control, chains: Chains, sequences: Population, accepted: Indices) -> int:
    """Put each chain's accepted orders into its lane, with holes at random places. Returns the common length."""
    size, length = sequences.shape[1], 0
    for lane in range(len(sequences)):
        length = max(length, accepted[lane] + SPARE_HOLES)
    for stage in range(len(packed.stages)):
        write(chains.records, cell(packed, chains, 0, STATE + stage), no_lanes(chains) + HOUR_ZERO)
    for lane in range(len(sequences)):
        placed = 0
        for position in range(length):
            is_hole = random_below(control, length - position) >= accepted[lane] - placed
            place_order(packed, chains, position + 1, lane, size if is_hole else widened(sequences[lane, placed]))
            placed += not is_hole
        chains.rejected_count[lane] = size - placed
        for slot in range(size - placed):
            chains.rejected[lane, slot] = sequences[lane, placed + slot]
    return length


@inner
def take_out(packed: Packed, chains: Chains, length: int, lane: int, sequence: Indices) -> int:
    """Write a lane's accepted orders and then its rejected ones. Returns how many are accepted."""
    count = 0
    for row in range(1, length + 1):
        index = chains.records[cell(packed, chains, row, INDEX) + lane]
        if index < len(sequence):
            sequence[count] = index
            count += 1
    for slot in range(chains.rejected_count[lane]):
        sequence[count + slot] = chains.rejected[lane, slot]
    return count
