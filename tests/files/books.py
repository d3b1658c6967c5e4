"""One clean order book, and ways to save it."""

import csv
import io
from datetime import date

import xlsxwriter
import xlwt

from tests.builders import ROOT

FILES = ROOT / "tests/data/files"
HEADER, *BODY = CLEAN = list(csv.reader((FILES / "clean.csv").read_text().splitlines()))
TYPED = [HEADER, *([row[0], *map(float, row[1:10]), *map(date.fromisoformat, row[10:])] for row in BODY)]


def as_text(rows, separator=",", ending="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    return text.getvalue()


def with_cell(column, value, rows=CLEAN, row=1):
    changed = [list(each) for each in rows]
    changed[row][rows[0].index(column)] = value
    return changed


def with_column(column, header, convert=lambda value: value, rows=CLEAN):
    """The book with another header over a column, whose values are converted to suit."""
    at = rows[0].index(column)
    cells = [header, *(convert(row[at]) for row in rows[1:])]
    return [[*row[:at], cell, *row[at + 1 :]] for row, cell in zip(rows, cells, strict=True)]


def times(factor):
    return lambda value: f"{float(value) * factor:.10g}"


def as_xlsx(rows, formats=None, edit=lambda book, sheet: None, **options):
    """`formats` has a column's number format, as a code or as the number of a built-in one."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "default_date_format": "yyyy-mm-dd", **options}) as book:
        sheet = book.add_worksheet()
        styles = {rows[0].index(name): book.add_format({"num_format": code}) for name, code in (formats or {}).items()}
        for number, row in enumerate(rows):
            for position, value in enumerate(row):
                sheet.write(number, position, value, styles.get(position))
        edit(book, sheet)
    return data.getvalue()


def as_xls(rows):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Orders"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for number, row in enumerate(rows):
        for position, value in enumerate(row):
            sheet.write(number, position, value, *[dated] * isinstance(value, date))
    book.save(data)
    return data.getvalue()
