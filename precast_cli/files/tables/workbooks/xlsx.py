"""The sheets of an XLSX workbook.

Its XML is read here, since openpyxl's streaming reader leaves out merged ranges, hidden rows and the numbers of
built-in formats, and gives either a formula or its value but not both.
"""

import posixpath
from collections.abc import Iterator
from datetime import date
from functools import partial
from xml.etree.ElementTree import Element

from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601, to_excel
from openpyxl.utils.escape import unescape

from precast_cli.files.tables.grid import MAX_COLUMNS, NO_STORED_VALUE, Cell, Row, is_error
from precast_cli.files.tables.workbooks.archive import Archive, attributes, elements, local_name
from precast_cli.files.tables.workbooks.number_formats import MAC_DAY_ZERO, built_in, parse_format
from precast_cli.files.tables.workbooks.sheet import Range, Sheet, Style, UnreadableError
from precast_cli.files.text import tidy, whole_letters
from precast_cli.files.values.dates import EXCEL_DAY_ZERO

_TRUE = ("1", "true")


def xlsx_sheets(archive: Archive) -> list[Sheet]:
    main = dict(_links(archive, "").values()).get("officeDocument", "xl/workbook.xml")
    if main not in archive or main.endswith(".bin"):
        raise UnreadableError("this kind of file cannot be read. Save it as .xlsx, .ods or CSV.")
    links = _links(archive, main)
    settings: dict[str, str] = {}
    listed = []
    for tag, element in elements(archive.read(main), ["sheet", "workbookPr", "calcPr"]):
        if tag == "sheet":
            listed.append(attributes(element))
        else:
            settings |= element.attrib
    reader = _Reader(archive, dict(links.values()), settings)
    return [
        Sheet(
            _unescaped(sheet["name"]),
            sheet.get("state", "visible") == "visible",
            partial(reader.rows, links[sheet["id"]][1]),
        )
        for sheet in listed
        if links.get(sheet.get("id", ""), [""])[0] == "worksheet"
    ]


def _links(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that `part` refers to, by the reference's id."""
    folder, name = posixpath.split(part)
    links = {}
    for _, link in elements(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")), ["Relationship"]):
        target = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/")
        links[link.attrib["Id"]] = posixpath.basename(link.attrib["Type"]), target
    return links


class _Reader:
    def __init__(self, archive: Archive, parts: dict[str, str], settings: dict[str, str]) -> None:
        self.archive = archive
        self.day_zero = MAC_DAY_ZERO if settings.get("date1904") in _TRUE else EXCEL_DAY_ZERO
        # Programs that cannot calculate ask for this, and store 0 meanwhile. A spreadsheet drops it on saving.
        self.awaits_calculation = settings.get("fullCalcOnLoad") in _TRUE
        self.styles = _styles(archive.read(parts.get("styles", "xl/styles.xml")))
        strings = archive.read(parts.get("sharedStrings", "xl/sharedStrings.xml"))
        self.strings = [_text(item) for _, item in elements(strings, ["si"])]

    def rows(self, part: str, merges: list[Range]) -> Iterator[Row]:
        number = 0
        array_ends = [0] * MAX_COLUMNS  # In each column, the last row of the latest array formula.
        for tag, element in elements(self.archive.read(part), ["row", "mergeCell"]):
            if tag == "mergeCell":
                merges.append(_range(element.attrib["ref"]))
            else:
                number = int(float(element.get("r") or number + 1))
                yield self._row(element, number, array_ends)

    def _row(self, row: Element, number: int, array_ends: list[int]) -> Row:
        cells: list[Cell] = []
        struck, position = set(), -1
        for element in row:
            address = element.get("r")
            position = column_index_from_string(address.rstrip("0123456789")) - 1 if address else position + 1
            if not len(element):
                continue
            parts = {local_name(child.tag): child for child in element}
            style = self.styles.get(element.get("s", "0"), Style())
            kind, stored = element.get("t", "n"), (parts["v"].text or "") if "v" in parts else ""
            if "f" in parts and parts["f"].get("t") == "array":
                _, left, bottom, right = _range(parts["f"].attrib["ref"])
                array_ends[left : right + 1] = [bottom] * len(array_ends[left : right + 1])
            is_formula = "f" in parts or (position < MAX_COLUMNS and number <= array_ends[position])
            is_struck = style.is_struck
            # A formula whose result is empty text has the kind "str".
            if is_formula and ((self.awaits_calculation and stored == "0") or (not stored and kind != "str")):
                value: Cell = NO_STORED_VALUE
            elif "is" in parts or (kind == "s" and stored):
                value, has_struck_text = _text(parts["is"]) if "is" in parts else self.strings[int(stored)]
                is_struck |= has_struck_text
            else:
                value = self._value(kind, stored, style)
            if value != "":
                cells += [""] * (position + 1 - len(cells))
                cells[position] = value
                struck |= {position} if is_struck else set()
        is_hidden = row.get("hidden") in _TRUE or float(row.get("ht") or 1) == 0
        return Row(number, cells, is_hidden, frozenset(struck))

    def _value(self, kind: str, stored: str, style: Style) -> Cell:
        if kind == "e":
            return stored if is_error(stored) else "#VALUE!"
        if not stored or kind not in ("n", "b", "d"):
            return tidy(unescape(stored))
        if kind == "b":
            return str(stored in _TRUE).upper()
        if kind == "d":
            moment = from_ISO8601(stored)
            shown = style.format if style.format.has_clock else built_in(14 if isinstance(moment, date) else 46)
            return shown.cell(float(to_excel(moment)))
        return style.format.cell(float(stored), self.day_zero)


def _styles(xml: bytes) -> dict[str, Style]:
    sections = {tag: list(section) for tag, section in elements(xml, ["numFmts", "fonts", "cellXfs"])}
    listed = sections.get("numFmts", [])
    formats = {each.get("numFmtId"): parse_format(_unescaped(each.get("formatCode", ""))) for each in listed}
    struck = {str(number) for number, font in enumerate(sections.get("fonts", [])) if _is_struck(font)}
    styles = {}
    for number, style in enumerate(sections.get("cellXfs", [])):
        key = style.get("numFmtId", "0")
        shown = formats[key] if key in formats else built_in(int(key))
        styles[str(number)] = Style(shown, style.get("fontId") in struck)
    return styles


def _is_struck(font: Element) -> bool:
    return any(local_name(part.tag) == "strike" and part.get("val", "1") in _TRUE for part in font.iter())


def _text(item: Element) -> tuple[str, bool]:
    """A string without its phonetic guides, and whether all of its own runs are struck through."""
    runs = [child for child in item if local_name(child.tag) in ("t", "r")]
    text = "".join(part.text or "" for run in runs for part in run.iter() if local_name(part.tag) == "t")
    return tidy(unescape(text)), all(map(_is_struck, runs))


def _unescaped(text: str) -> str:
    return whole_letters(unescape(text))


def _range(address: str) -> Range:
    left, top, right, bottom = range_boundaries(address)
    return Range(top or 1, (left or 1) - 1, bottom or 2**20, (right or 2**14) - 1)
