"""A scenario's keys laid over a plant file's. Both are as YAML gave them, and the plant's reader checks the result."""

from collections.abc import Callable
from typing import Any, TypeAlias

from precast_cli.files.text import fold
from precast_cli.model.plant import ADDED_BY_LINES, DEFAULT_STAGES
from precast_cli.support.errors import InputError, nearest, suggest

Keys: TypeAlias = dict[str, Any]

NAMED = {"stages": "stage", "resources": "resource", "lines": "line"}
_NEEDED_BY_NEW = {"stages": ("kind",), "resources": ("count", "from", "to"), "lines": ()}
_MERGED_BY_KEY = ("changeover", "columns", "stations")
_SHIFT_KEYS = {"shift_hours", "workdays"}
_DEFAULT_STAGES = [{"name": each.name, "kind": each.kind.value, "overtime": each.overtime} for each in DEFAULT_STAGES]


class Merger:
    """Messages call the scenario by its `place`. `notes` name what may be a slip of the pen."""

    def __init__(self, place: str) -> None:
        self._place = place
        self.notes: list[str] = []

    def merged(self, plant: Keys, scenario: Keys) -> Keys:
        plant = {"stages": _DEFAULT_STAGES if scenario.get("stages") else None} | _given(plant)
        scenario, lines = _given(scenario), self._entries(plant, "lines")
        if lines:
            plant["lines"] = lines
            scenario["resources"] = self._given_to_lines(plant, self._entries(scenario, "resources")) or None
        result = self._section(plant, {key: value for key, value in scenario.items() if key != "lines"})
        if changes := self._entries(scenario, "lines"):

            def line(old: Keys, new: Keys) -> Keys:
                # A line without resources of its own has the plant's.
                inherited = {"resources": result.get("resources")} if new.get("resources") else {}
                return self._section(inherited | _given(old), new)

            result["lines"] = self._by_name("lines", plant.get("lines") or [], changes, line)
            if not lines and len(changes) == 1:
                self.notes.append(
                    f"{self._place}: the plant lists no lines, so this is its only one. "
                    "To add a line, list the old one too."
                )
        return _given(result)

    def _section(self, old: Keys, new: Keys) -> Keys:
        """The plant, or one of its stages, resources or lines, or a mapping within those."""
        result = dict(old)
        if new.get("hours") is not None:
            result = {key: value for key, value in result.items() if key not in _SHIFT_KEYS}
        elif _given(new).keys() >= _SHIFT_KEYS:
            result.pop("hours", None)
        elif old.get("hours") and (given := _SHIFT_KEYS & _given(new).keys()):
            raise InputError(
                f"{self._place}: the plant has 'hours', so '{min(given)}' alone cannot change them. "
                "Give new 'hours', or both 'shift_hours' and 'workdays'."
            )
        for key, value in new.items():
            if value is None and key != "changeover":  # As in a plant file, an empty key says nothing.
                continue
            if key in NAMED:
                result[key] = self._by_name(key, self._entries(old, key), self._entries(new, key), self._section)
            elif key in ADDED_BY_LINES:
                # The scenario's come first, so that a message counts them as the scenario does.
                known = _listed(old.get(key))
                result[key] = [*(each for each in _listed(value) if each not in known), *known] or None
            elif key in _MERGED_BY_KEY and isinstance(value, dict) and isinstance(old.get(key), dict):
                result[key] = old[key] | _given(value)
            else:
                result[key] = value
        return result

    def _by_name(self, key: str, old: list[Keys], new: list[Keys], merge: Callable[[Keys, Keys], Keys]) -> list[Keys]:
        result, seen = list(old), set[int]()
        for entry in new:
            number, name = _position(result, entry["name"]), entry["name"]
            if number in seen:
                raise InputError(f"{self._place}: key '{key}': '{name}' is there twice. Make the two entries one.")
            if number is None:
                self._check_new(key, entry, [each["name"] for each in old])
                number = len(result)
                result.append({"name": name})
            seen.add(number)
            result[number] = merge(result[number], entry | {"name": result[number]["name"]})
        return result

    def _check_new(self, key: str, entry: Keys, names: list[str]) -> None:
        noun, name = NAMED[key], entry["name"]
        hint = f"{suggest(name, names)} " if names else ""
        if lacking := [each for each in _NEEDED_BY_NEW[key] if not entry.get(each)]:
            raise InputError(
                f"{self._place}: key '{key}': the plant has no {noun} '{name}'. {hint}"
                f"To add a new {noun}, also give its {' and '.join(map(repr, lacking))}."
            )
        if key == "lines" and names:
            hint = f" Did you mean '{near}'?" if (near := nearest(name, names)) else ""
            self.notes.append(f"{self._place}: the plant has no line '{name}', so this scenario adds one.{hint}")

    def _given_to_lines(self, plant: Keys, resources: list[Keys]) -> list[Keys]:
        """Change the lines' own resources of these names. Returns the entries that are for the plant's."""
        common, lines, rest = self._entries(plant, "resources"), plant["lines"], []
        for entry in resources:
            own = [self._entries(line, "resources") for line in lines]
            is_common = _position(common, entry["name"]) is not None
            having = (
                [] if is_common else [n for n, each in enumerate(own) if _position(each, entry["name"]) is not None]
            )
            if not having:
                if not is_common:
                    self._check_new("resources", entry, [each["name"] for listed in (common, *own) for each in listed])
                if all(line.get("resources") is not None for line in lines):
                    self.notes.append(
                        f"{self._place}: every line has resources of its own, so the plant's '{entry['name']}' has no "
                        "effect. List it under a line."
                    )
                rest.append(entry)
            for number in having:
                lines[number] = self._section(lines[number], {"resources": [entry]})
        return rest

    def _entries(self, section: Keys, key: str) -> list[Keys]:
        """Each has a name. A line may be just that."""
        entries = [
            {"name": each} if isinstance(each, str) and key == "lines" else each for each in _listed(section.get(key))
        ]
        for number, entry in enumerate(entries, 1):
            if not isinstance(entry, dict) or not isinstance(entry.get("name"), str):
                raise InputError(
                    f"{self._place}: key '{key}[{number}]' has no name. Say which {NAMED[key]} it changes, like "
                    f"{key}: [{{name: ..., {_EXAMPLES[key]}}}]."
                )
        return entries


_EXAMPLES = {"stages": "stations: 2", "resources": "count: 3", "lines": "overtime_hours: 2"}


def _position(entries: list[Keys], name: str) -> int | None:
    """Of the entry with just this name, or else with one that differs only in letter case or spacing."""
    names = [entry["name"] for entry in entries]
    return (
        names.index(name)
        if name in names
        else next((n for n, each in enumerate(names) if fold(each) == fold(name)), None)
    )


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _given(section: Keys) -> Keys:
    return {key: value for key, value in section.items() if value is not None}
