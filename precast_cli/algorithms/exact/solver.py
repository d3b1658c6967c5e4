"""EXACT: a good plan by annealing, then the dynamic programme until it has a proof or meets a limit."""

from precast_cli.algorithms import greedy
from precast_cli.algorithms.auto import solver as auto
from precast_cli.algorithms.auto.annealer import Annealer
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.algorithms.auto.opening import open_search
from precast_cli.algorithms.auto.rounds import explore, refine
from precast_cli.algorithms.bounds.tightening import find_bound
from precast_cli.algorithms.exact.params import ExactParams
from precast_cli.algorithms.proofs import dynamic_programme
from precast_cli.search.state import Search

WITHIN_REACH = 35  # Orders. Beyond that a proof is unlikely, so the bound comes first and the plan gets more time.
FIRST_BOUND_SHARE, BOUND_SHARE = 0.1, 0.2
PLAN_SHARE_BEYOND_REACH, PLAN_SHARE = 0.5, 0.25
# Where a proof is nearly sure, the plan only has to prune well.
SURE_PLAN_SHARE, SURE_PLAN_SECONDS_PER_CUBE = 0.2, 3e-5


def prepare(search: Search) -> None:
    auto.prepare(search)
    dynamic_programme.prepare(search)


def run(search: Search, params: ExactParams) -> None:
    stop, size = search.stop, len(search.instance)
    width = dynamic_programme.widest(search, params.memory_mb)
    when_first = open_search(search, width, proof_share=1.0)
    if search.is_over:
        return
    share = _plan_share(search)
    if size > WITHIN_REACH:
        relaxations = find_bound(search, when_first, until=FIRST_BOUND_SHARE)
    annealer = Annealer(search)
    rounds = EFFORT.rounds(stop, size, end=1.0 if stop.iteration_limit else share)
    refine(annealer, explore(annealer, search.best, rounds), rounds)
    greedy.fit_in_rejected(search)
    if size <= WITHIN_REACH:
        relaxations = find_bound(search, when_first, until=share + BOUND_SHARE)
    dynamic_programme.prove(search, when_first, relaxations, width, lambda: True)


def _plan_share(search: Search) -> float:
    size = len(search.instance)
    if size <= dynamic_programme.SURE_UP_TO:
        return min(SURE_PLAN_SHARE, SURE_PLAN_SECONDS_PER_CUBE * size**3 / EFFORT.seconds(search.stop))
    return PLAN_SHARE_BEYOND_REACH if size > WITHIN_REACH else PLAN_SHARE
