"""The best place in a plan for each group that it rejects, with the rest left in its sequence."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.construction.placing import scans_every_place
from precast_cli.algorithms.finishing import fitting
from precast_cli.algorithms.finishing.first_kernels import fill_first_finishes
from precast_cli.algorithms.finishing.lines import Effort
from precast_cli.engine.arrays import Indices
from precast_cli.engine.fastest import score_inserts
from precast_cli.engine.scans import fill_own_values
from precast_cli.engine.tables import FIRST_NEED, RELEASE
from precast_cli.model.evaluator import book_next, booking_of
from precast_cli.model.floor import floors_of
from precast_cli.model.instance import Instance
from precast_cli.model.order import Piece
from precast_cli.model.plan import Booking, Plan
from precast_cli.search.run import Search
from precast_cli.search.stop import Stop


class Place(NamedTuple):
    position: int  # The pieces before its first, on that one's line.
    bookings: list[Booking]  # Of a group of pieces, each has only its completion.
    cost_to_others: Fraction | None  # None if they would lose a required order or, in a replanning, a promise.
    line: int = 0


def best_places(plan: Plan, groups: list[int]) -> Iterator[tuple[int, Place | None]]:
    """None if no place takes the group."""
    search, accepted = Search(plan.instance, Stop(), seed=0), np.array(plan.routes, np.int32)
    return (_by_scans if scans_every_place(search) else _by_samples)(search, plan, accepted, groups)


def finishes_when_first(instance: Instance) -> list[list[int]]:
    """By order and line: when its last piece would be finished if it came first."""
    search = Search(instance, Stop(), seed=0)
    search.compile(fill_first_finishes)
    by_route = np.zeros(len(search.lines) * len(instance), np.int64)
    fill_first_finishes(search.tables, search.space.states[0], by_route)
    finishes: list[list[int]] = by_route.reshape(len(search.lines), -1).T.tolist()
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
    fitting.prepare(search)
    places = fitting.Fitting(search, accepted, Effort(0))
    fixed = Counter(piece.line for piece in instance.fixed_pieces)
    # Line by line, so that each one's calendars stay in the processor's cache.
    for group in sorted(groups, key=lambda group: places.only_line(group) or 0):
        if (fit := places.best(group)) is None:
            yield group, None
            continue
        (trial, others, completions, fines), position = fit.after, fit.position
        bookings, orders = [], search.orders_of(trial)
        for index in instance.groups[group]:
            line, order = int(search.lines_of(trial[orders == index])[0]), instance.orders[index]
            bookings.append(
                booking_of(instance.plant, Piece(order, order.quantity, line, (), (), (int(completions[index]),)))
            )
            others -= int(bookings[-1].net_revenue / search.scale.unit) + search.scale.bonus_of(order)
        line = int(search.lines_of(trial)[position])
        before = fixed[line] + int((search.lines_of(trial[:position]) == line).sum())
        cost = None if fines > fit.before.fines else _loss(search, fit.before.value, others)
        yield group, Place(before, bookings, cost, line)


def _loss(search: Search, before: int, after: int) -> Fraction | None:
    scale = search.scale
    return None if scale.misses(after) > scale.misses(before) else (before - after) * scale.unit
