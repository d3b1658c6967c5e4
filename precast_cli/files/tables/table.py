"""A grid as named columns, with every problem in it collected."""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from typing import TypeVar

from precast_cli.errors import AmbiguousInputError, InputError, nearest
from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.formats import Source, read_grid
from precast_cli.files.tables.grid import HEADER_WITHIN, Cell, Row, as_text
from precast_cli.files.text import fold
from precast_cli.files.values.dates import is_date
from precast_cli.files.values.errors import AmbiguousValueError
from precast_cli.files.values.numbers import Numbers, show_number
from precast_cli.model.limits import MAX_AMOUNT, MAX_HOURS

log = logging.getLogger("precast")

Value = TypeVar("Value")

# Only units that change nothing: `mould (days)` must not be read as hours.
_HARMLESS_UNIT = re.compile(
    r"\s*[(\[](?:h|hrs?|hours?|h+:mm|date|y(?:es)?/no?|"
    r"(?:[$€£¥]|usd|eur|gbp|cny|rmb|chf)?(?: ?(?:/|per) ?h(?:r|our)?)?)"
    r"[)\]]$|[ _](?:h|hours)$",
    re.I,
)


@dataclass(frozen=True)
class Record:
    number: int
    cells: dict[str, Cell]  # By column. Empty cells are left out.


