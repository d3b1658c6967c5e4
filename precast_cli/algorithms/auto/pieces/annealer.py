"""Annealing of pieces: orders may be held in part while it is hot, and must be whole by the end."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from precast_cli.algorithms.auto.pieces import chains
from precast_cli.algorithms.auto.pieces.anneal_kernels import Climate, anneal_pieces
from precast_cli.algorithms.auto.pieces.chain_kernels import BARRED, OPEN_COUNT, new_chain
from precast_cli.algorithms.auto.pieces.curve import Curve
from precast_cli.algorithms.auto.pieces.stakes import Stakes
from precast_cli.algorithms.bounds.capacity_kernels import NEVER
from precast_cli.algorithms.bounds.first_pieces import values_when_first
from precast_cli.engine.line import Indices, Integers
from precast_cli.engine.pieces.calendars import FOREVER
from precast_cli.engine.pieces.tables import DEADLINE, GROUP, HOLD, LATEST
from precast_cli.search.by_piece import PieceSearch

MOVES_PER_STEP = 1000
PRESSING_STEP = 0.004  # Of the curve.
CURVE = Curve()


def compile_piece_annealer(search: PieceSearch) -> None:
    chain = new_chain(search.line, np.zeros(len(search.instance)))
    search.compile(anneal_pieces, Chain=chain, Climate=Climate(*[0.0] * len(Climate._fields)))


class PieceAnnealer:
    """Runs rounds of annealing, with a chain on each of the search's workers, and offers what they find."""

    def __init__(self, search: PieceSearch) -> None:
        self.search, self._stakes = search, Stakes.of(search)
        self._spaces = [search.space, *(search.new_space() for _ in range(search.workers - 1))]
        self._chains = [new_chain(search.line, self._stakes.by_order) for _ in self._spaces]
        self._group_stakes = self._chains[0].group_stakes.copy()
        self._is_possible = _possible_routes(search)
        self._has_choices = bool((self._is_possible.sum(axis=0) > 1).any())

    def round(
        self,
        starts: list[Indices],
        progress: Callable[[], float],
        warmth: float = 1.0,
        blocks: int = 1,
        regime: int = 0,
        targets: Integers | None = None,
        lines: Sequence[int] | None = None,
    ) -> Indices:
        """Cool from `starts` while `progress` goes from 0 to 1, over the last `warmth` of the curve.

        `targets` has, by order, the moment after which it is late. By default, that keeps what the best plan keeps.
        If `lines` are given, the others stay as they are.
        """
        search = self.search
        if search.is_over:
            return starts[0]
        is_roomy = search.is_roomy
        targets = self.kept_targets() if targets is None else targets
        lines = lines or range(len(search.line.outsets))
        crosses = self._has_choices and len(lines) > 1
        for number, chain in enumerate(self._chains):
            chain.open_lines[: len(lines)], chain.tally[OPEN_COUNT] = lines, len(lines)
            chains.load(search, chain, search.accepted_of(starts[number % len(starts)]))
            chains.forget_record(chain)
            chain.weights[:], chain.group_stakes[:] = 1, self._group_stakes
            chain.targets[:] = np.where(self._is_possible, targets, BARRED).ravel()
        repairs = [(CURVE.gathered_from, False)] * crosses + [(at, True) for at in (*CURVE.drops, CURVE.whole_from)]
        repairs, has_run = sorted((each for each in repairs if each[0] > 1 - warmth), reverse=True), False
        pressed = 1 - warmth
        with ThreadPoolExecutor(search.workers) as pool:
            while (done := progress()) < 1 and not search.is_over and not search.stop():
                stage = 1 - warmth * (1 - done)
                if has_run and repairs and stage >= repairs[-1][0]:
                    _, drops = repairs.pop()
                    for chain in self._chains:
                        plan = chains.gathered(search, chain)
                        chains.load(search, chain, search.accepted_of(plan) if drops else plan)
                self._step(pool, CURVE.climate(stage, self._stakes, is_roomy, crosses, bool(search.instance.outset)))
                if stage >= pressed + PRESSING_STEP:
                    on_lateness, on_parts = (math.exp((stage - pressed) / each) for each in CURVE.pressing)
                    for chain in self._chains:
                        chains.press(chain, self._group_stakes, on_lateness, on_parts, CURVE.most_weight)
                    pressed = stage
                has_run = True
        if not has_run:
            return starts[0]
        ends = (plan for chain in self._chains for plan in (chains.gathered(search, chain), chains.best_of(chain)))
        best = max(map(search.completed, ends), key=search.score)
        search.offer(best, search.score(best))
        return best

    def kept_targets(self) -> Integers:
        """A promise or a deadline that the best plan breaks has its fine already, and must not hold the others up."""
        search = self.search
        finishes, moments = search.finishes_of(search.best), search.orders[:, [HOLD, DEADLINE]]
        kept = np.where(finishes[:, None] > moments, FOREVER, moments).min(axis=1)
        return np.asarray(np.minimum(kept, search.orders[:, LATEST]))

    def _step(self, pool: ThreadPoolExecutor, climate: Climate) -> None:
        search = self.search
        moves = MOVES_PER_STEP * (1 if search.workers == 1 else 3)

        def work(worker: int) -> None:
            anneal_pieces(search.line, self._spaces[worker], self._chains[worker], moves, climate)

        others = [pool.submit(work, worker) for worker in range(1, search.workers)]
        work(0)
        for future in others:
            future.result()
        for chain in self._chains:
            if chains.record_value(search, chain) > search.best_value + 0.5:
                best = search.completed(chains.best_of(chain))
                search.offer(best, search.score(best))


def _possible_routes(search: PieceSearch) -> NDArray[np.bool_]:
    """By line and order. An order that fails even with a line to itself would only stand in the way, held in part."""
    values, groups = values_when_first(search), search.orders[:, GROUP]
    is_possible = values > NEVER
    is_hopeless = np.bincount(groups, np.where(search.quantities > 0, values.max(axis=0), 0).astype(float))[groups] <= 0
    return np.asarray(is_possible & (search.required | ~is_hopeless))
