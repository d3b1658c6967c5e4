"""How much more a rejected order would have to earn. One place in the plan overstates that, so each is solved for."""

import time
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil, inf
from typing import NamedTuple

from precast_cli.model.evaluator import walk
from precast_cli.model.plan import Plan, Price
from precast_cli.planning.finishing import Finishing
from precast_cli.planning.reasons import Reason
from precast_cli.planning.solve import LONGEST_USUAL_SECONDS, Interrupted, solve

MOST_SECONDS, MOST_GROUPS = 3.0, 12
SECONDS_PER_SQUARE = 1e-4  # A search of fewer seconds than this, times the square of the pieces, tells too little.
LEAST_SECONDS = 0.05


class Allowance(NamedTuple):
    """What pricing may take: seconds in all, or so that its figures are the same every time, iterations for each."""

    seconds: float
    iterations: int | None = None

    @classmethod
    def after(cls, plan: Plan, time_limit: float | None, iterations: int | None) -> "Allowance | None":
        """What a search has left of its limit. With none given, that is the longest of the usual ones."""
        if not plan.run or plan.run.algorithm not in ("AUTO", "EXACT"):
            return None
        if iterations is not None:
            return cls(inf, iterations) if plan.exact_bound == plan.exact_tnr else None
        return cls(min(MOST_SECONDS, (time_limit or LONGEST_USUAL_SECONDS) - plan.run.seconds))


def with_prices(plan: Plan, reasons: Mapping[str, Reason], allowance: Allowance) -> Plan:
    """Those nearest to paying come first, for as long as the time lasts. A better plan that turns up takes over."""
    instance, end = plan.instance, time.monotonic() + allowance.seconds
    needed = max(LEAST_SECONDS, SECONDS_PER_SQUARE * instance.piece_count**2)
    gaps = {
        instance.group_of[instance.index_of[name]]: reason.cost_to_others - reason.earns
        for name, reason in reasons.items()
        if reason.kind == "crowds_out"
    }
    best, holding = plan, dict[int, Plan]()
    extras = {group: ceil(gaps[group]) + 1 for group in sorted(gaps, key=gaps.__getitem__)[:MOST_GROUPS]}
    for number, (group, extra) in enumerate(extras.items()):
        if (left := end - time.monotonic()) < needed:
            break
        seconds = min(left, max(needed, 2 * left / (len(extras) - number + 1))) if left < inf else None
        first = instance.groups[group][0]
        found = _with_more_profit(plan, first, extra, seconds, allowance.iterations)
        if instance.orders[first].name in found.sequence and found.faults <= plan.faults:
            holding[group] = found
        best = max(best, walk(instance, found.routes), key=lambda each: each.merit)
    if best is not plan and not instance.outset:  # A replanning has its changes listed already.
        plan = Finishing().of(replace(plan, bookings=best.bookings, pieces=best.pieces))
    prices: dict[str, Price] = {}
    for group, found in holding.items():
        rise = plan.exact_tnr - (found.exact_tnr - extras[group])
        price = Price(max(Fraction(0), rise), all(each.exact_bound == each.exact_tnr for each in (plan, found)))
        prices |= {instance.orders[index].name: price for index in instance.groups[group]}
    return replace(plan, prices=prices)


def _with_more_profit(plan: Plan, index: int, extra: int, seconds: float | None, iterations: int | None) -> Plan:
    """With enough to pay at its best place, the order is in the best plan, which is then the best that holds it."""
    orders = list(plan.instance.orders)
    orders[index] = replace(orders[index], profit=orders[index].profit + extra)
    instance = replace(plan.instance, orders=tuple(orders))
    try:
        return solve(instance, time_limit=seconds, iterations=iterations, start_from=plan.open_sequence)
    except Interrupted:
        raise KeyboardInterrupt from None