class Table:
    """`known` columns are found in any case, spacing and order; `numeric` ones settle the decimal mark."""

    def __init__(self, source: Source, options: ReadOptions, known: Sequence[str], numeric: Iterable[str]) -> None:
        self._known = {fold(name): name for name in known}
        self._problems: list[tuple[int, str]] = []
        self._is_ambiguous = False
        self._rounded: list[str] = []
        self._parsed: dict[tuple[object, Cell], object] = {}
        grid = read_grid(source, options, self._header_score)
        self.place, self.row_name = grid.place, grid.row_name
        if not grid.rows:
            raise InputError(f"{self.place}: the file is empty. It needs a header and a row for each entry.")
        header = max(grid.rows[:HEADER_WITHIN], key=lambda row: self._header_score(row.cells))
        if not self._header_score(header.cells):
            raise InputError(f"{self.place}: no header was found. One row must name the columns: {', '.join(known)}.")
        self.header_number = header.number
        body = [row for row in grid.rows if row.number > header.number and row.cells != header.cells]
        self.columns = self._name_columns(header, body, is_text=grid.separator is not None)
        self.others = [name for name in self.columns if name and name not in known]
        self.records = [
            Record(row.number, {name: cell for name, cell in zip(self.columns, row.cells, strict=False) if cell != ""})
            for row in body
        ]
        spellings = (text for text in self.texts(numeric) if not is_date(text))
        self.numbers = Numbers(spellings, options.decimal, usual_mark="." if grid.separator == "," else None)

    def texts(self, columns: Iterable[str]) -> set[str]:
        return {cell for name in columns for record in self.records if isinstance(cell := record.cells.get(name), str)}

    def require(self, columns: Iterable[str], fix: str = "Add it.") -> None:
        for name in columns:
            if name not in self.columns:
                similar = nearest(name, self.others)
                advice = f"Rename '{similar}' if that is meant." if similar else fix
                self.complain(self.header_number, None, f"the column '{name}' is missing. {advice}")

    def check_spelling(self, optional: Iterable[str]) -> None:
        """A column that nearly has an optional column's name must not be passed over in silence."""
        others = {fold(name): name for name in self.others}
        for name in optional:
            if name in self.columns:
                continue
            if similar := nearest(fold(name), others, 0.8 if len(name) > 4 else 0.74):
                message = f"'{others[similar]}' looks like a misspelling of '{name}'. Rename it to that, or to "
                self.complain(self.header_number, None, message + "something unlike it.")
            elif similar := nearest(fold(name), others, 0.65) or next((o for o in others if fold(name) in o), None):
                log.warning(f"{self.place}: column '{others[similar]}' is only carried along. Is '{name}' meant?")

    def read(self, record: Record, column: str, parse: Callable[[Cell], Value]) -> Value | None:
        """None, with a complaint, if the cell is empty or bad."""
        cell = record.cells.get(column)
        if cell is None:
            if column in self.columns:
                self.complain(record.number, column, "the cell is empty. Fill it in, with 0 for none.")
            return None
        try:
            if (parse, cell) not in self._parsed:
                self._parsed[parse, cell] = parse(cell)
            return self._parsed[parse, cell]  # type: ignore[return-value]
        except ValueError as error:
            self._is_ambiguous |= isinstance(error, AmbiguousValueError)
            is_formula = isinstance(cell, str) and cell.startswith("=")
            cause = (
                "is not a value. Open the file in a spreadsheet and save it, or type the value" if is_formula else error
            )
            self.complain(record.number, column, f"'{as_text(cell)[:60]}' {cause}.")
            return None

    def amount(self, cell: Cell) -> Fraction:
        if not isinstance(cell, str | float):
            raise ValueError("is a date or time, not an amount. Format the cell as a number, and retype it")
        value = self.numbers.amount(cell) if isinstance(cell, str) else Fraction(as_text(cell))
        if value < 0:
            raise ValueError("is negative. Give 0 or more")
        if value > MAX_AMOUNT:
            raise ValueError(f"is past the limit of {MAX_AMOUNT:,}. Give amounts in thousands")
        return value

    def minutes(self, cell: Cell) -> int:
        if isinstance(cell, date) or (isinstance(cell, str) and is_date(cell)):
            raise ValueError("is a date, not a duration. Give hours, like 3.4 or 3:24")
        if isinstance(cell, timedelta):
            return self.whole_minutes(Fraction(round(cell.total_seconds()), 60), cell)
        exact = self.numbers.minutes(cell) if isinstance(cell, str) else Fraction(as_text(cell)) * 60
        return self.whole_minutes(exact, cell)

    def whole_minutes(self, exact: Fraction, cell: Cell) -> int:
        minutes = round_minutes(exact)
        if was_rounded(exact):
            self._rounded.append(f"{cell} became {show_number(Fraction(minutes, 60), 4)} h")
        return minutes

    def complain(self, row: int, column: str | None, message: str) -> None:
        self._problems.append(
            (row, f"{self.place}, {self.row_name(row)}{f', column {column}' if column else ''}: {message}")
        )

    def finish(self) -> None:
        """Raise all the problems at once, or warn once of rounding."""
        if self._problems:
            kind = AmbiguousInputError if self._is_ambiguous else InputError
            raise kind(*(text for _, text in sorted(self._problems, key=lambda problem: problem[0])))
        if self._rounded:
            log.warning(f"{self.place}: times were rounded to the nearest minute; for one, {self._rounded[0]}.")

    def _known_name(self, cell: Cell) -> str | None:
        text = as_text(cell)[:200]
        return self._known.get(fold(text)) or self._known.get(fold(_HARMLESS_UNIT.sub("", text)))

    def _header_score(self, cells: Sequence[Cell]) -> int:
        return len({self._known_name(cell) for cell in cells[:200] if cell != ""} - {None})

    def _name_columns(self, header: Row, body: list[Row], is_text: bool) -> list[str]:
        last_named = max(position for position, cell in enumerate(header.cells) if cell != "")
        names: list[str] = []
        for position in range(max(len(row.cells) for row in [header, *body])):
            cell = header.cells[position] if position < len(header.cells) else ""
            name = self._known_name(cell) or as_text(cell)
            if not name:
                filled = [row for row in body if position < len(row.cells) and row.cells[position] != ""]
                name = f"column {position + 1}" if filled else ""
                if is_text and position > last_named:
                    for row in filled:
                        fix = "Put quotes around a cell that holds the separator, or name the column."
                        self.complain(row.number, None, f"cell {position + 1} has no column in the header. {fix}")
            elif name in names and self._known_name(cell):
                self.complain(header.number, None, f"the column '{name}' is there twice. Remove or rename one.")
            names.append(f"{name} ({position + 1})" if name and name in names else name)
        return names


def round_minutes(exact: Fraction) -> int:
    if exact < 0:
        raise ValueError("is negative. Give 0 or more")
    if exact > MAX_HOURS * 60:
        raise ValueError(f"is past the limit of ten years ({MAX_HOURS:,} hours). Check the value and its unit")
    return int(exact + Fraction(1, 2))


def was_rounded(exact: Fraction) -> bool:
    """20 minutes cannot be written exactly in hours, so 0.333333 counts as exact."""
    return abs(exact - round(exact)) > Fraction(1, 10_000)
