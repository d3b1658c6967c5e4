"""An experiment config, as written."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from precast_cli.errors import InputError, suggest
from precast_cli.files.values.errors import AmbiguousValueError
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.yaml_file import Section, read_yaml, validated
from precast_cli.model.limits import MAX_HOURS, MAX_ORDERS


def _number(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    try:
        number = Numbers(usual_mark=".").number(value)
    except AmbiguousValueError as error:
        raise ValueError(f"'{value}' {error.cause}. Leave the comma out") from None
    except ValueError as error:
        raise ValueError(f"'{value}' {error}") from None
    if abs(number) > 2**63:
        raise ValueError(f"'{value}' is too large. Give a smaller number")
    return int(number) if number.denominator == 1 else float(number)


def _listed(value: Any) -> Any:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


Whole = Annotated[int, BeforeValidator(_number)]
Seconds = Annotated[float, BeforeValidator(_number), Field(gt=0, le=MAX_HOURS * 3600)]
Count = Annotated[Whole, Field(ge=1, le=100_000)]
Size = Annotated[Whole, Field(ge=1, le=MAX_ORDERS)]


class StopRule(Section):
    seconds_per_order: Seconds | None = None
    seconds: Seconds | None = None
    iterations: Annotated[Whole, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _have_one_limit(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError("give exactly one of seconds_per_order, seconds and iterations")
        return self


class Generated(Section):
    sizes: Annotated[list[Size], BeforeValidator(_listed), Field(min_length=1)] = [20, 30, 50, 70]
    count: Annotated[Whole, Field(ge=1, le=1000)] = 10
    seed: Whole = 2022
    paths: list[str] = []

    @model_validator(mode="after")
    def _choose_one_source(self) -> Self:
        if "paths" in self.model_fields_set and (len(self.model_fields_set) > 1 or not self.paths):
            raise ValueError("give either a list of paths, or sizes, count and seed")
        if len(set(self.sizes)) < len(self.sizes):
            raise ValueError("a size is repeated. List each once")
        return self


class AlgorithmEntry(Section):
    name: str
    label: Annotated[str, Field(min_length=1, max_length=100)] | None = None
    params: dict[str, Any] = {}
    levels: dict[str, Annotated[list[Any], Field(min_length=2)]] = {}
    max_orders: Size | None = None
    repetitions: Count | None = None
    stop: StopRule | None = None

    @model_validator(mode="before")
    @classmethod
    def _allow_bare_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value


class Reading(Section):
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None


class Config(Section):
    name: str
    instances: Generated
    plant: str | None = None
    types: str | None = None
    read: Reading = Reading()
    algorithms: Annotated[list[AlgorithmEntry], BeforeValidator(_listed), Field(min_length=1)]
    repetitions: Count = 1
    stop: StopRule
    seed: Whole = 2022
    hang_seconds: Seconds | None = None

    @field_validator("name")
    @classmethod
    def _name_a_folder(cls, name: str) -> str:
        if not name.strip(". ") or len(name) > 80 or re.search(r'[\x00-\x1f/\\:*?"<>|]', name):
            raise ValueError(f"'{name}' cannot name a folder. Use up to 80 letters, digits and hyphens")
        return name

    @field_validator("instances", mode="before")
    @classmethod
    def _allow_paths(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"paths": [value] if isinstance(value, str) else value}


def bundled_configs() -> dict[str, Path]:
    package = Path(__file__).parent.parent
    # A wheel carries the configs inside the package; a checkout has them beside it.
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def find_config(name: str) -> Path:
    path, bundled = Path(name), bundled_configs()
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return path
    if name.lower() not in bundled:
        raise InputError(f"'{name}' is neither a file nor a bundled config. {suggest(name, bundled)}")
    return bundled[name.lower()]


def read_config(path: Path, name: str | None = None, encoding: str | None = None) -> Config:
    data = read_yaml(path, encoding)
    return validated(Config, data | {"name": name or data.get("name") or path.stem}, path)
