"""When a search ends without every required order: find a plan after all, or show which orders conflict."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from precast_cli.engine.objective import NEVER
from precast_cli.model.instance import Instance
from precast_cli.model.money import can_be_missed, without_money
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop, stop_on_ctrl_c
from precast_cli.support.errors import NoPlanError

RESCUE_SECONDS = 3.0


def check_each_alone(search: Search) -> None:
    instance = search.instance
    if binding := [] if instance.outset else [n for n, order in enumerate(instance.orders) if can_be_missed(order)]:
        search.compile_details()
        best = search.when_first.values.max(axis=0)
        if late := tuple(instance.orders[n].name for n in binding if best[n] == NEVER):
            raise NoPlanError(late, proved=True, each_alone=True)


def rescue(search: Search) -> None:
    """Plan the required orders on their own. Other orders could only delay them, so a conflict there is final.

    Not so with changeovers, where another order can leave a unit well set. Only the whole search can then prove it.
    """
    from precast_cli.algorithms.construction import placing

    instance = search.instance
    promised = [index for index, order in enumerate(instance.orders) if can_be_missed(order)]
    attempt = _plan_alone(instance, promised, RESCUE_SECONDS)
    if not attempt.scale.misses(attempt.best_value):
        routes = (divmod(route, len(promised)) for route in attempt.best.tolist())
        sequence = search.completed([line * len(instance) + promised[position] for line, position in routes])
        search.offer(sequence)
        filling = Search(instance, Stop(RESCUE_SECONDS), search.seed)
        filling.offer(sequence, search.best_value)
        placing.prepare(filling)
        _run(filling, placing.fit_in_rejected)
        search.offer(filling.best, filling.best_value)
    elif search.is_hopeless or (attempt.is_hopeless and not search.has_changeovers):
        conflict = promised if search.has_changeovers else _core(instance, promised)
        raise NoPlanError(tuple(instance.orders[index].name for index in conflict), proved=True)


def _core(instance: Instance, conflict: list[int]) -> list[int]:
    """Drop each order without which the rest are still proved to conflict, for as long as time allows."""
    end = time.monotonic() + RESCUE_SECONDS
    for index in sorted(conflict, key=lambda index: -(instance.orders[index].deadline or 0)):
        rest = [other for other in conflict if other != index]
        if time.monotonic() < end and _plan_alone(instance, rest, RESCUE_SECONDS / 10).is_hopeless:
            conflict = rest
    return conflict


def _plan_alone(instance: Instance, indices: list[int], seconds: float) -> Search:
    from precast_cli.algorithms.exact import solver as exact

    orders = tuple(without_money(instance.orders[index]) for index in indices)
    search = Search(replace(instance, orders=orders), Stop(seconds), seed=0)
    exact.prepare(search)
    _run(search, partial(exact.seek_proof, memory_mb=200))
    return search


def _run(search: Search, work: Callable[[Search], None]) -> None:
    with stop_on_ctrl_c(search.stop):
        search.stop.start()
        work(search)
    if search.stop.interrupted:
        raise KeyboardInterrupt
