"""Simulated annealing of a block of chains, with deadlines that may be passed at a price.

All lanes try a move at the same positions, each on its own orders, and each lane keeps it or not.
"""

from __future__ import annotations

from precast_cli.algorithms.annealing.simd.chain_kernels import (
    COMPLETION,
    DRAWS,
    EXCESS,
    INDEX,
    MAX_BLOCK,
    REVENUE,
    STATE,
    Chains,
    cell,
    lay_out,
    no_lanes,
    order_at,
    place_order,
    step,
    take_out,
)
from precast_cli.engine.arrays import Indices, Integers, Population, widened
from precast_cli.engine.calendar_tables import CURING
from precast_cli.engine.compiling.jit import entry, inlined, inner
from precast_cli.engine.compiling.lanes import (
    Lanes,
    any_lane,
    get_lane,
    lane_count,
    most,
    read,
    scaled,
    where,
    with_lane,
    write,
)
from precast_cli.engine.control import EVALUATIONS, Control, is_spent, random_below, random_bits, spend
from precast_cli.engine.simd.step import field
from precast_cli.engine.simd.tables import KIND, LATEST, PROFIT, Packed

# Where each kind of move begins in [0, 1). Swaps come first.
INSERTS, BLOCK_MOVES, EXCHANGES, DOUBLE_EXCHANGES = 0.27, 0.41, 0.73, 0.93
IN_PLACE = 0.4  # The share of exchanges in which the new order takes the old one's position.
HOLE_SHARES = 0.05, 0.4  # How often a hole comes in, in a single and a double exchange.
OPTIMISM = 4.0  # Temperatures that the rest of the line might still win back.
TREND_AFTER = 12  # Orders past the move, after which its effect on the rest is extrapolated.


@inlined
def swap_blocks(chains: Chains, start: int, one: int, gap: int, other: int) -> None:
    """Let `one` records and `other` records, `gap` apart, change places."""
    for slot in range(other):
        chains.sources[slot] = start + one + gap + slot
    for slot in range(gap):
        chains.sources[other + slot] = start + one + slot
    for slot in range(one):
        chains.sources[other + gap + slot] = start + slot


@inner
def draw_incoming(
    packed: Packed, control: Control, chains: Chains, length: int, outgoing: int, count: int, near: int
) -> Lanes:
    """In each lane, draw rejected orders or holes to replace `count` records. Gives 1 where that is allowed."""
    allowed, hole = no_lanes(chains), len(chains.orders) - 1
    for lane in range(lane_count(allowed)):
        available, is_allowed = chains.rejected_count[lane], 1
        completion = chains.records[cell(packed, chains, max(0, near - 3), COMPLETION) + lane]
        for slot in range(count):
            is_allowed &= chains.may_leave[chains.records[cell(packed, chains, outgoing + slot, INDEX) + lane]]
            pick, index = -1, hole
            if available > slot and random_bits(control) > HOLE_SHARES[count - 1] * 2.0**32:
                for _ in range(3):  # An order whose time has passed is hopeless here.
                    drawn = random_below(control, available)
                    is_free = slot == 0 or drawn != chains.picks[lane, 0]
                    if is_free and chains.orders[chains.rejected[lane, drawn], LATEST] >= completion:
                        pick, index = drawn, widened(chains.rejected[lane, drawn])
                        break
            chains.picks[lane, slot] = pick
            place_order(packed, chains, length + 1 + slot, lane, index)
        allowed = with_lane(allowed, lane, is_allowed)
    return allowed


@inner
def update_rejected(packed: Packed, chains: Chains, lane: int, outgoing: int, count: int) -> None:
    rejected, picks, hole = chains.rejected[lane], chains.picks[lane], len(chains.orders) - 1
    filled = widened(chains.rejected_count[lane])
    for slot in range(count):
        if picks[slot] >= 0:
            rejected[picks[slot]] = hole
        rejected[filled + slot] = chains.records[cell(packed, chains, outgoing + slot, INDEX) + lane]
    kept = 0
    for slot in range(filled + count):
        rejected[kept] = rejected[slot]
        kept += rejected[slot] != hole
    chains.rejected_count[lane] = kept


@inlined
def try_move(
    packed: Packed,
    chains: Chains,
    length: int,
    start: int,
    span: int,
    allowance: Lanes,
    price: float,
    optimistic_gain: Lanes,
) -> tuple[Lanes, Lanes, Lanes, int]:
    """The changes in revenue and in excess, the lanes that keep the move, and the end of the rows that it changes.

    Past the move, a lane is done when its line is back in the old state, and is given up when it looks hopeless.
    """
    records, like = chains.records, no_lanes(chains)
    earned = excess = entered = like
    alive = like == 0
    row = start
    while row <= length:
        source = widened(chains.sources[row - start]) if row < start + span else row
        new_earned, new_excess = step(
            packed, chains, source, records if row == start else chains.trials, chains.trials, row
        )
        earned = earned + new_earned - read(records, cell(packed, chains, row, REVENUE), like)
        excess = excess + new_excess - read(records, cell(packed, chains, row, EXCESS), like)
        row += 1
        walked = row - start - span
        if walked < 0:
            continue
        ahead = behind = like
        for stage in range(len(packed.stages)):
            if packed.stages[stage, KIND] != CURING:
                at = cell(packed, chains, row - 1, STATE + stage)
                lag = read(chains.trials, at, like) - read(records, at, like)
                ahead, behind = most(ahead, like - lag), most(behind, lag)
        margin = earned - scaled(excess, price) + allowance
        if walked == 0:
            entered = margin
        alive = alive & ((margin > -1) | ((ahead > 0) & ((ahead > behind) | (margin + optimistic_gain > -1))))
        if walked >= TREND_AFTER:
            alive = alive & (
                margin + optimistic_gain + scaled(most(margin - entered, 0), 2.0 * (length + 1 - row) / walked) > -1
            )
        if not any_lane(alive & ((ahead | behind) > 0)):
            break
    return earned, excess, alive & (earned - scaled(excess, price) + allowance > -1), row


