"""`plan.xlsx`: a summary, the changes, the quotes, the rejections, the changeovers, day sheets and work lists."""

import io
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

import xlsxwriter
from rich.cells import cell_len

from precast_cli.files.values.dates import EXCEL_DAY_ZERO
from precast_cli.outputs.cells import Sheet, Value, hours, shown
from precast_cli.outputs.floor.day_sheets import DaySheet
from precast_cli.outputs.floor.extent import MAX_DAY_SHEETS, MAX_SHEETS
from precast_cli.outputs.sheet_names import day_sheet_names, free_name, work_list_names
from precast_cli.outputs.type_colours import PALETTE
from precast_cli.outputs.view import PlanView
from precast_cli.support.wording import printable

_DAY = timedelta(days=1)
_NUMBER_FORMATS = {"text": "@", "count": "0", "money": "#,##0.00", "hours": "0.00", "moment": "0.00", "percent": "0%"}
_NUMBER_FORMATS |= {"date": "ddd yyyy-mm-dd hh:mm", "day": "ddd yyyy-mm-dd", "clock": "hh:mm", "time": "0.00"}
_WIDEST, _WIDEST_ON_PAPER = 120, 44
_BOX = "\N{BALLOT BOX}"
_DAY_COLOURS = PALETTE[:7]  # Of the day sheets' tabs, so that a day's are seen to belong together.
_LONGEST_HEADING = 120  # Excel takes 255 UTF-16 units.


class _WorkList(NamedTuple):
    name: str
    heading: str
    make: Callable[[], Sheet]


def plan_xlsx(view: PlanView) -> bytes:
    data, lists, note = io.BytesIO(), list(_work_lists(view)), view.shortening_note("the work lists and the day sheets")
    if len(lists) > MAX_SHEETS:
        lists = []
        note = f"The work lists are left out, because they would need more than {MAX_SHEETS} sheets. "
        note += view.where_all_is
    day_sheets, on_day_sheets = _day_sheets_that_fit(view)
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        writer = _Writer(book)
        _add_summary(writer, view, [note, on_day_sheets])
        if view.is_replanned:
            writer.add("Changes", view.changes)
        writer.add("Quotes", view.quotes)
        writer.add("Rejected", view.rejections)
        if view.has_lines:
            writer.add("Lines", view.by_line)
        if view.has_changeovers:
            writer.add("Changeovers", view.changeovers)
        for name, day_sheet in zip(day_sheet_names(day_sheets), day_sheets, strict=True):
            writer.add_day_sheet(name, day_sheet, view.origin)
        for each in lists:
            sheet = writer.add(each.name, table := each.make(), heading=each.heading)
            if note:
                _write_text(sheet, len(table.rows) + 2, 0, note, writer.style("text"))
    return data.getvalue()


def _day_sheets_that_fit(view: PlanView) -> tuple[list[DaySheet], str]:
    """Those of whole days, with a note if any are left out."""
    sheets = view.day_sheets
    if len(sheets) <= MAX_DAY_SHEETS:
        return sheets, ""
    first = sheets[MAX_DAY_SHEETS]
    note = (
        f"The day sheets from {shown(first.date)} on are left out, because there would be more than {MAX_DAY_SHEETS}."
    )
    return [each for each in sheets if each.day < first.day], f"{note} day-sheets.html has them."


def _work_lists(view: PlanView) -> Iterator[_WorkList]:
    plants = [line.plant for line in view.lines]
    titles = [[stage.name for stage in plant.stages] + [each.name for each in plant.resources] for plant in plants]
    names = work_list_names([line.name or "" for line in view.lines], titles)
    for line, own_titles, own_names in zip(view.lines, titles, names, strict=True):
        stages = len(line.plant.stages)
        for number, (title, name) in enumerate(zip(own_titles, own_names, strict=True)):
            heading = f"{line.name}: {title}" if line.name else title
            if number < stages and (line.pieces or not view.has_lines):
                yield _WorkList(name, heading, partial(line.work_list, number))
            elif number >= stages and line.holdings[number - stages]:
                yield _WorkList(name, heading, partial(line.holding_list, number - stages))


