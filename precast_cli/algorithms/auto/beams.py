"""AUTO's beam searches: narrow ones to find the guide that suits the book, then wide ones with it."""

from concurrent.futures import ThreadPoolExecutor

from precast_cli.algorithms.auto.effort import Effort
from precast_cli.algorithms.beam.guides import Guides, Slant
from precast_cli.algorithms.beam.search import beam
from precast_cli.algorithms.beam.tables import label_size
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxations import Relaxation
from precast_cli.engine.line import Indices
from precast_cli.search.by_order import OrderSearch

# One for a book whose orders compete for room, and one for a book whose orders compete to be early.
FIRST_SLANTS = Slant(haste=0.025, spread=0.0), Slant(haste=0.0, spread=0.3)
HASTE_STEP, SPREAD_STEP = 0.01, 0.15
TRIALS = 7
# What a pass takes, until one has been timed: for each layer, for each label, and for each of its orders and stages.
LAYER_SECONDS, LABEL_SECONDS, STEP_SECONDS = 1e-4, 1e-6, 2e-9


class Beams:
    """Each worker runs a pass with a guide of its own."""

    def __init__(self, search: OrderSearch, when_first: FirstOnLine, relaxation: Relaxation, effort: Effort) -> None:
        self.search, self._when_first, self._effort = search, when_first, effort
        self._guides = Guides(relaxation)
        self._spaces = [search.space, *(search.new_space() for _ in range(search.workers - 1))]
        self._values: dict[Slant, int] = {}
        self._depth = max(1, len(search.accepted_of(search.best)))
        self._seconds_per_width = self._depth * (LABEL_SECONDS + STEP_SECONDS * search.minutes.size)
        self._width = 0

    def try_guides(self, end: float) -> list[Indices]:
        """Each trial is a step from the best so far. There is none if the time is too short for the narrowest."""
        stop, plans = self.search.stop, list[Indices]()
        width = max(1, self._affordable((end - stop.share) / TRIALS))
        while len(self._values) < TRIALS * self.search.workers and self._affordable(end - stop.share) >= width:
            if not (slants := self._untried()[: self.search.workers]) or self.search.is_over:
                break
            plans += (found := self._passes(slants, width, end))
            self._values.update(zip(slants, map(self.search.score, found), strict=True))
        return plans

    def widen(self, end: float) -> list[Indices]:
        """As wide as the time and the memory allow, if that is wider than before."""
        search, slants = self.search, sorted(self._values, key=self._values.__getitem__, reverse=True)
        label_bytes = 4 * 8 * label_size(search.line) + 6 * self._depth
        width = min(self._affordable(end - search.stop.share), self._effort.beam_memory_mb * 2**20 // label_bytes)
        if not slants or width <= self._width or search.is_over:
            return []
        return self._passes(slants[: search.workers], width, end)

    def _untried(self) -> list[Slant]:
        slants = list(FIRST_SLANTS)
        for haste, spread in sorted(self._values, key=self._values.__getitem__, reverse=True):
            hastes = [Slant(round(haste + sign * HASTE_STEP, 3), spread) for sign in (1, -1)]
            spreads = [Slant(haste, round(spread + sign * SPREAD_STEP, 3)) for sign in (1, -1)]
            slants += [*spreads, *hastes] if spread else [*hastes, *spreads]
        return [each for each in dict.fromkeys(slants) if each not in self._values and 0 <= each.spread <= 1]

    def _affordable(self, share: float) -> int:
        seconds = share * self._effort.seconds(self.search.stop) - LAYER_SECONDS * self._depth
        return int(min(seconds / self._seconds_per_width, 2**40))

    def _passes(self, slants: list[Slant], width: int, end: float) -> list[Indices]:
        search, stop = self.search, self.search.stop
        guides, is_timed = [self._guides.guide(slant) for slant in slants], stop.iteration_limit is None
        seconds_left = (lambda: end * stop.time_limit - stop.elapsed) if is_timed else None

        def work(worker: int) -> Indices:
            return beam(
                search, self._spaces[worker], self._when_first, guides[worker], width, self._depth, seconds_left
            )

        began, overhead = stop.elapsed, LAYER_SECONDS * self._depth
        with ThreadPoolExecutor(search.workers) as pool:
            others = [pool.submit(work, worker) for worker in range(1, len(slants))]
            plans = [work(0), *(future.result() for future in others)]
        if is_timed:
            seconds = stop.elapsed - began
            self._seconds_per_width = max(seconds - overhead, seconds / 2) / width
        stop.count(1 + int((overhead + width * self._seconds_per_width) / self._effort.seconds_per_iteration))
        for plan in plans:
            search.offer(plan, search.score(plan))
        self._width, self._depth = width, max(1, len(search.accepted_of(search.best)))
        return plans
