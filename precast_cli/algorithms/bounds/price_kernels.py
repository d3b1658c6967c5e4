"""Prices for the stages' time: the bound that they give, and subgradient steps that lower it."""

from __future__ import annotations

from typing import NamedTuple

from precast_cli.algorithms.bounds.relaxation_kernels import IMPOSSIBLE, Grid, Ways
from precast_cli.engine.compiling.bundle import bundle
from precast_cli.engine.compiling.jit import entry, inlined, inner
from precast_cli.engine.line import Integers, Reals
from precast_cli.engine.workspace import Workspace, spend

MEMORY = 0.85  # The orders swing from one cheap stretch to the next, so their average is the better guide.
SPREAD = 6  # Each smoothing of a step is this many times as wide as the last.


@bundle
class Market(NamedTuple):
    """The orders that are still open and the slots that are still free, and scratch memory. Rows are by stage."""

    orders: Integers
    free_from: Integers
    prices: Grid
    paid: Grid  # For all the slots before each.
    worth: Grid  # To one order, of being ready at each slot.
    demand: Grid  # At first, its changes from slot to slot.
    excess: Grid  # Demand less supply, over the last steps.
    change: Grid
    smooth: Grid


@inlined
def charge(ways: Ways, prices: Reals, paid: Reals, slot: int, whole: int, part: float) -> tuple[float, float]:
    """The least price of `whole + part` slots that start within `slot`, and how far into it they then start."""
    price = paid[slot + whole] - paid[slot]
    if ways.is_exact:
        return price, 0.0
    to_edge = (1 - part) * (prices[slot + whole] - prices[slot])
    to_end = to_edge + part * (prices[slot + whole + 1] - prices[slot])
    saving = min(0.0, min(to_edge, to_end))
    return price + part * prices[slot + whole] + saving, 0.0 if saving == 0 else 1.0 if saving == to_end else 1 - part


@inlined
def first_slot(ways: Ways, market: Market, index: int, number: int) -> int:
    slot: int = max(ways.firsts[index * len(ways.stages) + number], market.free_from[number])
    return slot


@inner
def add_up(market: Market) -> float:
    """Fill `paid`. Returns the price of all free slots."""
    total = 0.0
    for number in range(len(market.prices)):
        prices, paid, running = market.prices[number], market.paid[number], 0.0
        for slot in range(len(prices)):
            paid[slot] = running
            running += prices[slot]
        total += running - paid[market.free_from[number]]
    return total


@inner
def best_way(ways: Ways, market: Market, index: int) -> float:
    """Fill `worth`. Returns the most that an order can earn after paying for its slots."""
    count, best = len(ways.stages), IMPOSSIBLE
    after, after_from = ways.values[index], 0
    for number in range(count - 1, -1, -1):
        leg, first = index * count + number, first_slot(ways, market, index, number)
        if first >= ways.ends[leg]:
            return IMPOSSIBLE
        prices, paid, worth, onward = market.prices[number], market.paid[number], market.worth[number], ways.onward[leg]
        whole, slot = int(ways.lengths[leg]), ways.ends[leg]
        part = ways.lengths[leg] - whole
        best = worth[slot] = IMPOSSIBLE
        while slot > first:
            slot -= 1
            gain = after[max(onward[slot], after_from)] - charge(ways, prices, paid, slot, whole, part)[0]
            best = worth[slot] = gain if gain > best else best
        after, after_from = worth, first
    return best


