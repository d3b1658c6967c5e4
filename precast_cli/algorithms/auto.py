"""AUTO: a greedy start, a bound, population annealing, and a try at a proof on a small book."""

import math
from collections.abc import Callable

from precast_cli.algorithms import bound, greedy, population, programme
from precast_cli.algorithms.params import Params
from precast_cli.algorithms.population import K
from precast_cli.algorithms.search import Search
from precast_cli.kernels.line import Indices

PROOF_UP_TO = 24  # Orders.
QUICK_PROOF_WIDTH = 2000
PROOF_MEMORY_MB = 200
SECONDS_PER_STEP = 0.001  # A nominal figure, to plan a run that counts iterations.


def prepare(search: Search) -> None:
    search.compile(*greedy.KERNELS)
    bound.prepare(search)
    population.prepare(search)
    if len(search.instance) <= PROOF_UP_TO:
        programme.prepare(search)


def run(search: Search, _: Params) -> None:
    stop, size = search.stop, len(search.instance)
    alone = bound.Alone(search)
    search.offer_bound(alone.total)
    greedy.offer_greedy_plans(search)
    if size <= PROOF_UP_TO // 2:
        programme.prove(search, alone, [], QUICK_PROOF_WIDTH, lambda: stop.elapsed < 0.2 * stop.time_limit)
    if search.is_over:
        return
    annealer = population.Annealer(search)
    start = search.best
    if size <= PROOF_UP_TO:
        annealer.round([start], until(search, min(0.15, 0.01 * size / budget_seconds(search))))
    relaxations = bound.find_bound(search, alone, until=stop.elapsed / stop.time_limit + 0.08)
    if size <= PROOF_UP_TO:
        width = min(programme.widest(search, PROOF_MEMORY_MB), int(20_000 * budget_seconds(search)))
        programme.prove(search, alone, relaxations, width, lambda: stop.elapsed < 0.5 * stop.time_limit)
    anneal_until(search, annealer, start, 1 - min(0.03, 1e-7 * size**2 / budget_seconds(search) + 0.002))
    greedy.fit_in_rejected(search)


def anneal_until(search: Search, annealer: population.Annealer, start: Indices, end: float) -> None:
    """Independent rounds as far as time allows, then a cooler one from the best of each."""
    size, begin = len(search.instance), search.stop.share
    # About how many times over the time would do for one thorough round.
    ample = budget_seconds(search) * max(0.0, end - begin) / (K.get("unit", 4.0) * (size / 70) ** 2)
    rounds = max(1, min(round(ample), 2 + round(math.sqrt(ample))))
    final_share = K.get("final", 0.15) if ample > 0.3 else 0.0
    warmth = min(1.0, max(0.4, 1.45 + 0.1 * math.log(ample + 1e-9)))  # Too little time cannot undo a melting.
    bests = []
    for number in range(1, rounds + 1):
        progress = until(search, begin + (end - begin) * (1 - final_share) * number / rounds)
        bests.append(annealer.round([start], progress, warmth, blocks=max(1, min(8, int(ample / rounds)))))
    if final_share:
        bests = sorted([search.best, *bests], key=search.score, reverse=True)
        annealer.round(bests[: 2 + len(bests) // 3], until(search, end), warmth=K.get("fw", 0.55))


def budget_seconds(search: Search) -> float:
    iterations = search.stop.iteration_limit
    return search.stop.time_limit if iterations is None else (iterations + 1) * SECONDS_PER_STEP


def until(search: Search, share: float) -> Callable[[], float]:
    """Progress from now until `share` of the run's limit is used."""
    begin = search.stop.share
    return lambda: (search.stop.share - begin) / (share - begin) if share > begin else 1.0
