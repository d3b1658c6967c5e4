"""Pydantic's findings, as messages that name the key, the cause and the fix."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from precast_cli.support.errors import MOST_PROBLEMS, suggest


def problems_of(error: ValidationError, model: type[BaseModel], noun: str = "key") -> Iterator[str]:
    for number, finding in enumerate(error.errors()):
        if number == MOST_PROBLEMS:
            yield f"there are {error.error_count() - number:,} more problems. Mend the others first."
            return
        path = finding["loc"]
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
        if finding["type"] == "extra_forbidden":
            yield f"unknown {noun} '{key}'. {suggest(str(path[-1]), _keys_at(model, path[:-1]))}"
        elif finding["type"] == "missing":
            yield f"{noun} '{key}' is missing. Add it."
        elif finding["type"] == "value_error":
            cause = re.sub(r"(?<![.?])$", ".", str(finding["ctx"]["error"]))
            yield f"{noun} '{key}': {cause}" if key else cause
        elif finding["type"] in ("model_type", "dict_type"):
            yield f"{noun} '{key}' is {finding['input']!r:.60}. Give it as {{key: value}} pairs."
        else:
            fix = finding["msg"].replace("Input should", "It should")
            yield f"{noun} '{key}' is {'empty' if finding['input'] is None else repr(finding['input'])[:60]}. {fix}."


def _keys_at(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    for part in path:
        if isinstance(part, str):
            model = next(_models_in(model.model_fields[part].annotation))
    return list(model.model_fields)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
