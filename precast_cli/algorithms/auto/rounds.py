"""Rounds of annealing: independent ones, then cooler ones from the best of them, then some on a few lines."""

import math
from typing import TypeAlias

import numpy as np

from precast_cli.algorithms.annealing.annealer import Annealer
from precast_cli.algorithms.annealing.simd.annealer import LaneAnnealer
from precast_cli.algorithms.auto.effort import EFFORT
from precast_cli.engine.arrays import Indices
from precast_cli.search.budget import planned_seconds, seconds_until

AnyAnnealer: TypeAlias = Annealer | LaneAnnealer

# From so many rounds on, their plans compete. That must keep their outline, so it starts partway down the curve.
KNOCKOUT_FROM, KNOCKOUT_WARMTH = 4, 0.65
LINE_WARMTHS, LINE_SECONDS_PER_PIECE = (0.6, 0.9, 0.9), 0.003


def thorough_rounds(annealer: AnyAnnealer, end: float) -> float:
    """How many would fit until the share `end`. The time that one needs grows with the square of the size."""
    search = annealer.search
    needed = annealer.thorough_seconds * (max(1, search.instance.piece_count) / 70) ** 2
    return max(0.0, seconds_until(search.stop, end)) / needed


def warmth_for(thorough: float) -> float:
    """Too little time cannot undo a melting, so a hurried round starts part of the way down the curve."""
    return min(1.0, max(0.4, 1.4 + 0.1 * math.log(thorough + 1e-9)))


def anneal_until(annealer: AnyAnnealer, plans: list[Indices], end: float) -> None:
    """`plans` are good ones that other steps have found."""
    search, stop = annealer.search, annealer.search.stop
    if isinstance(annealer, Annealer) and len(search.lines) > 1 and not annealer.is_roomy:
        _on_all_lines(annealer, plans, end - (end - stop.share) * EFFORT.lines_share)
        _on_few_lines(annealer, end)
    else:
        _on_all_lines(annealer, plans, end)


def _on_all_lines(annealer: AnyAnnealer, plans: list[Indices], end: float) -> None:
    search, start, thorough = annealer.search, annealer.search.best, thorough_rounds(annealer, end)
    # With time to spare, longer rounds beat more of them.
    count = max(1, min(round(thorough), round(2 * (1 + math.sqrt(thorough)))))
    middle = end - (end - search.stop.share) * EFFORT.knockout_share * (count >= KNOCKOUT_FROM)
    for round_end in np.linspace(search.stop.share, middle, count + 1)[1:].tolist():
        plans = [*plans, annealer.round([start], round_end, warmth_for(thorough))]
    if middle < end:
        _knock_out(annealer, plans, end)


def _knock_out(annealer: AnyAnnealer, plans: list[Indices], end: float) -> None:
    """The better half of the plans each get a cooler round, then the better half of those, and so on."""
    search, sizes = annealer.search, [len(plans) >> halvings for halvings in range(1, len(plans).bit_length())]
    for size, stage_end in zip(sizes, np.linspace(search.stop.share, end, len(sizes) + 1)[1:].tolist(), strict=True):
        plans = sorted(plans, key=search.score, reverse=True)[:size]
        ends = np.linspace(search.stop.share, stage_end, size + 1)[1:].tolist()
        plans = [
            max(plan, annealer.round([plan], at, KNOCKOUT_WARMTH), key=search.score)
            for plan, at in zip(plans, ends, strict=True)
        ]


def _on_few_lines(annealer: Annealer, end: float) -> None:
    """A round on all lines is good only if it goes well on each. On one or two it is shorter, and its gain stays."""
    search, stop, count = annealer.search, annealer.search.stop, len(annealer.search.lines)
    while not search.is_over and stop.share < end:
        lines = search.rng.choice(count, search.rng.integers(1, 3), replace=False).tolist()
        seconds = LINE_SECONDS_PER_PIECE * search.instance.piece_count * len(lines) / count
        iterations, share = stop.iterations, min(0.1, seconds / planned_seconds(stop))
        annealer.round([search.best], min(end, stop.share + share), search.rng.choice(LINE_WARMTHS), lines=lines)
        if stop.iterations == iterations and stop():
            return
