"""The best plan from here on."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from precast_cli.model.evaluator import walk
from precast_cli.model.plan import Plan
from precast_cli.model.sequence import Entry
from precast_cli.planning.finishing import Finishing
from precast_cli.planning.replanning.settling import Settling
from precast_cli.planning.solve import solve
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop
from precast_cli.search.users import UsersAlgorithm

SETTLING_SHARE = 0.02  # Of a study's time limit.


def improved(
    kept: Plan,
    algorithm: str | UsersAlgorithm = "AUTO",
    start_from: Iterable[Entry] | None = None,
    earlier: Collection[str] = (),
    min_gain: Fraction | None = None,
    **options: Any,
) -> Plan:
    """The kept sequence stays unless the search finds a better plan.

    `earlier` and `min_gain` are those of `Finishing`, and `options` those of `solve`.
    """
    if not kept.instance.piece_count:
        return replace(kept, exact_bound=kept.exact_tnr)
    finishing = Finishing(kept, earlier, min_gain)
    return solve(kept.instance, algorithm, start_from=start_from or kept.open_sequence, finishing=finishing, **options)


def improved_within(kept: Plan, stop: Stop, seed: int, run: Callable[[Search], Plan]) -> Plan:
    """The same for a study, under any limit and on any clock. `run` does the search, as `run_search` does.

    A study measures the algorithm, so nothing here may earn more than it did. Moves that gain nothing are taken back.
    """
    if not kept.instance.piece_count:
        return replace(kept, exact_bound=kept.exact_tnr)
    search = Search(kept.instance, stop, seed, start=kept.routes)
    found = run(search)
    if found.merit <= kept.merit:
        return replace(kept, exact_bound=found.exact_bound if found.faults == kept.faults else None, run=found.run)
    search.compile_details()
    search.best, end = search.completed(found.routes), stop.elapsed + stop.time_limit * SETTLING_SHARE
    routes = Settling(search, kept.routes, lambda: stop.elapsed < end).run().tolist()
    settled = found if routes == found.routes else walk(kept.instance, routes)
    return replace(settled, exact_bound=found.exact_bound, run=found.run) if settled.merit == found.merit else found
