"""The best plan from here on."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from precast_cli.algorithms.registry import canonical_name
from precast_cli.model.evaluator import walk
from precast_cli.model.plan import Plan
from precast_cli.model.sequence import Entry
from precast_cli.planning.replanning.settling import Settling
from precast_cli.planning.solve import Interrupted, check_limits, default_time_limit, solve
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.search.users import UsersAlgorithm

SETTLING_SHARE = 0.04  # Of the time limit.


def improved(
    kept: Plan,
    algorithm: str | UsersAlgorithm = "AUTO",
    time_limit: float | None = None,
    iterations: int | None = None,
    start_from: Iterable[Entry] | None = None,
    **options: Any,
) -> Plan:
    """The kept sequence stays unless the search finds a better plan. `options` are those of `solve`."""
    instance = kept.instance
    if not instance.piece_count:
        return replace(kept, exact_bound=kept.exact_tnr)
    check_limits(time_limit, iterations)
    if time_limit is None and iterations is None and options.get("evaluations") is None:
        time_limit = default_time_limit(instance, canonical_name(algorithm) if isinstance(algorithm, str) else "")
    limits: dict[str, Any] = {"time_limit": time_limit and time_limit * (1 - SETTLING_SHARE), "iterations": iterations}
    try:
        found = solve(instance, algorithm, start_from=start_from or kept.open_sequence, **limits, **options)
    except Interrupted as interruption:
        raise Interrupted(_better(kept, interruption.plan)) from None
    return _steadied(kept, found, lambda: Search(instance, Stop(), seed=0), time_limit or math.inf)


def improved_within(kept: Plan, stop: Stop, seed: int, run: Callable[[Search], Plan]) -> Plan:
    """The same under any limit and on any clock. `run` does the search, as `run_search` does, with the whole limit."""
    if not kept.instance.piece_count:
        return replace(kept, exact_bound=kept.exact_tnr)
    search = Search(kept.instance, stop, seed, start=kept.routes)
    return _steadied(kept, run(search), lambda: search, stop.time_limit)


def _steadied(kept: Plan, found: Plan, get_search: Callable[[], Search], time_limit: float) -> Plan:
    """The better plan, moved as little as may be. Without a time limit, no clock bears on the result."""
    if found.merit <= kept.merit:
        return _better(kept, found)
    search = get_search()
    search.compile_details()
    search.best, end = search.completed(found.routes), search.stop.elapsed + time_limit * SETTLING_SHARE / 2
    routes = Settling(search, kept.routes, lambda: search.stop.elapsed < end).run().tolist()
    settled = found if routes == found.routes else walk(kept.instance, routes)
    return replace(settled, exact_bound=found.exact_bound, run=found.run) if settled.merit == found.merit else found


def _better(kept: Plan, found: Plan) -> Plan:
    if found.merit > kept.merit:
        return found
    return replace(kept, exact_bound=found.exact_bound if found.faults == kept.faults else None, run=found.run)
