"""Finding the rows that add up others: totals, and subtotals above or below their group."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import cache

from precast_cli.files.tables.grid import Cell, as_text, is_error, is_formula
from precast_cli.files.tables.table import Record, Table

_WORDS = (
    r"(?:grand |sub[- ]?|sous-)?totals?|sums?|(?:zwischen|gesamt)?summe|(?:teil|gesamt)?ergebnis|gesamt|(?:sub)?totaal|"
    r"(?:sub)?totale|totaux|somme|suma|razem|итого|average|mean|Σ"
)
_EAST_ASIAN_WORDS = "合计|总计|小计|汇总|合計|總計|総計|小計|集計|합계|소계"
_IS_LABEL = re.compile(rf"\W*(?:{_WORDS}|{_EAST_ASIAN_WORDS})\W*", re.I)
_HAS_LABEL = re.compile(rf"\b(?:{_WORDS})\b|{_EAST_ASIAN_WORDS}", re.I)
_COUNT = re.compile(r"[(\[]\D{0,40}(\d{1,9})\D{0,40}[)\]]")
_TOLERANCE = 0.002  # An export rounds its totals.
_FEWEST_TELLING_COLUMNS = 4
_STAND_INS = {"due_min": "promised"}  # A promised order needs no wish, and is a whole entry without one.


def is_label(name: str) -> bool:
    return bool(_IS_LABEL.fullmatch(name))


class Totals:
    """`rows` has the numbers of the totals rows, and `doubtful` those of whole entries that add up like one.

    `summed` columns add up in a totals row, the first of them always. With none, no row is one. Every entry has the
    `essential` columns. The rows with the numbers in `certain` are known to be entries.
    """

    def __init__(
        self,
        table: Table,
        records: Sequence[Record],
        key: str,
        summed: Sequence[str],
        essential: Sequence[str],
        certain: Container[int] = (),
    ) -> None:
        self._table, self._key, self._summed, self._essential = table, key, summed, essential
        self._number, self._certain = cache(self._parse), certain
        records = records if summed else ()
        self._last = records[-1] if records else None
        self._shapes: set[frozenset[str]] = set()
        self._over_one_entry: list[Record] = []
        self.rows = {record.number for record in records if self._says_so(record)}
        self.doubtful: set[int] = set()
        # A spreadsheet's totals take hidden rows in or leave them out, by their formula.
        visible = [record for record in records if not record.is_hidden]
        for some in [records, visible] if len(visible) < len(records) else [records]:
            self._search(some)
            self._search(some[::-1])
        # An entry with gaps can equal its neighbour, so a group of one needs other groups that look the same.
        self.rows |= {record.number for record in self._over_one_entry if frozenset(record.cells) in self._shapes}
        self.doubtful -= self.rows

    def _name(self, record: Record) -> str:
        return as_text(record.cells.get(self._key, ""))

    def _is_labelled(self, record: Record) -> bool:
        return bool(_HAS_LABEL.search(self._name(record) or " ".join(map(as_text, record.cells.values()))))

    def _has_gaps(self, record: Record) -> bool:
        return any(record.cells.keys().isdisjoint((column, _STAND_INS.get(column))) for column in self._essential)

    def _says_so(self, record: Record) -> bool:
        """A label is enough where the row cannot be an entry, and is only a label or has no sums to check."""
        if not self._has_gaps(record) or not self._is_labelled(record):
            return False
        has_no_result = any(is_formula(record.cells.get(column)) for column in self._summed)
        return is_label(self._name(record) or "total") or has_no_result

    def _search(self, records: Iterable[Record]) -> None:
        """Find the rows that add up a run of the entries just before them."""
        sums = {column: [0.0] for column in (*self._summed, *self._essential)}
        for record in records:
            if record.number in self.rows:
                continue
            if record.number not in self._certain and self._is_total(record, sums):
                self.rows.add(record.number)
            elif self._key in record.cells and not self._has_gaps(record):
                for column, running in sums.items():
                    running.append(running[-1] + max(self._value(record, column) or 0, 0))

    def _is_total(self, record: Record, sums: dict[str, list[float]]) -> bool:
        name, is_labelled, has_gaps = self._name(record), self._is_labelled(record), self._has_gaps(record)
        # Beside its sum of money, a labelled row may well have averages.
        trusts_label = is_labelled and has_gaps and self._value(record, self._summed[0])
        sizes = self._group_sizes(record, self._summed[:1] if trusts_label else self._summed, sums)
        if not sizes:
            return False
        count = _COUNT.search(name)
        is_counted = bool(count and int(count[1]) in sizes)
        if not name or is_label(name) or (has_gaps and (is_labelled or is_counted or sizes[-1] > 1)):
            self._shapes.add(frozenset(record.cells))
            return True
        if sizes[-1] == 1:
            self._over_one_entry += [record] if has_gaps or is_labelled or is_counted else []
            self.doubtful |= {record.number} if is_labelled or is_counted else set()
            return False
        if is_labelled or is_counted:
            self._shapes.add(frozenset(record.cells))
            return True
        sums_all = self._essential and all(self._value(record, column) for column in self._essential)
        if record is self._last and sizes[-1] > 2 and sums_all and self._group_sizes(record, list(sums), sums):
            return True
        if sum(bool(self._value(record, column)) for column in self._summed) >= _FEWEST_TELLING_COLUMNS:
            self.doubtful.add(record.number)
        return False

    def _group_sizes(self, record: Record, columns: Sequence[str], sums: dict[str, list[float]]) -> range:
        """How many of the last entries add up to this row, in each of the columns that it fills."""
        count = len(sums[columns[0]]) - 1
        fewest, most, has_sum = 1, count, False
        for column in columns:
            if (claimed := self._value(record, column)) is None:
                cell = record.cells.get(column, "")
                # A label that is merged over some columns shows in each of them.
                if any(map(str.isdigit, as_text(cell))) and not (
                    is_formula(cell) or is_error(cell) or cell == record.cells.get(self._key)
                ):
                    return range(0)
                continue
            running, slack = sums[column], claimed * _TOLERANCE + 1e-9
            fewest = max(fewest, count + 1 - bisect_right(running, running[-1] - claimed + slack))
            most = min(most, count - bisect_left(running, running[-1] - claimed - slack))
            has_sum |= claimed > 0
            if fewest > most:
                break
        return range(fewest, most + 1) if has_sum else range(0)

    def _value(self, record: Record, column: str) -> float | None:
        return self._number(record.cells[column]) if column in record.cells else None

    def _parse(self, cell: Cell) -> float | None:
        """In hours or in money. A plain number is the same in both."""
        if isinstance(cell, float | date):
            return cell if isinstance(cell, float) else None
        with suppress(ValueError, OverflowError):
            return float(self._table.exact_minutes(cell)) / 60
        with suppress(ValueError):
            return float(self._table.rate(cell))
        return None