def _add_summary(writer: "_Writer", view: PlanView, on_extent: list[str]) -> None:
    plan = view.plan
    facts: list[tuple[str, Value, str]] = [
        ("Total net revenue", plan.tnr, "money"),
        ("With the sequence kept", plan.kept_sequence_tnr, "money"),
        ("No plan earns more than", plan.bound, "money"),
        ("Orders accepted", len(plan.bookings), "count"),
        ("Orders rejected", len(view.rejections.rows), "count"),
        ("Batches", plan.batches, "count"),
        *(_changeover_facts(view) if view.has_changeovers else ()),
        ("Order book", plan.instance.name, "text"),
        ("Planned from", view.clock.moment(plan.instance.now), "moment"),
    ]
    facts = [fact for fact in facts if fact[1] is not None]
    notes = [
        note
        for note in (view.earnings_note, view.verdict, view.call_list.counts, view.left_out_note, *on_extent)
        if note
    ]
    sheet = writer.add("Summary", view.to_act_on, top=len(facts) + len(notes) + 2)
    sheet.set_column(0, 0, 26)
    for row, (title, value, kind) in enumerate(facts):
        _write_text(sheet, row, 0, title, writer.style("text", bold=True))
        writer.write(sheet, row, 1, value, kind, align="left", indent=1)
    for row, note in enumerate(notes, len(facts) + 1):
        _write_text(sheet, row, 0, note, writer.style("text"))


def _changeover_facts(view: PlanView) -> list[tuple[str, Value, str]]:
    return [
        ("Changeovers", len(view.changeovers.rows), "count"),
        ("Hours of changeovers", hours(view.plan.changeover_minutes), "hours"),
        ("Cost of changeovers", float(view.plan.changeover_cost), "money"),
    ]


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.names: set[str] = set()
        self._styles: dict[object, Any] = {}

    def style(self, kind: str, **more: object) -> Any:
        if (key := (kind, *more.items())) not in self._styles:
            side = {"align": "left", "indent": 1} if kind in ("text", "day") else {"align": "right"}
            self._styles[key] = self.book.add_format({"num_format": _NUMBER_FORMATS[kind]} | side | more)
        return self._styles[key]

    def write(self, sheet: Any, row: int, column: int, value: Value, kind: str, **more: object) -> None:
        if isinstance(value, datetime):
            style = "clock" if kind == "time" else "date"
            sheet.write_number(row, column, (value - EXCEL_DAY_ZERO) / _DAY, self.style(style, **more))
        elif isinstance(value, date):
            sheet.write_number(row, column, (value - EXCEL_DAY_ZERO.date()).days, self.style("day", **more))
        elif value in (None, "") and more.keys() & {"top", "border"}:  # A rule runs on over empty cells.
            sheet.write_blank(row, column, None, self.style("text", **more))
        elif isinstance(value, str):
            _write_text(sheet, row, column, value, self.style("text", **more))
        elif value is not None:
            sheet.write_number(row, column, value, self.style(kind, **more))

    def add(self, title: str, table: Sheet, top: int = 0, heading: str = "") -> Any:
        """`heading` is printed over each page. In a list by day, a rule and bold type mark each day's first row."""
        sheet = self.book.add_worksheet(free_name(title, self.names))
        days = [row[0] for row in table.rows] if table.columns[0].key == "day" else []
        firsts = {row for row, day in enumerate(days) if not row or day != days[row - 1]}
        for number, column in enumerate(table.columns):
            values = [row[number] for row in table.rows]
            sample = (cell_len(shown(value, column.kind)) for value in values[:200] + values[-1:])
            for_facts = 18 * (top > 0 and number == 1)  # Their values stand above this column.
            sheet.set_column(number, number, min(_WIDEST, max([cell_len(column.title) + 3, *sample, for_facts]) + 4))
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
        sheet.set_header("&C" + printable(heading or title)[:_LONGEST_HEADING].replace("&", "&&"))
        return sheet

    def add_day_sheet(self, name: str, day_sheet: DaySheet, origin: str) -> None:
        """Its heading is in its first rows, which are printed again on each page."""
        sheet, table = self.book.add_worksheet(free_name(name, self.names)), day_sheet.table
        _write_text(sheet, 0, 0, day_sheet.heading, self.style("text", bold=True, font_size=16))
        _write_text(sheet, 1, 0, f"{origin}. {day_sheet.note}".strip(), self.style("text"))
        for number, column in enumerate(table.columns):
            values = [_BOX if column.kind == "box" else row[number] for row in table.rows]
            widest = max(cell_len(text) for text in (column.title, *(shown(each, column.kind) for each in values)))
            sheet.set_column(number, number, min(_WIDEST_ON_PAPER, widest + 4))
            _write_text(sheet, 2, number, column.title, self.style("text", bold=True, border=1, bg_color="#E8ECF1"))
            for row, value in enumerate(values, 3):
                self.write(sheet, row, number, value, column.kind, border=1, text_wrap=True, valign="top")
        sheet.set_row(0, 24)
        sheet.set_tab_color(_DAY_COLOURS[day_sheet.day % len(_DAY_COLOURS)])
        sheet.freeze_panes(3, 0)
        sheet.repeat_rows(0, 2)
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.4, 0.4)
        sheet.fit_to_pages(1, 0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for markup of its own.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    elif text:
        sheet.write_string(row, column, text, style)
