"""YAML without its traps: every value stays text until a key gives it a meaning, and no key may repeat."""

import re
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import chain
from numbers import Real
from pathlib import Path, PurePath
from typing import Any, NamedTuple, TypeVar, cast

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from precast_cli.files.text import decode, read_bytes, tidy, whole_letters
from precast_cli.files.values.errors import AmbiguousValueError
from precast_cli.support.errors import AmbiguousInputError, InputError
from precast_cli.support.validation import problems_of

MAX_BYTES = 1_000_000
# Aliases can make a small file stand for a huge one, so these count each use of an alias.
MAX_VALUES = 200_000
MAX_LETTERS = 4 * MAX_BYTES
MAX_DEPTH = 30
LARGE_FROM = 50_000  # Letters. PyYAML's own parser takes seconds over a megabyte.
FREE_FORM = ("params", "levels")  # Their keys and values belong to an algorithm.

_SPACING = re.compile(r"(?m)^[\t\xa0 ]+|(?<![\t\xa0 ])[\t\xa0 ]+(?=\r?$)|(?<=:)[\t\xa0]+")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _skip_empty_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}


Model = TypeVar("Model", bound=Section)


@dataclass(frozen=True)
class Document:
    """YAML text that has no file. Messages call it by its `place`."""

    text: str
    place: str

    @classmethod
    def of(cls, data: Mapping[str, Any], place: str) -> "Document":
        """A program's dict goes through the same reader as a file, and so through the same checks."""
        try:
            return cls(yaml.safe_dump(_plain(data, place), sort_keys=False, allow_unicode=True), place)
        except RecursionError:
            raise InputError(f"{place}: nested too deeply. Flatten it.") from None

    def __str__(self) -> str:
        return self.place


def _plain(value: Any, place: str) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item, f"{place}, key '{key}'") for key, item in value.items()}
    if isinstance(value, list | tuple | range | Set):
        return [_plain(item, place) for item in value]
    if isinstance(value, timedelta):
        return f"{value.total_seconds() / 60:f} min"
    if isinstance(value, str | date | time | PurePath):
        return str(value)
    if value is None or isinstance(value, bool):
        return value
    if hasattr(value, "tolist"):  # NumPy's and pandas' numbers and arrays.
        return _plain(value.tolist(), place)
    if isinstance(value, Real | Decimal):
        return value if isinstance(value, int) else float(value)
    raise InputError(f"{place}: {value!r:.60} cannot be used. Give text, a number, a date, a list or a dict.")


def read_yaml(path: Path | Document, encoding: str | None = None) -> dict[str, Any]:
    text = path.text if isinstance(path, Document) else decode(read_bytes(path, MAX_BYTES), path, encoding)
    try:
        nodes = _documents(text)
        problems: dict[str, None] = {}
        data = _convert(nodes[0], False, problems) if nodes else {}
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{place}: not valid YAML ({cause}). Check the indents, colons and brackets.") from None
    except _TooLargeError as error:
        raise InputError(
            f"{path}, line {error}: nested too deeply, or too large once its aliases are filled in. Flatten it."
        ) from None
    if problems:
        raise InputError(*(f"{path}, {problem}" for problem in problems))
    if len(nodes) > 1 or not isinstance(data, dict):
        raise InputError(f"{path}: this is not one list of 'key: value' lines. Check that it is the right file.")
    return data


class _TooLargeError(Exception):
    """Its argument is the line at which a limit was passed."""


class _Size(NamedTuple):
    values: int
    letters: int
    depth: int


