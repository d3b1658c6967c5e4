"""An experiment config, as written."""

import logging
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from precast_cli.files.values.errors import AmbiguousValueError
from precast_cli.files.values.numbers import Numbers
from precast_cli.files.yaml_file import Document, Section, read_yaml, typed, validated
from precast_cli.model.limits import MAX_HOURS, MAX_LINES, MAX_ORDERS
from precast_cli.support.errors import InputError, suggest

log = logging.getLogger("precast")

_DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)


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


def _in_a_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _in_lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


Policy = Literal["replan", "keep", "hindsight"]
Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_number)]
Evaluations = Annotated[Whole, Field(ge=1, le=10**14)]
Seconds = Annotated[Number, Field(gt=0, le=MAX_HOURS * 3600)]
Count = Annotated[Whole, Field(ge=1, le=100_000)]
Size = Annotated[Whole, Field(ge=1, le=MAX_ORDERS)]


def fault_of_name(name: str) -> str | None:
    """Why some system cannot give a folder this name. A study's folder must open on all of them."""
    if not name.strip(". "):
        return "it has no letter or digit"
    if len(name) > 80 or len(name.encode(errors="replace")) > 255:
        return "it is too long"
    if sign := re.search(r'[\x00-\x1f/\\:*?"<>|]', name):
        return f"it holds {sign[0]!r}"
    if name.endswith((".", " ")):
        return "Windows drops a dot or a space at its end"
    return "Windows keeps that name for a device" if _DEVICE.fullmatch(name) else None


