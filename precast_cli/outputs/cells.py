"""Values and sheets, as every output shows them."""

from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from precast_cli.model.instance import Instance
from precast_cli.model.order import Piece
from precast_cli.model.plan import Booking
from precast_cli.model.plant import Plant

Value: TypeAlias = str | int | float | date | None


class Column(NamedTuple):
    key: str
    title: str
    # A `time` is a moment that is shown without its date. A `box` is left empty, to be ticked on paper.
    kind: Literal["text", "count", "money", "hours", "moment", "time", "percent", "box"]


class Sheet(NamedTuple):
    columns: list[Column]
    rows: list[list[Value]]

    def only(self, *keys: str) -> "Sheet":
        """The first column of each of these keys that it has. Ours come before the book's."""
        known = [column.key for column in self.columns]
        return self._with([known.index(key) for key in keys if key in known])

    def without_money(self) -> "Sheet":
        return self._with([number for number, column in enumerate(self.columns) if column.kind != "money"])

    def _with(self, numbers: list[int]) -> "Sheet":
        return Sheet([self.columns[n] for n in numbers], [[row[n] for n in numbers] for row in self.rows])


class DayEnd(datetime):
    """A due date at the midnight that ends its day, which as 00:00 would bear the next day's date.

    It is shown as 24:00. A spreadsheet has no such time, so its value is a minute less.
    """


@dataclass(frozen=True)
class Clock:
    """Moments as dates and times if the plant has a start, else as hours."""

    plant: Plant
    orders_have_leads: bool = False

    @classmethod
    def of(cls, instance: Instance) -> "Clock":
        return cls(instance.plant, any(instance.leads))

    @property
    def has_leads(self) -> bool:
        """Whether a completion can be later than the moment at which the order leaves the line."""
        return self.orders_have_leads or bool(self.plant.lead)

    @property
    def completion_column(self) -> Column:
        return self.column("completion", "At the customer's" if self.has_leads else "Ready")

    def moment(self, minutes: int | None) -> Value:
        return None if minutes is None else self.plant.wall_clock(minutes) or hours(minutes)

    def due(self, minutes: int | None, is_promise: bool = False) -> Value:
        """The same for a wish, a promise or a deadline."""
        day = None if minutes is None else self.plant.day_ended_at(minutes, is_promise)
        return DayEnd(day.year, day.month, day.day, 23, 59) if day else self.moment(minutes)

    def quoted(self, booking: Booking) -> Value:
        return self.due(booking.due, is_promise=booking.order.promised is not None)

    def when(self, minutes: int) -> str:
        return _in_a_sentence(self.moment(minutes))

    def when_due(self, minutes: int) -> str:
        return _in_a_sentence(self.due(minutes))

    def day(self, number: int) -> Value:
        """By its number, counted from the day of hour 0."""
        moment = self.plant.wall_clock(self.plant.midnight(number))
        return moment.date() if moment else f"Day {number + 1}"

    def column(self, key: str, title: str) -> Column:
        return Column(key, title if self.plant.start else f"{title} (hour)", "moment")


def _in_a_sentence(moment: Value) -> str:
    return shown(moment) if isinstance(moment, datetime) else f"hour {shown(moment)}"


def hours(minutes: int) -> float:
    return minutes // 60 if minutes % 60 == 0 else round(minutes / 60, 6)


def money(amount: Fraction | float) -> str:
    return f"{float(amount):,.2f}"


def shown(value: Value, kind: str = "moment") -> str:
    if kind == "time" and isinstance(value, datetime):
        return f"{value:%H:%M}"
    if isinstance(value, DayEnd):
        return f"{value:%a %Y-%m-%d} 24:00"
    if isinstance(value, datetime):
        return f"{value:%a %Y-%m-%d %H:%M}"
    if isinstance(value, date):
        return f"{value:%a %Y-%m-%d}"
    if value is None or isinstance(value, str):
        return value or ""
    if kind == "percent":
        return f"{value:.0%}"
    return money(value) if kind == "money" else f"{value:.2f}".rstrip("0").rstrip(".")


def piece_name(piece: Piece) -> str:
    order = piece.order
    return f"{order.name}, piece {piece.number} of {order.quantity}" if order.quantity > 1 else order.name
