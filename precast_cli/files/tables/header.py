"""Which column each cell of a header names, and in what unit."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from precast_cli.files.tables.grid import Cell, as_text
from precast_cli.files.text import fold
from precast_cli.files.values.units import is_pieces, is_time, is_unit, plain

# How well a header fits a column's name, from the best.
OWN, OWN_WITH_UNIT, EXACT, WITH_UNIT = range(4)

_BRACKETED = re.compile(r"(.*?\S) ?[(\[]([^()\[\]]*)[)\]]")
_GAP = re.compile(r"[\s,:_-]+(?:in[\s_]+)?|(?=[/%每]|分钟|分鐘|万元)")
_NO_UNIT = re.compile(r"|dates?|text|y(?:es)?/no?|[ymd]+(?:[-./][ymd]+){2}(?: h+:mm)?", re.I)

_TWO_MEANINGS = ("min", "sec", "second")
_LONGEST_UNIT = 8  # In words.


class Match(NamedTuple):
    name: str
    fit: int
    unit: str


class Names:
    """The columns that a reader knows. `own_headers` has the user's own header for some of them."""

    def __init__(self, known: Iterable[str], own_headers: Mapping[str, str]) -> None:
        self._ours = {fold(name): [name] for name in known}
        self._theirs: dict[str, list[str]] = {}
        for name, header in own_headers.items():
            if fold(header) != fold(name):
                self._theirs.setdefault(fold(header), []).append(name)
        self._found: dict[str, list[Match]] = {}

    def score(self, cells: Sequence[Cell]) -> int:
        """How much a row looks like the header."""
        return len({match.name for cell in cells[:200] if cell != "" for match in self.matches(cell)})

    def matches(self, cell: Cell) -> list[Match]:
        """One header of the user's own can stand for several columns."""
        text = as_text(cell)[:200]
        if text not in self._found:
            self._found[text] = self._matches(text)
        return self._found[text]

    def _matches(self, text: str) -> list[Match]:
        folded = fold(text)
        if not folded.startswith((*self._theirs, *self._ours)):  # As with most cells, which spares the rest.
            return []
        if names := self._theirs.get(folded):
            return [Match(name, OWN, unit_in(text)) for name in names]
        if names := self._ours.get(folded):
            # Signs do not count in a name, so this is `profit (€)` or `profit %` too.
            return [Match(names[0], EXACT, next((unit for _, unit in split_units(text) if not unit.isalpha()), ""))]
        for table, fit in ((self._theirs, OWN_WITH_UNIT), (self._ours, WITH_UNIT)):
            for base, unit in split_units(text):
                if names := table.get(fold(base)):
                    return [Match(name, fit, unit) for name in names]
        base, unit = strange_unit(text) or ("", "")
        if self._ours.get(fold(base)) == ["quantity"] and is_pieces(unit):
            return [Match("quantity", WITH_UNIT, "")]
        return []


def split_units(header: str, brackets: int = 3) -> Iterator[tuple[str, str]]:
    """Each way to read a header as a name and a unit, with the longest unit first. It may end in so many brackets."""
    text = _spaced(header)
    if brackets and (match := _BRACKETED.fullmatch(text)):
        inside = re.sub(r"^in ", "", match[2].strip())
        if is_unit(inside) or _NO_UNIT.fullmatch(inside):
            for base, more in split_units(match[1], brackets - 1):
                yield base, f"{inside} {more}".strip() if is_unit(inside) else more  # As in `penalty per day (EUR)`.
            yield match[1], inside if is_unit(inside) else ""
    for gap in list(_GAP.finditer(text))[-_LONGEST_UNIT:]:
        unit = text[gap.end() :].replace("_", " ")
        if gap.start() and is_unit(unit):
            # `mould/min` is the way that engineers write `mould (min)`.
            yield text[: gap.start()], unit[1:].strip() if unit.startswith("/") and is_time(unit[1:]) else unit


def unit_in(header: str) -> str:
    """The unit anywhere in a header of the user's own, as in `Curing days` and `Daily penalty`."""
    # `Station D`, `Min. curing` and `Second coat` have none.
    words = (
        word
        for word in re.findall(r"[^\W\d_]+", _spaced(header))
        if len(word) > 2 and word.lower() not in _TWO_MEANINGS
    )
    period = next(filter(is_time, words), "")
    for _, unit in split_units(header):
        if len(unit) > 1 or not unit.isalpha() or unit == "h" or header.endswith((")", "]")):
            is_whole = is_time(unit) or period in unit
            return unit if is_whole or not unit else f"{unit}/{period}"
    return period or "%" * ("%" in header)


def strange_unit(header: str) -> tuple[str, str] | None:
    """A header's name, and what it has in brackets if that is no known unit."""
    match = _BRACKETED.fullmatch(_spaced(header))
    return (match[1], match[2]) if match and not any(split_units(header)) else None


def renamed(header: str, name: str) -> str:
    """A header that names this column, and loses no unit."""
    unit = unit_in(header) or (strange_unit(header) or ("", ""))[1]
    return f"{name} ({unit})" if unit else name


def _spaced(header: str) -> str:
    """On one line, and with the words of `PenaltyPerDay` apart."""
    return " ".join(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain(header)).split())


def unit_alone(cell: Cell) -> str | None:
    """What a cell in a row of units says: a unit, or nothing. None if it is no such cell."""
    text = plain(as_text(cell)).strip("()[] ")
    if is_unit(text):
        return text
    return "" if _NO_UNIT.fullmatch(text) or not any(map(str.isalnum, text)) else None
