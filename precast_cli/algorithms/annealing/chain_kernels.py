"""One annealing chain of pieces, and its books.

A chain may hold an order in part, or on several lines. That earns its share of the order's net revenue, less a charge,
so that a large order can come, go and change lines a piece at a time.

Moves are made in *sweeps*: a *front* runs along each line, and moves change only what lies just ahead of it. So no
piece needs new times after a move. It gets them when the front passes it, and the books are written then.
"""

from typing import NamedTuple

import numpy as np

from precast_cli.engine.arrays import Indices, Integers, Matrix, Population, Reals, Table, aligned, widened
from precast_cli.engine.compiling.jit import bundle, inlined
from precast_cli.engine.compiling.lanes import ALL_LANES, LANES, get_lane, mask_of, store
from precast_cli.engine.objective import cost_at, fines_at
from precast_cli.engine.tables import (
    DUE,
    FIXED_END,
    GROUP,
    LAST_DATE,
    LATEST,
    LEAD,
    ORDER,
    PROFIT,
    QUANTITY,
    QUOTE_COST,
    TARDINESS_COST,
    Tables,
)
from precast_cli.engine.wide.calendar import clock_time
from precast_cli.engine.wide.objective import day_before
from precast_cli.engine.wide.state import advance_wide
from precast_cli.engine.wide.tables import FAR, Wide

LATE_FEE = 15  # Minutes added to each late piece's excess, so that being slightly late is not nearly free.
DRAWS = 1024
BARRED = -(2**62)
MOST_ARRIVALS = 128  # Pieces that one batch of moves can bring to a line.
# Columns of `Chain.totals`: net revenue, fines, late minutes, and orders too late to be accepted.
VALUE, FINES, EXCESS, FAILING = range(4)
# Slots of `Chain.tally`: groups and orders that are not whole, the best whole plan, open lines, whether the books agree
# with the sequence, the number of the batch on trial, and how many routes it adds to or takes from.
BROKEN, RECORD_LENGTH, RECORD_FINES, OPEN_COUNT, IS_BOOKED, MARK, CHANGE_COUNT = range(7)
# Columns of `Chain.sides`: its line, the pieces from the front on that the batch touches, its arrivals and its steps.
SIDE_LINE, SPAN, ARRIVING, STEPS = range(4)


class AnnealingStep(NamedTuple):
    temperature: float
    price: float  # Of a late minute.
    # These weigh the charges for unfinished groups, and for orders on several lines.
    part_charge: float
    split_charge: float
    profit_bias: float  # Profits count `1 + profit_bias` times.
    relief: float  # The most that the others are expected to gain from one piece's leaving.


@bundle
class Chain(NamedTuple):
    """Positions run on from line to line, with `room` for each.

    During a sweep, the pieces behind a line's front lie at the start of its room, and the others at the end.
    """

    room: int
    piece_minutes: float
    # By line: the position after the last piece behind its front, its front, and when that last piece is finished.
    line_ends: Integers
    fronts: Integers
    front_times: Integers
    paces: Reals  # Clock minutes to one on its last stage's axis.
    open_lines: Integers  # The first OPEN_COUNT are those that moves may touch.
    totals: Reals
    tally: Integers
    record: Reals  # The net revenue of `best`.
    front_states: Population
    states: Population  # One for each side of a batch.
    # By position: its route, when the piece is finished, and by how much that is late. Then what it earns to finish it
    # a minute sooner, or ahead of the front, to do so with all the pieces from there on.
    sequence: Indices
    ends: Integers
    excesses: Integers
    rates: Reals
    # By route, waiting or not: its pieces in the chain and behind the front, the last one's position or -1, when those
    # behind the front are finished on the last stage's axis, and the number of the last batch that has timed it.
    made: Integers
    swept: Integers
    lasts: Integers
    done: Integers
    marks: Integers
    # By route, as of the last sweep: the cost of its completion, the day end before that, and whether it is late.
    completions: Integers
    costs: Reals
    days: Integers
    lates: Integers
    targets: Integers  # The moment after which its pieces are late, or BARRED.
    axis_targets: Integers  # The same on the last stage's axis.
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
    # The batch on trial, by the line that it touches. Sets of lanes are bits.
    sides: Matrix
    leaving: Matrix  # By distance from the front: the lanes that lose that piece.
    arrivals: Matrix  # Their routes, the distances from the front at which they come, and their lanes.
    arrival_places: Matrix
    arrival_lanes: Matrix
    steps: Matrix  # Every piece that some lane has, in sequence.
    step_lanes: Matrix
    changed: Integers  # The routes whose number of pieces changes.
    # Vectors by route, order and group: the change in its number of pieces. And by route: when it is finished.
    route_changes: Indices
    order_changes: Indices
    group_changes: Indices
    square_changes: Indices  # By order, of `squares`.
    finishes: Indices
    # To draw from.
    kinds: Indices
    owners: Indices  # Each piece's order.
    distances: Indices
    noise: Table
    best: Indices


