"""`plan.xlsx`: a summary, the changes, the quotes, the rejected orders, and a list for each station and resource."""

import io
import re
from datetime import date, datetime, timedelta
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from precast_cli.files.values.dates import EXCEL_DAY_ZERO
from precast_cli.outputs.cells import Sheet, Value, shown
from precast_cli.outputs.view import PlanView

_DAY = timedelta(days=1)
_NUMBER_FORMATS = {"text": "@", "count": "0", "money": "#,##0.00", "hours": "0.00", "moment": "0.00", "percent": "0%"}
_NUMBER_FORMATS |= {"date": "ddd yyyy-mm-dd hh:mm", "day": "ddd yyyy-mm-dd"}
_WIDEST = 120


def plan_xlsx(view: PlanView) -> bytes:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        writer = _Writer(book)
        _add_summary(writer, view)
        if view.is_replanned:
            writer.add("Changes", view.changes)
        writer.add("Quotes", view.quotes)
        writer.add("Rejected", view.rejections)
        if view.has_lines:
            writer.add("Lines", view.by_line)
        for line in (line for line in view.lines if line.pieces or not view.has_lines):
            prefix = f"{line.name[:12]} " if line.name else ""
            for position, stage in enumerate(line.plant.stages):
                writer.add(prefix + stage.name, line.work_list(position))
            for number, resource in enumerate(line.plant.resources):
                if line.holdings[number]:
                    writer.add(prefix + resource.name, line.holding_list(number))
    return data.getvalue()


def _add_summary(writer: "_Writer", view: PlanView) -> None:
    plan = view.plan
    facts: list[tuple[str, Value, str]] = [
        ("Total net revenue", plan.tnr, "money"),
        ("With the sequence kept", plan.kept_sequence_tnr, "money"),
        ("No plan earns more than", plan.bound, "money"),
        ("Orders accepted", len(plan.bookings), "count"),
        ("Orders rejected", len(view.rejections.rows), "count"),
        ("Order book", plan.instance.name, "text"),
        ("Planned from", view.clock.moment(plan.instance.now), "moment"),
    ]
    facts = [fact for fact in facts if fact[1] is not None]
    notes = [note for note in (view.earnings_note, view.verdict, view.alert_counts) if note]
    sheet = writer.add("Summary", view.to_act_on, top=len(facts) + len(notes) + 2)
    sheet.set_column(0, 0, 26)
    for row, (title, value, kind) in enumerate(facts):
        _write_text(sheet, row, 0, title, writer.style("text", bold=True))
        writer.write(sheet, row, 1, value, kind, align="left", indent=1)
    for row, note in enumerate(notes, len(facts) + 1):
        _write_text(sheet, row, 0, note, writer.style("text"))


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.names = {"history"}  # Excel keeps this one for itself.
        self._styles: dict[object, Any] = {}

    def style(self, kind: str, **more: object) -> Any:
        if (key := (kind, *more.items())) not in self._styles:
            side = {"align": "left", "indent": 1} if kind in ("text", "day") else {"align": "right"}
            self._styles[key] = self.book.add_format({"num_format": _NUMBER_FORMATS[kind]} | side | more)
        return self._styles[key]

    def write(self, sheet: Any, row: int, column: int, value: Value, kind: str, **more: object) -> None:
        if isinstance(value, datetime):
            sheet.write_number(row, column, (value - EXCEL_DAY_ZERO) / _DAY, self.style("date", **more))
        elif isinstance(value, date):
            sheet.write_number(row, column, (value - EXCEL_DAY_ZERO.date()).days, self.style("day", **more))
        elif isinstance(value, str):
            _write_text(sheet, row, column, value, self.style("text", **more))
        elif value is not None:
            sheet.write_number(row, column, value, self.style(kind, **more))

    def add(self, title: str, table: Sheet, top: int = 0) -> Any:
        """In a list by day, a rule and bold type mark each day's first row."""
        sheet = self.book.add_worksheet(self._free_name(title))
        days = [row[0] for row in table.rows] if table.columns[0].key == "day" else []
        firsts = {row for row, day in enumerate(days) if not row or day != days[row - 1]}
        for number, column in enumerate(table.columns):
            values = [row[number] for row in table.rows]
            sample = (cell_len(shown(value, column.kind)) for value in values[:200] + values[-1:])
            sheet.set_column(
                number, number, min(_WIDEST, max([cell_len(column.title) + 3, *sample, 18 * bool(top)]) + 4)
            )
            _write_text(sheet, top, number, column.title, self.style("text", bold=True, bottom=1, bg_color="#E8ECF1"))
            for row, value in enumerate(values):
                if row in firsts:
                    self.write(sheet, top + 1 + row, number, value, column.kind, top=2, bold=number == 0)
                else:
                    self.write(sheet, top + 1 + row, number, value, column.kind)
        sheet.autofilter(top, 0, top + len(table.rows), len(table.columns) - 1)
        if not top:
            sheet.freeze_panes(1, 0)
        sheet.repeat_rows(top)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&C&A")
        return sheet

    def _free_name(self, title: str) -> str:
        name = stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", title)[:26].strip("' ") or "Stage"
        while name.casefold() in self.names:
            name = f"{stem} {len(self.names)}" if name == stem else name + "_"
        self.names.add(name.casefold())
        return name


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for markup of its own.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    elif text:
        sheet.write_string(row, column, text, style)
