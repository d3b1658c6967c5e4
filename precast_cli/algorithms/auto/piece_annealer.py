"""Annealing of pieces: orders may be held in part while it is hot, and must be whole by the end."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from precast_cli.algorithms.auto.piece_anneal_kernels import anneal_pieces
from precast_cli.algorithms.auto.piece_chain_kernels import (
    LENGTH,
    RECORD,
    RECORD_LENGTH,
    Chain,
    new_chain,
)
from precast_cli.kernels.line import Indices
from precast_cli.kernels.pieces.tables import GROUP, PROFIT, TARDINESS_COST
from precast_cli.model.calendar import WEEK
from precast_cli.model.plant import Kind
from precast_cli.search.by_piece import PieceSearch

MOVES_PER_STEP = 1000


@dataclass(frozen=True)
class Curve:
    """What changes during a round. Each pair is a first and a last value, with a constant factor between."""

    temperature: tuple[float, float] = 0.3, 0.01  # Shares of a piece's profit.
    price: tuple[float, float] = 0.1, 3.0  # Of a late minute, in what a minute on the busiest stage earns.
    rigidity: tuple[float, float] = 0.08, 4.0
    greed: float = 0.3
    whole_from: float = 0.8  # Groups that are still unfinished or late are dropped here, and the rest close up.
    last_rigidity: float = 1000.0


CURVE = Curve()


def compile_piece_annealer(search: PieceSearch) -> None:
    search.compile(anneal_pieces, Chain=new_chain(search.line))


class PieceAnnealer:
    """Runs rounds of annealing, with a chain on each of the search's workers, and offers what they find."""

    def __init__(self, search: PieceSearch) -> None:
        self.search = search
        self._spaces = [search.space, *(search.new_space() for _ in range(search.workers - 1))]
        self._chains = [new_chain(search.line) for _ in self._spaces]
        plant, orders, pieces = search.instance.plant, search.line.orders, search.instance.piece_count
        work, pace = 1.0, 1.0  # The busiest stage's working minutes for a piece, and its clock minutes.
        for stage, time, total in zip(plant.stages, plant.times, search.quantities @ search.minutes, strict=True):
            if stage.kind is not Kind.CURING and (clock := total / pieces * WEEK / time.per_week) > pace:
                work, pace = total / pieces, clock
        # Where orders must be made whatever they earn, a piece's delay is what is at stake.
        delays = float((orders[:, TARDINESS_COST] * search.required).mean()) * pace
        self._worth = max(1.0, float(np.maximum(orders[:, PROFIT], 0).sum()) / pieces, delays)
        self._minute_worth = self._worth / work

    def round(
        self,
        starts: list[Indices],
        progress: Callable[[], float],
        warmth: float = 1.0,
        blocks: int = 1,
        regime: int = 0,
    ) -> Indices:
        """Cool from `starts` while `progress` goes from 0 to 1, over the last `warmth` of the curve."""
        search, curve = self.search, CURVE
        if search.is_over:
            return starts[0]
        for number, chain in enumerate(self._chains):
            self._load(chain, search.accepted_of(starts[number % len(starts)]))
            chain.totals[RECORD] = -np.inf
        are_whole = False
        with ThreadPoolExecutor(search.workers) as pool:
            while (done := progress()) < 1 and not search.is_over and not search.stop():
                stage = 1 - warmth * (1 - done)
                if stage >= curve.whole_from and not are_whole:
                    are_whole = True
                    for chain in self._chains:
                        self._load(chain, search.accepted_of(_sequence_of(chain)))
                climate = (
                    self._worth * _between(curve.temperature, stage),
                    self._minute_worth * _between(curve.price, stage),
                    curve.greed * max(0.0, 1 - stage / curve.whole_from),
                    curve.last_rigidity if are_whole else _between(curve.rigidity, stage / curve.whole_from),
                )
                self._step(pool, climate)
        plans = [search.completed(each) for chain in self._chains for each in (_sequence_of(chain), _best_of(chain))]
        best = max(plans, key=search.score)
        search.offer(best, search.score(best))
        return best

    def _load(self, chain: Chain, plan: Indices) -> None:
        chain.sequence[: len(plan)], chain.totals[LENGTH] = plan, len(plan)
        chain.made[:] = np.bincount(plan, minlength=len(chain.made))
        chain.group_made[:] = np.bincount(self.search.line.orders[plan, GROUP], minlength=len(chain.group_made))

    def _step(self, pool: ThreadPoolExecutor, climate: tuple[float, float, float, float]) -> None:
        search = self.search
        moves = MOVES_PER_STEP * (1 if search.workers == 1 else 3)

        def work(worker: int) -> None:
            anneal_pieces(search.line, self._spaces[worker], self._chains[worker], moves, *climate)

        others = [pool.submit(work, worker) for worker in range(1, search.workers)]
        work(0)
        for future in others:
            future.result()
        for chain in self._chains:
            if chain.totals[RECORD] + search.scale.total_bonus > search.best_value + 0.5:
                best = search.completed(_best_of(chain))
                search.offer(best, search.score(best))


def _between(ends: tuple[float, float], progress: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** progress)


def _sequence_of(chain: Chain) -> Indices:
    return chain.sequence[: int(chain.totals[LENGTH])]


def _best_of(chain: Chain) -> Indices:
    return chain.best[: int(chain.totals[RECORD_LENGTH])]
