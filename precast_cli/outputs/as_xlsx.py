"""`plan.xlsx`: the quotes, the rejected orders, and a list for each station resource."""

import io
import re
from datetime import datetime, timedelta
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from precast_cli.files.values.dates import EXCEL_DAY_ZERO
from precast_cli.outputs.cells import Column, Sheet, shown
from precast_cli.outputs.view import PlanView

_DAY = timedelta(days=1)
_NUMBER_FORMATS = {"text": "@", "count": "0", "money": "#,##0.00", "hours": "0.00", "moment": "0.00"}
_WIDEST = 120


def plan_xlsx(view: PlanView) -> bytes:
    plan = view.plan
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        writer = _Writer(book)
        writer.add("Quotes", view.quotes)
        writer.add("Rejected", view.rejections)
        for position, stage in enumerate(plan.instance.plant.stages):
            writer.add(stage.name, view.work_list(position))
        for number, resource in enumerate(plan.instance.plant.resources):
            if view.holdings[number]:
                writer.add(resource.name, view.holding_list(number))
        columns = [
            Column("", "Order book", "text"),
            Column("", "Accepted", "count"),
            Column("", "Rejected", "count"),
            Column("", "Total net revenue", "money"),
            Column("", "Upper bound", "money"),
            Column("", "Quality", "text"),
        ]
        totals = [plan.instance.name, len(plan.bookings), len(view.rejections.rows), plan.tnr, plan.bound, view.verdict]
        writer.add("Summary", Sheet(columns, [totals]))  # type: ignore[list-item]
    return data.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.names = {"history"}  # Excel keeps this one for itself.
        indented = {"align": "left", "indent": 1}
        self.formats = {
            kind: book.add_format({"num_format": code} | (indented if kind == "text" else {}))
            for kind, code in _NUMBER_FORMATS.items()
        }
        self.date = book.add_format({"num_format": "ddd yyyy-mm-dd hh:mm"})
        heading = {"bold": True, "bottom": 1, "bg_color": "#E8ECF1"}
        self.headings = [book.add_format(heading | side) for side in ({"align": "right"}, indented)]

    def add(self, title: str, table: Sheet) -> None:
        sheet = self.book.add_worksheet(self._free_name(title))
        for number, column in enumerate(table.columns):
            values = [row[number] for row in table.rows]
            sample = (cell_len(shown(value, column.kind)) for value in values[:200] + values[-1:])
            sheet.set_column(number, number, min(_WIDEST, max([cell_len(column.title) + 1, *sample]) + 4))
            _write_text(sheet, 0, number, column.title, self.headings[column.kind == "text"])
            style = self.formats[column.kind]
            for row, value in enumerate(values, 1):
                if isinstance(value, datetime):
                    sheet.write_number(row, number, (value - EXCEL_DAY_ZERO) / _DAY, self.date)
                elif isinstance(value, str):
                    _write_text(sheet, row, number, value, style)
                elif value is not None:
                    sheet.write_number(row, number, value, style)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&C&A")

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
