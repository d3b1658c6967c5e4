"""`plan.html`: one file that needs no network."""

from html import escape
from typing import NamedTuple

from precast_cli.model.calendar import WorkingTime
from precast_cli.model.plant import Kind
from precast_cli.outputs.cells import Sheet, hours, money, shown
from precast_cli.outputs.gantt import Gantt, Row
from precast_cli.outputs.view import Operation, PlanView
from precast_cli.pages import render


class Load(NamedTuple):
    station: str
    pieces: int
    hours: str
    overtime: str
    percent: int | None
    at_once: int


class Use(NamedTuple):
    resource: str
    units: int
    pieces: int
    at_once: int
    percent: int


def plan_html(view: PlanView) -> str:
    plan, gantt = view.plan, Gantt(view)
    strips = gantt.strips() if plan.bookings else []
    return render(
        "plan.html",
        plan=plan,
        view=view,
        money=money,
        strips=strips,
        finish=view.when(gantt.end),
        cut_at=view.when(gantt.shown_until) if gantt.shown_until < gantt.end else None,
        loads=[_load(view, position, gantt) for position in range(len(plan.instance.plant.stages))],
        uses=[_use(view, row, gantt) for row in gantt.rows if row.resource],
        quotes=_table(view.quotes, "quotes"),
        rejections=_table(view.rejections, "rejections"),
        chart={
            "start": plan.instance.plant.start and plan.instance.plant.start.isoformat(),
            "stages": [row.name for row in gantt.rows],
        },
    )


def _load(view: PlanView, position: int, gantt: Gantt) -> Load:
    plant = view.plan.instance.plant
    stage, operations = plant.stages[position], view.operations[position]
    work = sum(each.piece.order.minutes[position] for each in operations)
    if stage.kind is Kind.CURING:
        return Load(stage.name, len(operations), shown(hours(work)), "", None, gantt.rows[position].at_once)
    regular = _worked(plant.working_time(stage, with_overtime=False), operations)
    percent = round(100 * work / max(1, plant.times[position].worked_by(gantt.end)))
    return Load(stage.name, len(operations), shown(hours(work)), shown(hours(work - regular)), percent, 1)


def _use(view: PlanView, row: Row, gantt: Gantt) -> Use:
    assert row.resource
    time = view.plan.instance.plant.times[row.resource.first]
    percent = round(100 * _worked(time, row.operations) / max(1, row.resource.count * time.worked_by(gantt.end)))
    return Use(row.name, row.resource.count, len(row.operations), row.at_once, percent)


def _worked(time: WorkingTime, operations: list[Operation]) -> int:
    return sum(time.worked_by(each.end) - time.worked_by(each.start) for each in operations)


def _table(sheet: Sheet, name: str) -> str:
    """Built here, since a template takes seconds over 5,000 rows."""
    styles = ["" if column.kind == "text" else ' class="n"' for column in sheet.columns]
    head = "".join(f"<th{style}>{escape(column.title)}" for column, style in zip(sheet.columns, styles, strict=True))
    body = "".join(
        "<tr>"
        + "".join(
            f"<td{style}>{escape(shown(value, column.kind))}"
            for value, column, style in zip(row, sheet.columns, styles, strict=True)
        )
        + "\n"
        for row in sheet.rows
    )
    return f'<table id="{name}"><thead><tr>{head}</thead><tbody>{body}</tbody></table>'
