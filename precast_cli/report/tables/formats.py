"""Tables as CSV and Markdown."""

import math
import re
from collections.abc import Iterable

import pandas as pd

from precast_cli.files.tables.csv_writer import csv_text
from precast_cli.report.tables.table import Row, Table, steady
from precast_cli.support.wording import printable

_PLAIN_NAMES = re.compile(r"\w[\w#.-]*(?:,\w[\w#.-]*)*")


def as_csv(table: Table) -> str:
    def cell(value: str | float) -> str | float:
        return str(value) if isinstance(value, str) else "" if math.isnan(value) else round(steady(value), 6) + 0

    return _marked([[heading.full for heading in table.headings], *(map(cell, row.values) for row in table.rows)])


def frame_csv(frame: pd.DataFrame) -> str:
    """With RPDs to six decimals. A sequence is written as `evaluate --sequence` takes it."""

    def cells(name: str) -> list[object]:
        column = frame[name].map(steady).round(6) if name.startswith(("rpd", "arpd")) and len(frame) else frame[name]
        values = column.astype(object).where(column.notna(), "").tolist()
        return list(map(_joined, values)) if name == "sequence" else values

    return _marked([list(frame.columns), *zip(*map(cells, frame.columns), strict=True)])


def _joined(names: object) -> object:
    if not isinstance(names, list):
        return names
    if _PLAIN_NAMES.fullmatch(text := ",".join(map(str, names))) and text.count(",") == len(names) - 1:
        return text  # As below, but many times faster.
    return csv_text([names], ending="\n").removesuffix("\n")


def _marked(rows: Iterable[Iterable[object]]) -> str:
    text = csv_text(rows, ending="\n")
    return text if text.isascii() else "\ufeff" + text  # The mark tells Excel that it is UTF-8.


def as_markdown(table: Table, caveats: list[str]) -> str:
    table, sections = table.sections()

    def escaped(text: str) -> str:
        return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))

    def line(row: Row) -> str:
        cells = enumerate(map(escaped, table.texts(row)))
        return "| " + " | ".join(f"**{text}**" if column in row.best else text for column, text in cells) + " |"

    head = "| " + " | ".join(escaped(heading.full) for heading in table.headings) + " |"
    rule = "|" + "".join("---|" if heading.decimals is None else "--:|" for heading in table.headings)
    notes = "\n\n".join(map(escaped, [*table.note.split("\n"), *caveats]))
    lines = [f"**{escaped(table.full_title)}**", *([] if sections else ["", head, rule])]
    for number, row in enumerate(table.rows):
        if number in sections:  # A cell cannot span columns, so each section is a table of its own.
            lines += ["", f"**{escaped(sections[number])}**", "", head, rule]
        lines.append(line(row))
    return "\n".join([*lines, "", notes, ""])