@inlined
def commit(packed: Packed, chains: Chains, start: int, span: int, end: int, keeps: Lanes) -> None:
    records, trials, like = chains.records, chains.trials, no_lanes(chains)
    lanes = lane_count(like)
    order_size = cell(packed, chains, 0, COMPLETION)
    for slot in range(span):
        source, target = order_at(packed, chains, chains.sources[slot]), order_at(packed, chains, start + slot)
        for offset in range(0, order_size, lanes):
            write(trials, target + offset, read(records, source + offset, like))
    for row in range(start, end):
        first = order_at(packed, chains, row) + (0 if row < start + span else order_size)
        for at in range(first, order_at(packed, chains, row + 1), lanes):
            write(records, at, where(keeps, read(trials, at, like), read(records, at, like)))


@inlined
def draw_move(control: Control, chains: Chains, length: int) -> tuple[int, int, int, int, int]:
    """Fill `sources`. Returns the move's start and span, and for an exchange its count, outgoing row and new row."""
    bits = random_bits(control)
    distance = widened(chains.distances[bits & (DRAWS - 1)])
    kind, flips, variety = ((bits >> 10) & 1023) / 1024, (bits >> 20) & 1, (bits >> 21) / 2048
    one, other, count = 1, 1, 0
    if kind >= EXCHANGES:
        one = count = 1 + (kind >= DOUBLE_EXCHANGES)
        other = 0
        distance *= variety > IN_PLACE
    elif kind >= BLOCK_MOVES:
        one, other = 2 + (variety < 0.3), random_below(control, MAX_BLOCK + 1)
    elif kind >= INSERTS:
        other = 0
    gap = distance - (other > 0)
    span = one + gap + other
    if span > length:
        return 0, 0, 0, 0, 0
    start = 1 + random_below(control, length - span + 1)
    swap_blocks(chains, start, other if flips else one, gap, one if flips else other)
    incoming = 0 if flips else gap
    for slot in range(count):
        chains.sources[incoming + slot] = length + 1 + slot
    return start, span, count, start + gap * flips, start + incoming


@inlined
def profit_at(packed: Packed, chains: Chains, row: int) -> Lanes:
    return field((chains.records, order_at(packed, chains, row), no_lanes(chains)), PROFIT)


@inlined
def keep_best(packed: Packed, chains: Chains, length: int, value: Lanes, excess: Lanes, record: int) -> int:
    if any_lane((excess == 0) & (value > record)):
        for lane in range(lane_count(value)):
            if get_lane(excess, lane) == 0 and get_lane(value, lane) > record:
                record = get_lane(value, lane)
                take_out(packed, chains, length, lane, chains.best)
    return record


@entry
def anneal(
    packed: Packed,
    control: Control,
    chains: Chains,
    sequences: Population,
    accepted: Indices,
    values: Integers,
    excesses: Integers,
    moves: int,
    temperature: float,
    price: float,
    profit_bias: float,
    record: int,
) -> int:
    """Try `moves` moves on each chain. A plan with no late order that beats `record` goes into `chains.best`.

    Profits count `1 + profit_bias` times in the choice of moves. Returns the new record.
    """
    for draw in range(len(chains.allowances)):
        chains.allowances[draw] = min(temperature * chains.exponentials[draw], chains.largest)
    length = lay_out(packed, control, chains, sequences, accepted)
    like = no_lanes(chains)
    value = excess = like
    for row in range(1, length + 1):
        earned, late = step(packed, chains, row, chains.records, chains.records, row)
        value, excess = value + earned, excess + late
    record = keep_best(packed, chains, length, value, excess, max(record, -8 * chains.largest))
    for _ in range(moves):
        start, span, count, outgoing, incoming = draw_move(control, chains, length)
        allowed = draw_incoming(packed, control, chains, length, outgoing, count, incoming) if count else like + span
        if not any_lane(allowed > 0):
            continue
        allowance = read(chains.allowances, random_bits(control) & (DRAWS - 1), like)
        gained = like
        for slot in range(count):
            gained = gained + profit_at(packed, chains, length + 1 + slot) - profit_at(packed, chains, outgoing + slot)
        allowance = allowance + scaled(gained, profit_bias)
        optimistic_gain = scaled(excess, price) + int(min(OPTIMISM * temperature, chains.largest))
        earned, late, keeps, end = try_move(packed, chains, length, start, span, allowance, price, optimistic_gain)
        keeps = keeps & (allowed > 0)
        control[EVALUATIONS] += lane_count(like)
        if any_lane(keeps):
            kept = where(keeps, allowed, like)
            for lane in range(lane_count(like) if count else 0):
                if get_lane(kept, lane):
                    update_rejected(packed, chains, lane, outgoing, count)
            commit(packed, chains, start, span, end, keeps)
            value, excess = where(keeps, value + earned, value), where(keeps, excess + late, excess)
            record = keep_best(packed, chains, length, value, excess, record)
        if spend(control, 2 * (end - start) * packed.step_cost) or is_spent(control):
            break
    for lane in range(len(sequences)):
        accepted[lane] = take_out(packed, chains, length, lane, sequences[lane])
        values[lane], excesses[lane] = get_lane(value, lane), get_lane(excess, lane)
    return record
