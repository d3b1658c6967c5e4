"""Population annealing: chains cool together, and now and then the better ones replace the worse."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from precast_cli.algorithms.annealing.scales import is_crowded
from precast_cli.algorithms.annealing.simd.anneal_kernels import anneal
from precast_cli.algorithms.annealing.simd.chain_kernels import Chains, new_chains
from precast_cli.algorithms.annealing.simd.cooling import LaneCooling, LaneStep
from precast_cli.engine.arrays import Indices, Reals
from precast_cli.engine.compiling.lanes import LANES
from precast_cli.engine.tables import BONUS, PROFIT
from precast_cli.model.calendar import WEEK
from precast_cli.search.budget import on_workers, seconds_until, steps_until
from precast_cli.search.run import Search

WIDE_UP_TO = 300  # Orders. Beyond that, one fast chain beats a block of slow ones.
MOVES_PER_STEP = 500
SELECTIONS, SELECTION_STRENGTH = 100, 0.5
ON_TIME_FROM = 0.3  # From this far down the curve, lateness gets dearer while every chain is late.
MOST_BLOCKS = 8  # Time to spare buys more chains: a block of them for every two thorough rounds that would fit.


def supports(search: Search) -> bool:
    """Many chains pay where orders compete for room, or where a night can turn a small delay into a large one.

    Otherwise one chain with far moves does better.
    """
    has_nights = any(time.per_week < WEEK for time in search.instance.plant.all_lines[0].plant.times)
    return search.packed is not None and (has_nights or is_crowded(search))


def _new_chains(search: Search, rng: np.random.Generator) -> Chains:
    assert search.packed
    return new_chains(search.packed, search.required.tolist(), len(search.instance) <= WIDE_UP_TO, rng)


def prepare(search: Search) -> None:
    search.compile(anneal, Chains=_new_chains(search, np.random.default_rng(0)))


class LaneAnnealer:
    """It has blocks of chains on each of the search's workers, and offers what they find."""

    thorough_seconds = 2.0  # A thorough round of 70 orders takes this long.

    def __init__(self, search: Search) -> None:
        self.search, self._cooling = search, LaneCooling(search)
        self._chains = [_new_chains(search, search.rng) for _ in search.worker_controls]
        self._lanes = LANES if self._chains[0].is_wide else 1
        self._moves = max(MOVES_PER_STEP, 4 * len(search.instance)) * (1 if search.workers == 1 else 3)
        self._profits = search.orders[:, PROFIT] + search.orders[:, BONUS]
        self._whole_rounds = 0

    def round(self, starts: list[Indices], end: float, warmth: float = 1.0) -> Indices:
        """Cool from `starts` until the share `end` of the limit, over the last `warmth` of the curve.

        Returns the best plan of this round.
        """
        search = self.search
        if search.is_over:
            return starts[0]
        regime, self._whole_rounds = self._whole_rounds * (warmth == 1), self._whole_rounds + (warmth == 1)
        thorough = seconds_until(search.stop, end) / (self.thorough_seconds * (len(search.instance) / 70) ** 2)
        blocks = int(max(1, min(MOST_BLOCKS, thorough / 2))) if len(starts) == 1 else 1
        lists = [search.accepted_of(start) for start in starts]
        picks = np.arange(self._lanes * blocks * search.workers) % len(starts)
        self._sequences = np.array([search.completed(each, with_optional=True) for each in lists])[picks]
        self._accepted = np.array([len(each) for each in lists], np.int32)[picks]
        self._values, self._excesses = np.zeros((2, len(picks)), np.int64)
        self._best, self._record = starts[0], -(2**62)
        surcharge, selected_at, selected_with = 1.0, -1.0, None
        with ThreadPoolExecutor(search.workers) as pool:
            for done in steps_until(search, end):
                progress = 1 - warmth * (1 - done)
                self._step(pool, step := self._cooling.step(progress, regime, surcharge))
                if done - selected_at < 1 / SELECTIONS:
                    continue
                is_stuck = progress > ON_TIME_FROM and self._excesses.all()
                surcharge = min(surcharge * 1.3, 1e9) if is_stuck else max(1.0, surcharge / 1.05)
                if selected_with is not None:
                    self._select(self._fitness(step) - self._fitness(selected_with))
                selected_at, selected_with = done, step
        search.offer(self._sequences[self._fitness(self._cooling.step(1.0, regime, surcharge)).argmax()])
        return self._best

    def _step(self, pool: ThreadPoolExecutor, step: LaneStep) -> None:
        search, lanes = self.search, self._lanes

        def work(worker: int) -> int:
            record, control, chains = self._record, search.worker_controls[worker], self._chains[worker]
            for first in range(worker * lanes, len(self._values), search.workers * lanes):
                rows = slice(first, first + lanes)
                block = self._sequences[rows], self._accepted[rows], self._values[rows], self._excesses[rows]
                record = anneal(search.scanner.tables, control, chains, *block, self._moves, *step, record)
            return record

        records = on_workers(pool, search.workers, work)
        if max(records) > self._record:
            self._record, self._best = max(records), self._chains[records.index(max(records))].best.copy()
            search.offer(self._best)

    def _fitness(self, step: LaneStep) -> Reals:
        is_accepted = np.arange(self._sequences.shape[1]) < self._accepted[:, None]
        profits = (self._profits[self._sequences] * is_accepted).sum(axis=1)
        worth = self._values - self._values.max() + step.profit_bias * (profits - profits.max())
        fitness: Reals = (worth - step.price * self._excesses) / step.temperature
        return fitness

    def _select(self, gains: Reals) -> None:
        """Systematic resampling, by how much likelier each chain has become since the last selection."""
        weights = np.exp(SELECTION_STRENGTH * (gains - gains.max()))
        marks = (self.search.rng.random() + np.arange(len(weights))) / len(weights) * weights.sum()
        picks = np.minimum(np.searchsorted(weights.cumsum(), marks), len(weights) - 1)
        self._sequences, self._accepted = self._sequences[picks], self._accepted[picks]
        self._values, self._excesses = self._values[picks], self._excesses[picks]
