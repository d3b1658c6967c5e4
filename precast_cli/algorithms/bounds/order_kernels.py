"""One order on one line at given prices: the most that it keeps, and the slots that it takes for that.

Its pieces go through their scarcest pool in *turns*, one on each unit, and its revenue depends on the last of them.
They are ranked by their start at the *turning leg*, after which they give that pool's unit back.
"""

from __future__ import annotations

from precast_cli.algorithms.bounds.path_kernels import (
    END_SLOT,
    HAS_RENT,
    IMPOSSIBLE,
    STATION_ROW,
    TURN_PIECES,
    TURNING_LEG,
    Paths,
)
from precast_cli.algorithms.bounds.piece_kernels import (
    Market,
    book_leg,
    book_onward,
    charge,
    fill_spent,
    fill_worth,
    first_slot,
    open_legs,
)
from precast_cli.engine.arrays import Grid, widened
from precast_cli.engine.compiling.jit import inlined, inner

# Each piece earns this part of its share by its own completion, and the last piece earns the rest. With nothing at
# stake, the others would swing more from step to step.
OWN_PART = 0.1


@inlined
def turns_of(paths: Paths, option: int, pieces: int) -> tuple[int, int, int]:
    """How many turns there are, how many units serve in all of them, and how many in all but the first."""
    units = paths.turns[option, TURN_PIECES]
    turns = (pieces - 1) // units + 1
    return turns, pieces - (turns - 1) * units, turns * units - pieces


@inner
def best_turns(paths: Paths, market: Market, option: int, pieces: int) -> tuple[float, int]:
    """The most that the order keeps, and the slot in which its last piece then starts the turning leg."""
    number, count = paths.turns[option, TURNING_LEG], len(paths.stages)
    leg, own_weight, last_weight = option * count + number, OWN_PART, pieces - OWN_PART * (pieces - 1)
    fill_spent(paths, market, option, number)
    own_after, last_after, after_from = paths.values[option], paths.values[option], 0
    if number + 1 < count:
        fill_worth(paths, market, option, market.worth, own_weight, number + 1)
        fill_worth(paths, market, option, market.last_worth, last_weight, number + 1)
        own_after, last_after = market.worth[number + 1], market.last_worth[number + 1]
        own_weight, last_weight, after_from = 1.0, 1.0, first_slot(paths, market, leg + 1)
    first, end, row = first_slot(paths, market, leg), paths.legs[leg, END_SLOT], paths.legs[leg, STATION_ROW]
    prices, paid, onward, whole = market.prices[row], market.paid[row], paths.onward[leg], int(paths.lengths[leg])
    own, last, spent, rents = (
        market.worth[number],
        market.last_worth[number],
        market.spent[number],
        market.rents[number],
    )
    part, has_rent = paths.lengths[leg] - whole, paths.legs[leg, HAS_RENT]
    for slot in range(first, end):
        price = spent[slot] + charge(paths, prices, paid, slot, whole, part)[0] + (rents[slot] if has_rent else 0.0)
        own[slot] = own_weight * own_after[max(onward[slot], after_from)] - price
        last[slot] = last_weight * last_after[max(onward[slot], after_from)] - price
    turns, busiest, others = turns_of(paths, option, pieces)
    before = paths.turn_before[option]
    for turn in range(1, turns + (busiest > 1)):
        kept, earlier = market.kept[turn], market.kept[turn - 1]
        best = kept[first] = IMPOSSIBLE
        for slot in range(first, end):
            gain = own[slot] + earlier[max(before[slot], first)]
            best = kept[slot + 1] = gain if gain > best else best
    kept, earlier, best, best_slot = market.kept[turns], market.kept[turns - 1], IMPOSSIBLE, first
    for slot in range(first, end):
        gain = last[slot] + earlier[max(before[slot], first)] + (busiest - 1) * kept[slot + 1]
        gain += others * earlier[slot + 1]
        if gain >= best:
            best, best_slot = gain, slot
    return best, best_slot


@inner
def best_plan(paths: Paths, market: Market, option: int, pieces: int) -> tuple[float, int]:
    """The most that the order keeps, and a slot for `book_plan`, which also needs what this leaves in `market`."""
    if not open_legs(paths, market, option):
        return IMPOSSIBLE, 0
    if paths.turns[option, TURN_PIECES]:
        return best_turns(paths, market, option, pieces)
    return pieces * fill_worth(paths, market, option, market.worth, 1.0, widened(0)), 0


@inner
def book_through(paths: Paths, market: Market, option: int, worths: Grid, slot: int, pieces: int) -> None:
    """Book the best way of pieces that start the turning leg in this slot."""
    turning = paths.turns[option, TURNING_LEG]
    ready = widened(paths.onward[option * len(paths.stages) + turning, slot])
    book_onward(paths, market, option, worths, turning + 1, ready, pieces)
    for number in range(turning, -1, -1):
        book_leg(paths, market, option, number, slot, pieces)
        slot = widened(market.sources[number, slot])


@inner
def book_turns(paths: Paths, market: Market, option: int, turns: int, end: int, units: int) -> None:
    """Book so many turns of so many units, which all start before the slot `end`."""
    for turn in range(turns if units else 0, 0, -1):
        kept, slot = market.kept[turn], end - 1
        while kept[slot] == kept[slot + 1]:
            slot -= 1
        book_through(paths, market, option, market.worth, slot, units)
        end = widened(paths.turn_before[option, slot])


@inner
def book_plan(paths: Paths, market: Market, option: int, pieces: int, slot: int) -> None:
    """Add what `best_plan` has just found to the demand."""
    if not paths.turns[option, TURN_PIECES]:
        book_onward(paths, market, option, market.worth, widened(0), slot, pieces)
        return
    turns, busiest, others = turns_of(paths, option, pieces)
    book_through(paths, market, option, market.last_worth, slot, widened(1))
    book_turns(paths, market, option, turns - 1, widened(paths.turn_before[option, slot]), widened(1))
    book_turns(paths, market, option, turns, slot + 1, busiest - 1)
    book_turns(paths, market, option, turns - 1, slot + 1, others)
