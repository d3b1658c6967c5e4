"""AUTO's beam searches: narrow ones to find the guide that suits the book, then wide ones with it."""

from concurrent.futures import ThreadPoolExecutor

from precast_cli.algorithms.beam.guides import BeamWeights, Guides
from precast_cli.algorithms.beam.search import beam
from precast_cli.algorithms.beam.tables import label_size
from precast_cli.algorithms.bounds.relaxation import Relaxation
from precast_cli.engine.arrays import Indices
from precast_cli.search.budget import SECONDS_PER_ITERATION, on_workers, seconds_until

# One for a book whose orders compete for room, and one for a book whose orders compete to be early.
FIRST_WEIGHTS = BeamWeights(idle_discount=0.025, shared_price=0.0), BeamWeights(idle_discount=0.0, shared_price=0.3)
DISCOUNT_STEP, SHARE_STEP = 0.01, 0.15
TRIALS = 7
MEMORY_MB, MOST_WIDE_PASSES = 150, 4  # For one pass, and at one time, however many cores there are.
# What a pass takes, until one has been timed: for each layer, for each label, and for each piece and cell of its state.
LAYER_SECONDS, LABEL_SECONDS, LANE_STEP_SECONDS, STEP_SECONDS = 1e-4, 1e-6, 2e-9, 4e-9


class Beams:
    """Each worker runs a pass with a guide of its own."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.search = search = relaxation.search
        self._guides, self._values = Guides(relaxation), dict[BeamWeights, int]()
        self._width, self._depth = 0, max(1, len(search.accepted_of(search.best)))
        steps = search.instance.piece_count * search.tables.gates.shape[1]
        self._seconds_per_width = self._depth * (
            LABEL_SECONDS + steps * (LANE_STEP_SECONDS if search.packed else STEP_SECONDS)
        )

    def try_guides(self, share: float, count: int) -> list[Indices]:
        """So many trials on each worker, of this share of the limit each. Each is a step from the best guide so far.

        If the narrowest beam takes longer than that, they may have the time of all the `TRIALS`. If it takes longer
        still, there is none.
        """
        stop, plans = self.search.stop, list[Indices]()
        end = stop.share + share * (count if self._affordable(stop.share + share) >= 1 else TRIALS)
        # Guides can be compared only at one width.
        width, most = self._width or max(1, self._affordable(stop.share + share)), count * self.search.workers
        while len(plans) < most and self._affordable(end + share) >= width:
            if not (weights := self._untried()[: self.search.workers]) or self.search.is_over:
                break
            plans += (found := self._passes(weights, width, end + share))
            self._values.update(zip(weights, map(self.search.score, found), strict=True))
        return plans

    def widen(self, end: float) -> list[Indices]:
        """As wide as the time and the memory allow, if that is wider than before."""
        width = min(self._affordable(end), MEMORY_MB * 2**20 // (4 * 8 * label_size(self.search) + 6 * self._depth))
        if not self._values or width <= self._width or self.search.is_over:
            return []
        return self._passes(self._best_first()[: min(self.search.workers, MOST_WIDE_PASSES)], width, end)

    def _best_first(self) -> list[BeamWeights]:
        return sorted(self._values, key=self._values.__getitem__, reverse=True)

    def _untried(self) -> list[BeamWeights]:
        weights = list(FIRST_WEIGHTS)
        for discount, shared in self._best_first():
            discounts = [BeamWeights(round(discount + sign * DISCOUNT_STEP, 3), shared) for sign in (1, -1)]
            shares = [BeamWeights(discount, round(shared + sign * SHARE_STEP, 3)) for sign in (1, -1)]
            weights += [*shares, *discounts] if shared else [*discounts, *shares]
        return [each for each in dict.fromkeys(weights) if each not in self._values and 0 <= each.shared_price <= 1]

    def _affordable(self, end: float) -> int:
        seconds = seconds_until(self.search.stop, end) - LAYER_SECONDS * self._depth
        return int(min(seconds / self._seconds_per_width, 2**40))

    def _passes(self, weights: list[BeamWeights], width: int, end: float) -> list[Indices]:
        search, stop = self.search, self.search.stop
        guides, is_measured = [self._guides.guide(each) for each in weights], stop.iteration_limit is None
        seconds_left = (lambda: seconds_until(stop, end)) if is_measured else None

        def work(worker: int) -> Indices:
            return beam(search, search.worker_controls[worker], guides[worker], width, self._depth, seconds_left)

        before, overhead = seconds_until(stop, end), LAYER_SECONDS * self._depth
        with ThreadPoolExecutor(search.workers) as pool:
            plans = on_workers(pool, len(guides), work)
        # Some clocks move in steps so long that a short pass seems to take no time.
        if is_measured and (seconds := before - seconds_until(stop, end)) > 0:
            self._seconds_per_width = max(seconds - overhead, seconds / 2) / width
        stop.count(1 + int((overhead + width * self._seconds_per_width) / SECONDS_PER_ITERATION))
        for plan in plans:
            search.offer(plan)
        self._width, self._depth = width, max(1, len(search.accepted_of(search.best)))
        return plans
