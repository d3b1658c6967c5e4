"""What lies behind the Gantt chart's bars: dates, hours, and each row's nights, breaks, overtime and closures."""

from collections.abc import Iterable

from precast_cli.model.calendar import DAY, Window, joined
from precast_cli.model.plant import Plant
from precast_cli.outputs.page.axis import Axis, Day


class Backdrop:
    """`rows` has each row's stage, top and height."""

    def __init__(self, plant: Plant, axis: Axis, rows: list[tuple[int, int, int]], header: int) -> None:
        self._plant, self._axis, self._rows, self._header = plant, axis, rows, header
        self._bottom = rows[-1][1] + rows[-1][2]
        self._closures = [
            joined((each.start, each.end) for each in plant.closed if each.stage in (None, stage.name))
            for stage in plant.stages
        ]

    def draw(self, days: list[Day]) -> str:
        """A strip. Each kind of shade is one path, which keeps a long plan's page small."""
        plant, start, end = self._plant, max(0, days[0].start), days[-1].start + DAY
        whole = self._header, self._bottom - self._header
        days_off = [(day.start, day.start + DAY) for day in days if not plant.is_workday(day.number)]
        shades = {"night": self._boxes([(days[0].start, end)], *whole), "off": self._boxes(days_off, *whole)}
        shades |= dict.fromkeys(("overtime", "open", "closure"), "")
        for position, top, height in self._rows:
            stage = plant.stages[position]
            if stage.overtime:
                shades["overtime"] += self._boxes(plant.times[position].windows(start, end), top, height)
            shades["open"] += self._boxes(
                plant.working_time(stage, with_overtime=False).windows(start, end), top, height
            )
            closures = ((max(start, a), min(end, b)) for a, b in self._closures[position] if a < end and b > start)
            shades["closure"] += self._boxes(closures, top, height)
        right = self._axis.x(days[-1], end)
        shades["rule"] = "".join(f"M0 {y}H{right:.1f}" for y in [*(top for _, top, _ in self._rows), self._bottom])
        paths = "".join(f'<path class="{name}" d="{path}"/>' for name, path in shades.items() if path)
        return paths + "".join(map(self._labels, days))

    def _boxes(self, windows: Iterable[Window], top: int, height: int) -> str:
        spans = (span for window in windows for span in self._axis.pieces(*window))
        return "".join(f"M{left:.1f} {top}H{right:.1f}v{height}H{left:.1f}z" for _, left, right, _, _ in spans)

    def _labels(self, day: Day) -> str:
        axis, plant = self._axis, self._plant
        moment, right = plant.wall_clock(day.start), axis.x(day, day.start + DAY)
        titles = [f"Day {day.number + 1}", str(day.number + 1)]
        if moment:
            titles = [f"{moment:%a} {moment.day} {moment:%b}", f"{moment:%a} {moment.day}", f"{moment:%a}"[:2]]
        title = next((text for text in titles if len(text) * 7.2 + 4 < right - day.left), "")
        parts = [f'<path class="day" d="M{day.left:.1f} 2V{self._bottom}"/>']
        parts.append(f'<text class="date" x="{day.left + 3:.1f}" y="13">{title}</text>')
        every = next((n for n in (1, 2, 4, 6, 8, 12) if n * 60 * axis.scale > 40), 0)
        for tick in range(day.start + day.opens, day.start + day.closes, every * 60) if every else ():
            clock, x = plant.wall_clock(tick), axis.x(day, tick)
            if right - x > 34:
                label = f"{clock:%H:%M}" if clock else tick // 60
                parts.append(
                    f'<path class="day" d="M{x:.1f} 20V32"/><text class="hour" x="{x + 3:.1f}" y="28">{label}</text>'
                )
        return "".join(parts)
