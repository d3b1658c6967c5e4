"""The bound that some prices give, and subgradient steps that lower it."""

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
from precast_cli.engine.arrays import Grid, Integers, Reals, widened
from precast_cli.engine.compiling.jit import bundle, entry, inlined, inner
from precast_cli.engine.control import Control, spend

MEMORY = 0.85  # The orders swing from one cheap stretch to the next, so their average is the better guide.
SPREAD = 6  # Each smoothing of a step is this many times as wide as the last.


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
    # By leg of one option, and slot: what being ready then is worth to a piece, and its rent for resources.
    worth: Grid
    rents: Grid
    smooth: Grid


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


@inner
def add_up(market: Market) -> float:
    """Fill `paid`. Returns the price of all that is for sale."""
    total = 0.0
    for row in range(len(market.prices)):
        prices, paid, running = market.prices[row], market.paid[row], 0.0
        for slot in range(len(prices)):
            paid[slot] = running
            running += prices[slot]
            total += prices[slot] * market.supply[row, slot]
    return total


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
def best_path(paths: Paths, market: Market, option: int) -> float:
    """Fill `worth` and `rents`. Returns the most that one piece can keep after paying for its slots."""
    count, best = len(paths.stages), IMPOSSIBLE
    after, after_from = paths.values[option], 0
    for number in range(count - 1, -1, -1):
        leg = option * count + number
        first, slot, row = first_slot(paths, market, leg), paths.legs[leg, END_SLOT], paths.legs[leg, STATION_ROW]
        if first >= slot:
            return IMPOSSIBLE
        prices, paid, worth, onward = market.prices[row], market.paid[row], market.worth[number], paths.onward[leg]
        rents, has_rent, whole = market.rents[number], paths.legs[leg, HAS_RENT], int(paths.lengths[leg])
        if has_rent:
            fill_rents(paths, market, option, leg, rents)
        part = paths.lengths[leg] - whole
        best = worth[slot] = IMPOSSIBLE
        while slot > first:
            slot -= 1
            gain = after[max(onward[slot], after_from)] - charge(paths, prices, paid, slot, whole, part)[0]
            if has_rent:
                gain -= rents[slot]
            best = worth[slot] = gain if gain > best else best
        after, after_from = worth, first
    return best


@inlined
def book_path(paths: Paths, market: Market, option: int, pieces: int) -> None:
    """Add the best path, which `worth` has, to the demand."""
    slot = 0
    for number in range(len(paths.stages)):
        leg, worth = option * len(paths.stages) + number, market.worth[number]
        slot, row = max(slot, first_slot(paths, market, leg)), paths.legs[leg, STATION_ROW]
        while worth[slot + 1] == worth[slot]:
            slot += 1
        length, demand = paths.lengths[leg], market.demand[row]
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
        slot = widened(paths.onward[leg, slot])


@inlined
def book_group(paths: Paths, market: Market, group: int) -> float:
    """What a group keeps, with each order on its best line. If that is worth coming for, it adds to the demand."""
    total, last = 0.0, -1
    for member in range(paths.first_member[group], paths.first_member[group + 1]):
        index, best = paths.members[member], IMPOSSIBLE
        for option in range(paths.first_option[index], paths.first_option[index + 1] if market.pieces[index] else 0):
            gain, last = best_path(paths, market, option), option
            if gain > best:
                best, market.choices[index] = gain, option
        total += best * market.pieces[index]
    if total <= paths.fallbacks[group] or total < IMPOSSIBLE / 2:
        fallback: float = paths.fallbacks[group]
        return fallback
    for member in range(paths.first_member[group], paths.first_member[group + 1]):
        index = paths.members[member]
        if market.pieces[index]:
            if market.choices[index] != last:
                last = market.choices[index]
                best_path(paths, market, last)
            book_path(paths, market, last, market.pieces[index])
    return total


@inner
def average(source: Reals, target: Reals, first: int, end: int, reach: int) -> None:
    """A moving average."""
    total, share = 0.0, 1 / (2 * reach + 1)
    for slot in range(first - reach, end):
        total += source[slot + reach] if slot + reach < end else 0.0
        if slot >= first:
            target[slot] = total * share
            total -= source[slot - reach] if slot - reach >= first else 0.0


