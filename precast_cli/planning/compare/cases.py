"""The plants that are compared, and how their searches share plans.

A search on a large book finds a good plan, not the best, and two searches differ by luck. That can be more than a
small change is worth. So every plan that is found is also tried on the other plants, and each search starts from the
best that its plant knows. If a change makes no difference to the plans, both plants end with the same TNR.
"""

import logging
from dataclasses import dataclass, replace

from precast_cli.model.evaluator import walk
from precast_cli.model.instance import Instance
from precast_cli.model.plan import Plan
from precast_cli.planning.compare.blending import blended
from precast_cli.planning.finishing import Finishing
from precast_cli.planning.solve import Interrupted, default_time_limit, routes_still_there, solve
from precast_cli.support.errors import NoPlanError
from precast_cli.support.messages import messages_held
from precast_cli.support.wording import duration

log = logging.getLogger("precast")

SECONDS_PER_CASE, MOST_SECONDS = 5.0, 40.0
# A book with up to so many pieces to place gets the exact solver, which stops as soon as it has its proof.
SMALL_BOOK, SMALL_BOOK_SECONDS = 12, 60.0
SHORTEST_SEARCH = 0.05  # Seconds.
# Among so many cases, each tries every other's plans, and all are searched twice. Among more, each trades plans only
# with the base, and only so many of the best are searched again.
CLOSE_CIRCLE = 6


class Case:
    """One plant with its book. `best` is None until a plan is known that holds every required order."""

    def __init__(self, instance: Instance, kept: Plan | None = None) -> None:
        """In a replanning, `kept` is the earlier sequence on this instance."""
        self.instance = instance
        self.best = replace(kept, exact_bound=kept.exact_tnr) if kept and not instance.piece_count else kept
        self.failure: NoPlanError | None = None
        self._tried: dict[Case, Plan] = {}  # The plan that it last had from each other case.

    @property
    def is_proved(self) -> bool:
        return self.best is not None and self.best.exact_bound == self.best.exact_tnr

    @property
    def is_settled(self) -> bool:
        """Whether a further search would be wasted."""
        return self.is_proved or (self.failure is not None and self.best is None)

    def learn_from(self, other: "Case") -> bool:
        """Try the other's best sequence on this plant. Returns whether that gave a better plan."""
        if other is self or other.best is None or self.is_proved or self._tried.get(other) is other.best:
            return False
        self._tried[other], instance = other.best, self.instance
        routes = routes_still_there(instance, other.best.open_sequence)
        made = {route % len(instance) for route in routes}
        if any(
            order.required and instance.open_quantities[n] and n not in made for n, order in enumerate(instance.orders)
        ):
            return False
        return self._offer(walk(instance, routes))

    def search(self, algorithm: str, seconds: float | None, iterations: int | None, seed: int, workers: int) -> float:
        """Returns the seconds that it took."""
        start = self.best.open_sequence if self.best else None
        try:
            with messages_held():
                found = solve(
                    self.instance,
                    algorithm,
                    time_limit=seconds,
                    iterations=iterations,
                    seed=seed,
                    workers=workers,
                    start_from=start,
                    finishing=Finishing(),
                )
        except NoPlanError as error:
            self.failure = error
            return 0.0 if error.proved else seconds or 0.0
        except Interrupted as interruption:
            self._offer(interruption.plan)
            raise
        self._offer(found)
        return found.run.seconds if found.run else 0.0

    def _offer(self, plan: Plan) -> bool:
        old = self.best
        new = blended(old, plan) if old else plan
        is_better = not new.missed and (old is None or new.merit > old.merit)
        if best := new if is_better else old:
            # A bound holds for the plans that miss as many deadlines and promises as the one that it came with.
            bounds = (each.exact_bound for each in (old, plan) if each and each.faults == best.faults)
            bound = min((each for each in bounds if each is not None), default=None)
            self.best = best if best.exact_bound == bound else replace(best, exact_bound=bound)
        return is_better


@dataclass(frozen=True)
class Effort:
    """`time_limit` is for all searches together, and `iterations` for each."""

    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 1
    workers: int = 1


class Rivalry:
    """The searches of one comparison. The first case to join is the base."""

    def __init__(self, base: Case, effort: Effort, count: int) -> None:
        """`count` is the number of cases that there will be."""
        self.base, self.cases, self._effort, self._searches = base, [base], effort, 0
        self._is_small = base.instance.piece_count <= SMALL_BOOK
        usual = min(MOST_SECONDS, count * min(SECONDS_PER_CASE, default_time_limit(base.instance, "AUTO")))
        self._seconds = effort.time_limit or (SMALL_BOOK_SECONDS if self._is_small else usual)
        self._count = count

    def join(self, case: Case) -> Case:
        """Returns the case that stands for it: itself, or one that is the same in every way."""
        if twin := next((each for each in self.cases if each.instance == case.instance), None):
            return twin
        self.cases.append(case)
        return case

    def open(self) -> None:
        """Search the base. Its plan is where all others start, so it gets the time of two searches."""
        if not self._is_small and self._effort.iterations is None:
            log.info(f"Searching for up to {duration(max(1, self._seconds))}. Ctrl-C ends that early.")
        self._search(self.base, 2 / (self._count + 1 + self._in_second_round(self._count)))

    def run(self) -> None:
        """Search the other cases, and then the best of them again. The base has the last word."""
        first = self.cases[1:]
        for number, case in enumerate(first):
            self._search(case, 1 / (len(first) - number + self._in_second_round(len(self.cases))))
        best = sorted(
            (case for case in first if case.best), key=lambda case: case.best.merit if case.best else (), reverse=True
        )
        second = [case for case in (*best[: CLOSE_CIRCLE - 1], self.base) if not case.is_settled]
        for number, case in enumerate(second if first else ()):
            self._search(case, 1 / (len(second) - number))

    def share(self) -> None:
        """Until no case can learn anything from another."""
        while sum(self._learn(case) for case in self.cases):
            pass

    def _in_second_round(self, count: int) -> int:
        return 0 if self._is_small or count == 1 else min(count, CLOSE_CIRCLE)

    def _learn(self, case: Case) -> bool:
        others = self.cases if case is self.base or len(self.cases) <= CLOSE_CIRCLE else [self.base]
        return bool(sum(case.learn_from(other) for other in others))

    def _search(self, case: Case, share: float) -> None:
        """With this share of the time that is left."""
        self._learn(self.base)
        self._learn(case)
        if case.is_settled:
            return
        effort, algorithm = self._effort, "EXACT" if self._is_small else "AUTO"
        seconds = max(SHORTEST_SEARCH, self._seconds * min(1.0, share)) if effort.iterations is None else None
        self._seconds -= case.search(
            algorithm, seconds, effort.iterations, effort.seed + self._searches, effort.workers
        )
        self._searches += 1
