"""Rounds of annealing: independent ones, then cooler ones from the best of them."""

from collections.abc import Callable

from precast_cli.algorithms.auto.effort import Rounds
from precast_cli.algorithms.auto.toolkit import Annealing
from precast_cli.engine.line import Indices
from precast_cli.search.state import Search
from precast_cli.search.stop import Stop


def explore(search: Search, annealer: Annealing, start: Indices, rounds: Rounds) -> list[Indices]:
    """The best plan of each independent round."""
    return [
        annealer.round([start], until(search.stop, end), rounds.warmth, rounds.blocks, regime=number)
        for number, end in enumerate(rounds.ends)
    ]


def refine(search: Search, annealer: Annealing, plans: list[Indices], rounds: Rounds) -> None:
    for end, warmth in rounds.refinings:
        elite = sorted([search.best, *plans], key=search.score, reverse=True)[: rounds.elite]
        plans = [*plans, annealer.round(elite, until(search.stop, end), warmth)]


def until(stop: Stop, share: float) -> Callable[[], float]:
    """Progress from now until `share` of the run's limit is used."""
    begin = stop.share
    return lambda: (stop.share - begin) / (share - begin) if share > begin else 1.0
