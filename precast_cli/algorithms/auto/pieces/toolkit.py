"""AUTO's steps for an instance with any feature of format 2, on the piece kernels."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

from precast_cli.algorithms.auto.effort import Effort
from precast_cli.algorithms.auto.pieces.annealer import PieceAnnealer, compile_piece_annealer
from precast_cli.algorithms.auto.pieces.by_lines import refine_by_lines
from precast_cli.algorithms.auto.pieces.mending import mend
from precast_cli.algorithms.auto.toolkit import Toolkit
from precast_cli.algorithms.bounds import capacity_programme
from precast_cli.algorithms.construction import interleaving
from precast_cli.algorithms.proofs import branch_and_bound
from precast_cli.search.by_piece import PieceSearch

# With no choice of orders to get wrong, long rounds on all lines beat many short ones.
ROOMY: dict[str, Any] = {"round_seconds": 1.5, "lines_share": 0.0}


class PieceToolkit(Toolkit):
    search: PieceSearch
    # Sizes count pieces. Proofs reach less far, since the units make far more states differ.
    effort = Effort(
        quick_proof_up_to=8,
        proof_up_to=14,
        proof_labels_per_second=5000,
        round_seconds=0.3,
        refining_warmths=(0.7, 0.55, 0.4),
    )

    def __init__(self, search: PieceSearch) -> None:
        self.search = search

    @cached_property
    def _programme(self) -> capacity_programme.CapacityProgramme:
        return capacity_programme.CapacityProgramme(self.search)

    def compile(self, with_proof: bool) -> None:
        compile_piece_annealer(self.search)
        self.search.compile(*interleaving.KERNELS, *capacity_programme.KERNELS)
        if with_proof:
            branch_and_bound.prepare(self.search)

    def start(self) -> None:
        self._programme.offer_simplest_bound()
        interleaving.offer_interleaved_plans(self.search)
        if self.search.is_roomy:
            self.effort = replace(self.effort, **ROOMY)

    def bound(self, until: float) -> None:
        stop = self.search.stop
        self._programme.tighten(until * stop.time_limit - stop.elapsed, is_timed=stop.iteration_limit is None)

    def widest(self, memory_mb: float) -> int:
        return branch_and_bound.widest(self.search, memory_mb)

    def prove(self, width: int, goes_on: Callable[[], bool]) -> None:
        branch_and_bound.prove(self.search, width, goes_on)

    def new_annealer(self) -> PieceAnnealer:
        return PieceAnnealer(self.search)

    @property
    def lines_share(self) -> float:
        return self.effort.lines_share if len(self.search.line.outsets) > 1 else 0.0

    def refine_by_lines(self, end: float) -> None:
        if len(self.search.line.outsets) > 1:
            refine_by_lines(self.new_annealer(), self.effort, end)

    def mend(self) -> None:
        if self.search.best_fines:
            mend(self.new_annealer(), self._programme.soonest_by_order, self.effort.mending_share)

    def fit_in_rejected(self) -> None:
        interleaving.fit_in_rejected(self.search)
