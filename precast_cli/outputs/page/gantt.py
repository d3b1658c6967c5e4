"""One line's Gantt chart, with an SVG for each week."""

import heapq
from dataclasses import dataclass, replace
from html import escape
from typing import NamedTuple

from precast_cli.model.calendar import WEEK
from precast_cli.model.plant import Kind
from precast_cli.outputs.floor.line_view import LineView, Operation, unit_of
from precast_cli.outputs.floor.units import TimedChangeover, numbered, task_of, unit_name
from precast_cli.outputs.page.axis import Axis, week_title
from precast_cli.outputs.page.backdrop import Backdrop
from precast_cli.outputs.page.footer import Footer
from precast_cli.outputs.page.labels import LETTER_HEIGHT, name_label, shortened, text_width
from precast_cli.support.wording import printable

HEADER, PADDING = 32, 6
BAR, TALLEST_BAR = 20, 46  # Bars grow so that names which do not fit along them can stand upright.
LANE, UNIT, MOST_HEIGHT = 12, 4, 130
MOST_LANES = MOST_HEIGHT // UNIT
MOST_UNIT_ROWS = 12  # A resource with changeovers has a row for each unit, up to this many.
THINNEST_MARK = 2.5  # A changeover that only costs money has no length.
NAME_LETTERS = 16


class Strip(NamedTuple):
    title: str
    names: str
    chart: str
    height: int


@dataclass(frozen=True)
class Row:
    """A station, a curing stage, a resource, or one unit of a resource. Where pieces overlap, each has a lane."""

    name: str
    number: str  # Of its station or unit, if that has others beside it.
    operations: list[Operation]
    lanes: list[int]
    units: int  # How many it stands for.
    top: int
    height: int
    stage: int  # The stage whose working time is shaded behind it.
    resource: int | None
    share: float  # Of the operations of its stage or resource.

    @property
    def title(self) -> str:
        return self.name + self.number


