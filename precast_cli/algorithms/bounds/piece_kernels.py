"""One piece at given prices: what it pays for each leg, its cheapest way there and its best way on."""

from __future__ import annotations

from typing import NamedTuple

from precast_cli.algorithms.bounds.path_kernels import (
    END_SLOT,
    FIRST_SLOT,
    FREEING_LEG,
    HAS_RENT,
    IMPOSSIBLE,
    RENT_ROW,
    STATION_ROW,
    TAKING_LEG,
    Paths,
)
from precast_cli.engine.arrays import Grid, Integers, Population, Reals, widened
from precast_cli.engine.compiling.jit import bundle, inlined, inner


@bundle
class Market(NamedTuple):
    """The pieces that are still to be made, the units that are still free, and scratch memory."""

    pieces: Integers  # By order.
    choices: Integers  # By order: its best option.
    # By row of prices, with a last row for legs that have no station: the slots that are for sale, and then by slot.
    first_slots: Integers
    last_slots: Integers
    supply: Grid
    prices: Grid
    paid: Grid  # For all the slots before each.
    demand: Grid  # At first, its changes from slot to slot.
    excess: Grid  # Demand less supply, over the last steps.
    change: Grid
    smooth: Grid
    # By leg of one option, and slot: what being ready then is worth to a piece, and to its order's last piece; its
    # rent for resources; the least that it has paid to be ready by then, and the slot of its leg before for that.
    worth: Grid
    last_worth: Grid
    rents: Grid
    spent: Grid
    sources: Population
    # By number of turns, and slot: the most that one unit's pieces keep, if they all start before that slot.
    kept: Grid


@inlined
def charge(paths: Paths, prices: Reals, paid: Reals, slot: int, whole: int, part: float) -> tuple[float, float]:
    """The least price of `whole + part` slots that start within `slot`, and how far into it they then start."""
    price = paid[slot + whole] - paid[slot]
    if paths.rounding:
        return price, 0.0
    to_edge = (1 - part) * (prices[slot + whole] - prices[slot])
    to_end = to_edge + part * (prices[slot + whole + 1] - prices[slot])
    saving = min(0.0, min(to_edge, to_end))
    return price + part * prices[slot + whole] + saving, 0.0 if saving == 0 else 1.0 if saving == to_end else 1 - part


@inlined
def first_slot(paths: Paths, market: Market, leg: int) -> int:
    slot: int = max(paths.legs[leg, FIRST_SLOT], market.first_slots[paths.legs[leg, STATION_ROW]])
    return slot


@inlined
def fill_rents(paths: Paths, market: Market, option: int, leg: int, rents: Reals) -> None:
    """A resource's rent is the price of all slots until it is given back, less that of those before it is taken."""
    first, end = paths.legs[leg, FIRST_SLOT], paths.legs[leg, END_SLOT]
    for slot in range(first, end):
        rents[slot] = 0
    for hold in range(paths.first_hold[option], paths.first_hold[option + 1]):
        paid, freed = market.paid[paths.holds[hold, RENT_ROW]], paths.freed[hold]
        for slot in range(first, end if paths.holds[hold, TAKING_LEG] == leg else 0):
            rents[slot] -= paid[slot]
        for slot in range(first, end if paths.holds[hold, FREEING_LEG] == leg else 0):
            rents[slot] += paid[freed[slot]]


@inner
def open_legs(paths: Paths, market: Market, option: int) -> bool:
    """Fill `rents`. Returns whether every leg has a slot in which it can start."""
    count = len(paths.stages)
    for number in range(count):
        leg = option * count + number
        if first_slot(paths, market, leg) >= paths.legs[leg, END_SLOT]:
            return False
        if paths.legs[leg, HAS_RENT]:
            fill_rents(paths, market, option, leg, market.rents[number])
    return True


