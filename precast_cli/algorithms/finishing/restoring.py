"""In a replanning: putting a line's earlier pieces back as they were, unless to move them gains enough."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from precast_cli.algorithms.finishing.fitting import scored, with_all_that_gain
from precast_cli.algorithms.finishing.lines import by_lines, with_line
from precast_cli.algorithms.finishing.steadying import Steadying
from precast_cli.engine.arrays import Indices
from precast_cli.engine.tables import GROUP


class Restoring:
    """A line is *reshuffled* if one of its earlier orders is on another line, or their pieces are in another order."""

    def __init__(self, steadying: Steadying, min_gains: Sequence[Fraction]) -> None:
        """`min_gains` go by line, in the engine's units."""
        self._steadying, self._min_gains = steadying, min_gains
        self._search, self._earlier, self._effort = steadying.search, steadying.earlier, steadying.effort

    def reshuffled(self, plan: Indices, counts_waits: bool = False) -> list[int]:
        search, lines = self._search, []
        stayed = plan[~self._steadying.is_guest(plan)]
        for line in range(len(search.lines)):
            now, was = stayed[search.lines_of(stayed) == line], self._earlier.among(search, line, plan)
            if not np.array_equal(*((now, was) if counts_waits else map(search.orders_of, (now, was)))):
                lines.append(line)
        return lines

    def merit(self, plan: Indices) -> tuple[int, Fraction, int, int]:
        """Greater for a better plan. Fines come first, then money, less each reshuffled line's minimum gain."""
        outcome, lines = scored(self._search, plan), self.reshuffled(plan)
        self._effort.spend(2 * len(plan))
        net = Fraction(outcome.value) - sum(self._min_gains[line] for line in lines)
        return -outcome.fines, net, -len(lines), -len(self.reshuffled(plan, counts_waits=True))

    def best(self, plan: Indices, steps: int) -> Indices:
        """Restore each line on its own, then those that have traded orders, then all that are left."""
        end = self._effort.left - steps
        singles = self.reshuffled(plan, counts_waits=True)
        for turn, line in enumerate(singles):
            plan = self._better(plan, [line], (self._effort.left - end) // (len(singles) - turn + (len(singles) > 1)))
        left = self.reshuffled(plan)
        for lines in [each for each in self._linked(plan, left) if 1 < len(each) < len(left)]:
            plan = self._better(plan, lines, (self._effort.left - end) // 2)
        left = self.reshuffled(plan)
        return self._better(plan, left, self._effort.left - end) if len(left) > 1 else plan

    def _linked(self, plan: Indices, lines: list[int]) -> list[list[int]]:
        """These lines, in sets between which no earlier order has moved."""
        sets = {line: {line} for line in lines}
        homes, present = self._earlier.lines[self._search.orders_of(plan)], self._search.lines_of(plan)
        for home, line in set(zip(homes.tolist(), present.tolist(), strict=True)):
            if home in sets and line in sets:
                both = sets[home] | sets[line]
                sets |= dict.fromkeys(both, both)
        return [sorted(each) for line, each in sets.items() if line == min(each)]

    def _better(self, plan: Indices, lines: list[int], steps: int) -> Indices:
        """`plan`, or the best that a short search finds with these lines restored."""
        steadying, search, end = self._steadying, self._search, self._effort.left - steps
        in_place = self._restored(plan, lines)
        is_here = np.isin(search.lines_of(in_place), lines)
        appended = by_lines(search, np.append(in_place[~is_here], steadying.guests_last(in_place[is_here])))
        trial = search.accepted_of(max(appended, in_place, key=steadying.value))
        if steadying.value(trial) < steadying.value(plan):
            trial = steadying.refitted(trial, (self._effort.left - end) // 3, ())
            fallen = np.setdiff1d(*(search.orders[search.orders_of(each), GROUP] for each in (plan, trial)))
            trial = with_all_that_gain(search, trial, self._effort, fallen.tolist())
            trial = steadying.annealed(trial, self._effort.left - end, (), seeks_money=True, only_lines=lines)
            trial = self._without_losers(trial, lines)
        return max(plan, trial, key=self.merit)

    def _restored(self, plan: Indices, lines: list[int]) -> Indices:
        """The guests keep about their positions. Some orders may fail in this plan."""
        search, homes = self._search, self._earlier.lines
        trial = plan[~np.isin(homes[search.orders_of(plan)], lines)]
        for line in lines:
            own, kept = plan[search.lines_of(plan) == line], self._earlier.among(search, line, plan)
            stays = ~np.isin(homes[search.orders_of(own)], lines)
            ahead = np.cumsum(~stays)[stays] * len(kept) // max(1, int((~stays).sum()))
            trial = with_line(search, trial, line, np.insert(kept, ahead, own[stays]))
        return trial

    def _without_losers(self, plan: Indices, lines: list[int]) -> Indices:
        """A new order that paid after a reshuffle may cost the others more than it earns without one."""
        search, value = self._search, self._steadying.value(plan)
        new = search.orders_of(plan[self._steadying.is_guest(plan) & np.isin(search.lines_of(plan), lines)])
        for group in np.unique(search.orders[new[~search.required[new]], GROUP]).tolist():
            if self._effort.left <= 0:
                break
            trial = plan[search.orders[search.orders_of(plan), GROUP] != group]
            if (without := self._steadying.value(trial)) > value:
                plan, value = search.accepted_of(trial), without
        return plan