@inlined
def book_way(ways: Ways, market: Market, index: int) -> None:
    slot = 0
    for number in range(len(ways.stages)):
        leg, worth, demand = index * len(ways.stages) + number, market.worth[number], market.demand[number]
        slot = max(slot, first_slot(ways, market, index, number))
        while worth[slot + 1] == worth[slot]:
            slot += 1
        whole = int(ways.lengths[leg])
        edge = (
            slot + charge(ways, market.prices[number], market.paid[number], slot, whole, ways.lengths[leg] - whole)[1]
        )
        for sign in range(1, -2, -2):
            demand[int(edge)] += sign * (1 - edge + int(edge))
            demand[int(edge) + 1] += sign * (edge - int(edge))
            edge += ways.lengths[leg]
        slot = ways.onward[leg, slot] + 0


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
def find_change(market: Market, number: int, end: int, reach: int) -> float:
    """Where to move one stage's prices, and how steeply that lowers the bound.

    Prices must move together over hours and over weeks, so the excess is added to itself at several smoothings.
    """
    prices, excess, change = market.prices[number], market.excess[number], market.change[number]
    first, demand, wanted, steepness = market.free_from[number], market.demand[number], 0.0, 0.0
    for slot in range(end):
        wanted += demand[slot]
        excess[slot] = MEMORY * excess[slot] + (1 - MEMORY) * (wanted - 1)
        demand[slot] = change[slot] = excess[slot] if prices[slot] > 0 or excess[slot] > 0 else 0.0
    while 4 * reach < end - first:
        average(demand, market.smooth[0], first, end, reach)
        average(market.smooth[0], market.smooth[1], first, end, reach)
        weight = (2 * reach + 1) ** 0.5
        for slot in range(first, end):
            change[slot] += weight * market.smooth[1, slot]
        reach *= SPREAD
    for slot in range(first, end):
        change[slot] = change[slot] if demand[slot] != 0 else 0.0
        steepness += change[slot] * demand[slot]
    return steepness


@entry
def tighten(space: Workspace, ways: Ways, market: Market, best: Grid, aim: float, paces: Reals, reach: int) -> float:
    """A step for each of `paces`, from `market.prices` towards the value `aim`. Returns the lowest bound that it met.

    `best` gets that bound's prices. The first step's bound is worked out even if time is up.
    """
    lowest = -IMPOSSIBLE
    for pace in paces:
        bound = add_up(market)
        for number in range(len(best)):
            for slot in range(best.shape[1]):
                market.demand[number, slot] = 0
        for index in market.orders:
            gain = best_way(ways, market, index)
            bound += max(gain, ways.fallbacks[index])
            if gain > ways.fallbacks[index]:
                book_way(ways, market, index)
        steepness = 1e-9
        for number in range(len(best)):
            steepness += find_change(market, number, ways.last_slots[number], reach)
            for slot in range(best.shape[1] if bound < lowest else 0):
                best[number, slot] = market.prices[number, slot]
        lowest = min(lowest, bound)
        if lowest <= aim or spend(space, (len(market.orders) + 20) * best.size // 4):
            break
        size = pace * (lowest - aim) / max(steepness, 1e-3)
        for number in range(len(best)):
            for slot in range(market.free_from[number], ways.last_slots[number]):
                market.prices[number, slot] = max(0.0, market.prices[number, slot] + size * market.change[number, slot])
    return lowest


@entry
def fill_credits(ways: Ways, market: Market, credits: Grid) -> None:
    """By order and slot: the most that it can earn at these prices, if the last priced stage is busy until then."""
    add_up(market)
    count, key = len(ways.stages), len(ways.stages) - 1
    for index in range(len(credits)):
        is_possible = best_way(ways, market, index) > IMPOSSIBLE / 2
        spent, onward_spent = market.smooth[0], market.smooth[1]  # The least, to be ready by each slot.
        for slot in range(len(spent)):
            spent[slot] = 0
        for number in range(key if is_possible else 0):
            leg = index * count + number
            whole = int(ways.lengths[leg])
            for slot in range(len(spent)):
                onward_spent[slot] = -IMPOSSIBLE
            for slot in range(ways.firsts[leg], ways.ends[leg]):
                price = charge(ways, market.prices[number], market.paid[number], slot, whole, ways.lengths[leg] - whole)
                onward = ways.onward[leg, slot]
                onward_spent[onward] = min(onward_spent[onward], spent[slot] + price[0])
            for slot in range(1, len(spent)):
                onward_spent[slot] = min(onward_spent[slot], onward_spent[slot - 1])
            spent, onward_spent = onward_spent, spent
        best, leg = ways.fallbacks[index], index * count + key
        for slot in range(credits.shape[1] - 1, -1, -1):
            if is_possible and ways.firsts[leg] <= slot < ways.ends[leg]:
                best = max(best, market.worth[key, slot] - spent[slot])
            credits[index, slot] = best