class StopRule(Section):
    seconds_per_order: Seconds | None = None
    seconds: Seconds | None = None
    iterations: Annotated[Whole, Field(ge=0)] | None = None
    evaluations_per_order: Evaluations | None = None
    evaluations: Evaluations | None = None

    @model_validator(mode="after")
    def _have_one_limit(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError(f"give exactly one of {', '.join(type(self).model_fields)}")
        return self

    @property
    def is_timed(self) -> bool:
        return bool(self.seconds or self.seconds_per_order)

    @property
    def counts_evaluations(self) -> bool:
        return bool(self.evaluations or self.evaluations_per_order)


class Conditions(Section):
    """The generator's keys that change an instance without changing a random draw."""

    quote_cost: Annotated[Number, Field(ge=0, le=100_000)] = 3
    tightness: Annotated[Number, Field(ge=0.001, le=1000)] = 1
    factories: Annotated[Whole, Field(ge=1, le=MAX_LINES)] = 1


class Generated(Conditions):
    sizes: Annotated[list[Size], BeforeValidator(_listed), Field(min_length=1)] = [20, 30, 50, 70]
    count: Annotated[Whole, Field(ge=1, le=1000)] = 10
    seed: Whole = 2022
    paths: list[str] = []

    @model_validator(mode="after")
    def _choose_one_source(self) -> Self:
        if "paths" in self.model_fields_set and (len(self.model_fields_set) > 1 or not self.paths):
            raise ValueError("give either a list of paths, or keys such as sizes and count, which generate instances")
        if len(set(self.sizes)) < len(self.sizes):
            raise ValueError("a size is repeated. List each once")
        return self


Hours = Annotated[Number, Field(gt=0, le=MAX_HOURS)]


class Breakdowns(Section):
    every_hours: Hours
    hours: tuple[Hours, Hours]  # The shortest and the longest.

    @field_validator("hours", mode="before")
    @classmethod
    def _allow_one_length(cls, hours: Any) -> Any:
        lengths = list(hours) if isinstance(hours, list | tuple) else [hours]
        if len(lengths) not in (1, 2):
            raise ValueError("give the shortest and the longest breakdown, like [2, 8], or one length for all")
        return lengths[0], lengths[-1]

    @field_validator("hours")
    @classmethod
    def _span_whole_minutes(cls, hours: tuple[float, float]) -> tuple[float, float]:
        if hours[0] > hours[1]:
            raise ValueError(f"the shortest breakdown comes first. Write [{hours[1]:g}, {hours[0]:g}]")
        if round(hours[0] * 60) < 1:
            raise ValueError("a breakdown lasts at least a minute. Give more hours")
        return hours


class Events(Section):
    rush_orders: Number = 0.0
    breakdowns: Breakdowns | None = None

    @field_validator("rush_orders")
    @classmethod
    def _be_a_share(cls, share: float) -> float:
        if not 0 <= share <= 1:
            raise ValueError(f"{share:g} is not a share of the orders. Give a number from 0 to 1, like 0.3 for 30%")
        return share

    @field_validator("breakdowns", mode="before")
    @classmethod
    def _allow_none(cls, value: Any) -> Any:
        """A factor's level cannot be left empty."""
        return None if _in_lower_case(value) == "none" else value

    @property
    def can_occur(self) -> bool:
        return bool(self.rush_orders or self.breakdowns)


class AlgorithmEntry(Section):
    name: str
    label: Annotated[str, Field(min_length=1, max_length=100)] | None = None
    params: dict[str, Any] = {}
    levels: dict[str, Annotated[list[Any], Field(min_length=2)]] = {}
    max_orders: Size | None = None
    repetitions: Count | None = None
    stop: StopRule | None = None
    policy: Annotated[Policy | None, BeforeValidator(_in_lower_case)] = None

    @model_validator(mode="before")
    @classmethod
    def _allow_bare_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value


class Reading(Section):
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    skip_hidden: bool = False


class Config(Section):
    name: str
    title: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    description: Annotated[str, Field(min_length=1, max_length=5000)] | None = None
    instances: Generated
    plant: Any = None  # A path, or the keys of a plant file, which its reader checks.
    types: str | None = None
    read: Reading = Reading()
    events: Events | None = None
    algorithms: Annotated[list[AlgorithmEntry], BeforeValidator(_listed), Field(min_length=1)]
    repetitions: Count = 1
    stop: StopRule
    seed: Whole = 2022
    hang_seconds: Seconds | None = None
    best_known: str | None = None
    time_scale: Annotated[Number, Field(gt=0)] = 1.0
    vary: dict[str, Any] = {}
    focus: str | None = None
    reuse: Annotated[list[str], BeforeValidator(_in_a_list)] = []

    @field_validator("plant")
    @classmethod
    def _take_a_path_or_keys(cls, plant: Any) -> Any:
        if not isinstance(plant, str | dict):
            raise ValueError("give the path of one plant file, or its keys, like {overtime_hours: 2}")
        return plant

    @field_validator("name")
    @classmethod
    def _name_a_folder(cls, name: str) -> str:
        if fault := fault_of_name(name):
            raise ValueError(f"'{name}' cannot name a folder: {fault}. Use up to 80 letters, digits and hyphens")
        return name

    @field_validator("instances", mode="before")
    @classmethod
    def _allow_paths(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"paths": _in_a_list(value)}


def bundled(folder: str) -> Path:
    """A wheel carries the configs and the best known plans inside the package; a checkout has them beside it."""
    package = Path(__file__).parent.parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def find_config(name: str) -> Path:
    """A file, or else the bundled config that `table4`, `table4.yaml` or `configs/table4.yaml` names."""
    path, known = Path(name), {each.stem: each for each in sorted(bundled("configs").glob("*.yaml"))}
    if path.is_file():
        return path
    if name.lower() not in known and (path / "study.json").is_file():
        raise InputError(f"{path} is a study's folder, not a config. Give {path / 'config.yaml'}.")
    if path.suffix or len(path.parts) > 1:
        may_be_ours = path.suffix.lower() in (".yaml", ".yml", "") and path.parent.name in ("", "configs")
        if not may_be_ours or path.stem.lower() not in known:
            return path
        log.info(f"There is no file {path}, so the bundled config '{path.stem.lower()}' is used.")
    elif name.lower() not in known:
        raise InputError(f"'{name}' is neither a file nor a bundled config. {suggest(name, known)}")
    return known[path.stem.lower()]


def home_of(source: Path | Document) -> Path:
    """The folder that a config's paths are relative to."""
    return source.parent if isinstance(source, Path) else Path()


def read_config(source: Path | Document, name: str | None = None, encoding: str | None = None) -> Config:
    data = read_yaml(source, encoding)
    _fill_in_from_factors(data)
    default_name = source.stem if isinstance(source, Path) else "study"
    return validated(Config, data | {"name": name or data.get("name") or default_name}, source)


def _fill_in_from_factors(data: dict[str, Any]) -> None:
    """A key that must be given may be given as a factor alone."""
    for factor, levels in data["vary"].items() if isinstance(data.get("vary"), dict) else ():
        section, _, key = factor.rpartition(".")
        if not isinstance(levels, list) or not levels:
            continue
        if section == "stop" and data.get("stop") is None:
            data["stop"] = {key: levels[0]}
        elif section == "events.breakdowns" and key in Breakdowns.model_fields:
            with suppress(KeyError, TypeError, AttributeError):  # Any other shape has a message of its own.
                data["events"]["breakdowns"].setdefault(key, levels[0])


def as_written(config: Config) -> dict[str, Any]:
    """The config as plain data, with the keys that it gives and those that fix its runs."""
    data = config.model_dump(mode="json", exclude_defaults=True)
    drawn = config.instances.model_dump(include={"sizes", "count", "seed"}) | data["instances"]
    texts = {key: with_numbers(data[key]) for key in ("plant", "vary") if key in data}
    defaults = {"repetitions": config.repetitions, "seed": config.seed}
    return data | texts | {"instances": config.instances.paths or drawn} | defaults


def with_texts(value: Any, convert: Callable[[str], Any]) -> Any:
    """YAML data with each text converted, however deep it lies."""
    if isinstance(value, dict):
        return {key: with_texts(item, convert) for key, item in value.items()}
    if isinstance(value, list):
        return [with_texts(item, convert) for item in value]
    return convert(value) if isinstance(value, str) else value


def as_level(written: Any) -> Any:
    """A level as the results have it: numbers are numbers, and 3.0 is 3."""

    def value_of(text: str) -> object:
        value = typed(text)
        return int(value) if isinstance(value, float) and value.is_integer() else value

    return with_texts(written, value_of)


def with_numbers(value: Any) -> Any:
    """For writing YAML data again: 4 needs no quotes, but the type 007 keeps its zeros."""
    return with_texts(value, lambda text: as_level(text) if str(as_level(text)) == text else text)