def new_chain(tables: Tables, worth: Reals, paces: Reals, piece_minutes: float, rng: np.random.Generator) -> Chain:
    orders, lines, cells = tables.routes[: tables.order_count], tables.line_count, tables.gates.shape[1]
    pieces = int(orders[:, QUANTITY].sum())
    room, routes = pieces + 1, tables.routes[: lines * len(orders)]
    group_pieces = np.bincount(orders[:, GROUP], orders[:, QUANTITY]).astype(np.int64)
    made, swept, lasts, done, marks, days, lates = np.zeros((7, len(routes)), np.int64)
    arrivals, arrival_places, arrival_lanes = np.zeros((3, 2, MOST_ARRIVALS), np.int64)
    steps, step_lanes = np.zeros((2, 2, room + MOST_ARRIVALS), np.int64)

    def vectors(rows: int, count: int) -> Population:
        return aligned((rows, count * LANES), np.dtype(np.int32))

    return Chain(
        room=room,
        piece_minutes=piece_minutes,
        line_ends=room * np.arange(lines, dtype=np.int64),
        fronts=np.zeros(lines, np.int64),
        front_times=np.zeros(lines, np.int64),
        paces=paces,
        open_lines=np.arange(lines, dtype=np.int64),
        totals=np.zeros((lines, 4)),
        tally=np.array([0, 0, 0, lines, 0, 0, 0], np.int64),
        record=np.zeros(1),
        front_states=vectors(lines, cells),
        states=vectors(2, cells),
        sequence=np.zeros(lines * room, np.int32),
        ends=np.zeros(lines * room, np.int64),
        excesses=np.zeros(lines * room, np.int64),
        rates=np.zeros(lines * room),
        made=made,
        swept=swept,
        lasts=lasts,
        done=done,
        marks=marks,
        completions=np.zeros(len(routes), np.int64),
        costs=np.zeros(len(routes)),
        days=days,
        lates=lates,
        targets=routes[:, LATEST].copy(),
        axis_targets=np.full(len(routes), FAR, np.int64),
        piece_shares=1 / np.maximum(1, routes[:, QUANTITY]),
        weights=np.ones(len(routes)),
        order_made=np.zeros(len(orders), np.int64),
        squares=np.zeros(len(orders), np.int64),
        order_worth=worth,
        group_made=np.zeros_like(group_pieces),
        group_pieces=group_pieces,
        group_worth=np.bincount(orders[:, GROUP], worth).astype(np.float64),
        sides=np.zeros((2, 4), np.int64),
        leaving=np.zeros((2, room), np.int64),
        arrivals=arrivals,
        arrival_places=arrival_places,
        arrival_lanes=arrival_lanes,
        steps=steps,
        step_lanes=step_lanes,
        changed=np.zeros(2 * (room + MOST_ARRIVALS), np.int64),
        route_changes=vectors(1, len(routes))[0],
        order_changes=vectors(1, len(orders))[0],
        group_changes=vectors(1, len(group_pieces))[0],
        square_changes=vectors(1, len(orders))[0],
        finishes=vectors(1, len(routes))[0],
        kinds=np.zeros(DRAWS, np.int32),
        owners=np.repeat(np.arange(len(orders), dtype=np.int32), orders[:, QUANTITY]),
        distances=np.zeros(DRAWS, np.int32),
        noise=rng.gumbel(size=4 * DRAWS + LANES).astype(np.float32),
        best=np.zeros(pieces, np.int32),
    )


@inlined
def without_wait(chain: Chain, route: int) -> int:
    return route - len(chain.made) if route >= len(chain.made) else route


@inlined
def route_at(chain: Chain, position: int) -> int:
    return without_wait(chain, widened(chain.sequence[position]))


@inlined
def pieces_ahead(chain: Chain, line: int) -> int:
    count: int = (line + 1) * chain.room - 1 - chain.fronts[line]
    return count


