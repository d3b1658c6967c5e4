"""The best place in a plan for a group that it rejects, with the rest left in its sequence.

The same places serve to finish a plan and to explain its rejections, so the two cannot disagree.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.construction import placing
from precast_cli.algorithms.construction.placing import by_time, placings, scans_every_place
from precast_cli.algorithms.finishing.line_kernels import best_place, take_sequence
from precast_cli.algorithms.finishing.lines import Earlier, Effort, Line, by_lines, step_cost
from precast_cli.engine.arrays import Indices, Integers
from precast_cli.engine.compiling.warming import compiling_together
from precast_cli.engine.fastest import score_in_detail
from precast_cli.engine.tables import GROUP, RELEASE
from precast_cli.search.run import Search

THOROUGH_UP_TO = 2_000  # Pieces in the book. Up to here, a group is tried whole at every position of every line.
# A group is also tried spread out, and where it pushes another order out. Each such place takes a walk along the plan.
# Past this much work in all, in units of the tables' `step_cost`, they are sampled. If that leaves too few for each
# line of a large book, an order is tried only on its best line.
MOST_WORK, MOST_WORK_IF_THOROUGH, FEWEST_PLACES = 50_000_000, 10_000_000, 2
MOST_WORK_FOR_LOSSES = 500_000_000


class Scored(NamedTuple):
    """A plan, or the part of it that is on some lines."""

    routes: Indices
    value: int
    completions: Integers  # By order.
    fines: int


class Fit(NamedTuple):
    before: Scored
    after: Scored
    position: int  # Of the group's first piece in `after`.


def is_thorough(search: Search) -> bool:
    return search.instance.piece_count <= THOROUGH_UP_TO


def prepare(search: Search, *more_kernels: object) -> None:
    """Compile what fitting needs for this book, and some more kernels of this folder."""
    has_lines = more_kernels or (is_thorough(search) and not scans_every_place(search))
    space = Line(search, search.best[:0], 0, Earlier.of(search)).space
    with compiling_together():
        search.compile(*more_kernels, *((best_place, take_sequence) if has_lines else ()), LineSpace=space)
        placing.prepare(search)


def scored(search: Search, plan: Indices) -> Scored:
    """Afterwards, `search.is_accepted` describes this plan."""
    value, completions = score_in_detail(search.tables, search.space, plan), search.space.completions.copy()
    fines = int(search.fines_at(completions)[np.unique(search.orders_of(plan))].sum()) if search.scale.fine else 0
    return Scored(plan, value, completions, fines)


def rejected_groups(search: Search, plan: Indices) -> list[int]:
    """Those that the plan lacks, and that some plan could hold."""
    is_out = search.is_possible & (search.quantities > 0)
    is_out[search.orders_of(plan)] = False
    groups: list[int] = np.unique(search.orders[is_out, GROUP]).tolist()
    return groups


class Fitting:
    """The places in one plan, whose orders are all accepted."""

    def __init__(self, search: Search, plan: Indices, effort: Effort) -> None:
        self._search, self._effort, self._earlier = search, effort, Earlier.of(search)
        self._plan = by_time(search, by_lines(search, plan))
        work = MOST_WORK // search.tables.step_cost
        if is_thorough(search):  # The samples then matter less, so their whole cost is counted.
            work = MOST_WORK_IF_THOROUGH // (step_cost(search) * len(placing.SPREADS) * (1 + search.may_wait))
        rejected = max(1, len(rejected_groups(search, plan)))
        self._affordable = work // rejected
        # A place that cannot gain is soon ruled out. To find the least loss takes far longer, so it gets a limit.
        self._steps_for_a_loss = 1 + MOST_WORK_FOR_LOSSES // (rejected * len(search.lines) * step_cost(search))
        has_few = self._affordable // (len(plan) + 1) < FEWEST_PLACES * len(search.lines)
        self._by_line = has_few and not is_thorough(search) and not scans_every_place(search)
        self._parts: dict[frozenset[int], Scored] = {}
        self._lines: dict[int, Line] = {}

    def only_line(self, group: int) -> int | None:
        """If there is time for only one: where the group's first order would earn most if it came first."""
        if not self._by_line:
            return None
        index = self._search.instance.groups[group][0]
        values = self._search.when_first.values[:, index]
        (best,) = np.nonzero(values == values.max())
        return int(best[index % len(best)])  # Orders take turns among equal lines.

    def best(self, group: int, must_gain: bool = False, samples: bool = True) -> Fit | None:
        """None if no place takes the group, or if it `must_gain` and none gains.

        Without `samples`, it is tried only whole, if the book is small enough to try that everywhere.
        """
        search, only = self._search, self.only_line(group)
        choices = [search.instance.choices[index] for index in search.instance.groups[group]]
        reached = (line for own in choices for line in ((only,) if only in own else own))
        before = self._part_on(frozenset(range(len(search.lines)) if only is None else reached))
        most = max(1 if self._by_line else FEWEST_PLACES, self._affordable // (len(before.routes) + 1))
        is_hurried = only is not None and most <= FEWEST_PLACES and all(only in own for own in choices)
        trials = placings(search, before.routes, group, most, only)
        if scans_every_place(search):
            self._effort.spend(len(before.routes) ** 2 // (32 if search.packed else 2))
        elif is_thorough(search):
            trials = chain(self._whole_at_best_places(group, must_gain), trials if samples else ())
        best: tuple[int, int, Indices] | None = None
        for position, trial in self._safe_places(before, group, only or 0) if is_hurried else trials:
            value = score_in_detail(search.tables, search.space, trial)
            self._effort.spend(len(trial))
            if search.space.accepted[group] and (best is None or value > best[0]):
                best = value, position, trial
                if is_hurried:
                    break
        if best is None or (must_gain and best[0] <= before.value):
            return None
        return Fit(before, scored(search, best[2]), best[1])

    def plan_with(self, group: int, fit: Fit) -> Indices:
        """The whole plan, with the group at that place."""
        search, trial = self._search, fit.after.routes
        if len(fit.before.routes) == len(self._plan):
            return trial
        lines = search.lines_of(trial[search.orders[search.orders_of(trial), GROUP] == group])
        others = self._plan[~np.isin(search.lines_of(self._plan), lines)]
        return np.append(others, trial[np.isin(search.lines_of(trial), lines)])

    def _part_on(self, lines: frozenset[int]) -> Scored:
        """The pieces on these lines, and the rest of their contracts, without which those would fail.

        That rest comes sooner than in the whole plan. This matters only for what is lost if such a contract is pushed
        out.
        """
        if lines not in self._parts:
            search, plan = self._search, self._plan
            groups = search.orders[search.orders_of(plan), GROUP]
            is_in = np.isin(groups, groups[np.isin(search.lines_of(plan), list(lines))])
            self._parts[lines] = scored(search, plan[is_in])
        return self._parts[lines]

    def _members(self, group: int) -> list[int]:
        return sorted(self._search.instance.groups[group], key=self._search.latest.__getitem__)

    def _whole_at_best_places(self, group: int, must_gain: bool) -> Iterator[tuple[int, Indices]]:
        """Like `placings`: on each line, the best of all the positions at which no other order fails for it."""
        search, plan, members = self._search, self._plan, self._members(group)
        for number in sorted(set.intersection(*(set(search.instance.choices[index]) for index in members))):
            if number not in self._lines:
                self._lines[number] = Line(search, plan, number, self._earlier).scheduled()
            for pieces in pieces_on(search, members, number):
                line, effort = self._lines[number], self._effort
                place = (
                    line.best_place(pieces, effort, 1)
                    if must_gain
                    else line.best_place(pieces, effort, None, self._steps_for_a_loss)
                )
                if place:
                    position = int(np.append(0, np.flatnonzero(search.lines_of(plan) == number) + 1)[place.position])
                    yield position, np.insert(plan, position, pieces)

    def _safe_places(self, part: Scored, group: int, line: int) -> Iterator[tuple[int, Indices]]:
        """Like `placings`, if there is time for only one: a late place that is likely to be in time, or the first."""
        search, members = self._search, self._members(group)
        pieces = next(pieces_on(search, members, line))
        needed = search.when_first.completions[line, members] - search.orders[members, RELEASE]
        last_start = (search.latest[members] - needed).min()
        (own,) = np.nonzero(search.lines_of(part.routes) == line)
        ahead = int(np.append(part.completions[search.orders_of(part.routes[own])] > last_start, True).argmax())
        for position in dict.fromkeys((int(own[ahead - 1]) + 1 if ahead else 0, 0)):
            yield position, np.insert(part.routes, position, pieces)


def pieces_on(search: Search, indices: list[int], line: int) -> Iterator[Indices]:
    """All the pieces of these orders on a line. If waiting can matter, the same follow again as pieces that wait."""
    pieces = np.repeat(np.array(indices, np.int32) + np.int32(line * len(search.instance)), search.quantities[indices])
    yield pieces
    if search.may_wait:
        yield pieces + np.int32(search.tables.manner_offset)


def with_all_that_gain(
    search: Search, plan: Indices, effort: Effort, groups: Iterable[int] | None = None, samples: bool = True
) -> Indices:
    """Put in each rejected group that gains somewhere, or each such of `groups`. One round; it may make room for more.

    Returns `plan` itself if none gains. On a large book, the round ends when the effort is used up.
    """
    fitting, value = None, 0
    for group in rejected_groups(search, plan) if groups is None else groups:
        if effort.left <= 0 and not is_thorough(search):
            break
        if fitting is None:
            fitting, value = Fitting(search, plan, effort), scored(search, plan).value
            effort.spend(4 * len(plan))
        if fit := fitting.best(group, must_gain=True, samples=samples):
            trial = fitting.plan_with(group, fit)
            if scored(search, trial).value > value:
                plan, fitting = search.accepted_of(trial), None
    return plan
