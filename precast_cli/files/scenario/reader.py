"""A scenario, from its file and those of the book and the plant."""

import logging
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from precast_cli.files.instance import read_instance
from precast_cli.files.options import ReadOptions
from precast_cli.files.plant.changeovers import TableFiles, changeovers_in
from precast_cli.files.plant.keys import PlantFile
from precast_cli.files.plant.reader import read_plant
from precast_cli.files.scenario.merging import NAMED, Keys, Merger
from precast_cli.files.values.amounts import read_amount
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.values.units import Quantity
from precast_cli.files.yaml_file import Document, read_yaml
from precast_cli.model.limits import MAX_AMOUNT
from precast_cli.model.plant import WEEKDAYS, Plant
from precast_cli.model.scenario import Scenario
from precast_cli.support.errors import InputError, suggest, wrong_argument
from precast_cli.support.messages import messages_held

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger("precast")

_KEYS = ("name", "cost", *PlantFile.model_fields)


def read_scenario(
    scenario: str | PathLike[str] | Mapping[str, Any],
    orders: "str | PathLike[str] | pd.DataFrame",
    plant: str | PathLike[str] | Mapping[str, Any] | None = None,
    types: "str | PathLike[str] | pd.DataFrame | None" = None,
    **reading: Any,
) -> Scenario:
    """Read a what-if for `compare`: the keys of a plant that differ, and perhaps a `name` and a `cost`.

    Entries of `stages`, `resources` and `lines` merge with the plant's by name. Those of `open`, `closed` and
    `holidays` are added. Any other key replaces the plant's. The order book is then read with that plant.

    Parameters
    ----------
    scenario : path or dict
        A scenario file, or a dict of its keys.
    orders, types
        As for `read_instance`.
    plant : path or dict, optional
        The plant as it is: a plant file, or a dict of its keys. By default, the article's plant.
    **reading
        The keywords of `read_instance`, such as `sheet`.

    Returns
    -------
    Scenario
        Without a `name`, it is called after its file.

    Raises
    ------
    InputError
        If a file or an argument is bad, or the book cannot be made in the changed plant.

    Examples
    --------
    >>> import pandas as pd
    >>> from precast_cli import read_scenario
    >>> book = pd.DataFrame({"order": ["A", "B"], "cast": [2, 1.5], "profit": 900, "tardiness_cost": 5, "due_min": 8})
    >>> plant = {"stages": [{"name": "cast", "kind": "uninterruptible"}]}
    >>> change = {"name": "second mixer", "cost": 250, "stages": [{"name": "cast", "stations": 2}]}
    >>> scenario = read_scenario(change, book, plant)
    >>> scenario.name, scenario.cost, scenario.instance.plant.stages[0].stations
    ('second mixer', 250.0, 2)
    """
    source = _source(scenario, "scenario")
    options, origin = ReadOptions(**reading), None if plant is None else _source(plant, "plant")
    with messages_held() as known:
        base = read_instance(orders, plant, types, **reading)
    keys = read_yaml(source, options.encoding)
    if unknown := [key for key in keys if key not in _KEYS]:
        raise InputError(*(f"{source}: unknown key '{key}'. {suggest(key, _KEYS)}" for key in unknown))
    name, cost = _name(keys.pop("name", None), source), _cost(keys.pop("cost", None), source, options)
    with messages_held() as messages:
        changed = _changed_plant(base.plant, origin, keys, source, options)
        try:
            instance = read_instance(orders, changed, types, **reading)
        except InputError as error:
            raise type(error)(*(f"With {source}: {problem}" for problem in error.problems)) from None
    told = {record.getMessage().replace(str(origin), str(source), 1) for record in known}
    news = [record for record in messages if record.getMessage() not in told]
    for record in news:
        log.handle(record)
    if not news and instance == base:
        log.warning(f"{source}: this scenario changes nothing. Give the keys of the plant that are to differ.")
    return Scenario(name, instance, cost)


