"""Rounds on one or two lines at a time.

A round on all lines is good only if it goes well on each. On a few, it is shorter, and what it gains stays.
"""

from precast_cli.algorithms.auto.effort import Effort
from precast_cli.algorithms.auto.pieces.annealer import PieceAnnealer
from precast_cli.algorithms.auto.rounds import until


def refine_by_lines(annealer: PieceAnnealer, effort: Effort, end: float) -> None:
    """Until the share `end` of the limit."""
    search, stop = annealer.search, annealer.search.stop
    count = len(search.line.outsets)
    while not search.is_over and stop.share < end:
        lines = search.rng.choice(count, 1 + (search.rng.random() < effort.pair_share), replace=False).tolist()
        pieces = len(search.best) * len(lines) / count
        share = min(effort.most_lines_share, effort.seconds_per_piece * pieces / effort.seconds(stop))
        warmth = search.rng.choice(effort.lines_warmths)
        iterations = stop.iterations
        annealer.round([search.best], until(stop, min(end, stop.share + share)), warmth, lines=lines)
        if stop.iterations == iterations and stop():
            return
