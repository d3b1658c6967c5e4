"""The sheets of an OpenDocument spreadsheet.

Its XML is read here, since python-calamine gives an error cell as an empty one, and knows no formats or hidden rows.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from itertools import islice
from xml.etree.ElementTree import Element

from precast_cli.files.tables.grid import MAX_COLUMNS, NO_STORED_VALUE, Cell, Row, is_error
from precast_cli.files.tables.workbooks.archive import Archive, attributes, elements, local_name
from precast_cli.files.tables.workbooks.number_formats import NumberFormat, parse_format
from precast_cli.files.tables.workbooks.ods_styles import Styles
from precast_cli.files.tables.workbooks.sheet import MAX_SHEETS, Range, Sheet, TooManySheetsError, UnreadableError
from precast_cli.files.text import tidy
from precast_cli.files.values.dates import EXCEL_DAY_ZERO
from precast_cli.files.values.durations import read_minutes
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.values.units import Quantity

_TABLE = re.compile(rb"<(?:\w+:)?table\s[^<>]*>")
_ROOT = re.compile(rb"<(?:\w+:)?document-content\s[^<>]{0,20000}>")
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_PLAIN = NumberFormat()
_SPACES = {"tab": "\t", "line-break": "\n"}


def ods_sheets(archive: Archive) -> list[Sheet]:
    """All sheets share one part. It is cut at their starts, so that each is parsed only as far as it is needed."""
    content = archive.read("content.xml")
    if not (root := _ROOT.search(content)):
        raise UnreadableError("it is damaged or protected by a password. Save a copy without one.")
    tables = list(islice(_TABLE.finditer(content), MAX_SHEETS + 1))
    if len(tables) > MAX_SHEETS:
        raise TooManySheetsError
    styles = Styles(archive.read("styles.xml"), content[: tables[0].start()] if tables else b"")
    sheets, end = [], 0
    for table in tables:
        if table.start() < end:  # It is inside a cell or a drawing.
            continue
        closing = table[0].split()[0].replace(b"<", b"</") + b">"
        opening = table[0].removesuffix(b">").removesuffix(b"/") + b">"
        given = next(attributes(each) for _, each in elements(root[0] + opening + closing, ["table"], is_whole=False))
        end = table.end() if table[0].endswith(b"/>") else content.index(closing, table.end())
        body = memoryview(content)[table.end() : end]
        is_visible = given.get("style-name") not in styles.hidden_tables
        sheets.append(Sheet(given.get("name", ""), is_visible, partial(_rows, root[0], body, styles)))
    return sheets


def _rows(root: bytes, body: memoryview, styles: Styles, merges: list[Range]) -> Iterator[Row]:
    column_styles: list[str] = []
    number = 1
    closing = root.split()[0].replace(b"<", b"</") + b">"
    for tag, element in elements(b"".join((root, body, closing)), ["table-column", "table-row"]):
        given = attributes(element)
        style = given.get("default-cell-style-name", "")
        if tag == "table-column":
            column_styles += [style] * min(_count(given, "columns-repeated"), MAX_COLUMNS - len(column_styles))
            continue
        cells: list[Cell] = []
        struck, position, repeats = set(), 0, _count(given, "rows-repeated")
        spans = []
        for child in element:
            cell = attributes(child)
            count = _count(cell, "columns-repeated")
            if "number-columns-spanned" in cell or "number-rows-spanned" in cell:
                spans.append((position, _count(cell, "rows-spanned"), _count(cell, "columns-spanned")))
            if len(child) or "value-type" in cell or "formula" in cell:
                is_struck, is_text = styles.strikes_text(child), child.get(_TYPE, "string") == "string"
                text = _value(child, cell, _PLAIN) if is_text else ""  # Once, however often it is repeated.
                # One cell past the limit is enough to have the row refused.
                for at in range(min(position, MAX_COLUMNS), min(position + count, MAX_COLUMNS + 1)):
                    looks = styles.of(cell.get("style-name") or style or "".join(column_styles[at : at + 1]))
                    cells += [""] * (at - len(cells))
                    cells.append(text if is_text else _value(child, cell, looks.format))
                    struck |= {at} if looks.is_struck or is_struck else set()
            position += count
        is_hidden = given.get("visibility", "visible") != "visible"
        for repeat in range(number, number + repeats) if cells else ():
            merges += (Range(repeat, left, repeat + rows - 1, left + columns - 1) for left, rows, columns in spans)
            yield Row(repeat, cells, is_hidden, frozenset(struck))
        number += repeats


def _count(given: dict[str, str], what: str) -> int:
    return max(1, int(given.get(f"number-{what}", 1)))


def _value(element: Element, cell: dict[str, str], shown: NumberFormat) -> Cell:
    kind = element.get(_TYPE)
    if "formula" in cell or cell.get("value-type") == "error":
        text = _paragraphs(element)
        # LibreOffice marks an error in an attribute of its own. Other programs only show it.
        if cell.get("value-type") == "error" or is_error(text):
            return text if is_error(text) else "#VALUE!"
        if not len(element) and (kind is None or cell.get("value") == "0"):
            return NO_STORED_VALUE
    if kind == "date":
        days = (datetime.fromisoformat(cell["date-value"]).replace(tzinfo=None) - EXCEL_DAY_ZERO) / timedelta(days=1)
        return (shown if shown.has_clock else parse_format("y-m-d")).cell(days)
    if kind == "time":
        days = float(read_minutes(Quantity(cell["time-value"], ""), Numbers())) / (24 * 60)
        return (shown if shown.has_clock else parse_format("[h]")).cell(days)
    if kind == "boolean":
        return cell["boolean-value"].upper()
    if kind in ("float", "percentage", "currency"):
        if kind != "float" and not shown.has_text:
            shown = parse_format("0%" if kind == "percentage" else f'0" {cell.get("currency", "")}"')
        return shown.cell(float(cell["value"]))
    return tidy(cell.get("string-value") or _paragraphs(element))


def _paragraphs(cell: Element) -> str:
    """A cell's own text, without its comment."""
    return "\n".join(_text(child) for child in cell if local_name(child.tag) == "p")


def _text(element: Element) -> str:
    tag = local_name(element.tag)
    if tag == "s":
        return " " * min(int(attributes(element).get("c", 1)), 100)
    return _SPACES.get(tag) or (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
