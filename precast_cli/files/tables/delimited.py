"""The cells of a CSV or TSV file."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.grid import HEADER_WITHIN, Grid, HeaderScore, Row, RowLimit, within_limits
from precast_cli.files.text import decode, tidy
from precast_cli.support.errors import InputError

_END = "\0"


def read_delimited(data: bytes, path: Path, options: ReadOptions, header_score: HeaderScore, limit: RowLimit) -> Grid:
    if options.sheet is not None:
        raise InputError(f"{path}: a text file has no sheets. Leave --sheet out.")
    text = decode(data, path, options.encoding)
    if re.match(r"\s*<(?:\?xml|!doctype|html|table|meta|head)|MIME-Version:", text[:200], re.I):
        raise InputError(f"{path}: this is a web page or XML. Open it in a spreadsheet, and save it as .xlsx or CSV.")
    # Excel takes such a first line as an instruction, and does not count it as a row.
    text = re.sub(r'\A"?sep=.[",;\t]*(?:\r\n?|\n)', "", text, flags=re.I)

    def best_score(separator: str) -> int:
        try:
            rows = islice(_split(text[:50_000], separator), 10 * HEADER_WITHIN)
            return max((header_score(row.cells) for row in rows), default=0)
        except csv.Error:
            return 0

    separator = max(",;\t|", key=best_score)
    rows: list[Row] = []
    try:
        # A quote that is never closed swallows the rest of the file, and the end mark with it.
        rows.extend(within_limits(_split(f"{text}\n{_END}", separator), str(path), limit))
    except csv.Error:
        rows.append(Row(rows[-1].number + 1 if rows else 1, []))
    if (last := rows.pop()).cells != [_END]:
        raise InputError(f'{path}, row {last.number}: a cell is endless or its quote (") is never closed. Close it.')
    return Grid(str(path), rows, separator)


def _split(text: str, separator: str) -> Iterator[Row]:
    records = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    for number, record in enumerate(records, 1):
        if any(record):
            yield Row(number, [tidy(cell) for cell in record])
