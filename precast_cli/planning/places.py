"""The best place in a plan for each group that it rejects, with the rest left in its sequence."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.construction.placing import by_time, placings, scans_every_place
from precast_cli.engine.arrays import Indices, Integers
from precast_cli.engine.fastest import score_in_detail, score_inserts
from precast_cli.engine.scans import fill_own_values
from precast_cli.engine.tables import FIRST_NEED, GROUP, RELEASE
from precast_cli.model.evaluator import book_next, booking_of
from precast_cli.model.floor import floors_of
from precast_cli.model.instance import Instance
from precast_cli.model.order import Piece
from precast_cli.model.plan import Booking, Plan
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop

# Each place for a group of pieces takes a walk along the plan. Past this much work in all, in units of the tables'
# `step_cost`, places are sampled. If that leaves too few for each line, an order is tried only on its best line.
MOST_WORK, FEWEST_PLACES = 50_000_000, 2


class Place(NamedTuple):
    position: int  # The pieces before its first, on that one's line.
    bookings: list[Booking]  # Of a group of pieces, each has only its completion.
    cost_to_others: Fraction | None  # None if they would lose a required order or, in a replanning, a promise.
    line: int = 0


class _Base(NamedTuple):
    """The plan, or a part of it, into which groups are fitted."""

    routes: Indices
    value: int
    completions: Integers  # By order.
    fines: int


def best_places(plan: Plan, groups: list[int]) -> Iterator[tuple[int, Place | None]]:
    """None if no place takes the group."""
    search, accepted = Search(plan.instance, Stop(), seed=0), np.array(plan.routes, np.int32)
    return (_by_scans if scans_every_place(search) else _by_samples)(search, plan, accepted, groups)


def finishes_when_first(instance: Instance) -> list[list[int]]:
    """By order and line: when its last piece would be finished if it came first. Exact only without changeovers."""
    search = Search(instance, Stop(), seed=0)
    search.compile_details()
    finishes: list[list[int]] = search.when_first.completions.T.tolist()
    return finishes


def _by_scans(search: Search, plan: Plan, accepted: Indices, indices: list[int]) -> Iterator[tuple[int, Place | None]]:
    instance = plan.instance
    search.compile(score_inserts, fill_own_values)
    scores = search.scanner.space.scores
    value, own = search.score(accepted), np.zeros(len(accepted) + 1, np.int64)
    # What an order costs the others depends only on its hours, release and moulds. One scan serves all that are alike.
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index in indices:
        alike[(search.orders[index, RELEASE], *search.orders[index, FIRST_NEED:])].append(index)
    found = []
    for same in alike.values():
        most_patient = max(same, key=search.latest.__getitem__)
        score_inserts(*search.scanner, accepted, most_patient)
        reach = fill_own_values(search.tables, search.space, accepted, most_patient, own)
        others = scores[:reach] - own[:reach]
        for index in same:
            count = fill_own_values(search.tables, search.space, accepted, index, own)
            position = count - 1 - int((others[:count] + own[:count])[::-1].argmax())
            found.append((position, index, _loss(search, value, int(others[position]))))
    floor = floors_of(instance)[0]
    for position, index, cost in sorted(found):
        for piece in plan.pieces[len(floor.pieces) : position]:
            floor.add(piece.order)
        yield index, Place(position, [book_next(instance, floor, index)], cost)


def _by_samples(search: Search, plan: Plan, accepted: Indices, groups: list[int]) -> Iterator[tuple[int, Place | None]]:
    instance = plan.instance
    search.compile_details()
    whole, space, lines = by_time(search, accepted), search.space, range(len(search.lines))
    fixed = Counter(piece.line for piece in instance.fixed_pieces)
    affordable = MOST_WORK // (len(groups) * search.tables.step_cost)
    by_line = affordable // (len(whole) + 1) < FEWEST_PLACES * len(lines)

    @cache
    def base(own_lines: frozenset[int]) -> _Base:
        part = _part_on(search, whole, own_lines)
        value, completions = _walk(search, part)
        return _Base(part, value, completions, _fines(search, part, completions))

    best_lines = {group: _best_line(search, instance.groups[group][0]) if by_line else None for group in groups}
    # Line by line, so that each one's calendars stay in the processor's cache.
    for group, only in sorted(best_lines.items(), key=lambda pair: pair[1] or 0):
        members = instance.groups[group]
        choices = [instance.choices[index] for index in members]
        reached = lines if only is None else (line for own in choices for line in ((only,) if only in own else own))
        start = base(frozenset(reached))
        accepted, value, _, fines = start
        most = max(1 if by_line else FEWEST_PLACES, affordable // (len(accepted) + 1))
        is_hurried = only is not None and most <= FEWEST_PLACES and all(only in own for own in choices)
        trials = placings(search, accepted, group, most, only)
        best: tuple[int, int, Indices, Integers] | None = None
        for position, trial in _safe_places(search, start, group, only or 0) if is_hurried else trials:
            total, completions = _walk(search, trial)
            if space.accepted[group] and (best is None or total > best[0]):
                best = total, position, trial, completions
                if is_hurried:
                    break
        if best is None:
            yield group, None
            continue
        others, position, trial, completions = best
        bookings, orders = [], search.orders_of(trial)
        for index in instance.groups[group]:
            line, order = int(search.lines_of(trial[orders == index])[0]), instance.orders[index]
            bookings.append(
                booking_of(instance.plant, Piece(order, order.quantity, line, (), (), (int(completions[index]),)))
            )
            others -= int(bookings[-1].net_revenue / search.scale.unit) + search.scale.bonus_of(order)
        line = int(search.lines_of(trial)[position])
        before = fixed[line] + int((search.lines_of(accepted[:position]) == line).sum())
        cost = None if _fines(search, trial, completions) > fines else _loss(search, value, others)
        yield group, Place(before, bookings, cost, line)


def _walk(search: Search, plan: Indices) -> tuple[int, Integers]:
    """Its value, and its completions by order."""
    return score_in_detail(search.tables, search.space, plan), search.space.completions.copy()


def _safe_places(search: Search, base: _Base, group: int, line: int) -> Iterator[tuple[int, Indices]]:
    """Like `placings`, if there is time for only one: a late place that is likely to be in time, or else the first."""
    instance, members = search.instance, sorted(search.instance.groups[group], key=search.latest.__getitem__)
    pieces = np.repeat(np.array(members) + line * len(instance), search.quantities[members])
    needed = search.when_first.completions[line, members] - search.orders[members, RELEASE]
    last_start = (search.latest[members] - needed).min()
    (own,) = np.nonzero(search.lines_of(base.routes) == line)
    ahead = int(np.append(base.completions[search.orders_of(base.routes[own])] > last_start, True).argmax())
    for position in dict.fromkeys((int(own[ahead - 1]) + 1 if ahead else 0, 0)):
        yield position, np.insert(base.routes, position, pieces)


def _part_on(search: Search, plan: Indices, lines: frozenset[int]) -> Indices:
    """The pieces on these lines, and the rest of their contracts, without which those would fail.

    That rest comes sooner than in the whole plan. This matters only for what is lost if such a contract is pushed out.
    """
    groups = search.orders[search.orders_of(plan), GROUP]
    return np.asarray(plan[np.isin(groups, groups[np.isin(search.lines_of(plan), list(lines))])])


def _best_line(search: Search, index: int) -> int:
    """Where the order would earn most if it came first. Orders take turns among equal lines."""
    values = search.when_first.values[:, index]
    (best,) = np.nonzero(values == values.max())
    return int(best[index % len(best)])


def _fines(search: Search, plan: Indices, completions: Integers) -> int:
    """Of the orders that are in the plan."""
    return int(search.fines_at(completions)[np.unique(search.orders_of(plan))].sum()) if search.scale.fine else 0


def _loss(search: Search, before: int, after: int) -> Fraction | None:
    scale = search.scale
    return None if scale.misses(after) > scale.misses(before) else (before - after) * scale.unit