class Gantt:
    def __init__(self, view: LineView, most_bars: int, most_row_weeks: int) -> None:
        self.view, self.plant = view, view.plant
        self.axis = Axis(self.plant, view.plan.instance.now, min(view.end, view.until or view.end))
        self.rows: list[Row] = []
        self._bottom, bar = HEADER, self._bar_height()
        for position, operations in enumerate(view.operations):
            self._add_stage(position, operations, bar)
        for number, holdings in enumerate(view.holdings):
            if holdings:
                self._add_resource(number, holdings)
        self._most_bars = most_bars // (len(view.operations) + sum(map(bool, view.holdings)))  # For each of those.
        weeks = max(1, most_row_weeks // len(self.rows))
        self.shown_until = min(self.axis.end, self.axis.start + weeks * WEEK, view.until or self.axis.end)
        self._shapes: list[list[str]] = [[] for _ in self.axis.strips]

    def _add_stage(self, position: int, operations: list[Operation], bar: int) -> None:
        stage = self.plant.stages[position]
        if stage.kind is Kind.CURING:
            lanes = lanes_of(operations)
            height = _height(max(lanes) + 1, LANE) if lanes else bar + PADDING
            self._add_row(Row(stage.name, "", operations, lanes, 1, 0, height, position, None, 1))
        else:
            whole = Row(stage.name, "", operations, [], stage.stations, 0, bar + PADDING, position, None, 1)
            self._add_row_for_each_unit(whole, [each.piece.station(position) for each in operations])

    def _add_resource(self, number: int, holdings: list[Operation]) -> None:
        resource, units = self.plant.resources[number], [unit_of(each.piece, number) for each in holdings]
        lanes = units if self.view.names_units and resource.count <= MOST_LANES else lanes_of(holdings)
        height = _height(resource.count, UNIT)
        whole = Row(resource.name, "", holdings, lanes, resource.count, 0, height, resource.first, number, 1)
        if resource.changeover and resource.count <= MOST_UNIT_ROWS:
            self._add_row_for_each_unit(replace(whole, height=_height(1, LANE)), units)
        else:
            self._add_row(whole)

    def _add_row_for_each_unit(self, whole: Row, units: list[int]) -> None:
        """`units` has the one that each of the row's operations takes."""
        count = max(whole.units, max(units, default=0) + 1)  # A past piece may have had a unit that is gone now.
        by_unit: list[list[Operation]] = [[] for _ in range(count)]
        for operation, unit in zip(whole.operations, units, strict=True):
            by_unit[unit].append(operation)
        for unit, own in enumerate(by_unit):
            share, number = len(own) / max(1, len(units)), numbered("", unit, count)
            self._add_row(replace(whole, number=number, operations=own, lanes=[], units=1, share=share))

    def _add_row(self, row: Row) -> None:
        self.rows.append(replace(row, top=self._bottom))
        self._bottom += row.height

    def _bar_height(self) -> int:
        sizes = [
            (text_width(each.piece.order.name), each.piece.minutes[n] * self.axis.scale)
            for n in self.view.stations
            for each in self.view.operations[n][:200]
        ]
        upright = [name for name, bar in sizes if LETTER_HEIGHT <= bar < name <= TALLEST_BAR]
        return max(BAR, round(max(upright) + 2)) if len(upright) > len(sizes) / 10 else BAR

    def strips(self, yard: dict[int, int]) -> list[Strip]:
        """`yard` has the number of finished pieces at the end of each day."""
        for number in range(len(self.rows)):
            self._draw_row(number)
        now, bottom = self.view.plan.instance.now, self._bottom
        for strip, x, *_ in self.axis.pieces(now, now + 1):
            self._shapes[strip].append(f'<path class="now" d="M{x:.1f} 16V{bottom}m-4-{bottom - 16}h8l-4 6z"/>')
        names = "".join(
            name_label(
                shortened(row.name, NAME_LETTERS - len(row.number)) + row.number,
                row.top + row.height / 2,
                row.resource is not None,
            )
            for row in self.rows
        )
        backdrop = Backdrop(self.plant, self.axis, [(row.stage, row.top, row.height) for row in self.rows], HEADER)
        footer, strips = Footer(self.view, self.axis, yard, self.shown_until), []
        for number, days in enumerate(self.axis.strips):
            if days[0].start < self.shown_until:
                more_names, more_shapes, end = footer.draw(number, bottom)
                chart = backdrop.draw(days) + "".join(self._shapes[number]) + more_shapes
                strips.append(Strip(week_title(self.plant, days[0].number), names + more_names, chart, end + 2))
        return strips

    def _draw_row(self, number: int) -> None:
        row = self.rows[number]
        left, time = self._most_bars * row.share, self.plant.times[row.stage]
        kind = self.plant.stages[row.stage].kind if row.resource is None else None
        count = max(max(row.lanes, default=0) + 1, min(row.units, MOST_LANES))
        pitch = (row.height - PADDING) / count
        for place, operation in enumerate(row.operations):
            if operation.start >= self.shown_until or operation.end <= self.axis.start:
                continue
            top, height = row.top + PADDING / 2 + (row.lanes[place] * pitch if row.lanes else 0), max(1.0, pitch - 1)
            start, end = max(operation.start, self.axis.start), min(operation.end, self.axis.end)
            windows = [(start, end)]
            if kind is Kind.CURING:
                windows = [(start, min(end, operation.start + operation.piece.minutes[row.stage]))]
            elif kind is Kind.INTERRUPTIBLE and start >= 0 and not time.covers(start, end):
                windows = list(time.windows(start, end)) or windows
            for (_, stop), resumption in zip(windows, [*(start for start, _ in windows[1:]), end], strict=True):
                for strip, x1, x2, _, _ in self.axis.pieces(stop, resumption):
                    self._shapes[strip].append(f'<path class="pause" d="M{x1:.1f} {top + height / 2:.1f}H{x2:.1f}"/>')
            changeovers = self._changeovers_in(row, operation)
            changed = max((each.end for each in changeovers), default=start)
            for window in windows:
                for strip, x1, x2, since, until in self.axis.pieces(*window):
                    # The name stands clear of the changeovers, which come first.
                    covered = self.axis.pieces(since, min(until, changed))
                    box = _Box(x1, x2, top, height)
                    data = _data(operation, number, since, until, self._units_note(row, operation))
                    self._shapes[strip].append(_bar(operation, box, data, covered[0][2] if covered else x1))
                    left -= 1
            for changeover in changeovers:
                self._mark(changeover, operation, number, top, height)
            if left < 0:
                self.shown_until = min(self.shown_until, operation.start)

    def _changeovers_in(self, row: Row, operation: Operation) -> list[TimedChangeover]:
        """A station's row shows all that are done there, and a resource's row its own."""
        own = self.view.changeovers_by_piece.get((operation.piece.order.name, operation.piece.number), ())
        return [each for each in own if each.use.stage == row.stage and row.resource in (None, each.use.resource)]

    def _units_note(self, row: Row, operation: Operation) -> str:
        if not self.view.names_units:
            return ""
        uses = self.view.held_at(operation.piece, row.stage)
        return ", ".join(unit_name(self.plant, use) for use in uses if row.resource in (None, use.resource))

    def _mark(self, changeover: TimedChangeover, operation: Operation, row: int, top: float, height: float) -> None:
        _, use, start, end = changeover
        note = f"{unit_name(self.plant, use)}: {task_of(use)}"
        windows = list(self.plant.times[use.stage].windows(max(0, start), end)) or [(start, start + 1)]
        for strip, x1, x2, _, _ in (span for window in windows for span in self.axis.pieces(*window)):
            box, data = _Box(x1, max(x2, x1 + THINNEST_MARK), top, height), _data(operation, row, start, end, note)
            self._shapes[strip].append(f'<rect class="changeover" {box}{data}/>')


class _Box(NamedTuple):
    left: float
    right: float
    top: float
    height: float

    def __str__(self) -> str:
        width = max(self.right - self.left, 0.5)
        return f'x="{self.left:.1f}" y="{self.top:.1f}" width="{width:.1f}" height="{self.height:.1f}"'


def _height(lanes: int, pitch: int) -> int:
    return max(LANE, min(pitch * lanes, MOST_HEIGHT)) + PADDING


def _data(operation: Operation, row: int, start: int, end: int, note: str) -> str:
    """What the page shows when the pointer is on a bar."""
    piece, quantity = operation.piece, operation.piece.order.quantity
    data = f' data-no="{operation.number}" data-stage="{row}" data-from="{start}" data-to="{end}"'
    data += f' data-piece="piece {piece.number} of {quantity}"' if quantity > 1 else ""
    return data + (f' data-note="{escape(printable(note))}"' if note else "")


def _bar(operation: Operation, box: _Box, data: str, name_from: float) -> str:
    """It has its order's name along it or upright, or no text."""
    order, x1, (_, x2, top, height) = operation.piece.order, name_from, box
    bar, needed = f'<rect class="bar o{operation.number}" {box}{data}/>', text_width(order.name)
    x, y, name = (x1 + x2) / 2, top + height / 2, escape(printable(order.name))
    if needed <= x2 - x1 and height >= LETTER_HEIGHT:
        return f'{bar}<text x="{x:.1f}" y="{y + 3.3:.1f}">{name}</text>'
    if needed <= height and x2 - x1 >= LETTER_HEIGHT:
        return f'{bar}<text transform="rotate(-90)" x="{-y:.1f}" y="{x + 3.3:.1f}">{name}</text>'
    return bar


def lanes_of(operations: list[Operation]) -> list[int]:
    """The lowest free lane for each."""
    spans, lanes = [(each.start, each.end) for each in operations], [0] * len(operations)
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for number in sorted(range(len(spans)), key=spans.__getitem__):
        while busy and busy[0][0] <= spans[number][0]:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lanes[number] = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (spans[number][1], lanes[number]))
    return lanes
