"""The Gantt chart, as one SVG for each strip of days."""

import heapq
from html import escape
from statistics import median

from rich.cells import cell_len

from precast_cli.model.calendar import DAY
from precast_cli.model.plant import Kind
from precast_cli.outputs.axis import WIDTH, Axis, Day
from precast_cli.outputs.view import Operation, PlanView
from precast_cli.wording import printable

MARGIN, HEADER, ROW, BAR = 84, 32, 26, 20
LANE, MOST_CURING_HEIGHT = 13, 130
COLOURS = 10
CHARACTER_WIDTH = 5.7
MAX_BARS = 60_000


class Gantt:
    def __init__(self, view: PlanView) -> None:
        self.view, self.plant = view, view.plan.instance.plant
        stages = list(enumerate(self.plant.stages))
        worked = [position for position, stage in stages if stage.kind is not Kind.CURING]
        lengths = [each.booking.order.minutes[position] for position in worked for each in view.operations[position]]
        self.end = max((booking.completion for booking in view.plan.bookings), default=0)
        self.axis = Axis(self.plant, self.end, median(lengths or [DAY / 6]))
        self.lanes = [
            _lanes(view.operations[position], position) if position not in worked else [] for position, _ in stages
        ]
        self.heights = [
            max(ROW, min(LANE * (max(lanes, default=0) + 1), MOST_CURING_HEIGHT) + 6) for lanes in self.lanes
        ]
        self.tops = [HEADER + sum(self.heights[:position]) for position, _ in stages]
        self.shown_until = self.axis.end
        self._shapes: list[list[str]] = [[] for _ in self.axis.strips]

    def strips(self) -> list[str]:
        for position in range(len(self.plant.stages)):
            self._draw_stage(position)
        bottom = self.tops[-1] + self.heights[-1]
        names = "".join(
            f'<text class="station" x="-8" y="{top + height / 2 + 4}">{escape(_cut(stage.name, 12))}</text>'
            for stage, top, height in zip(self.plant.stages, self.tops, self.heights, strict=True)
        )
        return [
            f'<svg class="strip" role="img" viewBox="{-MARGIN} 0 {WIDTH + MARGIN + 2} {bottom + 2}">{names}'
            f"{''.join(self._calendar(day, bottom) for day in days)}{self._rules(days)}{''.join(shapes)}</svg>"
            for days, shapes in zip(self.axis.strips, self._shapes, strict=True)
            if days[0].number * DAY < self.shown_until
        ]

    def _calendar(self, day: Day, bottom: int) -> str:
        axis, plant, start = self.axis, self.plant, day.number * DAY
        is_workday, right = plant.is_workday(day.number), axis.x(day, DAY)
        shift = plant.shift if is_workday else 0
        shift_end, open_end = axis.x(day, shift), axis.x(day, day.open_minutes)
        parts = [_rect("night" if is_workday else "off", shift_end, right, HEADER, bottom - HEADER)]
        for stage, top, height in zip(plant.stages, self.tops, self.heights, strict=True):
            if stage.overtime and open_end > shift_end:
                parts.append(_rect("overtime", shift_end, open_end, top, height))
        parts.append(f'<path class="day" d="M{day.left:.1f} 2V{bottom}"/>')
        moment, width = plant.wall_clock(start), right - day.left
        titles = (
            [f"{moment:%a} {moment.day} {moment:%b %Y}", f"{moment:%a} {moment.day}", f"{moment:%a}"[:2]]
            if moment
            else []
        )
        titles = titles or [f"Day {day.number + 1}", str(day.number + 1)]
        title = next((text for text in titles if len(text) * 6.5 + 4 < width), "")
        parts.append(f'<text class="date" x="{day.left + 3:.1f}" y="13">{title}</text>')
        every = next((n for n in (1, 2, 4, 6, 8, 12) if n * 60 * axis.scale > 40), 0)
        for minute in range(0, day.open_minutes, every * 60) if every else ():
            clock = plant.wall_clock(start + minute)
            label, x = f"{clock:%H:%M}" if clock else (start + minute) // 60, axis.x(day, minute)
            if right - x > 34:
                parts.append(
                    f'<path class="day" d="M{x:.1f} 20V32"/><text class="hour" x="{x + 3:.1f}" y="28">{label}</text>'
                )
        return "".join(parts)

    def _rules(self, days: list[Day]) -> str:
        right = self.axis.x(days[-1], DAY)
        lines = "".join(f"M0 {y}H{right:.1f}" for y in [*self.tops, self.tops[-1] + self.heights[-1]])
        return f'<path class="rule" d="{lines}"/>'

    def _draw_stage(self, position: int) -> None:
        stage, lanes = self.plant.stages[position], self.lanes[position]
        time, left = self.plant.working_time(stage), MAX_BARS // len(self.plant.stages)
        pitch = (self.heights[position] - 6) / (max(lanes) + 1) if lanes else BAR + 1
        for number, operation in enumerate(self.view.operations[position]):
            if operation.start >= self.shown_until:
                continue
            top, height = self.tops[position] + 3 + (lanes[number] * pitch if lanes else 0), max(1.0, pitch - 1)
            end = min(operation.end, self.axis.end)
            is_split = stage.kind is Kind.INTERRUPTIBLE and not time.covers(operation.start, end)
            windows = list(time.windows(operation.start, end)) if is_split else [(operation.start, end)]
            resumptions = [*(start for start, _ in windows[1:]), operation.booking.stage_ends[position]]
            for (_, stop), resumption in zip(windows, resumptions, strict=True):
                for strip, x1, x2, _, _ in self.axis.pieces(stop, resumption):
                    self._shapes[strip].append(f'<path class="pause" d="M{x1:.1f} {top + height / 2:.1f}H{x2:.1f}"/>')
            for window in windows:
                for strip, *place in self.axis.pieces(*window):
                    self._shapes[strip].append(_bar(operation, position, top, height, *place))
                    left -= 1
            if left < 0:
                self.shown_until = min(self.shown_until, operation.start)


def _bar(
    operation: Operation, stage: int, top: float, height: float, x1: float, x2: float, start: float, end: float
) -> str:
    order, number = operation.booking.order, operation.number
    style = f"bar c{number % COLOURS}{' required' if order.required else ''}"
    data = f' data-no="{number}" data-stage="{stage}" data-from="{start}" data-to="{end}"'
    bar = _rect(style, x1, max(x2, x1 + 0.5), top, height, data)
    room = (x2 - x1 - 1) / CHARACTER_WIDTH if height > 9 else 0
    label = (
        printable(order.name) if cell_len(order.name) <= room else f"#{number}" if len(str(number)) < room - 1 else ""
    )
    return (
        f'{bar}<text x="{(x1 + x2) / 2:.1f}" y="{top + height / 2 + 3.3:.1f}">{escape(label)}</text>' if label else bar
    )


def _rect(style: str, left: float, right: float, top: float, height: float, more: str = "") -> str:
    return (
        f'<rect class="{style}" x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{height:.1f}"{more}/>'
    )


def _cut(text: str, most: int) -> str:
    return printable(text if len(text) <= most else text[: most - 1] + "…")


def _lanes(operations: list[Operation], stage: int) -> list[int]:
    """The lowest free lane for each of the orders that cure at once."""
    lanes = [0] * len(operations)
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for number in sorted(range(len(operations)), key=lambda each: operations[each].start):
        while busy and busy[0][0] <= operations[number].start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lanes[number] = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (operations[number].booking.stage_ends[stage], lanes[number]))
    return lanes
