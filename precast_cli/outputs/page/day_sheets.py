"""`day-sheets.html`: a page of paper for each station and day."""

from precast_cli.outputs.cells import shown
from precast_cli.outputs.page.tables import table_parts
from precast_cli.outputs.view import PlanView
from precast_cli.support.pages import render
from precast_cli.support.wording import counted


def day_sheets_page(view: PlanView) -> str:
    sheets = view.day_sheets
    lines = [(line.line + 1, line.name) for line in view.lines if any(each.line is line for each in sheets)]
    choices = {
        "Line": lines,
        "Day": list({each.day: shown(each.date) for each in sheets}.items()),
        "Station": [(name, name) for name in _stations(view)],
    }
    return render("day-sheets.html", view=view, choices=choices, table_parts=table_parts, counted=counted)


def _stations(view: PlanView) -> list[str]:
    """In the order of production."""
    return list(dict.fromkeys(each.station for each in sorted(view.day_sheets, key=lambda each: each.place)))
