"""Rounds of annealing on any plant. Orders may be held in part while it is hot, and must be whole by the end."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from precast_cli.algorithms.annealing import chains
from precast_cli.algorithms.annealing.anneal_kernels import anneal_pieces
from precast_cli.algorithms.annealing.chain_kernels import BARRED, OPEN_COUNT, AnnealingStep, new_chain
from precast_cli.algorithms.annealing.cooling import Cooling
from precast_cli.engine.arrays import Indices, Integers
from precast_cli.engine.calendar_tables import FOREVER
from precast_cli.engine.objective import NEVER
from precast_cli.engine.tables import DEADLINE, HOLD, LATEST
from precast_cli.engine.wide.tables import CLOCK, on_axis, wide_tables
from precast_cli.model.calendar import WEEK
from precast_cli.search.budget import on_workers, steps_until
from precast_cli.search.run import Search

BATCHES_PER_STEP = 400
# A thorough round of 70 pieces takes this long. If there is room for all, long rounds beat many short ones.
THOROUGH_SECONDS, ROOMY_THOROUGH_SECONDS = 0.3, 1.5
# What stays late, and what stays unfinished, weighs e times more with each such share of the curve.
PRESSING, PRESSING_STEP = (0.03, 0.04), 0.004
# Orders are late now and then by chance. So the drop is made from the best state since this share of the curve before.
WATCHING = 0.15


def prepare(search: Search) -> None:
    search.compile(
        anneal_pieces,
        Chain=new_chain(search.tables, np.zeros(len(search.instance)), np.zeros(1), 1.0, np.random.default_rng(0)),
        Wide=wide_tables(search.instance, search.tables, search.lines),
        AnnealingStep=Cooling(search).step(0.0, is_roomy=False),
    )


class Annealer:
    """It has a chain on each of the search's workers, and offers what they find."""

    def __init__(self, search: Search) -> None:
        self.search, self._cooling = search, Cooling(search)
        self._wide = wide_tables(search.instance, search.tables, search.lines)
        self._axes, lines = self._wide.axes.reshape(len(search.lines), -1), search.instance.plant.all_lines
        paces = np.where(self._axes[:, -1] == CLOCK, 1.0, [WEEK / line.plant.times[-1].per_week for line in lines])
        scales = self._cooling.order_worth, paces, self._cooling.piece_minutes
        self._chains = [new_chain(search.tables, *scales, search.rng) for _ in search.worker_controls]
        self._group_worth = self._chains[0].group_worth.copy()
        # An order that fails even with a line to itself would only stand in the way, held in part.
        self._is_possible = (search.when_first.values > NEVER) & search.is_possible
        self._has_choices = bool((self._is_possible.sum(axis=0) > 1).any())

    @property
    def is_roomy(self) -> bool:
        """Whether the best plan has room for every order."""
        return self.search.has_room_for_all(self.search.best)

    @property
    def thorough_seconds(self) -> float:
        return ROOMY_THOROUGH_SECONDS if self.is_roomy else THOROUGH_SECONDS

    def round(
        self,
        starts: list[Indices],
        end: float,
        warmth: float = 1.0,
        targets: Integers | None = None,
        lines: Sequence[int] | None = None,
    ) -> Indices:
        """Cool from `starts` until the share `end` of the limit, over the last `warmth` of the curve.

        `targets` has, by order, the moment after which it is late. By default, that keeps what the best plan keeps.
        If `lines` are given, the others stay as they are. Returns the best plan of this round.
        """
        search, curve = self.search, self._cooling.curve
        if search.is_over:
            return starts[0]
        is_roomy, lines = self.is_roomy, lines or range(len(search.lines))
        crosses = self._has_choices and len(lines) > 1
        self._set_up(starts, self.kept_targets() if targets is None else targets, lines, is_roomy, crosses)
        repairs = [(curve.gathered_from, False)] * crosses + [(curve.drop_at, True), (curve.whole_from, True)]
        repairs = sorted((each for each in repairs if each[0] > 1 - warmth), reverse=True)
        watched, pressed, has_run = list[Indices](), 1 - warmth, False
        with ThreadPoolExecutor(search.workers) as pool:
            for done in steps_until(search, end):
                progress, has_run = 1 - warmth * (1 - done), True
                self._step(pool, self._cooling.step(progress, is_roomy))
                if progress >= pressed + PRESSING_STEP:
                    self._press(progress - pressed)
                    pressed = progress
                    if repairs and progress > curve.drop_at - WATCHING:
                        watched = [self._best_among(watched)]
                if repairs and progress >= repairs[-1][0]:
                    _, drops = repairs.pop()
                    whole = search.accepted_of(self._best_among(watched)) if drops else None
                    for chain in self._chains:
                        chains.load(search, chain, chains.gathered(search, chain) if whole is None else whole)
        if not has_run:
            return starts[0]
        best = self._best_among([*watched, *(search.completed(chains.best_of(chain)) for chain in self._chains)])
        search.offer(best)
        return best

    def kept_targets(self) -> Integers:
        """A promise or a deadline that the best plan breaks has its fine already, and must not hold the others up."""
        search = self.search
        completions, moments = search.completions_of(search.best), search.orders[:, [HOLD, DEADLINE]]
        return np.asarray(np.where(completions[:, None] > moments, FOREVER, moments).min(axis=1))

    def _set_up(
        self, starts: list[Indices], targets: Integers, lines: Sequence[int], is_roomy: bool, crosses: bool
    ) -> None:
        search = self.search
        targets = np.minimum(targets, search.routes_by_line[:, :, LATEST])
        on_axes = [on_axis(search.instance, self._axes[n], n, -1, each) for n, each in enumerate(targets)]
        kinds, distances = self._cooling.kinds(is_roomy, crosses), self._cooling.distances(is_roomy)
        for number, chain in enumerate(self._chains):
            chain.open_lines[:] = [*lines, *(n for n in range(len(search.lines)) if n not in lines)]
            chain.tally[OPEN_COUNT], chain.kinds[:], chain.distances[:] = len(lines), kinds, distances
            chains.load(search, chain, search.accepted_of(starts[number % len(starts)]))
            chains.forget_record(chain)
            chain.weights[:], chain.group_worth[:] = 1, self._group_worth
            chain.targets[:] = np.where(self._is_possible, targets, BARRED).ravel()
            chain.axis_targets[:] = np.ravel(on_axes)

    def _press(self, progress: float) -> None:
        on_lateness, on_parts = (math.exp(progress / each) for each in PRESSING)
        for chain in self._chains:
            chains.press(chain, self._group_worth, on_lateness, on_parts, self._cooling.curve.most_weight)

    def _best_among(self, plans: list[Indices]) -> Indices:
        """The best of these and of the chains as they stand."""
        search = self.search
        return max(
            [*plans, *(search.completed(chains.gathered(search, each)) for each in self._chains)], key=search.score
        )

    def _step(self, pool: ThreadPoolExecutor, step: AnnealingStep) -> None:
        search, controls = self.search, self.search.worker_controls
        batches = BATCHES_PER_STEP * (1 if search.workers == 1 else 3)
        on_workers(
            pool,
            len(controls),
            lambda n: anneal_pieces(search.tables, self._wide, controls[n], self._chains[n], batches, step),
        )
        for chain in self._chains:
            if chains.record_value(search, chain) > search.best_value + 0.5:
                search.offer(search.completed(chains.best_of(chain)))
