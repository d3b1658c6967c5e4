"""The tables of a pass through the layers."""

from typing import Any, NamedTuple

import numpy as np

from precast_cli.algorithms.bounds.slots import Slots
from precast_cli.engine.alone import fill_last_ready
from precast_cli.engine.arrays import Integers, Mask, Matrix, Population, Reals, Table, aligned, padded
from precast_cli.engine.compiling.jit import bundle
from precast_cli.engine.objective import NEVER
from precast_cli.engine.simd.tables import by_columns
from precast_cli.engine.tables import GROUP, IS_ALLOWED, WORK
from precast_cli.search.run import Search

# Columns of a label. From STATE on follow the line's state, any `memory` cells, and a bit for each closed item.
NEXT, VALUE, RANK, PARENT, ITEM, STATE = range(6)
WORD_BITS = 64
DROPPED = -(2**63)
# Slots of `Labels.tally`. No label with a rank of FLOOR or less is admitted, nor many more than WIDTH from one parent.
COUNT, FLOOR, BEST_VALUE, BEST_PARENT, BEST_ITEM, WIDTH = range(6)
# And for the parent in hand: its line, and the most that the pieces made so far of its unfinished orders can bring.
LINE, PENDING = range(6, 8)
MANNER_OFFSET = 8  # What its children add to their routes: 0, or for pieces that wait, `Tables.manner_offset`.
# Columns of a table of priced cells: the unit's cell, the stage that takes it, its row of prices, and that row's axis.
CELL, STAGE, ROW, AXIS = range(4)

# Columns of `Labels.memory`.
FINISH_CELL, EARNED_CELL = range(2)

CLOSE_LATE_UP_TO = 1000  # Items times stages. Beyond that, closing a child's late items costs more than it saves.


@bundle
class Labels(NamedTuple):
    """Tables by item are filled up to whole vectors. The orders' pieces come first, and then the switches."""

    tally: Integers
    first_items: Integers  # By order, and at the end the first switch.
    # Bits for the items that every plan has, and for those that are a whole group.
    forced: Integers
    lone: Integers
    # With changeovers, a label must remember more. By order: the cell with its latest finish so far, and the cell with
    # what its group has earned so far. Each is 0 if there is no need.
    memory: Matrix
    least_work: Matrix  # By line and stage, over all orders.
    later_values: Matrix  # By line and order: the most that it could earn on a later line.
    last_ready: Table  # By stage and item, for lone pieces on the last line. Empty if that is not worth asking.
    packed_orders: Table  # By column and order, if vectors can take this plant.
    # For the parent in hand. Bits for the items that are closed, that may come next, and that a whole plan still needs.
    closed: Integers
    nexts: Integers
    owed: Integers
    # By item, if it comes next: the line's state, the rise in value, and the rise in value and PENDING together.
    states: Table
    gains: Table
    rises: Table
    caps: Table  # The most that it can bring, now or later.
    estimates: Table
    child: Integers
    scratch: Integers


@bundle
class Guide(NamedTuple):
    """An estimate of what is still to earn: the open items' credits, and the price of the time ahead of each unit.

    Tables by time have a column for each `2 ** shift` minutes from `origin` on.
    """

    origin: int
    shift: int
    cells: Matrix
    ahead: Table  # By row of prices and time.
    key: int  # The stage by whose free time the credits go.
    credit_rows: Reals  # By time: a place between two rows of `credits`.
    credits: Table  # By row and item.


@bundle
class Bounds(NamedTuple):
    """Bounds on what is still to earn, of the same form. Each column of `ahead` and `credits` is one set of prices."""

    origin: int
    shift: int
    cells: Matrix
    first_cells: Integers  # By line.
    slots_at: Population  # By axis and time.
    row_count: int
    ahead: Matrix  # By `slot * row_count + row`.
    key: int
    key_axes: Integers  # By line.
    slot_count: int
    credits: Matrix  # By `(line * slot_count + slot) * items + item`.
    # Scratch: the sums of the open items' credits for the parent and for the child, and the child's rows of `ahead`.
    sums: Matrix
    rows: Integers


def item_count(search: Search) -> int:
    return search.instance.piece_count + len(search.lines) - 1


def most_children(search: Search) -> int:
    """Of one label. An ITEM from `item_count` on is a piece that waits."""
    return item_count(search) * (1 + search.may_wait)


