"""One line's part of a plan: its operations, its work lists and its load."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from precast_cli.model.calendar import WorkingTime
from precast_cli.model.order import Piece
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Kind, Plant
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, hours, piece_name


class Operation(NamedTuple):
    """From the first minute of a piece's work on a stage until it leaves, or for as long as it holds a unit."""

    position: int  # The piece's, in its line's sequence.
    number: int  # Its order's, among the quotes.
    start: int
    end: int
    piece: Piece


@dataclass(frozen=True)
class LineView:
    plan: Plan
    line: int

    @property
    def name(self) -> str | None:
        return self.plan.instance.plant.all_lines[self.line].name

    @property
    def plant(self) -> Plant:
        return self.plan.instance.plant.all_lines[self.line].plant

    @cached_property
    def pieces(self) -> list[Piece]:
        return [piece for piece in self.plan.pieces if piece.line == self.line]

    @cached_property
    def bookings(self) -> list[Booking]:
        return [booking for booking in self.plan.bookings if booking.line == self.line]

    @property
    def numbers(self) -> set[int]:
        """Its orders', among the quotes."""
        return {number for _, number, _, _ in self._numbered}

    @cached_property
    def starts(self) -> list[tuple[int, ...]]:
        """By piece and stage."""
        return list(map(self.plan.stage_starts, self.pieces))

    @cached_property
    def orders_begun(self) -> list[int]:
        """By the number of pieces made."""
        return [0, *accumulate(int(piece.number == 1) for piece in self.pieces)]

    @cached_property
    def end(self) -> int:
        return max((booking.completion for booking in self.bookings), default=0)

    @cached_property
    def operations(self) -> list[list[Operation]]:
        """By stage. A piece with no work on a stage has no operation there."""
        return [
            [
                Operation(position, number, starts[n], piece.stage_ends[n], piece)
                for position, number, starts, piece in self._numbered
                if piece.minutes[n]
            ]
            for n in range(len(self.plant.stages))
        ]

    @cached_property
    def holdings(self) -> list[list[Operation]]:
        """By resource."""
        return [
            [
                Operation(position, number, starts[resource.first], piece.stage_ends[resource.last], piece)
                for position, number, starts, piece in self._numbered
                if resource.serves(piece.order.type)
            ]
            for resource in self.plant.resources
        ]

    @cached_property
    def _numbered(self) -> list[tuple[int, int, tuple[int, ...], Piece]]:
        numbers = {name: number for number, name in enumerate(self.plan.sequence, 1)}
        pairs = enumerate(zip(self.starts, self.pieces, strict=True), 1)
        return [(position, numbers[piece.order.name], starts, piece) for position, (starts, piece) in pairs]

    def work_list(self, stage: int) -> Sheet:
        sheet = self._list(self.operations[stage], "Start", "End")
        sheet.columns.append(Column("hours", "Hours", "hours"))
        for row, operation in zip(sheet.rows, self._open(self.operations[stage]), strict=True):
            row.append(hours(operation.piece.minutes[stage]))
        return sheet

    def holding_list(self, resource: int) -> Sheet:
        return self._list(self.holdings[resource], "Taken", "Free again")

    def _open(self, operations: list[Operation]) -> list[Operation]:
        """What is over needs no place in a list."""
        now = self.plan.instance.now
        return sorted((each for each in operations if each.end > now or not now), key=lambda each: each.start)

    def _list(self, operations: list[Operation], start: str, end: str) -> Sheet:
        clock, now = Clock(self.plant), self.plan.instance.now
        columns = [Column("day", "Day", "text"), Column("position", "No.", "count"), Column("order", "Order", "text")]
        rows: list[list[Value]] = [
            [
                clock.day(max(now, each.start)),
                each.position,
                piece_name(each.piece),
                *map(clock.moment, (each.start, each.end)),
            ]
            for each in self._open(operations)
        ]
        return Sheet([*columns, clock.column("start", start), clock.column("end", end)], rows)

    @property
    def stations(self) -> list[int]:
        return [position for position, stage in enumerate(self.plant.stages) if stage.kind is not Kind.CURING]

    def loads(self, stage: int, moments: list[int]) -> list[float | None]:
        """The share of a station's open time that is worked from each moment to the next. None if it is closed."""
        return shares_used(self.plant.times[stage], self.operations[stage], moments)


def shares_used(time: WorkingTime, operations: list[Operation], moments: list[int]) -> list[float | None]:
    marks = list(map(time.worked_by, moments))
    used = [0] * (len(marks) - 1)
    for operation in operations:
        start, end = time.worked_by(operation.start), time.worked_by(operation.end)
        for period in range(max(0, bisect_right(marks, start) - 1), min(len(used), bisect_right(marks, end))):
            used[period] += max(0, min(end, marks[period + 1]) - max(start, marks[period]))
    return [
        work / (end - start) if end > start else None for work, (start, end) in zip(used, pairwise(marks), strict=True)
    ]
