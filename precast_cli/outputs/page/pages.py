"""`plan.html`, and a page for each line's foreman."""

from typing import NamedTuple

from precast_cli.outputs.cells import Column, Sheet, Value, hours, money, shown
from precast_cli.outputs.floor.line_view import LineView, shares_used
from precast_cli.outputs.page.axis import MAX_STRIPS, WIDTH, week_title
from precast_cli.outputs.page.colours import meanings_of
from precast_cli.outputs.page.gantt import Gantt, Strip, lanes_of
from precast_cli.outputs.page.labels import MARGIN
from precast_cli.outputs.page.tables import table
from precast_cli.outputs.page.yard import yard_by_day, yard_sheet
from precast_cli.outputs.view import PlanView
from precast_cli.support.pages import render
from precast_cli.support.wording import counted

MAX_BARS = 60_000
MAX_ROW_WEEKS = 20_000  # Each row of each week has its working time drawn behind it, even if it has no bar.


class Section(NamedTuple):
    """A line's part of a page."""

    view: LineView
    file: str | None
    strips: list[Strip]
    row_names: list[str]
    cut_at: str | None
    loads: Sheet
    uses: Sheet
    yard: dict[int, int]


class Pages:
    def __init__(self, view: PlanView, line_files: list[str]) -> None:
        files: list[str | None] = [*line_files] or [None]
        self._view, self._sections = view, [_section(view, *pair) for pair in zip(view.lines, files, strict=True)]
        self._meanings = meanings_of(view.plan, view.type_colours)

    def plan(self) -> str:
        yard = yard_sheet((each.yard for each in self._sections), self._view.lines[0])
        return self._render("plan.html", self._sections, {}, yard=yard)

    def line(self, number: int) -> str:
        """It knows the names of all other orders, so that a search can say where they are."""
        view = self._view
        elsewhere = {
            f"on {line.name}": [booking.order.name for booking in line.bookings]
            for line in view.lines
            if line.line != number
        }
        elsewhere["rejected"] = [order.name for order in view.plan.rejected]
        return self._render("line.html", self._sections[number : number + 1], elsewhere)

    def _render(self, template: str, sections: list[Section], elsewhere: dict[str, list[str]], **more: object) -> str:
        view, start = self._view, self._view.plan.instance.plant.start
        chart = {
            "start": start and start.isoformat(),
            "rows": [each.row_names for each in sections],
            "meanings": self._meanings,
            "here": "on this line" if elsewhere else "in the plan",
            "elsewhere": elsewhere,
        }
        helps = {"width": WIDTH, "margin": MARGIN, "counted": counted, "money": money, "table": table}
        return render(template, plan=view.plan, view=view, sections=sections, chart=chart, **helps, **more)


def _section(view: PlanView, line: LineView, file: str | None) -> Section:
    bars = MAX_BARS * max(1, len(line.pieces)) // max(1, len(view.plan.pieces))
    gantt = Gantt(line, bars, MAX_ROW_WEEKS // len(view.lines))
    yard = yard_by_day(line, 7 * MAX_STRIPS)
    strips = gantt.strips(yard) if line.pieces else []
    cut_at = view.clock.when(gantt.shown_until) if gantt.shown_until < line.end else None
    # From only a part of the work, these tables would mislead.
    loads, uses = (_loads(line, gantt), _uses(line)) if view.until is None else (Sheet([], []),) * 2
    return Section(line, file, strips, [row.title for row in gantt.rows], cut_at, loads, uses, yard)


def _loads(line: LineView, gantt: Gantt) -> Sheet:
    """From now on: by week, in all, and the hours that fall into overtime."""
    plant, now, weeks = line.plant, line.plan.instance.now, gantt.axis.weeks
    titles = [
        *(week_title(plant, days[0].number) for days in gantt.axis.strips),
        "Until the line is finished",
        "Hours of work",
        "Of which in overtime",
    ]
    by_station: list[list[Value]] = []
    for position in line.stations:
        spans = [(max(now, each.start), each.end) for each in line.operations[position] if each.end > now]
        times = plant.times[position], plant.working_time(plant.stages[position], with_overtime=False)
        work, regular = (sum(time.worked_by(end) - time.worked_by(start) for start, end in spans) for time in times)
        shares = line.loads(position, [now, *weeks[1:]]) + line.loads(position, [now, line.end])
        by_station.append([*shares, shown(hours(work)), shown(hours(work - regular))])
    stages = (plant.stages[n] for n in line.stations)
    names = (each.name + f" ({each.stations} stations)" * (each.stations > 1) for each in stages)
    columns = [Column("week", "Week", "text"), *(Column("", name, "percent") for name in names)]
    return Sheet(columns, [list(row) for row in zip(titles, *by_station, strict=True)])


def _uses(line: LineView) -> Sheet:
    columns = [
        Column("", "Resource", "text"),
        *(Column("", title, "count") for title in ("Units", "Pieces", "Most at once")),
    ]
    rows: list[list[Value]] = []
    for resource, holdings in zip(line.plant.resources, line.holdings, strict=True):
        if holdings:
            span = [line.plan.instance.now, line.end]
            (share,) = shares_used(line.plant.times[resource.first], holdings, span, resource.count)
            rows.append([resource.name, resource.count, len(holdings), max(lanes_of(holdings)) + 1, share or 0.0])
    return Sheet([*columns, Column("", "Taken, of the working time", "percent")], rows)
