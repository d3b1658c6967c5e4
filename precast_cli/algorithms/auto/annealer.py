"""Population annealing: chains cool together, and now and then the better ones replace the worse."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from precast_cli.algorithms.auto.anneal_kernels import anneal
from precast_cli.algorithms.auto.chain_kernels import new_chains
from precast_cli.algorithms.auto.cooling import Cooling
from precast_cli.engine.lanes import LANES
from precast_cli.engine.line import PROFIT, Indices, Reals
from precast_cli.search.by_order import OrderSearch

WIDE_UP_TO = 300  # Orders. Beyond that, one fast chain beats a block of slow ones.
MOVES_PER_STEP = 500
SELECTIONS = 100
SELECTION_STRENGTH = 0.5
ON_TIME_FROM = 0.3  # From this far down the curve, lateness gets dearer while every chain is late.


def is_wide(search: OrderSearch) -> bool:
    return len(search.instance) <= WIDE_UP_TO


def compile_annealer(search: OrderSearch) -> None:
    example = new_chains(search.line, search.required.tolist(), is_wide(search), np.random.default_rng(0))
    search.compile(anneal, Chains=example)


class Annealer:
    """Runs rounds of annealing on the search's workers, and offers what they find."""

    def __init__(self, search: OrderSearch) -> None:
        self.search = search
        self.cooling = Cooling.of(search)
        self.lanes = LANES if is_wide(search) else 1
        self._spaces = [search.space, *(search.new_space() for _ in range(search.workers - 1))]
        required = search.required.tolist()
        self._chains = [new_chains(search.line, required, is_wide(search), search.rng) for _ in self._spaces]
        self._moves = max(MOVES_PER_STEP, 4 * len(search.instance)) * (1 if search.workers == 1 else 3)

    def round(
        self,
        starts: list[Indices],
        progress: Callable[[], float],
        warmth: float = 1.0,
        blocks: int = 1,
        regime: int = 0,
    ) -> Indices:
        """Cool from `starts` while `progress` goes from 0 to 1, over the last `warmth` of the cooling curve.

        Each worker gets `blocks` blocks of chains. Returns the best plan of this round.
        """
        search, cooling = self.search, self.cooling.for_round(regime)
        if search.is_over:
            return starts[0]
        lists = [search.accepted_of(start) for start in starts]
        picks = np.arange(self.lanes * blocks * search.workers) % len(starts)
        self._sequences = np.array([search.completed(each) for each in lists])[picks]
        self._accepted = np.array([len(each) for each in lists], np.int32)[picks]
        self._values, self._excesses = np.zeros((2, len(picks)), np.int64)
        self._best, self._record = starts[0], -(2**62)
        surcharge, selected_at, selected_with = 1.0, -1.0, None
        with ThreadPoolExecutor(search.workers) as pool:
            while (done := progress()) < 1 and not search.is_over and not search.stop():
                stage = 1 - warmth * (1 - done)
                climate = cooling.temperature(stage), cooling.price(stage) * surcharge, cooling.greed(stage)
                self._step(pool, climate)
                if done - selected_at < 1 / SELECTIONS:
                    continue
                is_stuck = stage > ON_TIME_FROM and self._excesses.all()
                surcharge = min(surcharge * 1.3, 1e9) if is_stuck else max(1.0, surcharge / 1.05)
                if selected_with is not None:
                    self._select(self._fitness(*climate) - self._fitness(*selected_with))
                selected_at, selected_with = done, climate
        last = self._sequences[self._fitness(1.0, cooling.price(1.0) * surcharge, 0.0).argmax()]
        search.offer(last, search.score(last))
        return self._best

    def _step(self, pool: ThreadPoolExecutor, climate: tuple[float, float, float]) -> None:
        search = self.search

        def work(worker: int) -> int:
            record, space, chains = self._record, self._spaces[worker], self._chains[worker]
            for first in range(worker * self.lanes, len(self._values), search.workers * self.lanes):
                rows = slice(first, first + self.lanes)
                block = self._sequences[rows], self._accepted[rows], self._values[rows], self._excesses[rows]
                record = anneal(search.line, space, chains, *block, self._moves, *climate, record)
            return record

        others = [pool.submit(work, worker) for worker in range(1, search.workers)]
        records = [work(0), *(future.result() for future in others)]
        if max(records) > self._record:
            self._record, self._best = max(records), self._chains[records.index(max(records))].best.copy()
            search.offer(self._best, search.score(self._best))

    def _fitness(self, temperature: float, price: float, greed: float) -> Reals:
        is_accepted = np.arange(self._sequences.shape[1]) < self._accepted[:, None]
        profits = (self.search.line.orders[self._sequences, PROFIT] * is_accepted).sum(axis=1)
        worth = self._values - self._values.max() + greed * (profits - profits.max())
        fitness: Reals = (worth - price * self._excesses) / temperature
        return fitness

    def _select(self, gains: Reals) -> None:
        """Systematic resampling, by how much likelier each chain has become since the last selection."""
        weights = np.exp(SELECTION_STRENGTH * (gains - gains.max()))
        marks = (self.search.rng.random() + np.arange(len(weights))) / len(weights) * weights.sum()
        picks = np.minimum(np.searchsorted(weights.cumsum(), marks), len(weights) - 1)
        self._sequences, self._accepted = self._sequences[picks], self._accepted[picks]
        self._values, self._excesses = self._values[picks], self._excesses[picks]
