"""What each station does on each of the next working days, for its people to tick off."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from precast_cli.files.book.labels import Label, day_sheet_labels
from precast_cli.model.order import Order
from precast_cli.outputs.cells import Clock, Column, Sheet, Value, hours, shown
from precast_cli.outputs.floor.days import day_of, day_start, working_days
from precast_cli.outputs.floor.line_view import LineView, Operation
from precast_cli.outputs.floor.units import TimedChangeover, numbered, tasks_of, unit_name


class DaySheet(NamedTuple):
    line: LineView
    station: str
    place: tuple[int, int]  # The positions of its stage and its station.
    day: int  # Counted from the day of hour 0.
    date: Value
    table: Sheet
    note: str  # Empty, unless the sheet is cut short.

    @property
    def heading(self) -> str:
        day = self.date
        written = f"{day:%A} {day.day} {day:%B %Y}" if isinstance(day, date) else shown(day)
        return ", ".join(filter(None, (self.line.name, self.station, written)))


class _Task(NamedTuple):
    """The part of an operation that is done on one day."""

    operation: Operation
    start: int
    end: int


def day_sheets(lines: list[LineView], days: int) -> list[DaySheet]:
    """Day by day, then line by line and station by station. A station with no work on a day has no sheet."""
    busy = [line for line in lines if line.pieces]
    last_day = _last_day(busy, days)
    if last_day is None:
        return []
    labels = day_sheet_labels(busy[0].plan.instance)
    sheets = [
        sheet for line in busy for stage in line.stations for sheet in _StageSheets(line, stage, labels).until(last_day)
    ]
    return sorted(sheets, key=lambda sheet: sheet.day)


def _last_day(lines: list[LineView], days: int) -> int | None:
    stages = [(line.plant, stage) for line in lines for stage in line.stations]
    now = lines[0].plan.instance.now if lines else 0
    return max((day for _, day in zip(range(days), working_days(stages, now), strict=False)), default=None)


class _StageSheets:
    """The sheets of one stage's stations on one line."""

    def __init__(self, line: LineView, stage: int, labels: list[Label]) -> None:
        self._line, self._stage, self._labels = line, stage, labels
        self._plant, self._time, self._now = line.plant, line.plant.times[stage], line.plan.instance.now
        self._clock = Clock(line.plan.instance.plant)

    def until(self, last_day: int) -> Iterator[DaySheet]:
        tasks = defaultdict[tuple[int, int], list[_Task]](list)
        for operation in self._line.to_do(self._line.operations[self._stage]):
            for day, task in self._tasks(operation, last_day):
                tasks[day, operation.piece.station(self._stage)].append(task)
        stage = self._plant.stages[self._stage]
        # A piece that is under way may be on a station that is gone now.
        count = max([stage.stations, *(station + 1 for _, station in tasks)])
        for day, station in sorted(tasks):
            name, table = numbered(stage.name, station, count), self._table(tasks[day, station])
            yield DaySheet(
                self._line, name, (self._stage, station), day, self._clock.day(day), table, self._cut_note(day)
            )

    def _tasks(self, operation: Operation, last_day: int) -> Iterator[tuple[int, _Task]]:
        time, start = self._time, max(self._now, operation.start)
        while (start := time.next_work(start)) < operation.end and (day := self._day_of(start)) <= last_day:
            stop = min(operation.end, day_start(self._plant, self._stage, day + 1))
            yield day, _Task(operation, start, time.moment_when(time.worked_by(stop)))
            start = stop

    def _day_of(self, moment: int) -> int:
        return day_of(self._plant, self._stage, moment)

    def _cut_note(self, day: int) -> str:
        until = self._line.until
        if until is None or until >= day_start(self._plant, self._stage, day + 1):
            return ""
        return f"This plan is very large, so this sheet has only the work that begins before {self._clock.when(until)}."

    def _table(self, tasks: list[_Task]) -> Sheet:
        unit = "" if self._plant.start else " (hour)"
        has_moulds = any(each.first <= self._stage <= each.last for each in self._plant.resources)
        has_types = any(task.operation.piece.order.type for task in tasks)
        columns = [
            Column("start", f"Start{unit}", "time"),
            Column("end", f"End{unit}", "time"),
            Column("order", "Order", "text"),
            Column("piece", "Piece", "text"),
            *[Column("type", "Type", "text")] * has_types,
            *[Column("moulds", "Mould or place", "text")] * has_moulds,
            *(
                Column(f"label {each.header}", each.header, "moment" if each.is_date else "text")
                for each in self._labels
            ),
            Column("note", "Note", "text"),
            Column("done", "Done", "box"),
        ]
        rows: list[list[Value]] = []
        for task in tasks:
            piece, order = task.operation.piece, task.operation.piece.order
            row = [self._clock.moment(task.start), self._clock.moment(task.end), order.name]
            row += [f"{piece.number} of {order.quantity}", *[order.type] * has_types]
            row += [self._moulds(task.operation)] if has_moulds else []
            rows.append([*row, *(self._cell(label, order) for label in self._labels), self._note(task), None])
        return Sheet(columns, rows)

    def _moulds(self, operation: Operation) -> str:
        """Units are numbered only if the plan records them. Otherwise tomorrow's plan could number them anew."""
        plant, uses = self._plant, self._line.held_at(operation.piece, self._stage)
        if self._line.names_units:
            return ", ".join(unit_name(plant, use) for use in uses)
        return ", ".join(plant.resources[use.resource].name for use in uses if use.resource is not None)

    def _cell(self, label: Label, order: Order) -> Value:
        if not (label.attribute and label.is_date):
            return label.text(order)
        if label.attribute == "release":
            return self._clock.moment(order.release or None)
        return self._clock.due(getattr(order, label.attribute), is_promise=label.attribute == "promised")

    def _note(self, task: _Task) -> str:
        operation, piece, notes = task.operation, task.operation.piece, []
        if operation.start < task.start:
            is_of_today = self._day_of(operation.start) == self._day_of(task.start)
            notes.append("Under way" if is_of_today else "Carried over")
        elif piece.report and piece.report.is_under_way and piece.report.stages_done == self._stage:
            notes.append("Carried over")
        timed = self._line.changeovers_by_piece.get((piece.order.name, piece.number), ())
        own = (each for each in timed if each.use.stage == self._stage)
        # A changeover that only costs money has no length.
        todays = [each for each in own if each.start < task.end and max(each.end, each.start + 1) > task.start]
        notes += ["; ".join(self._changeover(each, task) for each in todays)] * bool(todays)
        if left := self._time.worked_by(operation.end) - self._time.worked_by(task.end):
            notes.append(f"Leaves {_length(left)} for the next working day")
        return ". ".join(notes)

    def _changeover(self, changeover: TimedChangeover, task: _Task) -> str:
        """With its length, or with what is left of it, if it began before."""
        worked_by, text = self._time.worked_by, tasks_of(self._plant, [changeover.use])
        if not (left := worked_by(changeover.end) - worked_by(max(changeover.start, task.start))):
            return text
        return f"{text} ({'begun, ' * (changeover.start < task.start)}{_length(left)} to do)"


def _length(minutes: int) -> str:
    return f"{minutes} min" if minutes < 60 else f"{shown(hours(minutes))} h"
