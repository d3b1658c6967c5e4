"""Writing CSV that a spreadsheet shows rather than runs."""

import csv
import io
from collections.abc import Iterable


def csv_text(rows: Iterable[Iterable[object]], quoting: int = csv.QUOTE_MINIMAL, ending: str = "\r\n") -> str:
    """Pass numbers as numbers: text that starts like a formula gets an apostrophe in front."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=quoting, lineterminator=ending)  # type: ignore[arg-type]
    writer.writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
