"""One line's share of a sequence, while the evaluator drops orders from it.

Dropping an order changes the times of all the pieces after its first. To schedule those again after every drop would
take time with the square of the sequence's length. So pieces are scheduled again only when their exact times are asked
for. Until then there are two bounds, which hold on a floor that `is_monotone`:

- The old times, from before the drop, are the latest that the pieces can have.
- The times without any of the orders that are to be judged next are the earliest that those orders can have.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Container, Mapping
from math import inf

from precast_cli.model.floor import Floor, floor_of
from precast_cli.model.instance import Instance
from precast_cli.model.order import Piece, last_to_finish

# Finding the earliest times takes a pass over the line, and may prove nothing. So a pass is made only after drops that
# have changed this many times as many pieces as the line has. That limits the work that can be wasted.
CHANGES_PER_PASS = 2


class LineSchedule:
    """A *position* is a piece's place in the whole sequence, and an *index* is an order's place in the instance."""

    def __init__(
        self, instance: Instance, line: int, positions: Mapping[int, list[int]], waiting: Container[int] = ()
    ) -> None:
        """`positions` has those of each order on this line, by index, in the order in which they will be judged.

        `waiting` has the positions of the pieces that wait.
        """
        self._waiting = waiting if instance.has_changeovers else ()
        self.floor = floor_of(instance, line)
        self._instance, self._positions, self._fixed = instance, positions, len(self.floor.pieces)
        self._index_at = {position: index for index, own in positions.items() for position in own}
        self._kept = sorted(self._index_at)  # The positions that are not dropped.
        self._placed: list[int] = []  # The positions of the pieces on the floor. Some may be dropped by now.
        self._piece_at: dict[int, Piece] = {}
        self._outdated_from: float = inf  # The first position that is dropped, but still on the floor.
        self._earliest: dict[int, Piece] = {}  # By index, from the last pass.
        self._orders_per_pass = len(positions)
        self._changes = 0  # How many pieces' times the drops have changed since the last pass.

    def latest(self, index: int) -> Piece:
        """The order's last piece, with times that are exact or too late. Nothing is scheduled again for this."""
        self._place_until(self._positions[index][-1])
        return last_to_finish([self._piece_at[position] for position in self._positions[index]])

    def exact(self, index: int) -> Piece:
        """The order's last piece."""
        if self._is_outdated(index):
            self._take_back()
        return self.latest(index)

    def earliest(self, index: int) -> Piece:
        """The last piece of an order that is being judged, with times that are exact or too early."""
        piece = self.latest(index)
        if not self._is_outdated(index):
            return piece
        return self._earliest.get(index) or piece._replace(stage_ends=(piece.order.release,) * len(piece.minutes))

    def improve_earliest(self, index: int) -> None:
        """Find new earliest times for this order and for some of those that are judged next, if that is worthwhile."""
        if not self._is_outdated(index) or self._changes < CHANGES_PER_PASS * (self._fixed + len(self._kept)):
            return
        self._changes = 0
        # The more orders a pass leaves out, the more it serves, but the further its times are from the exact ones.
        if index in self._earliest:  # They were too far to decide this order.
            self._orders_per_pass = max(2, self._orders_per_pass // 2)
        elif self._earliest:  # They decided all that they served.
            self._orders_per_pass *= 2
        indices, group_of = list(self._positions), self._instance.group_of
        first = next(n for n, other in enumerate(indices) if group_of[other] == group_of[index])
        served = indices[first : first + self._orders_per_pass]
        self._earliest = self._times_without(set(served))

    def drop(self, index: int) -> None:
        own = self._positions[index]
        for position in own:
            del self._kept[bisect_left(self._kept, position)]
        if not self._placed or self._placed[-1] < own[0]:
            return
        self._outdated_from = min(self._outdated_from, own[0])
        self._changes += self._count_kept(own[0], self._placed[-1])
        if not self._count_kept(self._outdated_from, self._placed[-1]):  # Only dropped pieces would be taken back.
            self._take_back()

    def all_pieces(self) -> list[Piece]:
        """With their exact times, and the fixed ones first."""
        self._take_back()
        self._place_until(inf)
        return self.floor.pieces

    def _is_outdated(self, index: int) -> bool:
        return self._outdated_from < self._positions[index][-1]

    def _count_kept(self, first: float, last: float) -> int:
        return bisect_right(self._kept, last) - bisect_left(self._kept, first)

    def _take_back(self) -> None:
        """Take the pieces with outdated times off the floor."""
        del self._placed[bisect_left(self._placed, self._outdated_from) :]
        self.floor.keep(self._fixed + len(self._placed))
        self._outdated_from = inf

    def _place_until(self, last: float) -> None:
        first = bisect_right(self._kept, self._placed[-1]) if self._placed else 0
        for position in self._kept[first : bisect_right(self._kept, last)]:
            self._piece_at[position] = self._add(self.floor, position)
            self._placed.append(position)

    def _times_without(self, indices: set[int]) -> dict[int, Piece]:
        """Each of these orders' last piece, on a floor that has all the other orders, and none of these.

        Whichever of them are dropped before one is judged, the real floor then has all the pieces of this one.
        """
        floor, found = floor_of(self._instance, self.floor.line), dict[int, Piece]()
        skipped = Counter[int]()  # By index: the pieces that were left out since the last one that was added.
        for position in self._kept:
            if (index := self._index_at[position]) not in indices:
                self._add(floor, position)
                skipped.clear()
                continue
            skipped[index] += 1
            if position == self._positions[index][-1]:
                order, minutes = self._instance.orders[index], self._instance.choices[index][floor.line]
                found[index] = last_to_finish(floor.trials(order, minutes, skipped[index]))
                if len(found) == len(indices):
                    break
        return found

    def _add(self, floor: Floor, position: int) -> Piece:
        index, instance = self._index_at[position], self._instance
        return floor.add(instance.orders[index], instance.choices[index][floor.line], position in self._waiting)
