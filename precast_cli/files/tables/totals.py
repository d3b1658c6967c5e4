"""Telling a table's totals and footnotes from its entries."""

import logging
import re
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from precast_cli.files.tables.grid import as_text
from precast_cli.files.tables.table import Record, Table

log = logging.getLogger("precast")

_WORDS = (
    r"(?:grand |sub[- ]?)?totals?|sums?|(?:zwischen|gesamt)?summe|gesamt|totaal|totale|totaux|somme|suma|average|"
    r"mean|合计|总计|小计|合計|總計|Σ"
)
_IS_LABEL = re.compile(rf"\W*(?:{_WORDS})\W*", re.I)
_UNIT = re.compile(r"[(\[]?(?:\W+|h|hrs?|hours?|date|text|yes/no|(?:\W|USD|EUR|GBP|CNY|CHF)(?:/h)?)[)\]]?")
_HAS_LABEL = re.compile(rf"\b(?:{_WORDS})\b", re.I)


def entries(table: Table, key: str, summed: Sequence[str], essential: Sequence[str] = ()) -> list[Record]:
    """The records that are entries. `summed` columns add up in a totals row; every entry has the `essential` ones."""
    kept: list[Record] = []
    since_subtotal = 0
    last_full = max((record.number for record in table.records if len(record.cells) > 1), default=0)
    for record in table.records:
        name = as_text(record.cells.get(key, ""))
        is_incomplete = any(column not in record.cells for column in essential)
        is_labelled = bool(_HAS_LABEL.search(name or " ".join(map(as_text, record.cells.values()))))
        is_units = not kept and all(_UNIT.fullmatch(as_text(cell)) for cell in record.cells.values())
        if is_units or (len(record.cells) == 1 and _is_note(record, name, last_full)):
            log.warning(f"{table.place}, {table.row_name(record.number)}: skipped as a note.")
            continue
        is_suspect = is_labelled or not name or (record.number == last_full and len(kept) > 2)
        columns = summed if is_labelled or is_incomplete or not name else [*summed, *essential]
        adds_up = is_suspect and any(_adds_up(table, record, above, columns) for above in (kept, kept[since_subtotal:]))
        is_plain_entry = name and not is_labelled and not is_incomplete and not _all_positive(table, record, essential)
        if (adds_up and not is_plain_entry) or (is_labelled and is_incomplete and _IS_LABEL.fullmatch(name or "total")):
            log.warning(f"{table.place}, {table.row_name(record.number)}: skipped as a totals row.")
            since_subtotal = len(kept)
        elif _IS_LABEL.fullmatch(name):
            fix = f"Delete the row, or give the {key} a longer name."
            table.complain(record.number, key, f"'{name}' looks like a totals row, but does not add up. {fix}")
        else:
            kept.append(record)
    return kept


def _is_note(record: Record, name: str, last_full: int) -> bool:
    text = as_text(next(iter(record.cells.values())))
    return (
        text.startswith("#")
        or not any(map(str.isalnum, text))
        or (record.number > last_full > 0 and (not name or len(text.split()) > 2))
    )


def _value(table: Table, record: Record, column: str) -> Fraction | None:
    cell = record.cells.get(column)
    if isinstance(cell, float):
        return Fraction(cell)
    for parse in (table.numbers.amount, lambda text: table.numbers.minutes(text) / 60):
        try:
            return parse(as_text(cell or ""))
        except ValueError:
            continue
    return None


def _all_positive(table: Table, record: Record, columns: Sequence[str]) -> bool:
    return bool(columns) and all(_value(table, record, column) for column in columns)


def _adds_up(table: Table, record: Record, above: list[Record], columns: Sequence[str]) -> bool:
    sums: dict[str, Fraction] = defaultdict(Fraction)
    for column in columns:
        if (claimed := _value(table, record, column)) is None:
            if column in record.cells and not as_text(record.cells[column]).startswith("="):
                return False
            continue
        # Stopping early keeps a file with many suspects linear.
        for other in above:
            sums[column] += _value(table, other, column) or 0
            if sums[column] > claimed * 1.002:
                return False
        if sums[column] < claimed * 0.998:
            return False
    return any(sums.values())
