"""AUTO: a greedy start, a bound, population annealing, and a try at a proof on a small book."""

import math
from collections.abc import Callable

from precast_cli.algorithms import bound, greedy, population, programme
from precast_cli.algorithms.params import Params
from precast_cli.algorithms.relaxations import Alone
from precast_cli.algorithms.search import Search
from precast_cli.kernels.line import Indices

PROOF_UP_TO = 24  # Orders.
BOUND_SECONDS = 0.4  # What the bound may need to converge on a usual book.
QUICK_PROOF_WIDTH = 2000
PROOF_MEMORY_MB = 200
SECONDS_FOR_70 = 2.0  # A thorough round at J = 70. The need grows with the square of J.
FINAL_WARMTHS = 0.55, 0.7, 0.45
SECONDS_PER_STEP = 0.001  # A nominal figure, to plan a run that counts iterations.


def prepare(search: Search) -> None:
    search.compile(*greedy.KERNELS)
    bound.prepare(search)
    population.prepare(search)
    if len(search.instance) <= PROOF_UP_TO:
        programme.prepare(search)


def run(search: Search, _: Params) -> None:
    stop, size = search.stop, len(search.instance)
    alone = Alone(search)
    search.offer_bound(alone.total)
    greedy.offer_greedy_plans(search)
    if size <= PROOF_UP_TO // 2:
        programme.prove(search, alone, [], QUICK_PROOF_WIDTH, lambda: stop.elapsed < 0.2 * stop.time_limit)
    if search.is_over:
        return
    annealer = population.Annealer(search)
    start = search.best
    if size <= PROOF_UP_TO:
        annealer.round([start], until(search, min(0.15, 0.01 * size / budget_seconds(search))), regime=1)
    bound_share = max(0.08, min(0.25, BOUND_SECONDS / stop.time_limit))
    relaxations = bound.find_bound(search, alone, until=stop.elapsed / stop.time_limit + bound_share)
    if size <= PROOF_UP_TO:
        width = min(programme.widest(search, PROOF_MEMORY_MB), int(20_000 * budget_seconds(search)))
        programme.prove(search, alone, relaxations, width, lambda: stop.elapsed < 0.5 * stop.time_limit)
    anneal_until(search, annealer, start, 1 - min(0.03, 1e-7 * size**2 / budget_seconds(search) + 0.002))
    greedy.fit_in_rejected(search)


def anneal_until(search: Search, annealer: population.Annealer, start: Indices, end: float) -> None:
    """Independent rounds as far as time allows, then cooler ones from the best of them."""
    begin = search.stop.share
    # About how many thorough rounds there is time for.
    ample = budget_seconds(search) * max(0.0, end - begin) / (SECONDS_FOR_70 * (len(search.instance) / 70) ** 2)
    rounds = max(1, min(round(ample), round(2 + 2 * math.sqrt(ample))))
    warmth = min(1.0, max(0.4, 1.4 + 0.1 * math.log(ample + 1e-9)))  # Too little time cannot undo a melting.
    finals = FINAL_WARMTHS[: math.ceil(rounds / 3) if ample > 0.5 else 0]
    middle = end - (end - begin) * (0.1 + 0.05 * len(finals) if finals else 0)
    bests = []
    for number in range(rounds):
        progress = until(search, begin + (middle - begin) * (number + 1) / rounds)
        bests.append(annealer.round([start], progress, warmth, max(1, min(8, int(ample / rounds / 2))), regime=number))
    for number, final_warmth in enumerate(finals):
        elite = sorted([search.best, *bests], key=search.score, reverse=True)[: 2 + rounds // 3]
        bests.append(
            annealer.round(elite, until(search, middle + (end - middle) * (number + 1) / len(finals)), final_warmth)
        )


def budget_seconds(search: Search) -> float:
    iterations = search.stop.iteration_limit
    return search.stop.time_limit if iterations is None else (iterations + 1) * SECONDS_PER_STEP


def until(search: Search, share: float) -> Callable[[], float]:
    """Progress from now until `share` of the run's limit is used."""
    begin = search.stop.share
    return lambda: (search.stop.share - begin) / (share - begin) if share > begin else 1.0
