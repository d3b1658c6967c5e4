"""The tables of a pass through the layers. A label stands for a list of accepted orders."""

from typing import NamedTuple

import numpy as np

from precast_cli.engine.compiling.bundle import bundle
from precast_cli.engine.lanes import LANES
from precast_cli.engine.line import LATEST, WORK, Integers, Line, Matrix, Table
from precast_cli.engine.workspace import aligned

# Columns of a label. The line's state follows from STATE on, and then a bit for each order that is used or too late.
NEXT, VALUE, RANK, PARENT, ORDER, STATE = range(6)
WORD_BITS = 64
DROPPED = -(2**63)
# Slots of `Labels.tally`. No label with a rank of FLOOR or less is admitted, nor many more than WIDTH from one parent.
COUNT, FLOOR, BEST_VALUE, BEST_PARENT, BEST_ORDER, WIDTH = range(6)


@bundle
class Labels(NamedTuple):
    """Columns are orders, padded to whole vectors."""

    tally: Integers
    columns: Table  # `Line.orders`, transposed.
    forced: Integers  # A bit for each order that every plan has.
    least_work: Integers  # By stage, over all orders.
    # Scratch for one parent: with each order next, the line's state, the order's revenue, and the guide's hopes for it.
    states: Table
    revenues: Table
    hopes: Table
    closed: Integers
    child: Integers


@bundle
class Guide(NamedTuple):
    """An estimate of what is still to earn: the open orders' credits, and the worth of the time ahead of each stage."""

    key: int  # The stage by whose working minutes the credits go.
    credit_shift: int  # A row is 2 ** shift minutes.
    credits: Table  # By row and order.
    ahead_shift: int
    ahead: Table  # By stage and row.


@bundle
class Pool(NamedTuple):
    """Bounds on what is still to earn, of the same form. Each column is one set of prices."""

    stages: Integers
    grid: int
    last_slots: Integers
    credits: Matrix  # By `slot * orders + order`, with the last stage's slots.
    ahead: Matrix  # By `slot * stages + position`.
    # Scratch: the sums of the open orders' credits for the parent and for the child, and the child's rows of `ahead`.
    sums: Matrix
    rows: Integers


def padded(size: int) -> int:
    return -(-size // LANES) * LANES


def label_size(line: Line) -> int:
    return STATE + len(line.stages) + -(-len(line.orders) // WORD_BITS)


def as_bits(flags: list[bool]) -> Integers:
    return np.packbits(np.pad(flags, (0, -len(flags) % WORD_BITS)), bitorder="little").view("<i8").astype(np.int64)


def new_labels(line: Line, forced: list[bool]) -> Labels:
    (size, columns), dtype, stages = line.orders.shape, line.orders.dtype, len(line.stages)
    transposed = aligned((columns, padded(size)), dtype)
    transposed[LATEST] = -1
    transposed[:, :size] = line.orders.T
    return Labels(
        tally=np.zeros(6, np.int64),
        columns=transposed,
        forced=as_bits(forced),
        least_work=line.orders[:, WORK : WORK + stages].min(axis=0).astype(np.int64),
        states=aligned((stages, padded(size)), dtype),
        revenues=aligned((1, padded(size)), dtype)[0],
        hopes=aligned((1, padded(size)), dtype)[0],
        closed=as_bits(forced),
        child=np.zeros(label_size(line), np.int64),
    )


def no_guide(line: Line) -> Guide:
    nothing = np.zeros((0, 0), line.orders.dtype)
    return Guide(0, 0, nothing, 0, nothing)


def no_pool() -> Pool:
    row, matrix = np.zeros(0, np.int64), np.zeros((0, 0), np.int64)
    return Pool(row, 1, row, matrix, matrix, matrix, row)
