"""How much more a rejected order would have to earn. One place in the plan overstates that, so each is solved for."""

import time
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil

from precast_cli.model.evaluator import walk
from precast_cli.model.plan import Plan, Price
from precast_cli.planning.reasons import Reason
from precast_cli.planning.solve import LONGEST_USUAL_SECONDS, Interrupted, solve

MOST_SECONDS = 3.0
SECONDS_PER_SQUARE = 1e-4  # A search of fewer seconds than this, times the square of the pieces, tells too little.
LEAST_SECONDS = 0.05


def spare_seconds(plan: Plan, time_limit: float | None, iterations: int | None) -> float:
    """What a search has left of its limit. With none given, the usual limits stretch to the longest of them."""
    if not plan.run or plan.run.algorithm not in ("AUTO", "EXACT"):
        return 0.0
    if iterations is not None:  # Only a proved figure is the same every time.
        return MOST_SECONDS if plan.exact_bound == plan.exact_tnr else 0.0
    return (time_limit or LONGEST_USUAL_SECONDS) - plan.run.seconds


def with_prices(plan: Plan, reasons: Mapping[str, Reason], seconds: float) -> Plan:
    """Those nearest to paying come first, for as long as the time lasts. A better plan that turns up takes over."""
    instance, end = plan.instance, time.monotonic() + min(seconds, MOST_SECONDS)
    needed = max(LEAST_SECONDS, SECONDS_PER_SQUARE * instance.piece_count**2)
    gaps = {
        instance.group_of[instance.index_of[name]]: reason.cost_to_others - reason.earns
        for name, reason in reasons.items()
        if reason.kind == "crowds_out"
    }
    best, holding = plan, dict[int, tuple[Fraction, bool]]()
    for number, group in enumerate(sorted(gaps, key=gaps.__getitem__)):
        if (left := end - time.monotonic()) < needed:
            break
        # With so much more profit it is sure to pay, so the best plan is the best of those that hold it.
        first, orders, extra = instance.groups[group][0], list(instance.orders), ceil(gaps[group]) + 1
        orders[first] = replace(orders[first], profit=orders[first].profit + extra)
        limit = min(left, max(needed, 2 * left / (len(gaps) - number + 1)))
        try:
            found = solve(replace(instance, orders=tuple(orders)), time_limit=limit, start_from=plan.open_sequence)
        except Interrupted:
            raise KeyboardInterrupt from None
        if orders[first].name in found.sequence and found.faults <= plan.faults:
            holding[group] = found.exact_tnr - extra, found.exact_bound == found.exact_tnr
        best = max(best, walk(instance, found.routes), key=lambda each: each.merit)
    if best is not plan and not instance.outset:  # A replanning has its changes listed already.
        bound = plan.exact_bound if best.faults == plan.faults else None
        plan = replace(plan, bookings=best.bookings, pieces=best.pieces, exact_bound=bound)
    prices = {
        instance.orders[index].name: Price(
            max(Fraction(0), plan.exact_tnr - tnr), is_proved and plan.exact_bound == plan.exact_tnr
        )
        for group, (tnr, is_proved) in holding.items()
        for index in instance.groups[group]
    }
    return replace(plan, prices=prices)
