"""One line's part of a plan: its operations, its work lists and its load."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from precast_cli.model.calendar import WorkingTime
from precast_cli.model.order import Piece
from precast_cli.model.plan import Booking, Plan
from precast_cli.model.plant import Kind, Plant
from precast_cli.model.units import UnitUse
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, hours, piece_name
from precast_cli.outputs.floor.days import day_of
from precast_cli.outputs.floor.units import TimedChangeover, changeovers_of, tasks_of, unit_name


class Operation(NamedTuple):
    """From the first minute of a piece's work on a stage until it leaves, or for as long as it holds a unit."""

    position: int  # The piece's, in its line's sequence.
    number: int  # Its order's, among the quotes.
    start: int
    end: int
    piece: Piece


# A column of a work list, and how to fill its cells.
Field = tuple[Column, Callable[[Operation], Value]]


@dataclass(frozen=True)
class LineView:
    plan: Plan
    line: int
    until: int | None = None  # If given, `operations` and `holdings` have only those that begin before it.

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

    @cached_property
    def numbered_bookings(self) -> list[tuple[int, Booking]]:
        """Each with its number among the quotes."""
        return [(number, booking) for number, booking in enumerate(self.plan.bookings, 1) if booking.line == self.line]

    @property
    def numbers(self) -> set[int]:
        return {number for number, _ in self.numbered_bookings}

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
        """When its last piece leaves the last stage."""
        return max((booking.finish for booking in self.bookings), default=0)

    @cached_property
    def names_units(self) -> bool:
        """Whether the plant has anything that makes it matter which station or mould a piece takes."""
        return not {"stations", "changeover"}.isdisjoint(self.plan.instance.shop_floor_features)

    @cached_property
    def changeovers(self) -> list[TimedChangeover]:
        pairs = zip(self.pieces, self.starts, strict=True) if self.plant.changeovers else ()
        return [each for piece, starts in pairs for each in changeovers_of(self.plant, piece, starts)]

    @cached_property
    def changeovers_by_piece(self) -> dict[tuple[str, int], list[TimedChangeover]]:
        """By the name of an order and the number of its piece."""
        found: dict[tuple[str, int], list[TimedChangeover]] = {}
        for each in self.changeovers:
            found.setdefault((each.piece.order.name, each.piece.number), []).append(each)
        return found

    @cached_property
    def operations(self) -> list[list[Operation]]:
        """By stage. A piece with no work on a stage has no operation there."""
        return [
            [
                Operation(position, number, starts[n], piece.stage_ends[n], piece)
                for position, number, starts, piece in self._numbered
                if piece.minutes[n] and self._is_shown(starts[n])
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
                if resource.serves(piece.order.type) and self._is_shown(starts[resource.first])
            ]
            for resource in self.plant.resources
        ]

    @cached_property
    def _numbered(self) -> list[tuple[int, int, tuple[int, ...], Piece]]:
        numbers = {name: number for number, name in enumerate(self.plan.sequence, 1)}
        pairs = enumerate(zip(self.starts, self.pieces, strict=True), 1)
        return [
            (position, numbers[piece.order.name], starts, piece)
            for position, (starts, piece) in pairs
            if self._is_shown(starts[0])
        ]

    def _is_shown(self, start: int) -> bool:
        return self.until is None or start < self.until

    def held_at(self, piece: Piece, stage: int) -> list[UnitUse]:
        """The units of resources that a piece holds while it is at a stage."""
        resources = self.plant.resources
        return [
            use for use in piece.uses if use.resource is not None and use.stage <= stage <= resources[use.resource].last
        ]

    def work_list(self, stage: int) -> Sheet:
        def held(operation: Operation) -> str:
            return ", ".join(unit_name(self.plant, use) for use in self.held_at(operation.piece, stage))

        fields = self._times("Start", "End")
        fields.append((Column("hours", "Hours", "hours"), lambda each: hours(each.piece.minutes[stage])))
        if self.plant.stages[stage].stations > 1 and stage in self.stations:
            fields.insert(0, (Column("station", "Station", "count"), lambda each: each.piece.station(stage) + 1))
        if self.names_units and any(each.first <= stage <= each.last for each in self.plant.resources):
            fields.append((Column("units", "Mould or place", "text"), held))
        if any(pool.changeover and pool.first == stage for pool in self.plant.pools):
            fields += self._changeover_fields(lambda use: use.stage == stage)
        return self._list(self.operations[stage], stage, fields)

    def holding_list(self, resource: int) -> Sheet:
        fields = self._times("Taken", "Free again")
        if self.names_units and self.plant.resources[resource].count > 1:
            fields.insert(0, (Column("unit", "Unit", "count"), lambda each: unit_of(each.piece, resource) + 1))
        if self.plant.resources[resource].changeover:
            fields += self._changeover_fields(lambda use: use.resource == resource)
        return self._list(self.holdings[resource], self.plant.resources[resource].first, fields)

    def _times(self, start: str, end: str) -> list[Field]:
        clock = Clock(self.plant)
        return [
            (clock.column("start", start), lambda each: clock.moment(each.start)),
            (clock.column("end", end), lambda each: clock.moment(each.end)),
        ]

    def _changeover_fields(self, is_listed: Callable[[UnitUse], bool]) -> list[Field]:
        def uses(operation: Operation) -> list[UnitUse]:
            return [use for use in operation.piece.uses if use.set_for and is_listed(use)]

        return [
            (Column("set_for", "Set for", "text"), lambda each: ", ".join({u.set_for: 0 for u in uses(each)})),
            (Column("changeover", "Changeover", "text"), lambda each: tasks_of(self.plant, uses(each))),
            (
                Column("changeover_hours", "Changeover hours", "hours"),
                lambda each: hours(sum(use.minutes for use in uses(each))) or None,
            ),
        ]

    def to_do(self, operations: list[Operation]) -> list[Operation]:
        """What is over needs no place in a list."""
        now = self.plan.instance.now
        return sorted((each for each in operations if each.end > now or not now), key=lambda each: each.start)

    def _list(self, operations: list[Operation], stage: int, fields: list[Field]) -> Sheet:
        clock, now = Clock(self.plant), self.plan.instance.now
        columns = [Column("day", "Day", "text"), Column("position", "No.", "count"), Column("order", "Order", "text")]
        rows: list[list[Value]] = [
            [
                clock.day(day_of(self.plant, stage, max(now, each.start))),
                each.position,
                piece_name(each.piece),
                *(cell(each) for _, cell in fields),
            ]
            for each in self.to_do(operations)
        ]
        return Sheet(columns + [column for column, _ in fields], rows)

    @property
    def stations(self) -> list[int]:
        """The positions of the stages that have any."""
        return [position for position, stage in enumerate(self.plant.stages) if stage.kind is not Kind.CURING]

    def loads(self, stage: int, moments: list[int]) -> list[float | None]:
        """The share of its stations' open time that is worked from each moment to the next. None if it is closed."""
        return shares_used(self.plant.times[stage], self.operations[stage], moments, self.plant.stages[stage].stations)

    def whole_loads(self, end: int) -> list[float | None]:
        """The same for each of `stations`, from now until `end`, by which all its pieces are finished."""
        instance, loads = self.plan.instance, list[float | None]()
        fixed = {(piece.order.name, piece.number) for piece in instance.fixed_pieces}
        # Any other piece is worked on after now, for just its minutes.
        begun, to_come = list[tuple[Piece, tuple[int, ...]]](), list[tuple[int, ...]]()
        for piece, starts in zip(self.pieces, self.starts, strict=True):
            if piece.known_starts or (piece.order.name, piece.number) in fixed:
                begun.append((piece, starts))
            else:
                to_come.append(piece.minutes)
        for n in self.stations:
            worked_by = self.plant.times[n].worked_by
            first, last = worked_by(instance.now), worked_by(end)
            work = sum(minutes[n] for minutes in to_come) + sum(
                max(0, min(last, worked_by(piece.stage_ends[n])) - max(first, worked_by(starts[n])))
                for piece, starts in begun
                if piece.minutes[n]
            )
            loads.append(work / (last - first) / self.plant.stages[n].stations if last > first else None)
        return loads


def unit_of(piece: Piece, resource: int) -> int:
    """Which unit it holds of a resource that it needs, counted from 0."""
    return next((use.unit for use in piece.uses if use.resource == resource), 0)


def shares_used(time: WorkingTime, operations: list[Operation], moments: list[int], units: int) -> list[float | None]:
    marks = list(map(time.worked_by, moments))
    used = [0] * (len(marks) - 1)
    for operation in operations:
        start, end = time.worked_by(operation.start), time.worked_by(operation.end)
        for period in range(max(0, bisect_right(marks, start) - 1), min(len(used), bisect_right(marks, end))):
            used[period] += max(0, min(end, marks[period + 1]) - max(start, marks[period]))
    return [
        work / (end - start) / units if end > start else None
        for work, (start, end) in zip(used, pairwise(marks), strict=True)
    ]
