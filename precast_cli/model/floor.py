"""One line's stations and units, as pieces go through it."""

from bisect import insort
from collections.abc import Container
from math import inf

from precast_cli.model.instance import Instance
from precast_cli.model.order import Order, Piece
from precast_cli.model.plant import Kind, Plant


class Floor:
    """Pieces join at the end of the sequence, none before `now`, and the last ones can be taken back."""

    def __init__(self, plant: Plant, line: int = 0, now: int = 0, unlimited: Container[int] = ()) -> None:
        """`plant` is the line's own. No piece waits for the resources whose numbers are in `unlimited`."""
        self.plant, self.line, self.now, self._unlimited = plant, line, now, unlimited
        self.pieces: list[Piece] = []
        self.units: list[list[int]] = [[] for _ in plant.resources]  # When those in use come free, in order.
        self._is_station = [stage.kind is not Kind.CURING for stage in plant.stages]
        self._clear = [now] * len(plant.stages)  # When the fixed pieces have left each station.
        self._fixed = 0
        self._needs: dict[str, list[int]] = {}  # By type: the numbers of its resources.
        self._taken: list[list[int | None]] = []  # By piece and need: when its unit was free, or None for a new one.
        self._made: dict[str, int] = {}

    @property
    def is_monotone(self) -> bool:
        """Whether leaving pieces out of a sequence never makes another piece later.

        That holds as long as a piece's work does not depend on the pieces before it, and it takes the unit that is free
        earliest. The evaluator's shortcuts need it, and it takes none without.
        """
        return True

    def stations(self) -> list[int]:
        """When each stage can take the next piece."""
        if len(self.pieces) == self._fixed:
            return list(self._clear)
        ends = self.pieces[-1].stage_ends
        return [end if is_station else self.now for end, is_station in zip(ends, self._is_station, strict=True)]

    def earliest(self, order: Order) -> list[int]:
        """The same for a piece of this order, which also waits for its units."""
        earliest = self.stations()
        for need in self._needs_of(order):
            resource = self.plant.resources[need]
            if len(self.units[need]) == resource.count:
                earliest[resource.first] = max(earliest[resource.first], self.units[need][0])
        return earliest

    def add(self, order: Order, minutes: tuple[int, ...] | None = None) -> Piece:
        """`minutes` are the order's on this line."""
        return self._enter(self.trial(order, minutes))

    def trial(self, order: Order, minutes: tuple[int, ...] | None = None) -> Piece:
        """The piece that `add` would make."""
        minutes, earliest, leave = minutes or order.minutes, self.earliest(order), self.plant.leave
        ready, ends, moment = [], [], order.release
        for position, work in enumerate(minutes):
            if moment < earliest[position]:
                moment = earliest[position]
            ready.append(moment)
            moment = leave(position, moment, work)
            ends.append(moment)
        return Piece(order, self.next_number(order), self.line, minutes, tuple(ready), tuple(ends))

    def trials(self, order: Order, minutes: tuple[int, ...], count: int, until: float = inf) -> list[Piece]:
        """The pieces that `add` would make if called `count` times. They stop at the first that ends after `until`."""
        before, pieces = len(self.pieces), [self.trial(order, minutes)]
        while len(pieces) < count and pieces[-1].stage_ends[-1] <= until:
            self._enter(pieces[-1])
            pieces.append(self.trial(order, minutes))
        self.keep(before)
        return pieces

    def fix(self, piece: Piece) -> None:
        """Add a piece whose times are given, for good. It may hold a unit beyond those that the plant has."""
        self._enter(piece)
        self._fixed = len(self.pieces)
        for position, end in enumerate(piece.stage_ends):
            self._clear[position] = max(self._clear[position], end if self._is_station[position] else self.now)

    def next_number(self, order: Order) -> int:
        return self._made.get(order.name, 0) + 1

    def keep(self, count: int) -> None:
        """Take back all but the first `count` pieces."""
        while len(self.pieces) > count:
            piece = self.pieces.pop()
            self._made[piece.order.name] -= 1
            for need, free in zip(self._needs_of(piece.order), self._taken.pop(), strict=True):
                self.units[need].remove(piece.stage_ends[self.plant.resources[need].last])
                if free is not None:
                    insort(self.units[need], free)

    def _enter(self, piece: Piece) -> Piece:
        taken: list[int | None] = []
        for need in self._needs_of(piece.order):
            resource, units = self.plant.resources[need], self.units[need]
            insort(units, piece.stage_ends[resource.last])
            taken.append(units.pop(0) if len(units) > resource.count else None)
        self._made[piece.order.name] = piece.number
        self._taken.append(taken)
        self.pieces.append(piece)
        return piece

    def _needs_of(self, order: Order) -> list[int]:
        if order.type not in self._needs:
            limited = (pair for pair in enumerate(self.plant.resources) if pair[0] not in self._unlimited)
            self._needs[order.type] = [number for number, resource in limited if resource.serves(order.type)]
        return self._needs[order.type]


def floor_of(instance: Instance, line: int) -> Floor:
    """A line as it stands before any sequence."""
    floor = Floor(instance.plant.all_lines[line].plant, line, instance.now)
    for piece in instance.fixed_pieces:
        if piece.line == line:
            floor.fix(piece)
    return floor


def floors_of(instance: Instance) -> list[Floor]:
    return [floor_of(instance, line) for line in range(len(instance.plant.all_lines))]
