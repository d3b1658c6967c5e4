"""A grid as named columns, with every problem in it collected."""

import json
import logging
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.formats import Source, read_grid
from precast_cli.files.tables.grid import (
    A_ROW_AN_ORDER,
    Cell,
    Row,
    RowLimit,
    as_quantity,
    as_text,
    is_error,
    is_formula,
)
from precast_cli.files.tables.header import Names, renamed, split_units, strange_unit
from precast_cli.files.tables.kinds import Kind, could_be, kinds_of
from precast_cli.files.tables.layout import Column, Layout
from precast_cli.files.text import fold
from precast_cli.files.values.amounts import read_amount
from precast_cli.files.values.dates import is_date
from precast_cli.files.values.durations import read_minutes, round_minutes, was_rounded
from precast_cli.files.values.errors import AmbiguousValueError, HeadingError
from precast_cli.files.values.flags import read_flag
from precast_cli.files.values.numbers import Numbers, show_number
from precast_cli.model.limits import MAX_AMOUNT
from precast_cli.support.errors import MOST_PROBLEMS, AmbiguousInputError, InputError, nearest, too_many_problems
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

Value = TypeVar("Value")


_NONE_STRUCK = frozenset[str]()


class Record(NamedTuple):
    number: int
    cells: dict[str, Cell]  # By column. Empty cells are left out, and a number has its header's unit.
    is_hidden: bool = False
    struck: frozenset[str] = _NONE_STRUCK


class Table:
    """`known` columns are found in any case, spacing and order; `numeric` ones settle the decimal mark.

    `own_headers` is a plant file's `columns`, for a table that those apply to.
    """

    def __init__(
        self,
        source: Source,
        options: ReadOptions,
        known: Sequence[str],
        numeric: Iterable[str],
        own_headers: Mapping[str, str] | None = None,
        limit: RowLimit = A_ROW_AN_ORDER,
    ) -> None:
        self.options, self._can_map = options, own_headers is not None
        self.own_headers = {name: header for name, header in (own_headers or {}).items() if name in known}
        self._problems: dict[str, int] = {}
        self._is_ambiguous = False
        self._rounded: list[str] = []
        self._parsed: dict[tuple[object, Cell], object] = {}
        names, self._numeric = Names(known, self.own_headers), set(numeric)
        grid = read_grid(source, options, names.score, limit)
        self.place, self.row_name = grid.place, grid.row_name
        if not grid.rows:
            raise InputError(f"{self.place}: the file is empty. It needs a header and a row for each entry.")
        layout = Layout(grid, names, known, self._numeric)
        if not layout.columns:
            fix = f" For headers of your own, {_mapping_advice(known[0], None)}" * self._can_map
            raise InputError(
                f"{self.place}: no header was found. One row must name the columns: {', '.join(known)}.{fix}"
            )
        self.header_number = layout.header.number
        self.columns = {column.name: column for column in layout.columns}
        self.others = [name for name in self.columns if name not in known]
        for number, message in layout.problems:
            self.complain(number, None, message)
        self.records = [_record(row, layout.columns) for row in layout.body]
        spellings = (text for text in self.texts(self._numeric) if not is_date(text))
        self.numbers = Numbers(spellings, options.decimal, usual_mark="." if grid.separator == "," else None)

    def texts(self, columns: Iterable[str]) -> set[str]:
        cells = {record.cells[name] for name in columns for record in self.records if name in record.cells}
        values = (as_quantity(cell).value for cell in cells if not isinstance(cell, date | timedelta))
        return {value for value in values if isinstance(value, str)}

    def require(self, columns: Iterable[str], fix: str = "Add it.") -> None:
        for name in columns:
            if name not in self.columns:
                self.complain(self.header_number, None, f"the column '{name}' is missing. {self._advice(name, fix)}")

    def _advice(self, name: str, fix: str) -> str:
        """Never to rename a unit away, nor to take a column whose cells are of another kind."""
        fitting = [other for other in self.others if self._could_be(name, other)]
        if own := self.own_headers.get(name):
            similar = nearest(own, fitting)
            fix = f"Is '{similar}' meant?" if similar else "Add it, or correct the plant file."
            return f"The plant file's 'columns' calls it '{own}'. {fix}"
        if advice := next(filter(None, (_advice_on_brackets(other, name) for other in self.others)), None):
            return advice
        bases = {next(split_units(other), (other, ""))[0]: other for other in fitting}
        base = nearest(name, bases)
        if base:
            fix = f"Rename '{bases[base]}' to '{renamed(bases[base], name)}' if that is meant."
        if not self._can_map:
            return fix
        spare = f" Its unused headers are {some_of(self.others)}." if self.others and not base else ""
        return f"{fix}{spare} To keep a header of your own, {_mapping_advice(name, base and bases[base])}"

    def _could_be(self, name: str, other: str) -> bool:
        return could_be(name, name in self._numeric, self._kinds[other])

    @cached_property
    def _kinds(self) -> dict[str, Kind]:
        return kinds_of(self.others, (record.cells for record in self.records))

    def check_spelling(self, optional: Iterable[str], others: Iterable[str]) -> None:
        """One of the `others` that nearly has an optional column's name must not be passed over in silence."""
        folded = {fold(next(split_units(name), (name, ""))[0]): name for name in others}
        for name in optional:
            if name in self.columns:
                continue
            fitting = [base for base, other in folded.items() if self._could_be(name, other)]
            close = nearest(fold(name), folded, 0.8 if len(name) > 4 else 0.74)
            if close and close not in fitting and fold(name) in close:  # `Required date` is no slip of the pen.
                close = None
            similar = close or nearest(fold(name), fitting, 0.65) or next((o for o in fitting if fold(name) in o), None)
            if not similar:
                continue
            header = folded[similar]
            advice = _advice_on_brackets(header, name) or f"Rename it to '{renamed(header, name)}' if that is meant."
            if close:
                otherwise = "If it is another column, give it a name unlike that."
                self.complain(
                    self.header_number, None, f"'{header}' looks like a misspelling of '{name}'. {advice} {otherwise}"
                )
            else:
                log.warning(f"{self.place}: column '{header}' is only carried along. Is '{name}' meant? {advice}")

    def read(self, record: Record, column: str, parse: Callable[[Cell], Value]) -> Value | None:
        """None, with a complaint, if the cell is empty or bad."""
        cell = record.cells.get(column)
        if cell is None:
            if column in self.columns:
                self.complain(record.number, column, "the cell is empty. Fill it in, with 0 for none.")
            return None
        try:
            if (parse, cell) not in self._parsed:
                if is_error(cell):
                    raise ValueError("is a spreadsheet's error, not a value. Mend its formula, or type the value")
                self._parsed[parse, cell] = parse(cell)
            return self._parsed[parse, cell]  # type: ignore[return-value]
        except HeadingError as error:
            self.complain(self.header_number, column, f"the column {error}.")
        except ValueError as error:
            self._is_ambiguous |= isinstance(error, AmbiguousValueError)
            cause = "is not a value. Open the file in a spreadsheet, recalculate and save it, or type the value"
            self.complain(record.number, column, f"'{as_text(cell)[:60]}' {cause if is_formula(cell) else error}.")
        return None

    def amount(self, cell: Cell, is_rate: bool = False) -> Fraction:
        if isinstance(cell, date | timedelta):
            raise ValueError("is a date or time, not an amount. Format the cell as a number, and retype it")
        value = read_amount(as_quantity(cell), self.numbers, is_rate)
        if value < 0:
            raise ValueError("is negative. Give 0 or more")
        if value > MAX_AMOUNT:
            raise ValueError(f"is past the limit of {MAX_AMOUNT:,}. Give amounts in thousands")
        return value

    def rate(self, cell: Cell) -> Fraction:
        """Money for each hour."""
        return self.amount(cell, is_rate=True)

    def flag(self, cell: Cell) -> bool:
        return read_flag(as_text(cell))

    def minutes(self, cell: Cell) -> int:
        return self.whole_minutes(self.exact_minutes(cell), cell)

    def manual_minutes(self, cell: Cell) -> int:
        return self.whole_minutes(self.exact_minutes(cell, is_manual=True), cell)

    def exact_minutes(self, cell: Cell, is_manual: bool = False) -> Fraction:
        if isinstance(cell, date) or (isinstance(cell, str) and is_date(cell)):
            raise ValueError("is a date, not a duration. Give hours, like 3.4 or 3:24")
        if isinstance(cell, timedelta):
            return Fraction(round(cell.total_seconds()), 60)
        return read_minutes(as_quantity(cell), self.numbers, is_manual)

    def whole_minutes(self, exact: Fraction, cell: Cell, is_signed: bool = False) -> int:
        minutes = round_minutes(exact, is_signed)
        if was_rounded(exact):
            shown = cell if isinstance(cell, date | timedelta) else as_text(cell)  # With its seconds.
            self._rounded.append(f"{shown} became {show_number(Fraction(minutes, 60), 4)} h")
        return minutes

    def complain(self, row: int, column: str | None, message: str) -> None:
        place = f"{self.place}, {self.row_name(row)}"
        if column:
            header = self.columns[column].header if column in self.columns else column
            place += f", column {column}" + f" ('{header}')" * (fold(header) != fold(column))
        self._problems[f"{place}: {message}"] = row
        if len(self._problems) >= MOST_PROBLEMS:
            self._problems[too_many_problems(self.place)] = sys.maxsize
            self.finish()

    def finish(self) -> None:
        """Raise all the problems at once, or warn once of rounding."""
        if self._problems:
            kind = AmbiguousInputError if self._is_ambiguous else InputError
            raise kind(*sorted(self._problems, key=self._problems.__getitem__))
        if self._rounded:
            log.warning(f"{self.place}: times were rounded to the nearest minute; for one, {self._rounded[0]}.")


