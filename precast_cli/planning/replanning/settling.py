"""Of the plans that are as good as the one found, one that is nearer to the kept sequence."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from precast_cli.algorithms.construction.placing import by_time
from precast_cli.engine.arrays import Indices
from precast_cli.search.run import Search

MOST_PASSES = 20


class Settling:
    """Each step takes back some of the search's reshuffling, and stands only if it costs nothing."""

    def __init__(self, search: Search, kept: list[int], goes_on: Callable[[], bool]) -> None:
        self._search, self._kept, self._goes_on = search, np.array(kept, np.int32), goes_on
        self.plan = search.accepted_of(search.best)
        self._value, self._size = search.score(self.plan), len(search.instance)

    def run(self) -> Indices:
        self._move_back()
        for line in np.unique(self._search.lines_of(self.plan)).tolist():
            self._sort(line)
        return self.plan

    def _without_waits(self, routes: Indices) -> Indices:
        return routes % np.int32(len(self._search.lines) * self._size)

    def _tries(self, trial: Indices) -> bool:
        if not self._goes_on() or self._search.score(trial) != self._value:
            return False
        stands = bool(self._search.is_accepted[self._search.orders_of(trial)].all())
        self.plan = trial if stands else self.plan
        return stands

    def _move_back(self) -> None:
        """To its old line, at about the time that it has now."""
        self.plan = by_time(self._search, self.plan)
        for route in np.setdiff1d(self._without_waits(self._kept), self._without_waits(self.plan)).tolist():
            waits = self.plan - self._without_waits(self.plan)
            self._tries(np.where(self.plan % self._size == route % self._size, route + waits, self.plan))

    def _sort(self, line: int) -> None:
        """Whole stretches at once, then ever shorter ones, then neighbours. New orders keep their positions."""
        ranks = dict(zip(_numbered(self._without_waits(self._kept)), range(len(self._kept)), strict=True))
        pieces = (
            (n, ranks[piece])
            for n, piece in enumerate(_numbered(self._without_waits(self.plan)))
            if piece in ranks and piece[0] // self._size == line
        )
        slots, order = np.array(list(pieces), int).reshape(-1, 2).T

        def sorts(start: int, end: int) -> bool:
            if (np.diff(order[start:end]) > 0).all():
                return False
            trial = self.plan.copy()
            trial[slots[start:end]] = self._kept[np.sort(order[start:end])]
            if stands := self._tries(trial):
                order[start:end].sort()
            return stands

        lengths = sorted({max(2, len(slots) >> halvings) for halvings in range(16)}, reverse=True)
        for _ in range(MOST_PASSES):
            stretches = ((start, start + length) for length in lengths for start in range(0, len(slots), length // 2))
            if not sum(self._goes_on() and sorts(*stretch) for stretch in stretches):
                return


def _numbered(routes: Indices) -> list[tuple[int, int]]:
    seen = Counter[int]()
    pieces = []
    for route in routes.tolist():
        seen[route] += 1
        pieces.append((route, seen[route]))
    return pieces