def piece_orders(search: Search) -> Integers:
    """By item, for the pieces."""
    return np.repeat(np.arange(len(search.instance)), search.quantities)


def memory_cells(search: Search) -> Matrix:
    groups, first = search.orders[:, GROUP], len(search.tables.gates[0])
    overtakes = (search.quantities > 1) & search.may_wait
    may_not_pay = (np.bincount(groups, ~search.required) > 1) & search.has_changeovers
    by_order = (first + overtakes.cumsum() - 1) * overtakes
    by_group = (first + overtakes.sum() + may_not_pay.cumsum() - 1) * may_not_pay
    return np.column_stack([by_order, by_group[groups]]).astype(np.int64)


def cell_count(search: Search) -> int:
    return max(len(search.tables.gates[0]), int(memory_cells(search).max()) + 1)


def label_size(search: Search) -> int:
    return STATE + cell_count(search) + -(-item_count(search) // WORD_BITS)


def as_bits(search: Search, by_order: Mask, switches: bool = False) -> Integers:
    flags = np.append(by_order[piece_orders(search)], np.full(len(search.lines) - 1, switches))
    return np.packbits(np.pad(flags, (0, -len(flags) % WORD_BITS)), bitorder="little").view("<i8").astype(np.int64)


def priced_cells(slots: Slots, line: int) -> Matrix:
    rows = [(cell, pool.first, n, slots.rows[n].axis) for n, pool in slots.rows_of(line) for cell in pool.cells]
    return np.array(rows, np.int64).reshape(-1, 4)


def lane_type(search: Search) -> np.dtype[Any]:
    return search.packed.orders.dtype if search.packed else np.dtype(np.int64)


def new_labels(search: Search) -> Labels:
    tables, width, dtype = search.tables, padded(item_count(search)), lane_type(search)
    groups, routes = search.orders[:, GROUP], search.routes_by_line
    is_lone = np.bincount(groups, search.quantities)[groups] == 1
    closes_late = width * tables.stage_count <= CLOSE_LATE_UP_TO
    last_ready = aligned((tables.stage_count, width * closes_late), dtype)
    if closes_late:
        by_order, orders = np.zeros(search.minutes.shape, np.int64), piece_orders(search)
        fill_last_ready(tables, tables.line_count - 1, by_order)
        last_ready[:] = np.iinfo(dtype).max
        last_ready[:, np.flatnonzero(is_lone[orders])] = by_order[orders[is_lone[orders]]].T
    is_open = (routes[:, :, IS_ALLOWED] > 0) & (search.quantities > 0)
    later = np.vstack([search.when_first.values[1:], np.full(len(groups), NEVER)])
    gains, rises, caps, estimates = aligned((4, width), dtype)
    return Labels(
        tally=np.zeros(9, np.int64),
        first_items=np.append(0, search.quantities.cumsum()),
        forced=as_bits(search, search.is_forced),
        lone=as_bits(search, is_lone),
        memory=memory_cells(search),
        least_work=routes[:, :, WORK:].min(axis=1, where=is_open[:, :, None], initial=routes[:, :, WORK:].max())
        * is_open.max(axis=1, keepdims=True),
        later_values=np.maximum.accumulate(later[::-1])[::-1].copy(),
        last_ready=last_ready,
        packed_orders=by_columns(search.packed) if search.packed else last_ready,
        closed=as_bits(search, is_lone),
        nexts=as_bits(search, is_lone),
        owed=as_bits(search, is_lone),
        states=aligned((cell_count(search), width), dtype),
        gains=gains,
        # Where every order is one piece on the one line, the three are the same.
        rises=gains if search.packed else rises,
        caps=gains if search.packed else caps,
        estimates=estimates,
        child=np.zeros(label_size(search), np.int64),
        scratch=np.zeros(cell_count(search), np.int64),
    )


def no_guide(search: Search) -> Guide:
    nothing = np.zeros((0, 0), lane_type(search))
    return Guide(0, 0, np.zeros((0, 4), np.int64), nothing, 0, np.zeros(0), nothing)


def no_bounds() -> Bounds:
    row, matrix = np.zeros(0, np.int64), np.zeros((0, 0), np.int64)
    return Bounds(0, 0, matrix, row, np.zeros((0, 0), np.int32), 0, matrix, 0, row, 0, matrix, matrix, row)
