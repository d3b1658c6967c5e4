"""A plant file's closures, resources and rows to skip. A `ValueError` says what is wrong, and the fix."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from precast_cli.files.text import fold
from precast_cli.files.values.dates import Dates
from precast_cli.files.yaml_file import texts_in
from precast_cli.model.changeover import Changeover
from precast_cli.model.limits import MAX_DAYS, MAX_STATIONS
from precast_cli.model.plant import Closure, Kind, Resource
from precast_cli.support.errors import suggest

_CLOSURE = "{from: 2027-03-10 07:00, to: 2027-03-10 12:00}"
_RESOURCE = "{name: wall moulds, count: 2, from: mould, to: demould, types: [wall]}"
_FOR_ONE_LINE = "To limit it to one line, remove that key, and move it into the line's entry under 'lines'"
_SKIP_ROWS = "{Status: [Done, Cancelled]}"
MAX_DAY_SHEET_COLUMNS = 12  # More would not fit on a printed page.
_SEVERAL_VALUES = ("types", "changeover", "table", "set_for")
NO_CURING_STATIONS = (
    "'{}' is a curing stage, which takes any number of pieces and has no stations. "
    "To limit it, add a resource such as curing places"
)


def read_closure(value: Any, start: datetime, stages: Sequence[str], dates: Dates) -> Closure:
    keys = checked_keys(value, ("from", "to"), ("stage",), _CLOSURE)
    begins, ends = (_moment(key, keys[key], dates) for key in ("from", "to"))
    if ends <= begins:
        raise ValueError(
            f"it ends at {ends:%Y-%m-%d %H:%M}, which is not after it begins, at {begins:%Y-%m-%d %H:%M}. "
            "Swap the two, or check the dates"
        )
    if (ends - start).days > MAX_DAYS:
        raise ValueError(f"{keys['to']} is past the limit of ten years from 'start'. Check the year")
    stage = stages[_position("stage", keys["stage"], stages)] if keys.get("stage") else None
    first, last = ((moment - start) // timedelta(minutes=1) for moment in (begins, ends))
    return Closure(first, last, stage)


def lacks_a_time(closure: dict[str, str], dates: Dates) -> bool:
    """Of one that `read_closure` has taken."""
    return not all(isinstance(dates.read(closure[key]), datetime) for key in ("from", "to"))


def read_resource(value: Any, kinds: Mapping[str, Kind], read_changeover: Callable[[Any], Changeover]) -> Resource:
    """`kinds` has each stage's, by its name."""
    keys, stages = checked_keys(value, ("name", "count", "from", "to"), ("types", "changeover"), _RESOURCE), list(kinds)
    count = keys["count"].removesuffix(".0")
    if not (count.isascii() and count.isdigit() and len(count) < 10 and int(count) > 0):
        raise ValueError(f"its count is '{count[:30]}'. Give a whole number from 1 up")
    first, last = (_position(key, keys[key], stages) for key in ("from", "to"))
    if last < first:
        raise ValueError(f"its 'to', {stages[last]}, comes before its 'from', {stages[first]}. Swap the two")
    try:
        changeover = read_changeover(keys["changeover"]) if keys.get("changeover") else None
    except ValueError as error:
        raise ValueError(f"in its changeover, {error}") from error
    if changeover and kinds[stages[first]] is Kind.CURING:
        raise ValueError(
            f"the changeover of '{keys['name']}' would be done at '{stages[first]}', but nobody works at a curing "
            "stage. Take the resource 'from' an earlier stage, or remove the changeover"
        )
    if changeover and len(changeover.set_for) > int(count):
        raise ValueError(
            f"its 'set_for' has {len(changeover.set_for)} values, but its count is {count}. "
            f"Give at most one value for each unit of '{keys['name']}', or raise the count"
        )
    return Resource(keys["name"], int(count), first, last, read_type_names(keys.get("types") or []), changeover)


