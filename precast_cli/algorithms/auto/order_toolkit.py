"""AUTO's steps for the article's problem, on the vectorised kernels."""

from collections.abc import Callable
from functools import cached_property

from precast_cli.algorithms.auto.annealer import Annealer, compile_annealer
from precast_cli.algorithms.auto.beams import Beams
from precast_cli.algorithms.auto.effort import Effort
from precast_cli.algorithms.auto.toolkit import Toolkit
from precast_cli.algorithms.beam import layers
from precast_cli.algorithms.bounds import relaxations, tightening
from precast_cli.algorithms.bounds.first_on_line import FirstOnLine
from precast_cli.algorithms.bounds.relaxations import Relaxation
from precast_cli.algorithms.construction import greedy
from precast_cli.algorithms.proofs import dynamic_programme
from precast_cli.engine.scans import own_values
from precast_cli.search.by_order import OrderSearch


class OrderToolkit(Toolkit):
    search: OrderSearch
    effort = Effort(sure_proof_up_to=dynamic_programme.SURE_UP_TO)

    def __init__(self, search: OrderSearch) -> None:
        self.search = search
        self._relaxation: Relaxation | None = None

    @cached_property
    def _when_first(self) -> FirstOnLine:
        return FirstOnLine(self.search)

    def compile(self, with_proof: bool) -> None:
        compile_annealer(self.search)
        layers.prepare(self.search)
        relaxations.prepare(self.search)
        self.search.compile(*greedy.KERNELS, own_values)  # The reasons for rejections will need the last.
        if with_proof:
            dynamic_programme.prepare(self.search)

    def start(self) -> None:
        self.search.offer_bound(self._when_first.total)
        greedy.offer_greedy_plans(self.search)

    def bound(self, until: float) -> None:
        stop, effort = self.search.stop, self.effort
        seconds = until * stop.time_limit - stop.elapsed if stop.iteration_limit is None else effort.bound_seconds
        self._relaxation = tightening.find_bound(self.search, self._when_first, seconds, effort.bound_steps(stop))

    def widest(self, memory_mb: float) -> int:
        return dynamic_programme.widest(self.search, memory_mb)

    def prove(self, width: int, goes_on: Callable[[], bool]) -> None:
        dynamic_programme.prove(self.search, self._when_first, self._relaxation, width, goes_on)

    def new_annealer(self) -> Annealer:
        return Annealer(self.search)

    def new_beams(self) -> Beams | None:
        if self._relaxation is None:
            return None
        return Beams(self.search, self._when_first, self._relaxation, self.effort)

    def fit_in_rejected(self) -> None:
        greedy.fit_in_rejected(self.search)
