"""Values and sheets, as every output shows them."""

from datetime import datetime
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from precast_cli.model.plan import Piece

Value: TypeAlias = str | int | float | datetime | None


class Column(NamedTuple):
    key: str
    title: str
    kind: Literal["text", "count", "money", "hours", "moment"]


class Sheet(NamedTuple):
    columns: list[Column]
    rows: list[list[Value]]


def hours(minutes: int) -> float:
    return minutes // 60 if minutes % 60 == 0 else round(minutes / 60, 6)


def money(amount: Fraction | float) -> str:
    return f"{float(amount):,.2f}"


def shown(value: Value, kind: str = "moment") -> str:
    if isinstance(value, datetime):
        return f"{value:%a %Y-%m-%d %H:%M}"
    if value is None or isinstance(value, str):
        return value or ""
    return money(value) if kind == "money" else f"{value:.2f}".rstrip("0").rstrip(".")


def piece_name(piece: Piece) -> str:
    order = piece.order
    return f"{order.name}, piece {piece.number} of {order.quantity}" if order.quantity > 1 else order.name