class _Composer(yaml.composer.Composer, yaml.resolver.BaseResolver):
    """Measures each node as if its aliases were filled in, and stops at the first that is past a limit."""

    def __init__(self, parser: Any) -> None:
        yaml.composer.Composer.__init__(self)
        yaml.resolver.BaseResolver.__init__(self)
        self.check_event, self.peek_event, self.get_event = parser.check_event, parser.peek_event, parser.get_event
        self._sizes: dict[yaml.Node, _Size] = {}
        self._depth = 0

    def documents(self) -> list[yaml.Node]:
        """Those that are not empty."""
        nodes = []
        while self.check_node():
            nodes.append(cast(yaml.Node, self.get_node()))
        return [node for node in nodes if node.value != ""]

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node:
        event = self.peek_event()
        line, is_alias = event.start_mark.line + 1, isinstance(event, yaml.AliasEvent)
        self._depth += 1
        if self._depth > MAX_DEPTH or len(self._sizes) > MAX_VALUES:
            raise _TooLargeError(line)
        node = cast(yaml.Node, super().compose_node(parent, index))
        self._depth -= 1
        if not is_alias:
            self._sizes[node] = self._measure(node)
        size = self._sizes.get(node)  # None if an alias stands inside the node that it names.
        if not size or size.values > MAX_VALUES or size.letters > MAX_LETTERS or size.depth > MAX_DEPTH:
            raise _TooLargeError(line)
        return node

    def _measure(self, node: yaml.Node) -> _Size:
        if isinstance(node, yaml.ScalarNode):
            return _Size(1, len(node.value), 1)
        children = chain.from_iterable(node.value) if isinstance(node, yaml.MappingNode) else node.value
        values, letters, depths = zip(_Size(1, 0, 0), *(self._sizes[child] for child in children), strict=True)
        return _Size(sum(values), sum(letters), max(depths) + 1)


def _documents(text: str, tab: int = 4) -> list[yaml.Node]:
    """YAML forbids tabs. One stands for four spaces or, if the file then makes no sense, for two."""
    spaced = _SPACING.sub(lambda match: match[0].replace("\xa0", " ").expandtabs(tab), text)
    # libyaml is faster, but takes tabs that PyYAML refuses. If it fails, PyYAML decides and words the error.
    if yaml.__with_libyaml__ and len(text) >= LARGE_FROM and "\t" not in spaced:
        with suppress(yaml.YAMLError, UnicodeError):
            return _Composer(yaml.CBaseLoader(spaced)).documents()
    try:
        return _Composer(yaml.BaseLoader(spaced)).documents()
    except yaml.YAMLError:
        if tab == 2 or "\t" not in text:
            raise
        return _documents(text, tab=2)


def validated(model: type[Model], data: dict[str, Any], path: Path | Document, context: object = None) -> Model:
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        causes = (getattr(finding.get("ctx", {}).get("error"), "__cause__", None) for finding in error.errors())
        kind = AmbiguousInputError if any(isinstance(cause, AmbiguousValueError) for cause in causes) else InputError
        raise kind(*(f"{path}: {problem}" for problem in problems_of(error, model))) from None


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts_in(item)


def _convert(node: yaml.Node, is_free: bool, problems: dict[str, None]) -> Any:
    if isinstance(node, yaml.ScalarNode):
        if node.style:
            return whole_letters(node.value)
        text = tidy(node.value)
        return None if text in ("", "~", "null", "Null", "NULL") else typed(text) if is_free else text
    if isinstance(node, yaml.SequenceNode):
        return [_convert(item, is_free, problems) for item in node.value]
    merged: dict[str, Any] = {}
    mapping: dict[str, Any] = {}
    for key_node, value_node in node.value:
        place = f"line {key_node.start_mark.line + 1}"
        if not isinstance(key_node, yaml.ScalarNode):
            problems[f"{place}: a list or a {{...}} stands where a key should. Write it as 'name: value'."] = None
            continue
        key = tidy(key_node.value)[:200]
        key = key if is_free else re.sub(r"[-\s]+", "_", key.lower())
        value = _convert(value_node, is_free or key in FREE_FORM, problems)
        if key == "<<":
            for source in reversed(value) if isinstance(value, list) else [value]:  # In a list, the first counts.
                if isinstance(source, dict):
                    merged |= source
                else:
                    problems[f"{place}: '<<' takes keys from elsewhere. Give it *name or [*one, *other]."] = None
            continue
        if key in mapping:
            problems[f"{place}: the key '{key}' is repeated. Keep one."] = None
        mapping[key] = value
    return merged | mapping


def typed(text: str) -> bool | int | float | str:
    """A plain scalar as YAML 1.2 reads it, in which `no` and `8:00` are text and `1e3` is a number."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if re.fullmatch(r"[-+]?\d{1,30}", text):
        return int(text)
    if re.fullmatch(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,2})?", text) or re.fullmatch(r"0,\d+", text):
        return float(text.replace(",", "."))
    return text
