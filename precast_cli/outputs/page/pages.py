"""`plan.html`, and a page for each line's foreman."""

from html import escape
from typing import NamedTuple

from precast_cli.outputs.cells import Column, Sheet, Value, hours, money, shown
from precast_cli.outputs.line_view import LineView, shares_used
from precast_cli.outputs.page.axis import WIDTH
from precast_cli.outputs.page.colours import meanings_of
from precast_cli.outputs.page.gantt import MARGIN, Gantt, Strip, lanes_of
from precast_cli.outputs.view import PlanView
from precast_cli.support.pages import render
from precast_cli.support.wording import counted

MAX_BARS = 60_000
MAX_ROW_WEEKS = 20_000  # Each row of each week has its working time drawn behind it, even if it has no bar.
FULL_FROM = 0.85


class Section(NamedTuple):
    """A line's part of a page."""

    view: LineView
    file: str | None
    strips: list[Strip]
    row_names: list[str]
    cut_at: str | None
    loads: Sheet
    uses: Sheet


class Pages:
    def __init__(self, view: PlanView, line_files: list[str]) -> None:
        files: list[str | None] = [*line_files] or [None]
        self._view, self._sections = view, [_section(view, *pair) for pair in zip(view.lines, files, strict=True)]
        self._meanings = meanings_of(view.plan)

    def plan(self) -> str:
        return self._render("plan.html", self._sections)

    def line(self, number: int) -> str:
        return self._render("line.html", self._sections[number : number + 1])

    def _render(self, template: str, sections: list[Section]) -> str:
        view, start = self._view, self._view.plan.instance.plant.start
        chart = {
            "start": start and start.isoformat(),
            "rows": [each.row_names for each in sections],
            "meanings": self._meanings,
        }
        helps = {"width": WIDTH, "margin": MARGIN, "counted": counted}
        return render(
            template, plan=view.plan, view=view, sections=sections, chart=chart, money=money, table=_table, **helps
        )


def _section(view: PlanView, line: LineView, file: str | None) -> Section:
    bars = MAX_BARS * max(1, len(line.pieces)) // max(1, len(view.plan.pieces))
    gantt = Gantt(line, bars, MAX_ROW_WEEKS // len(view.lines))
    strips = gantt.strips() if line.pieces else []
    cut_at = view.clock.when(gantt.shown_until) if gantt.shown_until < line.end else None
    # From only a part of the work, these tables would mislead.
    loads, uses = (_loads(line, gantt), _uses(line)) if view.until is None else (Sheet([], []),) * 2
    return Section(line, file, strips, [row.title for row in gantt.rows], cut_at, loads, uses)


def _loads(line: LineView, gantt: Gantt) -> Sheet:
    """From now on: by week, in all, and the hours that fall into overtime."""
    plant, now, weeks = line.plant, line.plan.instance.now, gantt.axis.weeks
    titles = [*map(gantt.week_title, weeks[:-1]), "Until the line is finished", "Hours of work", "Of which in overtime"]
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


def _table(sheet: Sheet, name: str = "", is_sortable: bool = True, only: set[int] | None = None) -> str:
    """Built here, since a template takes seconds over 5,000 rows. `only` has row numbers, from 1."""
    head = "".join(f"<th{' class=n' * (column.kind != 'text')}>{escape(column.title)}" for column in sheet.columns)
    has_days, body = sheet.columns[0].key == "day", []
    for number, row in enumerate(sheet.rows, 1):
        if only is None or number in only:
            is_first = has_days and (number == 1 or row[0] != sheet.rows[number - 2][0])
            cells = (_cell(value, column) for value, column in zip(row, sheet.columns, strict=True))
            body.append(f"<tr{' class=first' * is_first}>{''.join(cells)}\n")
    attributes = (f' id="{name}"' if name else "") + (" class=days" if has_days else " class=sortable" * is_sortable)
    return (
        f'<div class="scroll"><table{attributes}><thead><tr>{head}</thead><tbody>{"".join(body)}</tbody></table></div>'
    )


def _cell(value: Value, column: Column) -> str:
    style = " class=n" * (column.kind != "text")
    if column.kind == "percent" and isinstance(value, float):
        style = f' class="n share{" full" * (value >= FULL_FROM)}" style="--share:{value:.0%}"'
    elif column.key == "tardiness" and value:
        style = ' class="n late"'
    return f"<td{style}>{escape(shown(value, column.kind))}"
