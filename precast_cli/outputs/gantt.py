"""The Gantt chart, as one SVG for each strip of days."""

import heapq
from dataclasses import dataclass
from html import escape
from statistics import median

from rich.cells import cell_len

from precast_cli.model.calendar import DAY
from precast_cli.model.plant import Kind, Resource
from precast_cli.outputs.axis import WIDTH, Axis
from precast_cli.outputs.backdrop import Backdrop
from precast_cli.outputs.view import Operation, PlanView
from precast_cli.wording import printable

HEADER, ROW, BAR = 32, 26, 20
LANE, UNIT, MOST_HEIGHT = 13, 6, 130
SHORT_NAME, LONG_NAME, NAME_CHARACTER_WIDTH = 12, 18, 6.3
COLOURS = 10
CHARACTER_WIDTH = 5.7
MAX_BARS = 60_000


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
    def __init__(self, view: PlanView) -> None:
        self.view, self.plant = view, view.plan.instance.plant
        worked = [n for n, stage in enumerate(self.plant.stages) if stage.kind is not Kind.CURING]
        lengths = [each.piece.order.minutes[position] for position in worked for each in view.operations[position]]
        self.end = max((booking.completion for booking in view.plan.bookings), default=0)
        self.axis = Axis(self.plant, self.end, median(lengths or [DAY / 6]))
        self.rows: list[Row] = []
        self._bottom = HEADER
        for n, (stage, operations) in enumerate(zip(self.plant.stages, view.operations, strict=True)):
            lanes = [] if n in worked else _lanes([(each.start, each.piece.stage_ends[n]) for each in operations])
            self._add_row(stage.name, operations, lanes, max(ROW, _height(max(lanes, default=0) + 1, LANE)), n)
        for resource, holdings in zip(self.plant.resources, view.holdings, strict=True):
            if holdings:
                lanes = _lanes([(each.start, each.end) for each in holdings])
                self._add_row(resource.name, holdings, lanes, _height(resource.count, UNIT), resource.first, resource)
        self.shown_until = self.axis.end
        self._shapes: list[list[str]] = [[] for _ in self.axis.strips]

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

    def strips(self) -> list[str]:
        for number in range(len(self.rows)):
            self._draw_row(number)
        letters = LONG_NAME if any(row.resource for row in self.rows) else SHORT_NAME
        margin = round(letters * NAME_CHARACTER_WIDTH) + 8
        names = "".join(
            f'<text class="station{" unit" if row.resource else ""}" x="-8" y="{row.top + row.height / 2 + 4}">'
            f"{escape(_cut(row.name, letters))}</text>"
            for row in self.rows
        )
        backdrop = Backdrop(self.plant, self.axis, [(row.stage, row.top, row.height) for row in self.rows], HEADER)
        return [
            f'<svg class="strip" role="img" viewBox="{-margin} 0 {WIDTH + margin + 2} {self._bottom + 2}">{names}'
            f"{backdrop.draw(days)}{''.join(shapes)}</svg>"
            for days, shapes in zip(self.axis.strips, self._shapes, strict=True)
            if days[0].start < self.shown_until
        ]

    def _draw_row(self, number: int) -> None:
        row, left = self.rows[number], MAX_BARS // len(self.rows)
        time, kind = self.plant.times[row.stage], None if row.resource else self.plant.stages[row.stage].kind
        count = min(row.resource.count, max(row.at_once, MOST_HEIGHT // UNIT)) if row.resource else row.at_once
        pitch = (row.height - 6) / count if row.lanes else BAR + 1
        for place, operation in enumerate(row.operations):
            if operation.start >= self.shown_until:
                continue
            top, height = row.top + 3 + (row.lanes[place] * pitch if row.lanes else 0), max(1.0, pitch - 1)
            end = min(operation.end, self.axis.end)
            is_split = kind is Kind.INTERRUPTIBLE and not time.covers(operation.start, end)
            windows = list(time.windows(operation.start, end)) if is_split else [(operation.start, end)]
            leaves = operation.end if row.resource else operation.piece.stage_ends[row.stage]
            for (_, stop), resumption in zip(windows, [*(start for start, _ in windows[1:]), leaves], strict=True):
                for strip, x1, x2, _, _ in self.axis.pieces(stop, resumption):
                    self._shapes[strip].append(f'<path class="pause" d="M{x1:.1f} {top + height / 2:.1f}H{x2:.1f}"/>')
            for window in windows:
                for strip, *span in self.axis.pieces(*window):
                    self._shapes[strip].append(_bar(operation, number, top, height, *span))
                    left -= 1
            if left < 0:
                self.shown_until = min(self.shown_until, operation.start)


def _height(lanes: int, pitch: int) -> int:
    return max(LANE, min(pitch * lanes, MOST_HEIGHT)) + 6


def _bar(
    operation: Operation, row: int, top: float, height: float, x1: float, x2: float, start: float, end: float
) -> str:
    order, number = operation.piece.order, operation.number
    style = f"bar c{number % COLOURS}{' required' if order.required and height > UNIT else ''}"
    data = f' data-no="{number}" data-stage="{row}" data-from="{start}" data-to="{end}"'
    data += f' data-piece="piece {operation.piece.number} of {order.quantity}"' if order.quantity > 1 else ""
    box = f'x="{x1:.1f}" y="{top:.1f}" width="{max(x2 - x1, 0.5):.1f}" height="{height:.1f}"'
    bar = f'<rect class="{style}" {box}{data}/>'
    room = (x2 - x1 - 1) / CHARACTER_WIDTH if height > 9 else 0
    names = [f"{order.name}/{operation.piece.number}"] * (order.quantity > 1) + [order.name]
    fallback = f"#{number}" if len(str(number)) < room - 1 else ""
    label = printable(next((name for name in names if cell_len(name) <= room), fallback))
    return (
        f'{bar}<text x="{(x1 + x2) / 2:.1f}" y="{top + height / 2 + 3.3:.1f}">{escape(label)}</text>' if label else bar
    )


def _cut(text: str, most: int) -> str:
    return printable(text if len(text) <= most else text[: most - 1] + "…")


def _lanes(spans: list[tuple[int, int]]) -> list[int]:
    """The lowest free lane for each."""
    lanes = [0] * len(spans)
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for number in sorted(range(len(spans)), key=spans.__getitem__):
        while busy and busy[0][0] <= spans[number][0]:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lanes[number] = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (spans[number][1], lanes[number]))
    return lanes