def _record(row: Row, columns: list[Column]) -> Record:
    given, cells = row.cells, dict[str, Cell]()
    for name, position, _, unit in columns:
        if position >= len(given):
            break
        if (cell := given[position]) != "":
            cells[name] = _in_unit(cell, unit) if unit else cell
    if not row.struck:
        return Record(row.number, cells, row.is_hidden)
    struck = (column.name for column in columns if column.position in row.struck and column.name in cells)
    return Record(row.number, cells, row.is_hidden, frozenset(struck))


@lru_cache(maxsize=4096, typed=True)  # A long table repeats its numbers.
def _in_unit(cell: Cell, unit: str) -> Cell:
    if isinstance(cell, date | timedelta) or is_error(cell) or is_formula(cell):
        return cell
    text = as_text(cell)
    return cell if is_date(text) or not any(map(str.isdigit, text)) else as_quantity(cell)._replace(heading=unit)


def _advice_on_brackets(header: str, name: str) -> str | None:
    if (parts := strange_unit(header)) and fold(parts[0]) == fold(name):
        fix = "If that is a unit, convert the values to hours or to plain money. Then take it out."
        return f"In '{header}', '{parts[1]}' is not understood. {fix}"
    return None


def _mapping_advice(name: str, header: str | None) -> str:
    entry = json.dumps(header or "YOUR HEADER", ensure_ascii=False)
    return f"add this line to the plant file (--plant): columns: {{{name}: {entry}}}"
