"""Telling a table's entries from its notes, headings and totals, and from the rows that it hides."""

import logging
from collections.abc import Sequence

from precast_cli.files.tables.grid import NO_STORED_VALUE, as_text, is_error
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.tables.totals import Totals, is_label
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

_LONGEST_LABELS = 300_000  # All together, since each lone text is looked for in them.


def entries(table: Table, key: str, summed: Sequence[str], essential: Sequence[str] = ()) -> list[Record]:
    """The records that are entries. `summed` columns add up in a totals row; every entry has the `essential` ones."""
    totals = Totals(table, [record for record in table.records if record.cells], key, summed, essential)
    _warn(table, [record for record in table.records if record.number in totals.rows], "skipped as a totals row")
    rest = [record for record in table.records if record.number not in totals.rows]
    kept = without_notes(table, rest, key, totals.rows)
    doubtful = [record for record in kept if record.number in totals.doubtful]
    _warn(table, doubtful, "adds up its neighbours like a subtotal, but counts. Delete it if it is one", key)
    for record in kept:
        if is_label(name := as_text(record.cells.get(key, ""))):
            fix = f"Delete the row, or give the {key} a longer name."
            table.complain(record.number, key, f"'{name}' looks like a totals row, but does not add up. {fix}")
    return kept


def without_notes(table: Table, records: list[Record], key: str, totals: set[int]) -> list[Record]:
    """And without the hidden rows, if the user asked for that. `totals` has the numbers of the totals rows."""
    notes = _notes(table, records, key, totals)
    _warn(table, [record for record in records if record.number in notes], "skipped as a note")
    return _heed_looks(table, [record for record in records if record.number not in notes], key)


def text_in(table: Table, record: Record, column: str) -> str:
    """A name, which is any text but a spreadsheet's error."""
    text = as_text(record.cells.get(column, ""))
    if text == NO_STORED_VALUE or is_error(text):
        table.complain(record.number, column, f"'{text}' is not a value. Mend its formula and save, or type the name.")
    return text


def names_of(table: Table, records: Sequence[Record], key: str) -> list[str]:
    """Each entry's name. One that is missing or repeated is complained of."""
    names = [text_in(table, record, key) for record in records]
    rows: dict[str, int] = {}
    for record, name in zip(records, names, strict=True):
        if name and rows.setdefault(name, record.number) != record.number:
            table.complain(record.number, key, f"'{name}' is in {table.row_name(rows[name])} too. Rename one.")
        elif not name and key in table.columns:
            table.complain(record.number, key, f"the cell is empty. Name the {key}, or delete the row.")
    return names


def _notes(table: Table, records: list[Record], key: str, totals: set[int]) -> set[int]:
    """The rows with one text that is a footnote or a group's heading. A lone name may be an unfinished entry."""
    last_full = max((record.number for record in table.records if len(record.cells) > 1), default=0)
    texts = (as_text(cell) for row in table.records if row.number in totals for cell in row.cells.values())
    labels, others = f" {' '.join(dict.fromkeys(texts))[:_LONGEST_LABELS]} ", set(table.others)
    notes = set()
    for record, following in zip(records, [*records[1:], Record(0, {})], strict=False):
        if len(record.cells) > 1:
            continue
        column, text = next(((name, as_text(cell)) for name, cell in record.cells.items()), ("", ""))
        is_footnote = record.number > last_full > 0 and (column != key or len(text.split()) > 2)
        is_repeated = f" {text} " in labels or any(
            following.cells[name] == text for name in others & set(following.cells)
        )
        is_heading = len(following.cells) > 1 and (column in others or ":" in text or is_repeated)
        if is_footnote or is_heading or text.startswith("#") or not any(map(str.isalnum, text)):
            notes.add(record.number)
    return notes


def _heed_looks(table: Table, records: list[Record], key: str) -> list[Record]:
    hidden = [record for record in records if record.is_hidden]
    marked = [record for record in records if record.struck and not record.is_hidden]
    struck = [record for record in marked if key in record.struck or 2 * len(record.struck) > len(record.cells)]
    skips = table.options.skip_hidden
    outcome = "so left out" if skips else "but counted. To leave out such rows, give --skip-hidden"
    _warn(table, hidden, f"hidden or filtered out, {outcome}", key)
    _warn(table, struck, f"struck through, {outcome}", key)
    gone = {record.number for record in hidden + struck}
    in_part = [record for record in marked if record.number not in gone and record.struck - set(table.others)]
    _warn(table, in_part, "a value is struck through, but counted. Delete it if it no longer holds", key)
    return [record for record in records if not (skips and record.number in gone)]


def _warn(table: Table, records: list[Record], message: str, key: str = "") -> None:
    rows = [
        table.row_name(each.number) + (f" ({as_text(each.cells[key])})" if key in each.cells else "")
        for each in records
    ]
    if rows:
        log.warning(f"{table.place}, {some_of(rows, 20)}: {message}.")
