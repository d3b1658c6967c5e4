"""One line's Gantt chart, with an SVG for each week."""

import heapq
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

from rich.cells import cell_len

from precast_cli.model.calendar import WEEK
from precast_cli.model.plant import Kind, Resource
from precast_cli.outputs.line_view import LineView, Operation
from precast_cli.outputs.page.axis import Axis
from precast_cli.outputs.page.backdrop import Backdrop
from precast_cli.support.wording import printable

HEADER, PADDING = 32, 6
BAR, TALLEST_BAR = 20, 46  # Bars grow so that names which do not fit along them can stand upright.
LANE, UNIT, MOST_HEIGHT = 12, 4, 130
MARGIN, NAME_LETTERS = 104, 16
LETTER_WIDTH, LETTER_HEIGHT = 5.7, 8


class Strip(NamedTuple):
    title: str
    names: str
    chart: str
    height: int


@dataclass(frozen=True)
class Row:
    """A stage, or a resource. Where pieces overlap, each has a lane."""

    name: str
    operations: list[Operation]
    lanes: list[int]
    top: int
    height: int
    stage: int  # The stage whose working time is shaded behind it.
    resource: Resource | None = None

    @property
    def at_once(self) -> int:
        return max(self.lanes, default=-1) + 1


class Gantt:
    def __init__(self, view: LineView, most_bars: int) -> None:
        self.view, self.plant, self._most_bars = view, view.plant, most_bars
        self.axis = Axis(self.plant, view.plan.instance.now, view.end)
        self.rows: list[Row] = []
        self._bottom, bar = HEADER, self._bar_height()
        for n, (stage, operations) in enumerate(zip(self.plant.stages, view.operations, strict=True)):
            lanes = _lanes(operations) if stage.kind is Kind.CURING else []
            self._add_row(stage.name, operations, lanes, _height(max(lanes) + 1, LANE) if lanes else bar + PADDING, n)
        for resource, holdings in zip(self.plant.resources, view.holdings, strict=True):
            if holdings:
                height = _height(resource.count, UNIT)
                self._add_row(resource.name, holdings, _lanes(holdings), height, resource.first, resource)
        self.shown_until = self.axis.end
        self._shapes: list[list[str]] = [[] for _ in self.axis.strips]

    def _bar_height(self) -> int:
        sizes = [
            (_text_width(each.piece.order.name), each.piece.minutes[n] * self.axis.scale)
            for n in self.view.stations
            for each in self.view.operations[n][:200]
        ]
        upright = [name for name, bar in sizes if LETTER_HEIGHT <= bar < name <= TALLEST_BAR]
        return max(BAR, round(max(upright) + 2)) if len(upright) > len(sizes) / 10 else BAR

    def _add_row(
        self,
        name: str,
        operations: list[Operation],
        lanes: list[int],
        height: int,
        stage: int,
        resource: Resource | None = None,
    ) -> None:
        self.rows.append(Row(name, operations, lanes, self._bottom, height, stage, resource))
        self._bottom += height

    def strips(self) -> list[Strip]:
        for number in range(len(self.rows)):
            self._draw_row(number)
        now, height = self.view.plan.instance.now, self._bottom + 2
        for strip, x, *_ in self.axis.pieces(now, now + 1):
            self._shapes[strip].append(f'<path class="now" d="M{x:.1f} 16V{height}m-4-{height - 16}h8l-4 6z"/>')
        names = "".join(
            f'<text{" class=unit" if row.resource else ""} x="{MARGIN - 6}" y="{row.top + row.height / 2 + 4}">'
            f"{escape(_cut(row.name, NAME_LETTERS))}</text>"
            for row in self.rows
        )
        backdrop = Backdrop(self.plant, self.axis, [(row.stage, row.top, row.height) for row in self.rows], HEADER)
        return [
            Strip(self.week_title(days[0].start), names, backdrop.draw(days) + "".join(shapes), height)
            for days, shapes in zip(self.axis.strips, self._shapes, strict=True)
            if days[0].start < self.shown_until
        ]

    def week_title(self, start: int) -> str:
        monday = self.plant.wall_clock(start)
        if monday is None:
            return f"Week {start // WEEK + 1}"
        return f"Week {monday.isocalendar().week}, from {monday.day} {monday:%b %Y}"

    def _draw_row(self, number: int) -> None:
        row, left = self.rows[number], self._most_bars // len(self.rows)
        time, kind = self.plant.times[row.stage], None if row.resource else self.plant.stages[row.stage].kind
        count = max(row.at_once, min(row.resource.count, MOST_HEIGHT // UNIT) if row.resource else 1)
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
            for window in windows:
                for strip, *span in self.axis.pieces(*window):
                    self._shapes[strip].append(_bar(operation, number, top, height, *span))
                    left -= 1
            if left < 0:
                self.shown_until = min(self.shown_until, operation.start)


def _height(lanes: int, pitch: int) -> int:
    return max(LANE, min(pitch * lanes, MOST_HEIGHT)) + PADDING


def _text_width(text: str) -> float:
    return cell_len(text) * LETTER_WIDTH + 1


def _bar(
    operation: Operation, row: int, top: float, height: float, x1: float, x2: float, start: float, end: float
) -> str:
    """It has its order's name along it or upright, or no text."""
    order, number = operation.piece.order, operation.number
    data = f' data-no="{number}" data-stage="{row}" data-from="{start}" data-to="{end}"'
    data += f' data-piece="piece {operation.piece.number} of {order.quantity}"' if order.quantity > 1 else ""
    box = f'x="{x1:.1f}" y="{top:.1f}" width="{max(x2 - x1, 0.5):.1f}" height="{height:.1f}"'
    bar, needed = f'<rect class="bar o{number}" {box}{data}/>', _text_width(order.name)
    x, y, name = (x1 + x2) / 2, top + height / 2, escape(printable(order.name))
    if needed <= x2 - x1 and height >= LETTER_HEIGHT:
        return f'{bar}<text x="{x:.1f}" y="{y + 3.3:.1f}">{name}</text>'
    if needed <= height and x2 - x1 >= LETTER_HEIGHT:
        return f'{bar}<text transform="rotate(-90)" x="{-y:.1f}" y="{x + 3.3:.1f}">{name}</text>'
    return bar


def _cut(text: str, most: int) -> str:
    return printable(text if len(text) <= most else text[: most - 1] + "…")


def _lanes(operations: list[Operation]) -> list[int]:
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
