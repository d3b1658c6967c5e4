"""YAML without its traps: every value stays text until a key gives it a meaning, and no key may repeat."""

import re
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import count
from numbers import Real
from pathlib import Path, PurePath
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from precast_cli.files.text import decode, read_bytes, tidy
from precast_cli.files.values.errors import AmbiguousValueError
from precast_cli.support.errors import AmbiguousInputError, InputError
from precast_cli.support.validation import problems_of

MAX_BYTES = 1_000_000
MAX_VALUES = 50_000  # Aliases can make a small file stand for a huge one.
FREE_FORM = ("params", "levels")  # Their keys and values belong to an algorithm.

_SPACING = re.compile(r"(?m)^[\t\xa0 ]+|[\t\xa0 ]+(?=\r?$)|(?<=:)[\t\xa0]+")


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
        problems: list[str] = []
        data = _convert(nodes[0], False, problems, count()) if nodes else {}
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{place}: not valid YAML ({cause}). Check the indents, colons and brackets.") from None
    except RecursionError:
        raise InputError(
            f"{path}: nested too deeply, or too large once its aliases are filled in. Flatten it."
        ) from None
    if problems:
        raise InputError(*(f"{path}, {problem}" for problem in problems))
    if len(nodes) > 1 or not isinstance(data, dict):
        raise InputError(f"{path}: this is not one list of 'key: value' lines. Check that it is the right file.")
    return data


def _documents(text: str, tab: int = 4) -> list[yaml.Node]:
    """YAML forbids tabs. One stands for four spaces or, if the file then makes no sense, for two."""
    spaced = _SPACING.sub(lambda match: match[0].replace("\xa0", " ").expandtabs(tab), text)
    try:
        return [node for node in yaml.compose_all(spaced, yaml.SafeLoader) if node.value != ""]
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


def _convert(node: yaml.Node, is_free: bool, problems: list[str], counter: Iterator[int]) -> Any:
    if next(counter) > MAX_VALUES:
        raise RecursionError
    if isinstance(node, yaml.ScalarNode):
        if node.style is not None:
            return node.value
        text = tidy(node.value)
        return None if text in ("", "~", "null", "Null", "NULL") else typed(text) if is_free else text
    if isinstance(node, yaml.SequenceNode):
        return [_convert(item, is_free, problems, counter) for item in node.value]
    merged: dict[str, Any] = {}
    mapping: dict[str, Any] = {}
    for key_node, value_node in node.value:
        key = tidy(str(key_node.value))[:200]
        key = key if is_free else re.sub(r"[-\s]+", "_", key.lower())
        value = _convert(value_node, is_free or key in FREE_FORM, problems, counter)
        if key == "<<" and isinstance(value, dict):
            merged |= value
            continue
        if key in mapping:
            problems.append(f"line {key_node.start_mark.line + 1}: the key '{key}' is repeated. Keep one.")
        mapping[key] = value
    return merged | mapping


def typed(text: str) -> bool | int | float | str:
    """A plain scalar as YAML 1.2 reads it, in which `no` and `8:00` are text and `1e3` is a number."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if re.fullmatch(r"[-+]?\d{1,30}", text):
        return int(text)
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text) or re.fullmatch(r"0,\d+", text):
        return float(text.replace(",", "."))
    return text