def read_stations(value: Any) -> int:
    count = str(value).removesuffix(".0")
    if not (count.isascii() and count.isdigit() and len(count) < 10 and 1 <= int(count) <= MAX_STATIONS):
        raise ValueError(f"it is '{count[:30]}'. Give a whole number of stations from 1 to the limit of {MAX_STATIONS}")
    return int(count)


def read_line_stations(value: Any, kinds: Mapping[str, Kind]) -> dict[str, int]:
    """By the name of a stage."""
    if not isinstance(value, dict):
        raise ValueError("name each stage with its number of stations, like {embed: 2}")
    stages, counts = list(kinds), {}
    for name, count in value.items():
        stage = stages[_position("stage", name, stages)]
        if kinds[stage] is Kind.CURING:
            raise ValueError(NO_CURING_STATIONS.format(stage))
        try:
            counts[stage] = read_stations(count or "")
        except ValueError as error:
            raise ValueError(f"for {stage}, {error}") from None
    return counts


def read_type_names(types: Any) -> frozenset[str]:
    return frozenset([name.strip() for name in types.split(",")] if isinstance(types, str) else texts_in(types))


def read_headers(value: Any) -> tuple[str, ...]:
    """Outside brackets, YAML takes `Level, Mould ID` for one text."""
    headers = value.split(",") if isinstance(value, str) else value
    if not isinstance(headers, list) or not all(isinstance(each, str) for each in headers):
        raise ValueError("list the headers of the order book's columns, like [Level, Mould ID]")
    if len(headers) > MAX_DAY_SHEET_COLUMNS:
        raise ValueError(f"{len(headers):,} columns are past the limit of {MAX_DAY_SHEET_COLUMNS}. Remove some")
    return tuple(filter(None, map(str.strip, headers)))


def read_skip_rows(value: Any) -> dict[str, tuple[str, ...]]:
    """By header, the values that a row is left out for. An empty one stands for an empty cell."""
    if not isinstance(value, dict):
        raise ValueError(f"name the column and its values, like {_SKIP_ROWS}")
    skipped = {}
    for header, given in value.items():
        values = given if isinstance(given, list) else [given]
        if given is None or not all(isinstance(each, str | None) for each in values):
            raise ValueError(f"list the values of '{header}' for which a row is left out, like {_SKIP_ROWS}")
        # Outside brackets, YAML takes `Done, Cancelled` for one text.
        parts = given.split(",") if isinstance(given, str) and "," in given else []
        skipped[header] = tuple((each or "").strip() for each in (*values, *filter(str.strip, parts)))
    return skipped


def checked_keys(value: Any, needed: Sequence[str], optional: Sequence[str], example: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"write it like {example}")
    for key in value:
        if key in ("line", "lines") and "to" in needed:  # A closure, extra hours or a resource.
            raise ValueError(f"it has the unknown key '{key}'. {_FOR_ONE_LINE}")
        if key not in (*needed, *optional):
            raise ValueError(f"it has the unknown key '{key}'. {suggest(key, [*needed, *optional])}")
    for key in (*needed, *(key for key in optional if key not in _SEVERAL_VALUES and value.get(key))):
        if not isinstance(value.get(key), str):
            raise ValueError(
                f"'{key}' {'takes one value' if value.get(key) else 'is missing'}. Write it like {example}"
            )
    return value


def _position(key: str, name: str, stages: Sequence[str]) -> int:
    folded = _folded(tuple(stages))
    if fold(name) not in folded:
        raise ValueError(f"its '{key}' is the unknown stage '{name}'. {suggest(name, stages)}")
    return folded.index(fold(name))


@lru_cache(maxsize=1)  # Each of thousands of closures asks for the same.
def _folded(stages: tuple[str, ...]) -> list[str]:
    return list(map(fold, stages))


def _moment(key: str, text: str, dates: Dates) -> datetime:
    """A date with no time stands for that whole day."""
    try:
        moment: date = dates.read(text)
    except ValueError as error:
        raise ValueError(f"'{text}' {error}") from error
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time()) + timedelta(days=key == "to")
