"""The two rows under each week of the chart: the dates that are promised, and the pieces in the yard."""

from collections import Counter, defaultdict
from html import escape
from itertools import pairwise
from typing import NamedTuple

from precast_cli.model.calendar import DAY
from precast_cli.model.plan import Booking
from precast_cli.outputs.floor.line_view import LineView
from precast_cli.outputs.page.axis import WIDTH, Axis
from precast_cli.outputs.page.labels import name_label, shortened, text_width

LANE, MOST_LANES, YARD_HEIGHT, PADDING = 12, 12, 20, 3
RADIUS, NAME_LETTERS = 4.5, 20


class _Mark(NamedTuple):
    x: float
    number: int  # Its order's, among the quotes.
    booking: Booking
    text: str


class Footer:
    def __init__(self, line: LineView, axis: Axis, yard: dict[int, int], shown_until: int) -> None:
        self._line, self._axis, self._yard = line, axis, yard
        self._fullest = max(yard.values(), default=0)
        self._marks = defaultdict[int, list[_Mark]](list)  # By strip.
        is_cut = shown_until < line.end
        for number, booking in line.numbered_bookings:
            is_over = max(booking.due, booking.completion) <= axis.start
            if not (is_over or (is_cut and booking.due > shown_until)):
                self._add_mark(number, booking)

    def _add_mark(self, number: int, booking: Booking) -> None:
        """A date that the chart does not reach is marked at its edge, and written out."""
        axis, text = self._axis, shortened(booking.order.name, NAME_LETTERS)
        moment = min(max(booking.due, axis.start + 1), axis.end)
        if moment != booking.due:
            ended = self._line.plan.instance.plant.day_ended_at(booking.due, is_promise=True)
            day = ended or self._line.plant.wall_clock(booking.due)
            when = f"{day.day} {day:%b}" if day else f"hour {booking.due // 60}"
            text = f"← {text}, {when}" if booking.due < moment else f"{text}, {when} →"
        strip, _, x, _, _ = axis.pieces(moment - 1, moment)[0]
        self._marks[strip].append(_Mark(min(max(x, RADIUS), WIDTH - RADIUS), number, booking, text))

    def draw(self, strip: int, top: int) -> tuple[str, str, int]:
        """The rows' names, their shapes, and where they end."""
        marks, lanes = self._draw_marks(strip, top + PADDING)
        middle = top + lanes * LANE + 2 * PADDING
        names, bottom = name_label("Due", top + PADDING + LANE / 2), middle
        if self._fullest:
            names, bottom = names + name_label("In the yard", middle + YARD_HEIGHT / 2), middle + YARD_HEIGHT
        days = "".join(f"M{day.left:.1f} {top}V{bottom}" for day in self._axis.strips[strip])
        rules = f'<path class="rule" d="{days}M0 {middle}H{WIDTH}M0 {bottom}H{WIDTH}"/>'
        return names, rules + marks + (self._draw_yard(strip, middle) if self._fullest else ""), bottom

    def _draw_marks(self, strip: int, top: int) -> tuple[str, int]:
        """With the number of lanes. Each mark goes into the first that has room for its name.

        In a crowd, the rest share a last lane, and those of one moment are only counted.
        """
        shapes, ends, crowd = [], list[float](), Counter[float]()
        for x, number, booking, text in sorted(self._marks[strip], key=lambda mark: mark[:2]):
            left, right = _span(x, text)
            lane = next((n for n, end in enumerate(ends) if end + RADIUS < left), len(ends))
            y, late = top + (lane + 0.5) * LANE, " missed" * (booking.tardiness > 0)
            outline = f"M{x:.1f} {y - RADIUS}l{RADIUS} {RADIUS}-{RADIUS} {RADIUS}-{RADIUS}-{RADIUS}z"
            shapes.append(f'<path class="due o{number}{late}" data-no="{number}" d="{outline}"/>')
            if lane < MOST_LANES:
                ends[lane : lane + 1] = [right]
                shapes.append(_label(x, y, text))
            else:
                crowd[x] += 1
        for before, x in pairwise([-RADIUS, *crowd]):
            if _span(x, text := f"{crowd[x]} more")[0] >= before + RADIUS:
                shapes.append(_label(x, top + (MOST_LANES + 0.5) * LANE, text))
        return "".join(shapes), max(1, len(ends) + bool(crowd))

    def _draw_yard(self, strip: int, top: int) -> str:
        shapes = []
        for day in self._axis.strips[strip]:
            if (count := self._yard.get(day.number)) is not None:
                right, height = self._axis.x(day, day.start + DAY), (YARD_HEIGHT - 1) * count / self._fullest
                outline = f"M{day.left:.1f} {top + YARD_HEIGHT}v{-height:.1f}H{right:.1f}v{height:.1f}z"
                label = f'<text class="count" x="{(day.left + right) / 2:.1f}" y="{top + 14}">{count}</text>'
                shapes.append(f'<path class="yard" d="{outline}"/>{label}')
        return "".join(shapes)


def _span(x: float, text: str) -> tuple[float, float]:
    """Of a mark with its text, which stands before it if there is room."""
    width = text_width(text) + RADIUS + 2
    return (x - width, x + RADIUS) if x >= width else (x - RADIUS, x + width)


def _label(x: float, y: float, text: str) -> str:
    side, start = ("before", x - RADIUS - 2) if _span(x, text)[0] < x - RADIUS else ("after", x + RADIUS + 2)
    return f'<text class="{side}" x="{start:.1f}" y="{y + 3.3:.1f}">{escape(text)}</text>'