@inlined
def count_pieces(tables: Tables, chain: Chain, route: int, change: int) -> None:
    index, group = tables.routes[route, ORDER], tables.routes[route, GROUP]
    held, whole = chain.group_made[group], chain.group_pieces[group]
    was_broken = int(0 < held < whole) + int(chain.order_made[index] ** 2 != chain.squares[index])
    chain.squares[index] += change * (2 * chain.made[route] + change)
    chain.made[route] += change
    chain.order_made[index] += change
    chain.group_made[group] += change
    is_broken = int(0 < held + change < whole) + int(chain.order_made[index] ** 2 != chain.squares[index])
    chain.tally[BROKEN] += is_broken - was_broken


@inlined
def start_sweep(tables: Tables, wide: Wide, chain: Chain, line: int) -> None:
    """Put a line's pieces ahead of its front. The last position of its room stays empty, and stands for its end."""
    base, front = line * chain.room, (line + 1) * chain.room - 1
    for route in range(line * tables.order_count, (line + 1) * tables.order_count):
        chain.swept[route] = chain.done[route] = chain.lates[route] = 0
        chain.lasts[route] = -1
    rate = 0.0
    for position in range(chain.line_ends[line] - 1, base - 1, -1):
        front, rate = front - 1, rate + chain.rates[position]
        chain.sequence[front], chain.rates[front] = chain.sequence[position], rate
        chain.lasts[route_at(chain, front)] = max(chain.lasts[route_at(chain, front)], front)
    chain.fronts[line], chain.line_ends[line], chain.front_times[line] = front, base, 0
    for cell in range(wide.start_states.shape[1]):
        store(chain.front_states[line], cell * LANES, wide.start_states[line, cell])
    for column in range(chain.totals.shape[1]):
        chain.totals[line, column] = 0


@inlined
def book_completion(tables: Tables, wide: Wide, chain: Chain, line: int, route: int) -> None:
    """All of a route's pieces are behind the front. Past its last good moment, their excess takes over."""
    order = tables.routes[route]
    finish = chain.completions[route] = max(clock_time(tables, wide, line, chain.done[route]), order[FIXED_END])
    chain.costs[route] = cost_at(tables, route, min(finish, order[LATEST]))
    chain.days[route] = day_before(tables, finish + order[LEAD])


@inlined
def move_front(tables: Tables, wide: Wide, chain: Chain, line: int, count: int) -> None:
    for _ in range(count):
        front, position = chain.fronts[line], chain.line_ends[line]
        route, chain.sequence[position] = route_at(chain, front), chain.sequence[front]
        finishes, costs = advance_wide(
            tables, wide, widened(chain.sequence[front]), chain.front_states[line], mask_of(ALL_LANES)
        )
        chain.ends[position] = chain.front_times[line] = clock_time(tables, wide, line, get_lane(finishes, 0))
        chain.excesses[position] = get_lane(finishes, 0) - chain.axis_targets[route]
        chain.swept[route] += 1
        chain.done[route] = max(chain.done[route], get_lane(finishes, 0))
        if chain.lasts[route] == front:
            book_completion(tables, wide, chain, line, route)
        chain.totals[line, VALUE] -= get_lane(costs, 0)
        chain.fronts[line], chain.line_ends[line] = front + 1, position + 1


@inlined
def book_line(tables: Tables, wide: Wide, chain: Chain, line: int, price: float) -> None:
    """After a sweep. Each position gets the rate of its own piece."""
    totals = chain.totals[line]
    for position in range(chain.line_ends[line] - 1, line * chain.room - 1, -1):
        route, excess, rate = route_at(chain, position), chain.excesses[position], 0.0
        if chain.swept[route]:
            order, share = tables.routes[route], chain.made[route] * chain.piece_shares[route]
            finish, chain.swept[route] = chain.completions[route], 0
            totals[VALUE] += (order[PROFIT] - chain.costs[route]) * share
            totals[FINES] += fines_at(tables, route, finish) // tables.fine if tables.fine else 0
            totals[FAILING] += finish > order[LATEST]
            if order[DUE] - order[LEAD] <= finish <= order[LATEST]:
                rate = order[TARDINESS_COST if finish + order[LEAD] >= order[LAST_DATE] else QUOTE_COST] * share
        chain.lates[route] |= excess > 0
        totals[EXCESS] += max(excess, 0)
        # Lateness counts as it would over a lead of one piece.
        late_rate = price * chain.weights[route] * min(1.0, max(0.0, excess / chain.piece_minutes))
        chain.rates[position] = rate * chain.paces[line] + late_rate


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
