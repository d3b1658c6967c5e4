"""The best place in a plan for each group that it rejects, with the rest left in its sequence."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from precast_cli.engine.line import LATEST, Indices
from precast_cli.engine.scans import own_values, score_inserts
from precast_cli.model.evaluator import book_next, booking_of
from precast_cli.model.floor import floors_of
from precast_cli.model.order import Piece
from precast_cli.model.plan import Booking, Plan
from precast_cli.search.by_order import OrderSearch
from precast_cli.search.by_piece import PieceSearch
from precast_cli.search.stop import Stop

# Each place for a group of pieces takes a walk along the plan. Beyond this many pieces in all, places are sampled.
MOST_PIECES_WALKED = 3_000_000
FEWEST_PLACES = 2


class Place(NamedTuple):
    position: int  # The pieces before its first, on that one's line.
    bookings: list[Booking]  # Of a group of pieces, each has only its completion.
    cost_to_others: Fraction | None  # None if they would lose a required order or, in a replanning, a promise.
    line: int = 0


def best_places(plan: Plan, groups: list[int]) -> Iterator[tuple[int, Place | None]]:
    """None if no place takes the group."""
    sequence = np.array(plan.routes, np.int32)
    return (_for_pieces if plan.instance.features else _for_orders)(plan, sequence, groups)


def _for_orders(plan: Plan, accepted: Indices, indices: list[int]) -> Iterator[tuple[int, Place | None]]:
    instance = plan.instance
    search = OrderSearch(instance, Stop(), seed=0)
    search.compile(score_inserts, own_values)
    line, space = search.line, search.unhalted_space
    value, own = search.score(accepted), np.zeros(len(accepted) + 1, np.int64)
    # What an order costs the others depends only on its hours, so one scan serves all orders with the same hours.
    alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index in indices:
        alike[instance.orders[index].minutes].append(index)
    found = []
    for same in alike.values():
        most_patient = max(same, key=lambda index: line.orders[index, LATEST])
        reach = score_inserts(line, space, accepted, most_patient)
        own_values(line, space, most_patient, own)
        others = space.scores[:reach] - own[:reach]
        for index in same:
            count = own_values(line, space, index, own)
            position = count - 1 - int((others[:count] + own[:count])[::-1].argmax())
            found.append((position, index, _loss(search, value, int(others[position]))))
    floor = floors_of(instance)[0]
    for position, index, cost in sorted(found):
        for piece in plan.pieces[len(floor.pieces) : position]:
            floor.add(piece.order)
        yield index, Place(position, [book_next(instance, floor, index)], cost)


def _for_pieces(plan: Plan, accepted: Indices, groups: list[int]) -> Iterator[tuple[int, Place | None]]:
    instance = plan.instance
    search = PieceSearch(instance, Stop(), seed=0)
    search.compile()
    accepted, size, space = search.by_time(accepted), len(instance), search.unhalted_space
    value, fines = search.score(accepted), search.fines_at(search.finishes_of(accepted)).sum()
    fixed = Counter(piece.line for piece in instance.fixed_pieces)
    most = max(FEWEST_PLACES, MOST_PIECES_WALKED // (len(groups) * (len(accepted) + 1)))
    for group in groups:
        best: tuple[int, int, Indices] | None = None
        for position, trial in search.placings(accepted, group, most):
            total = search.score(trial)
            if space.accepted[group] and (best is None or total > best[0]):
                best = total, position, trial
        if best is None:
            yield group, None
            continue
        others, position, trial = best
        bookings, finishes = [], search.finishes_of(trial)
        for index in instance.groups[group]:
            line, order = int(space.taken[index]) // size, instance.orders[index]
            bookings.append(
                booking_of(instance.plant, Piece(order, order.quantity, line, (), (), (int(finishes[index]),)))
            )
            others -= int(bookings[-1].net_revenue / search.scale.unit) + search.scale.bonus_of(order)
        line = int(trial[position]) // size
        before = fixed[line] + int((accepted[:position] // size == line).sum())
        cost = None if search.fines_at(finishes).sum() > fines else _loss(search, value, others)
        yield group, Place(before, bookings, cost, line)


def _loss(search: OrderSearch | PieceSearch, before: int, after: int) -> Fraction | None:
    scale = search.scale
    return None if scale.misses(after) > scale.misses(before) else (before - after) * scale.unit
