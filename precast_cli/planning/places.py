"""The best place in a plan for each group that it rejects, with the rest left in its sequence."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from precast_cli.algorithms.construction.placing import by_time, placings, scans_every_place
from precast_cli.engine.arrays import Indices
from precast_cli.engine.fastest import score_inserts
from precast_cli.engine.scans import fill_own_values
from precast_cli.engine.tables import FIRST_NEED, RELEASE
from precast_cli.model.evaluator import book_next, booking_of
from precast_cli.model.floor import floors_of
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


def best_places(plan: Plan, groups: list[int]) -> Iterator[tuple[int, Place | None]]:
    """None if no place takes the group."""
    search, accepted = Search(plan.instance, Stop(), seed=0), np.array(plan.routes, np.int32)
    return (_by_scans if scans_every_place(search) else _by_samples)(search, plan, accepted, groups)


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
    by_line = len(instance.groups) == len(instance) and affordable // (len(whole) + 1) < FEWEST_PLACES * len(lines)
    plans = [whole[search.lines_of(whole) == line] for line in lines] if by_line else [whole]
    bases = [(search.score(each), _fines(search, each)) for each in plans]
    for group in groups:
        only = _best_line(search, instance.groups[group][0]) if by_line else None
        accepted, (value, fines) = plans[only or 0], bases[only or 0]
        most = max(1 if by_line else FEWEST_PLACES, affordable // (len(accepted) + 1))
        best: tuple[int, int, Indices] | None = None
        for position, trial in placings(search, accepted, group, most, only):
            total = search.score(trial)
            if space.accepted[group] and (best is None or total > best[0]):
                best = total, position, trial
        if best is None:
            yield group, None
            continue
        others, position, trial = best
        bookings, completions = [], search.completions_of(trial)
        for index in instance.groups[group]:
            line, order = int(search.lines_of(space.routes[index])), instance.orders[index]
            bookings.append(
                booking_of(instance.plant, Piece(order, order.quantity, line, (), (), (int(completions[index]),)))
            )
            others -= int(bookings[-1].net_revenue / search.scale.unit) + search.scale.bonus_of(order)
        line = int(search.lines_of(trial)[position])
        before = fixed[line] + int((search.lines_of(accepted[:position]) == line).sum())
        cost = None if _fines(search, trial) > fines else _loss(search, value, others)
        yield group, Place(before, bookings, cost, line)


def _best_line(search: Search, index: int) -> int:
    """Where the order would earn most if it came first. Orders take turns among equal lines."""
    values = search.when_first.values[:, index]
    (best,) = np.nonzero(values == values.max())
    return int(best[index % len(best)])


def _fines(search: Search, plan: Indices) -> int:
    """Of the orders that are in the plan."""
    return (
        int(search.fines_at(search.completions_of(plan))[np.unique(search.orders_of(plan))].sum())
        if search.scale.fine
        else 0
    )


def _loss(search: Search, before: int, after: int) -> Fraction | None:
    scale = search.scale
    return None if scale.misses(after) > scale.misses(before) else (before - after) * scale.unit
