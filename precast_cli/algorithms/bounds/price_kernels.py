"""The bound that some prices give, and subgradient steps that lower it."""

from __future__ import annotations

from precast_cli.algorithms.bounds.order_kernels import best_plan, book_plan
from precast_cli.algorithms.bounds.path_kernels import END_SLOT, FIRST_SLOT, HOPELESS, IMPOSSIBLE, Paths
from precast_cli.algorithms.bounds.piece_kernels import Market, fill_spent, fill_worth, open_legs
from precast_cli.engine.arrays import Grid, Reals
from precast_cli.engine.compiling.jit import entry, inlined, inner
from precast_cli.engine.control import Control, spend

MEMORY = 0.85  # The orders swing from one cheap stretch to the next, so their average is the better guide.
SPREAD = 6  # Each smoothing of a step is this many times as wide as the last.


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
def book_group(paths: Paths, market: Market, group: int) -> float:
    """What a group keeps, with each order on its best line. If that is worth coming for, it adds to the demand."""
    total, last, slot = 0.0, -1, 0
    for member in range(paths.first_member[group], paths.first_member[group + 1]):
        index, best = paths.members[member], IMPOSSIBLE
        for option in range(paths.first_option[index], paths.first_option[index + 1] if market.pieces[index] else 0):
            (gain, slot), last = best_plan(paths, market, option, market.pieces[index]), option
            if gain > best:
                best, market.choices[index] = gain, option
        total += best if market.pieces[index] else 0.0
    if total <= paths.fallbacks[group] or total < HOPELESS:
        fallback: float = paths.fallbacks[group]
        return fallback
    for member in range(paths.first_member[group], paths.first_member[group + 1]):
        index = paths.members[member]
        if market.pieces[index]:
            if market.choices[index] != last:
                last = market.choices[index]
                slot = best_plan(paths, market, last, market.pieces[index])[1]
            book_plan(paths, market, last, market.pieces[index], slot)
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
        is_possible = open_legs(paths, market, option)
        if is_possible:
            fill_worth(paths, market, option, market.worth, 1.0, key)
            fill_spent(paths, market, option, key)
        best, columns = IMPOSSIBLE, paths.legs[option * count + key]
        for slot in range(credits.shape[1] - 1, -1, -1):
            if is_possible and columns[FIRST_SLOT] <= slot < columns[END_SLOT]:
                best = max(best, market.worth[key, slot] - market.spent[key, slot])
            credits[option, slot] = best