@inner
def fill_worth(paths: Paths, market: Market, option: int, worths: Grid, weight: float, first_leg: int) -> float:
    """From the last leg back to `first_leg`, for a piece that earns `weight` shares. Returns the most that it keeps."""
    count, best = len(paths.stages), IMPOSSIBLE
    after, after_from = paths.values[option], 0
    for number in range(count - 1, first_leg - 1, -1):
        leg = option * count + number
        first, slot, row = first_slot(paths, market, leg), paths.legs[leg, END_SLOT], paths.legs[leg, STATION_ROW]
        prices, paid, worth, onward = market.prices[row], market.paid[row], worths[number], paths.onward[leg]
        rents, has_rent, whole = market.rents[number], paths.legs[leg, HAS_RENT], int(paths.lengths[leg])
        part = paths.lengths[leg] - whole
        best = worth[slot] = IMPOSSIBLE
        while slot > first:
            slot -= 1
            gain = weight * after[max(onward[slot], after_from)] - charge(paths, prices, paid, slot, whole, part)[0]
            if has_rent:
                gain -= rents[slot]
            best = worth[slot] = gain if gain > best else best
        after, after_from, weight = worth, first, 1.0
    return best


@inner
def fill_spent(paths: Paths, market: Market, option: int, last_leg: int) -> None:
    """Fill `spent` and `sources`, from the first leg on to `last_leg`."""
    count = len(paths.stages)
    for slot in range(paths.legs[option * count, END_SLOT]):
        market.spent[0, slot] = 0
    for number in range(last_leg):
        leg = option * count + number
        row, has_rent, whole = paths.legs[leg, STATION_ROW], paths.legs[leg, HAS_RENT], int(paths.lengths[leg])
        prices, paid, rents, onward = market.prices[row], market.paid[row], market.rents[number], paths.onward[leg]
        spent, onward_spent, sources = market.spent[number], market.spent[number + 1], market.sources[number + 1]
        part, least, source = paths.lengths[leg] - whole, -IMPOSSIBLE, 0
        filled, end = paths.legs[leg + 1, FIRST_SLOT], paths.legs[leg + 1, END_SLOT]
        for slot in range(first_slot(paths, market, leg), paths.legs[leg, END_SLOT]):
            if onward[slot] < end:
                while filled < onward[slot]:
                    onward_spent[filled], sources[filled] = least, source
                    filled += 1
                price = spent[slot] + charge(paths, prices, paid, slot, whole, part)[0]
                if has_rent:
                    price += rents[slot]
                source = slot if price <= least else source
                least = price if price < least else least
        for slot in range(filled, end):
            onward_spent[slot], sources[slot] = least, source


@inner
def book_leg(paths: Paths, market: Market, option: int, number: int, slot: int, pieces: int) -> None:
    """Add so many pieces that start one leg in this slot to the demand."""
    leg = option * len(paths.stages) + number
    length, row = paths.lengths[leg], paths.legs[leg, STATION_ROW]
    demand = market.demand[row]
    edge = slot + charge(paths, market.prices[row], market.paid[row], slot, int(length), length - int(length))[1]
    for change in range(pieces, -2 * pieces, -2 * pieces):
        demand[int(edge)] += change * (1 - edge + int(edge))
        demand[int(edge) + 1] += change * (edge - int(edge))
        edge += length
    for hold in range(paths.first_hold[option], paths.first_hold[option + 1]):
        demand = market.demand[paths.holds[hold, RENT_ROW]]
        demand[slot] += pieces * (paths.holds[hold, TAKING_LEG] == leg)
        if paths.holds[hold, FREEING_LEG] == leg:
            demand[paths.freed[hold, slot]] -= pieces


@inner
def book_onward(
    paths: Paths, market: Market, option: int, worths: Grid, first_leg: int, slot: int, pieces: int
) -> None:
    """Book the best way on, which `worths` has, for pieces that are ready for `first_leg` in this slot."""
    for number in range(first_leg, len(paths.stages)):
        leg, worth = option * len(paths.stages) + number, worths[number]
        slot = max(slot, first_slot(paths, market, leg))
        while worth[slot + 1] == worth[slot]:
            slot += 1
        book_leg(paths, market, option, number, slot, pieces)
        slot = widened(paths.onward[leg, slot])
