"""Names for a workbook's sheets that Excel accepts, and that a reader can tell apart."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import count

from precast_cli.outputs.floor.day_sheets import DaySheet

LONGEST = 31  # In UTF-16 units, of which an emoji or a rare Chinese letter takes two.
_LEAST_FOR_A_LINE = 12
_FORBIDDEN = re.compile(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]")


def work_list_names(lines: Sequence[str], titles: Sequence[Sequence[str]], room: int = LONGEST) -> list[list[str]]:
    """For each line, the names of its sheets. Each begins with the same label for the line, if that has a name."""
    longest = max((_units(title) for each in titles for title in each), default=0)
    labels = _shortened(lines, max(_LEAST_FOR_A_LINE * room // LONGEST, room - 1 - longest))
    return [
        [f"{label} {title}".strip() for title in _shortened(each, room - _units(label) - bool(label))]
        for label, each in zip(labels, titles, strict=True)
    ]


def day_sheet_names(sheets: Sequence[DaySheet]) -> list[str]:
    """Such as `5 Apr Carousel Pour`."""
    days = [f"{x.date.day} {x.date:%b}" if isinstance(x.date, date) else str(x.date) for x in sheets]
    stations: dict[str, dict[str, None]] = {}
    for sheet in sheets:
        stations.setdefault(sheet.line.name or "", {})[sheet.station] = None
    room = LONGEST - 1 - max(map(len, days), default=0)
    short = work_list_names(list(stations), [list(each) for each in stations.values()], room)
    names = {line: dict(zip(own, each, strict=True)) for (line, own), each in zip(stations.items(), short, strict=True)}
    return [f"{day} {names[each.line.name or ''][each.station]}" for day, each in zip(days, sheets, strict=True)]


def free_name(title: str, taken: set[str]) -> str:
    """A name that is not yet in `taken`, to which it is added."""
    stem = _head(_FORBIDDEN.sub("_", title), LONGEST).strip("' ") or "Stage"
    name, numbers = stem, count(len(taken))
    while name.casefold() in taken or name.casefold() == "history":  # Excel keeps that one for itself.
        ending = f" {next(numbers) + 1}"
        name = _head(stem, LONGEST - len(ending)) + ending
    taken.add(name.casefold())
    return name


def _shortened(names: Sequence[str], room: int) -> list[str]:
    """The first of several ways to shorten them that keeps them all apart. The last way numbers them."""
    names = [_FORBIDDEN.sub("_", name) for name in names]
    if all(_units(name) <= room for name in names):
        return names
    for whole in (_without_shared_words(names), names):
        for tail in (0, room // 2):
            short = [_cut(name, room, tail) for name in whole]
            if all(short) and len({name.casefold() for name in short}) == len(names):
                return short
    return [_cut(f"{number} {name}", room, 0) for number, name in enumerate(names, 1)]


def _without_shared_words(names: Sequence[str]) -> list[str]:
    """`Production hall North` and `Production hall South` become `North` and `South`."""
    words = [name.split() for name in names]
    shared = set(words[0]).intersection(*words)
    return [" ".join(word for word in each if word not in shared) for each in words]


def _cut(name: str, room: int, tail: int) -> str:
    """Keep the start, and `tail` units of the end."""
    if _units(name) <= room:
        return name
    return f"{_head(name, room - 1 - tail).rstrip()}…{_head(name[::-1], tail)[::-1].lstrip()}"


def _head(text: str, units: int) -> str:
    return text.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")


def _units(text: str) -> int:
    return len(text.encode("utf-16-le", "replace")) // 2
