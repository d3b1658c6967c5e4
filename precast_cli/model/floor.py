"""One line's stations and units, as pieces go through it."""

from bisect import insort

from precast_cli.model.instance import Order
from precast_cli.model.plan import Piece
from precast_cli.model.plant import Kind, Plant


class Floor:
    """Pieces join at the end of the sequence, and the last ones can be taken back."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.pieces: list[Piece] = []
        self._is_station = [stage.kind is not Kind.CURING for stage in plant.stages]
        self._needs: dict[str, list[int]] = {}  # By type: the numbers of its resources.
        self._free: list[list[int]] = [[] for _ in plant.resources]  # When the units in use come free, in order.
        self._taken: list[list[int | None]] = []  # By piece and need: when its unit was free, or None for a new one.
        self._made: dict[str, int] = {}

    def add(self, order: Order) -> Piece:
        plant, needs = self.plant, self._needs_of(order)
        taken = [self._free[n].pop(0) if len(self._free[n]) == plant.resources[n].count else None for n in needs]
        earliest = [0] * len(plant.stages)
        if self.pieces:
            earliest = [
                end * is_station for end, is_station in zip(self.pieces[-1].stage_ends, self._is_station, strict=True)
            ]
        for need, free in zip(needs, taken, strict=True):
            first = plant.resources[need].first
            earliest[first] = max(earliest[first], free or 0)
        ready, ends, moment = [], [], order.release
        for position, minutes in enumerate(order.minutes):
            moment = max(moment, earliest[position])
            ready.append(moment)
            moment = plant.leave(position, moment, minutes)
            ends.append(moment)
        for need in needs:
            insort(self._free[need], ends[plant.resources[need].last])
        self._made[order.name] = number = self._made.get(order.name, 0) + 1
        self._taken.append(taken)
        self.pieces.append(Piece(order, number, tuple(ready), tuple(ends)))
        return self.pieces[-1]

    def keep(self, count: int) -> None:
        """Take back all but the first `count` pieces."""
        while len(self.pieces) > count:
            piece = self.pieces.pop()
            self._made[piece.order.name] -= 1
            for need, free in zip(self._needs_of(piece.order), self._taken.pop(), strict=True):
                self._free[need].remove(piece.stage_ends[self.plant.resources[need].last])
                if free is not None:
                    insort(self._free[need], free)

    def _needs_of(self, order: Order) -> list[int]:
        if order.type not in self._needs:
            self._needs[order.type] = [n for n, each in enumerate(self.plant.resources) if each.serves(order.type)]
        return self._needs[order.type]
