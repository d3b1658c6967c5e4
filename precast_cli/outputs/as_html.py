"""`plan.html`: one file that needs no network."""

from html import escape
from typing import NamedTuple

from precast_cli.model.plant import Kind
from precast_cli.outputs.gantt import Gantt
from precast_cli.outputs.view import PlanView, Sheet, hours, money, shown
from precast_cli.pages import render


class Load(NamedTuple):
    station: str
    orders: int
    hours: str
    overtime: str
    percent: int | None
    at_once: int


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
        quotes=_table(view.quotes, "quotes"),
        rejections=_table(view.rejections, "rejections"),
        chart={
            "start": plan.instance.plant.start and plan.instance.plant.start.isoformat(),
            "stages": [stage.name for stage in plan.instance.plant.stages],
        },
    )


def _load(view: PlanView, position: int, gantt: Gantt) -> Load:
    plant = view.plan.instance.plant
    stage, operations = plant.stages[position], view.operations[position]
    work = sum(each.booking.order.minutes[position] for each in operations)
    if stage.kind is Kind.CURING:
        return Load(
            stage.name, len(operations), shown(hours(work)), "", None, max(gantt.lanes[position], default=-1) + 1
        )
    regular = sum(
        plant.regular_time.worked_by(each.end) - plant.regular_time.worked_by(each.start) for each in operations
    )
    percent = round(100 * work / max(1, plant.working_time(stage).worked_by(gantt.end)))
    return Load(stage.name, len(operations), shown(hours(work)), shown(hours(work - regular)), percent, 1)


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
