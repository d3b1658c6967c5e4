"""EXACT: a good plan by annealing, then the dynamic programme until it has a proof or meets a limit."""

from precast_cli.algorithms import auto, bound, greedy, population, programme
from precast_cli.algorithms.params import ExactParams
from precast_cli.algorithms.relaxations import Alone
from precast_cli.algorithms.search import Search

WITHIN_REACH = 35  # Orders. Beyond that a proof is unlikely, so the plan gets more of the time.


def prepare(search: Search) -> None:
    auto.prepare(search)
    programme.prepare(search)


def run(search: Search, params: ExactParams) -> None:
    stop, size = search.stop, len(search.instance)
    width = programme.widest(search, params.memory_mb)
    alone = Alone(search)
    search.offer_bound(alone.total)
    greedy.offer_greedy_plans(search)
    if size <= auto.PROOF_UP_TO // 2:
        programme.prove(search, alone, [], min(width, auto.QUICK_PROOF_WIDTH), lambda: True)
    if search.is_over:
        return
    share = 0.5 if size > WITHIN_REACH else 0.25
    if size <= programme.SURE_UP_TO:
        share = min(0.2, 3e-5 * size**3 / auto.budget_seconds(search))
    if size > WITHIN_REACH:
        relaxations = bound.find_bound(search, alone, until=0.1)
    auto.anneal_until(search, population.Annealer(search), search.best, 1.0 if stop.iteration_limit else share)
    greedy.fit_in_rejected(search)
    if size <= WITHIN_REACH:
        relaxations = bound.find_bound(search, alone, until=share + 0.2)
    programme.prove(search, alone, relaxations, width, lambda: True)