def _source(given: object, what: str) -> Path | Document:
    if isinstance(given, Mapping):
        return Document.of(given, f"the {what} dict")
    if not isinstance(given, str | PathLike):
        raise wrong_argument(what, given, f"Give the path of a {what} file, or a dict of its keys.")
    return Path(os.fsdecode(given))


def _name(value: Any, source: Path | Document) -> str:
    if not isinstance(value, str | None):
        raise InputError(f"{source}: key 'name' is not text. Write it like 'name: One more mould'.")
    return value or (source.stem if isinstance(source, Path) else "scenario")


def _cost(value: Any, source: Path | Document, options: ReadOptions) -> float:
    if not isinstance(value, str | None):
        raise InputError(f"{source}: key 'cost' is not one amount. Write it like 'cost: 1200'.")
    text = value or "0"
    try:
        cost = read_amount(Quantity(text, text), Numbers([text], options.decimal, usual_mark="."), is_rate=False)
    except ValueError as error:
        raise InputError(f"{source}: key 'cost': '{text[:60]}' {str(error).rstrip('.')}.") from None
    if abs(cost) > MAX_AMOUNT:
        raise InputError(f"{source}: key 'cost': {text[:60]} is past the limit of {MAX_AMOUNT:,}. Check the amount.")
    return float(cost)


def _changed_plant(
    base: Plant, origin: Path | Document | None, keys: Keys, source: Path | Document, options: ReadOptions
) -> Plant:
    # Each file names its changeover tables relative to its own folder.
    tables, merger = TableFiles(_folder_of(origin)), Merger(str(source))
    for number, changeover in enumerate(changeovers_in(keys)):
        if isinstance(changeover.get("table"), str):
            tables.found[token := f"scenario/table/{number}"] = _folder_of(source) / changeover["table"]
            changeover["table"] = token
    merged = merger.merged(read_yaml(origin, options.encoding) if origin else {}, keys)
    # A scenario may use every key of format 2. The book is still read in the plant's format, and so means the same.
    merged["format"] = "2" if keys.get("format") in (None, "1") else keys["format"]
    try:
        plant = read_plant(Document.of(merged, str(source)), options, tables)
    except InputError as error:
        raise type(error)(*(_with_names(problem, merged) for problem in error.problems)) from None
    for note in (*merger.notes, *_lost_days(base, plant, source)):
        log.warning(note)
    return plant if keys.get("format") == "2" else replace(plant, format=base.format)


def _folder_of(source: Path | Document | None) -> Path:
    return source.parent if isinstance(source, Path) else Path()


def _with_names(problem: str, merged: Keys) -> str:
    """A message counts the entries of the merged plant, which the user has never seen. Their names say more."""

    def named(match: re.Match[str]) -> str:
        section, parts = merged, []
        for part in match[1].split("."):
            if (entry := re.fullmatch(r"(\w+)\[(\d+)\]", part)) and entry[1] in NAMED:
                section = section[entry[1]][int(entry[2]) - 1]
                part = f"{entry[1]}[{section['name']}]"
            parts.append(part)
        return f"key '{'.'.join(parts)}'"

    return re.sub(r"key '((?:stages|resources|lines)\[\d+\][^']*)'", named, problem, count=1)


def _lost_days(base: Plant, plant: Plant, source: Path | Document) -> list[str]:
    """Whoever gives only `hours: {sat: ...}` most likely means to add that day."""
    before = {line.name: line.plant for line in base.all_lines}
    for line in plant.all_lines:
        old, new = before.get(line.name), line.plant.hours
        if old and new and new != old.hours:
            worked = {day for day in range(7) if (old.hours[day] if old.hours else day in old.workdays)}
            if lost := [WEEKDAYS[day] for day in sorted(worked) if not new[day]]:
                return [
                    f"{source}: 'hours' replaces the whole week, so there is no work on {', '.join(lost)}. "
                    "To keep those days, list them too."
                ]
    return []
