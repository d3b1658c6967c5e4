"""An order book's dates and hours from hour 0. What one cell means depends on the rest of its column and file."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from precast_cli.files.options import ReadOptions
from precast_cli.files.tables.grid import Cell, as_quantity, as_text
from precast_cli.files.tables.table import Record, Table
from precast_cli.files.text import tidy
from precast_cli.files.values.dates import EXCEL_DAY_ZERO, Dates, could_be_day_and_month, is_date, time_of_day
from precast_cli.files.values.durations import read_minutes, round_minutes
from precast_cli.files.values.errors import NotANumberError
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.values.units import Quantity, minutes_in
from precast_cli.model.calendar import DAY, WEEK
from precast_cli.model.limits import MAX_DAYS
from precast_cli.model.plant import Plant
from precast_cli.support.errors import InputError
from precast_cli.support.wording import some_of

log = logging.getLogger("precast")

_THIS_CENTURY = range(36_526, 73_051)  # In Excel's day numbers.
_YEAR = 366


class Moments:
    """Reads the given columns of one table as minutes from hour 0. A moment may lie before it."""

    def __init__(self, table: Table, records: Sequence[Record], columns: Sequence[str], plant: Plant) -> None:
        self._table, self._plant = table, plant
        self._dates = Dates(table.texts(columns), table.options.date_order)
        self._columns = {
            column: {record.number: record.cells[column] for record in records if column in record.cells}
            for column in columns
        }
        self._times = {
            column: {_time_in(cell) for cell in set(cells.values()) if _is_date(cell)}
            for column, cells in self._columns.items()
        }
        times = set().union(*self._times.values())
        self._drops_times = times - {None} == {timedelta(0)}
        self._bare_date: date | None = None

    def read_start(self, cell: Cell) -> int:
        """A date with no time is the start of that day."""
        return self.read(cell, is_start=True)

    def read(self, cell: Cell, is_start: bool = False) -> int:
        if not _is_date(cell):
            try:
                return self._table.whole_minutes(self._table.exact_minutes(cell), cell, is_signed=True)
            except NotANumberError:
                raise ValueError("is neither hours nor a whole date. Write it like 36 or 2027-03-25 14:30") from None
        start = self._plant.start
        if start is None:
            raise ValueError(
                "is a date, but hour 0 has none. Give a --plant file with a line like 'start: 2027-03-01 07:30'"
            )
        moment = cell if isinstance(cell, date) else self._dates.read(as_text(cell))
        days = moment.toordinal() - start.toordinal()
        if abs(days) > MAX_DAYS - 1:
            raise ValueError("is past the limit of ten years from the plant's start. Check the year")
        if isinstance(moment, datetime) and not self._drops_times:
            exact = Fraction(round((moment - start) / timedelta(seconds=1)), 60)
            return self._table.whole_minutes(exact, moment, is_signed=True)
        if is_start:
            return self._plant.midnight(days)
        self._bare_date = self._bare_date or date.fromordinal(moment.toordinal())
        return self._plant.day_end(days)

    def check_columns(self) -> None:
        """Call this after all cells are read."""
        for column, cells in self._columns.items():
            self._check_hours(column, {row: cell for row, cell in cells.items() if self._may_be_hours(cell)})
        start, place = self._plant.start, self._table.place
        if start and self._drops_times:
            log.warning(
                f"{place}: every time of day is 00:00, so these count as dates without a time, each the end of that "
                "day's shift. For midnight itself, write 24:00 of the day before."
            )
        elif start and (
            columns := [name for name, times in self._times.items() if times == {timedelta(0)} and name != "release"]
        ):
            log.warning(
                f"{place}: in {' and '.join(columns)}, every time is 00:00. It counts as the start of that day, since "
                "other dates have a time. For the end of the shift, take the time out."
            )
        if start and self._bare_date:
            end = start + timedelta(minutes=self._plant.day_end((self._bare_date - start.date()).days))
            if end > datetime.combine(self._bare_date, time()) + timedelta(days=1):
                log.warning(
                    f"{place}: the shift runs past midnight. A date with no time means the end of the shift that "
                    f"starts on that day, so {self._bare_date} is {end:%Y-%m-%d %H:%M}."
                )

    def _may_be_hours(self, cell: Cell) -> bool:
        """Whether this is a number with no unit of its own, or a time with no date."""
        if isinstance(cell, date | timedelta) or _is_date(cell):
            return isinstance(cell, timedelta)
        quantity = as_quantity(cell)
        with suppress(ValueError):
            return not quantity.unit and self._table.numbers.number(quantity.value) is not None
        return quantity.text.replace(":", "").isdigit()

    def _check_hours(self, column: str, numbers: dict[int, Cell]) -> None:
        if not numbers:
            return
        table, first = self._table, as_text(next(iter(numbers.values())))
        unit = table.columns[column].unit
        if minutes_in(unit) == WEEK:
            fix = "Give dates, or hours from hour 0."
            table.complain(table.header_number, column, f"{first} could be a week of the year or a length. {fix}")
            return
        is_among_dates = bool(self._times[column])
        if unit and not is_among_dates:
            return
        has_dates = any(self._times.values())
        doubts = {
            row: doubt for row, cell in numbers.items() if (doubt := self._as_date(cell, has_dates, is_among_dates))
        }
        if is_among_dates or (self._plant.start and len(doubts) == len(numbers)):
            for row, doubt in doubts.items():
                text = as_text(numbers[row])
                fix = f"Write the whole date, or format the cell as a date. For hours, write '{text} h'."
                table.complain(row, column, f"'{text}' could be {doubt}, so it is not taken for hours. {fix}")
        elif len(doubts) == len(numbers):
            fix = "For dates, format the column as dates and give the plant a 'start'."
            log.warning(f"{table.place}: {column} is read as hours, though {first} could be Excel's day number. {fix}")
        rest = [f"{table.row_name(row)} ({as_text(cell)})" for row, cell in numbers.items() if row not in doubts]
        if is_among_dates and rest:
            log.warning(
                f"{table.place}, {some_of(rest)}: among the dates of {column}, read as {unit or 'hours'} from hour 0."
            )

    def _as_date(self, cell: Cell, has_dates: bool, is_among_dates: bool) -> str | None:
        """The date that a number could be instead."""
        if has_dates and could_be_day_and_month(as_text(cell)):
            return "a day and a month"
        start = self._plant.start
        with suppress(ValueError):
            days = int(self._table.numbers.number(as_quantity(cell).value))
            is_near = start and -_YEAR <= days - (start - EXCEL_DAY_ZERO).days <= MAX_DAYS
            if is_near or (days in _THIS_CENTURY and (is_among_dates or not start)):
                return f"Excel's number for {EXCEL_DAY_ZERO + timedelta(days):%Y-%m-%d}"
        return None


def read_now(given: object, plant: Plant, options: ReadOptions) -> int:
    """A date and time, hours from hour 0, or the word `now`. A date alone is the start of that day."""
    text = tidy(f"{datetime.now():%Y-%m-%d %H:%M}" if str(given).strip().lower() == "now" else str(given))
    if isinstance(given, datetime):
        text = f"{given:%Y-%m-%d %H:%M}"
    try:
        if not is_date(text):
            if ":" in text and plant.start:
                raise ValueError("has no date. Add it")
            minutes = round_minutes(
                read_minutes(Quantity(text, text), Numbers([text], options.decimal, ".")), is_signed=True
            )
        elif plant.start is None:
            raise ValueError("is a date, but hour 0 has none. Give hours, or a plant file with a 'start'")
        else:
            moment = Dates([text], options.date_order).read(text)
            moment = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
            minutes = (moment - plant.start) // timedelta(minutes=1)
            minutes = max(0, minutes) if time_of_day(text) is None and minutes > -DAY else minutes
    except NotANumberError:
        raise InputError(f"--now is '{text[:60]}'. Give a date and time, like '2027-03-02 14:00', or hours.") from None
    except ValueError as error:
        raise InputError(f"--now: '{text[:60]}' {error}.") from None
    if not 0 <= minutes <= MAX_DAYS * DAY:
        start = f"{plant.start:%Y-%m-%d %H:%M}" if plant.start else "hour 0"
        raise InputError(f"--now is '{text[:60]}'. Give a moment from the plant's start ({start}) to ten years after.")
    return minutes


def is_bare_date(cell: Cell) -> bool:
    return _is_date(cell) and not _time_in(cell)


def _is_date(cell: Cell) -> bool:
    """A workbook may hold 20270325 as a number."""
    return isinstance(cell, date) or (isinstance(cell, str | float) and is_date(as_text(cell)))


def _time_in(cell: Cell) -> timedelta | None:
    if isinstance(cell, datetime):
        return cell - datetime.combine(cell, time())
    with suppress(ValueError):  # Reading the cell will report it.
        return time_of_day(as_text(cell))
    return None
