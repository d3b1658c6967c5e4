"""A search of the article's problem, on the vectorised kernels."""

from typing import Any

import numpy as np

from precast_cli.engine.last_ready import ready_line
from precast_cli.engine.line import Indices, Integers, Line
from precast_cli.engine.scans import score, score_inserts, score_prefixes, score_swaps
from precast_cli.engine.workspace import Workspace, new_workspace
from precast_cli.search.state import BaseSearch


class OrderSearch(BaseSearch[Line, Workspace]):
    """Each order is one piece, so a sequence is a permutation."""

    def _new_line(self) -> Line:
        self._by_rule = ready_line(self.instance, self.scale)  # HIG_ENUM replaces `line`.
        return self._by_rule

    def _new_space(self, seed: int) -> Workspace:
        return new_workspace(self.line, seed)

    def compile(self, *kernels: Any, **examples: object) -> None:
        self._compile([*kernels, score], examples)

    def score(self, sequence: Indices) -> int:
        return score(self._by_rule, self.space, sequence)

    def accepted_of(self, sequence: Indices) -> Indices:
        space = self.unhalted_space
        score_prefixes(self.line, space, sequence)
        kept: Indices = sequence[(np.diff(space.taken[: len(sequence) + 1]) > 0) | self.required[sequence]]
        return kept

    def prepare_scans(self) -> None:
        self.compile(score_inserts, score_swaps)

    def insert_scores(self, sequence: Indices, route: int) -> Integers:
        space = self.unhalted_space
        reach = score_inserts(self.line, space, sequence, route)
        return space.scores[np.minimum(space.taken[: len(sequence) + 1], reach)].astype(np.int64)

    def swap_scores(self, sequence: Indices, position: int) -> Integers:
        score_swaps(self.line, self.unhalted_space, sequence, position)
        return self.unhalted_space.scores[position + 1 : len(sequence)].astype(np.int64)