@inner
def find_change(market: Market, row: int, reach: int) -> float:
    """Where to move one row's prices, and how steeply that lowers the bound.

    Prices must move together over hours and over weeks, so the excess is added to itself at several smoothings.
    """
    prices, excess, change, demand = market.prices[row], market.excess[row], market.change[row], market.demand[row]
    first, end, wanted, steepness = market.first_slots[row], market.last_slots[row], 0.0, 0.0
    for slot in range(end):
        wanted += demand[slot]
        excess[slot] = MEMORY * excess[slot] + (1 - MEMORY) * (wanted - market.supply[row, slot])
        demand[slot] = change[slot] = excess[slot] if prices[slot] > 0 or excess[slot] > 0 else 0.0
    while 4 * reach < end - first:
        average(demand, market.smooth[0], first, end, reach)
        average(market.smooth[0], market.smooth[1], first, end, reach)
        weight = (2 * reach + 1) ** 0.5
        for slot in range(first, end):
            change[slot] += weight * market.smooth[1, slot]
        reach *= SPREAD
    share = 1 / max(1.0, market.supply[row, end]) ** 2  # Demand for a pool swings with its size.
    for slot in range(first, end):
        change[slot] = change[slot] * share if demand[slot] != 0 else 0.0
        steepness += change[slot] * demand[slot]
    return steepness


@entry
def tighten(control: Control, paths: Paths, market: Market, best: Grid, aim: float, paces: Reals, reach: int) -> float:
    """A step for each of `paces`, from `market.prices` towards the value `aim`. Returns the lowest bound that it met.

    `best` gets that bound's prices. The first step's bound is worked out even if time is up.
    """
    lowest = -IMPOSSIBLE
    for pace in paces:
        bound = add_up(market)
        for row in range(len(best)):
            for slot in range(best.shape[1]):
                market.demand[row, slot] = 0
        for group in range(len(paths.fallbacks)):
            bound += book_group(paths, market, group)
        steepness = 1e-9
        for row in range(len(best)):
            steepness += find_change(market, row, reach)
            for slot in range(best.shape[1] if bound < lowest else 0):
                best[row, slot] = market.prices[row, slot]
        lowest = min(lowest, bound)
        if lowest <= aim or spend(control, (len(paths.onward) + 20 * len(best)) * best.shape[1] // 4):
            break
        size = pace * (lowest - aim) / max(steepness, 1e-3)
        for row in range(len(best)):
            for slot in range(market.first_slots[row], market.last_slots[row]):
                market.prices[row, slot] = max(0.0, market.prices[row, slot] + size * market.change[row, slot])
    return lowest


@entry
def fill_credits(paths: Paths, market: Market, credits: Grid) -> None:
    """By option and slot: the most that one piece can keep at these prices, if its last leg cannot start before."""
    add_up(market)
    count, key = len(paths.stages), len(paths.stages) - 1
    for option in range(len(credits)):
        is_possible = best_path(paths, market, option) > IMPOSSIBLE / 2
        spent, onward_spent = market.smooth[0], market.smooth[1]  # The least, to be ready by each slot.
        for slot in range(len(spent)):
            spent[slot] = 0
        for number in range(key if is_possible else 0):
            leg = option * count + number
            columns, whole = paths.legs[leg], int(paths.lengths[leg])
            prices, paid = market.prices[columns[STATION_ROW]], market.paid[columns[STATION_ROW]]
            for slot in range(len(spent)):
                onward_spent[slot] = -IMPOSSIBLE
            for slot in range(columns[FIRST_SLOT], columns[END_SLOT]):
                price = charge(paths, prices, paid, slot, whole, paths.lengths[leg] - whole)[0]
                price += market.rents[number, slot] if columns[HAS_RENT] else 0.0
                onward = paths.onward[leg, slot]
                onward_spent[onward] = min(onward_spent[onward], spent[slot] + price)
            for slot in range(1, len(spent)):
                onward_spent[slot] = min(onward_spent[slot], onward_spent[slot - 1])
            spent, onward_spent = onward_spent, spent
        best, columns = IMPOSSIBLE, paths.legs[option * count + key]
        for slot in range(credits.shape[1] - 1, -1, -1):
            if is_possible and columns[FIRST_SLOT] <= slot < columns[END_SLOT]:
                best = max(best, market.worth[key, slot] - spent[slot])
            credits[option, slot] = best
