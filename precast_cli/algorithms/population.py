"""Population annealing: chains cool together, and now and then the better ones replace the worse."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from precast_cli.algorithms.greedy import accepted_of
from precast_cli.algorithms.search import Search
from precast_cli.kernels.anneal import anneal
from precast_cli.kernels.chains import new_chains
from precast_cli.kernels.lanes import LANES
from precast_cli.kernels.line import PROFIT, TARDINESS_COST, Indices, Reals
from precast_cli.model.calendar import DAY
from precast_cli.model.money import can_be_missed
from precast_cli.model.plant import Kind

K = {k: float(v) for k, v in (x.split("=") for x in os.environ.get("K", "").split(",") if x)}

WIDE_UP_TO = 300  # Orders. Beyond that, one fast chain beats a block of slow ones.
MOVES_PER_STEP = 500
SELECTIONS = 100
SELECTION_STRENGTH = 0.5
QUENCH_FROM = 0.96


@dataclass(frozen=True)
class Schedule:
    """The temperature falls, and the price of a late minute rises, by a constant factor."""

    hot: float
    cold: float
    minute_worth: float

    @classmethod
    def of(cls, search: Search) -> "Schedule":
        """Hot enough to change which orders are accepted, and cold enough to notice one order's delay."""
        instance, orders = search.instance, search.line.orders
        plant = instance.plant
        profits = orders[:, PROFIT] - search.encoding.bonus * np.array([can_be_missed(o) for o in instance.orders])
        means = np.array([order.minutes for order in instance.orders]).mean(axis=0)
        work, pace = 1.0, 1.0  # The busiest stage's working minutes for an order, and its clock minutes.
        for stage, mean in zip(plant.stages, means, strict=True):
            clock = mean * DAY / min(plant.working_time(stage).window, DAY) * 7 / len(plant.workdays)
            if stage.kind is not Kind.CURING and clock > pace:
                work, pace = mean, clock
        profit = max(1.0, float(profits.mean()))
        delays = orders[:, TARDINESS_COST] * pace
        hot = max(0.058 * profit, float(np.minimum(delays, np.maximum(0.2 * profits, search.required * delays)).mean()))
        cold = min(0.0053 * _typical(profits, profit), 0.15 * _typical(delays, profit))
        return cls(hot, max(cold, hot / 1e5), profit / work)

    def temperature(self, progress: float) -> float:
        quench = max(0.02, 1 - max(0.0, progress - QUENCH_FROM) / (1 - QUENCH_FROM) * 1.5)
        return float(self.hot * (self.cold / self.hot) ** progress * quench)

    def price(self, progress: float) -> float:
        return float(self.minute_worth * K.get("p0", 0.055) * K.get("pr", 36) ** progress)


def _typical(amounts: Reals, default: float) -> float:
    return float(np.median(amounts[amounts > 0])) if amounts.any() else default


def is_wide(search: Search) -> bool:
    return len(search.instance) <= K.get("wide", WIDE_UP_TO)


def prepare(search: Search) -> None:
    example = new_chains(search.line, search.required.tolist(), is_wide(search), np.random.default_rng(0))
    search.compile(anneal, Chains=example)


class Annealer:
    """Runs rounds of annealing on the search's workers, and offers what they find."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.schedule = Schedule.of(search)
        self.lanes = LANES if is_wide(search) else 1
        self._spaces = [search.space, *(search.new_space() for _ in range(search.workers - 1))]
        required = search.required.tolist()
        self._chains = [new_chains(search.line, required, is_wide(search), search.rng) for _ in self._spaces]
        self._moves = max(MOVES_PER_STEP, 4 * len(search.instance)) * (1 if search.workers == 1 else 3)

    def round(
        self, starts: list[Indices], progress: Callable[[], float], warmth: float = 1.0, blocks: int = 1
    ) -> Indices:
        """Cool from `starts` while `progress` goes from 0 to 1, over the last `warmth` of the schedule.

        Each worker gets `blocks` blocks of chains. Returns the best plan of this round.
        """
        search = self.search
        lists = [accepted_of(search, start) for start in starts]
        picks = np.arange(self.lanes * blocks * search.workers) % len(starts)
        self._sequences = np.array([search.completed(each) for each in lists])[picks]
        self._accepted = np.array([len(each) for each in lists], np.int32)[picks]
        self._values, self._excesses = np.zeros((2, len(picks)), np.int64)
        self._best, self._record = starts[0], -(2**62)
        surcharge, selected_at, selected_with = 1.0, -1.0, None
        with ThreadPoolExecutor(search.workers) as pool:
            while (done := progress()) < 1 and not search.is_over and not search.stop():
                stage = 1 - warmth * (1 - done)
                temperature, price = self.schedule.temperature(stage), self.schedule.price(stage) * surcharge
                self._step(pool, temperature, price)
                if done - selected_at < 1 / SELECTIONS:
                    continue
                # Chains that stay late would otherwise settle on a plan that cannot be had.
                is_stuck = stage > K.get("stuck", 0.3) and self._excesses.all()
                surcharge = min(surcharge * 1.3, 1e9) if is_stuck else max(1.0, surcharge / 1.05)
                if selected_with is not None:
                    self._select(self._fitness(temperature, price) - self._fitness(*selected_with))
                selected_at, selected_with = done, (temperature, price)
        last = self._sequences[self._fitness(1.0, self.schedule.price(1.0) * surcharge).argmax()]
        search.offer(last, search.score(last))
        return self._best

    def _step(self, pool: ThreadPoolExecutor, temperature: float, price: float) -> None:
        search = self.search

        def work(worker: int) -> int:
            record, space, chains = self._record, self._spaces[worker], self._chains[worker]
            for first in range(worker * self.lanes, len(self._values), search.workers * self.lanes):
                rows = slice(first, first + self.lanes)
                block = self._sequences[rows], self._accepted[rows], self._values[rows], self._excesses[rows]
                record = anneal(search.line, space, chains, *block, self._moves, temperature, price, record)
            return record

        others = [pool.submit(work, worker) for worker in range(1, search.workers)]
        records = [work(0), *(future.result() for future in others)]
        if max(records) > self._record:
            self._record, self._best = max(records), self._chains[records.index(max(records))].best.copy()
            search.offer(self._best, search.score(self._best))

    def _fitness(self, temperature: float, price: float) -> Reals:
        fitness: Reals = (self._values - self._values.max() - price * self._excesses) / temperature
        return fitness

    def _select(self, gains: Reals) -> None:
        """Systematic resampling, by how much likelier each chain has become since the last selection."""
        weights = np.exp(K.get("res", SELECTION_STRENGTH) * (gains - gains.max()))
        marks = (self.search.rng.random() + np.arange(len(weights))) / len(weights) * weights.sum()
        picks = np.minimum(np.searchsorted(weights.cumsum(), marks), len(weights) - 1)
        self._sequences, self._accepted = self._sequences[picks], self._accepted[picks]
        self._values, self._excesses = self._values[picks], self._excesses[picks]
