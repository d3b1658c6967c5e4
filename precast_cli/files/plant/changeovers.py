"""A plant file's changeovers. A `ValueError` says what is wrong, and the fix."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from precast_cli.files.changeover_table import Pairs, read_changeover_table, same_pair_fault
from precast_cli.files.options import ReadOptions
from precast_cli.files.plant.entries import checked_keys
from precast_cli.files.text import fold
from precast_cli.files.values.amounts import read_amount
from precast_cli.files.values.durations import read_minutes, round_minutes, was_rounded
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.values.units import Quantity
from precast_cli.model.changeover import Changeover
from precast_cli.model.limits import MAX_AMOUNT
from precast_cli.support.errors import InputError

_CHANGEOVER = "{by: shape, hours: 3, cost: 150}"
_ROW = "{from: flat, to: ribbed, hours: 5, cost: 200}"


def changeovers_in(value: Any) -> Iterator[dict[str, Any]]:
    """Those of a plant file that is not yet checked, wherever they stand."""
    if isinstance(value, dict) and isinstance(value.get("changeover"), dict):
        yield value["changeover"]
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from changeovers_in(item)


def numbers_in_changeovers(data: dict[str, Any]) -> Iterator[str]:
    """They help to settle the file's decimal mark."""
    for changeover in changeovers_in(data):
        rows = changeover["table"] if isinstance(changeover.get("table"), list) else []
        entries = (entry for entry in (changeover, *rows) if isinstance(entry, dict))
        yield from (entry[key] for entry in entries for key in ("hours", "cost") if isinstance(entry.get(key), str))


class TableFiles:
    """Finds the tables that a plant file names, in `folder`. `found` has each by its name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.found: dict[str, Path] = {}

    def path_of(self, name: str) -> Path:
        return self.found.setdefault(name, self.folder / name)


class ChangeoverReader:
    """For one plant file. It reads each table's file once."""

    def __init__(self, files: TableFiles, data: dict[str, Any], numbers: Numbers, options: ReadOptions) -> None:
        self._files, self._numbers, self._options = files, numbers, replace(options, sheet=None)
        own = data["columns"] if isinstance(data.get("columns"), dict) else {}
        # The columns `type` and `order`, by our names and by the user's own.
        self._columns = {
            fold(str(header)): name for name in ("type", "order") for header in (own.get(name, name), name)
        }
        self._tables: dict[str, Pairs] = {}
        self.has_rounded = False
        self.errors: list[InputError] = []  # Of the tables' files, which name their own places.

    def read(self, value: Any) -> Changeover:
        keys = checked_keys(value, ("by",), ("hours", "cost", "table", "set_for"), _CHANGEOVER)
        by, table = self._columns.get(fold(keys["by"]), keys["by"]), keys.get("table") or []
        if isinstance(table, str):
            if table not in self._tables:
                try:
                    self._tables[table] = read_changeover_table(self._files.path_of(table), self._options)
                except InputError as error:
                    asked = "The plant file names it as a changeover's 'table', and it is looked for beside that file."
                    is_there = self._files.path_of(table).exists()
                    self.errors.append(error if is_there else InputError(f"{error} {asked}"))
                    self._tables[table] = {}
            pairs = self._tables[table]
        else:
            pairs = self._listed(table if isinstance(table, list) else [table])
        return Changeover(by, *self._time_and_cost(keys), pairs, _set_for(keys.get("set_for") or []))

    def _listed(self, rows: list[Any]) -> Pairs:
        pairs: Pairs = {}
        for number, row in enumerate(rows, 1):
            try:
                keys = checked_keys(row, ("to", "hours"), ("from", "cost"), _ROW)
                pair, needs = ((keys.get("from") or "").strip(), keys["to"].strip()), self._time_and_cost(keys)
                if not pair[1]:
                    raise ValueError("its 'to' is empty. Name the value that the unit is set for")
                if pair in pairs:
                    earlier = list(pairs).index(pair) + 1
                    raise ValueError(f"the pair from '{pair[0]}' to '{pair[1]}' is in row {earlier} too. Keep one")
                if fault := same_pair_fault(pair, needs):
                    raise ValueError(fault)
            except ValueError as error:
                raise ValueError(f"in row {number} of its table, {error}") from error
            pairs[pair] = needs
        return {pair: needs for pair, needs in pairs.items() if pair[0] != pair[1]}

    def _time_and_cost(self, keys: dict[str, Any]) -> tuple[int, Fraction]:
        hours, money = keys.get("hours") or "0", keys.get("cost") or "0"
        try:
            exact = read_minutes(Quantity(hours, hours), self._numbers, is_manual=True)
            minutes = round_minutes(exact)
        except ValueError as error:
            raise ValueError(f"for 'hours', '{hours[:60]}' {error}") from error
        self.has_rounded |= was_rounded(exact)
        try:
            cost = read_amount(Quantity(money, money), self._numbers, is_rate=False)
        except ValueError as error:
            raise ValueError(f"for 'cost', '{money[:60]}' {error}") from error
        if not 0 <= cost <= MAX_AMOUNT:
            raise ValueError(f"its 'cost' is {money[:60]}. Give an amount from 0 to the limit of {MAX_AMOUNT:,}")
        return minutes, cost


def _set_for(value: Any) -> tuple[str, ...]:
    values = value.split(",") if isinstance(value, str) else value
    if not isinstance(values, list) or not all(isinstance(each, str | None) for each in values):
        raise ValueError("'set_for' takes a value for each unit. Write it like [flat, ribbed]")
    return tuple((each or "").strip() for each in values)
