"""`study.json`: what a study consists of, which is enough to list its runs and to report them."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BaseModel, Field, ValidationError, model_validator

from precast_cli.files.text import decode, read_bytes
from precast_cli.study.config import Events, Policy, StopRule
from precast_cli.support.errors import InputError
from precast_cli.support.wording import some_of

FORMAT = 2
FILE_NAME = "study.json"


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:16]


class Known(NamedTuple):
    """An instance's optimum lies between these."""

    tnr: float | None = None
    upper_bound: float | None = None

    def joined(self, other: "Known") -> "Known":
        tnrs, bounds = ([value for value in pair if value is not None] for pair in zip(self, other, strict=True))
        return Known(max(tnrs, default=None), min(bounds, default=None))


class StudiedInstance(BaseModel):
    name: str
    size: int
    digest: str
    seeds_from: str | None = None  # The digest that its runs' seeds come from, if that is not its own.
    best_known: float | None = None
    upper_bound: float | None = None

    @property
    def known(self) -> Known:
        return Known(self.best_known, self.upper_bound)

    def knowing(self, more: Known) -> "StudiedInstance":
        known = self.known.joined(more)
        return self.model_copy(update={"best_known": known.tnr, "upper_bound": known.upper_bound})


class StudiedAlgorithm(BaseModel):
    label: str
    name: str
    params: dict[str, Any]
    digest: str
    repetitions: int
    stop: StopRule
    max_orders: int | None = None
    revision: int = 1
    code: str | None = None  # The digest of a user's source, which is part of `digest`.
    policy: Policy = "replan"


class SampleOrder(BaseModel):
    """An order for the figure of net revenue against the due date. Times are hours."""

    label: str
    profit: float
    tardiness_cost: float
    due_min: float
    due_max: float
    quote_cost_from: str = "due_min"


class Tuning(BaseModel):
    """One algorithm's experiment. `rows` has, for each trial's label, the level of each parameter."""

    label: str
    name: str
    array: str
    fixed: dict[str, Any]
    levels: dict[str, list[Any]]
    rows: dict[str, list[int]]


Levels = dict[str, Any]  # By factor, as in {"instances.quote_cost": 3}.


def describe(levels: Levels) -> str:
    """A setting in words. Two settings are the same if these are."""
    texts = (f"{factor} = {json.dumps(levels[factor], ensure_ascii=False)}" for factor in sorted(levels))
    return ", ".join(texts)


class Setting(BaseModel):
    """One level of each factor, and the instances and algorithms as they are at those levels."""

    levels: Levels
    instances: list[StudiedInstance]
    algorithms: Annotated[list[StudiedAlgorithm], Field(min_length=1)]
    samples: list[SampleOrder]
    events: Events | None = None

    @cached_property
    def events_digest(self) -> str | None:
        """None if no event can occur. Its runs are then those of a study without events."""
        return digest(self.events.model_dump(exclude_defaults=True)) if self.events and self.events.can_occur else None


@dataclass(frozen=True, slots=True)
class PlannedRun:
    setting: Setting
    instance: StudiedInstance
    algorithm: StudiedAlgorithm
    repetition: int
    seed: int
    seconds: float | None
    iterations: int | None
    evaluations: int | None
    occurrence: int = 1  # Above 1 if earlier settings have the same work, since no factor between them touches it.

    @property
    def problem(self) -> str:
        """Runs with the same problem have the same orders, plant and events, so their TNRs can be compared."""
        events = self.setting.events_digest
        return f"{self.instance.digest}~{events}~{self.repetition}" if events else self.instance.digest

    @property
    def work(self) -> str:
        """All that the run's result depends on. Names, labels and the setting are no part of it."""
        counted = f"{self.iterations}i" if self.evaluations is None else f"{self.evaluations}e"
        limit = counted if self.seconds is None else f"{self.seconds:.9g}s"
        return f"{self.problem}/{self.algorithm.digest}/{limit}/{self.seed}"

    @property
    def key(self) -> str:
        """Of its line in `runs.jsonl`. Work that several settings have is done once, and has a line for each."""
        return self.work if self.occurrence == 1 else f"{self.work}#{self.occurrence}"

    def __str__(self) -> str:
        where = f", at {describe(self.setting.levels)}" if self.setting.levels else ""
        return f"{self.algorithm.label} on {self.instance.name}, repetition {self.repetition}{where}"


def work_of(key: str) -> str:
    return key.partition("#")[0]


class Manifest(BaseModel):
    """In a study with settings, `instances` and `algorithms` have each name once, as it is where it first occurs."""

    format: int = 1
    name: str
    title: str | None = None
    description: str | None = None
    config: dict[str, Any]
    time_scale: float
    seed: int
    instances: list[StudiedInstance]
    algorithms: Annotated[list[StudiedAlgorithm], Field(min_length=1)]
    samples: list[SampleOrder]
    events: Events | None = None  # Those of the first setting.
    tuning: list[Tuning] = []
    focus: str | None = None  # The label of the algorithm to test against each of the others.
    settings: list[Setting] = []  # Empty if the config has no `vary`.
    versions: dict[str, str] = {}
    commit: str | None = None
    cpu: str = ""

    @model_validator(mode="after")
    def _take_the_oldest_format_that_holds_it(self) -> Self:
        """Version 1.1 would list the wrong runs for a study with any of these, and refuses format 2."""
        counts_evaluations = any(algorithm.stop.counts_evaluations for algorithm in self.algorithms)
        if (
            self.settings
            or self.events
            or counts_evaluations
            or any(instance.seeds_from for instance in self.instances)
        ):
            self.format = 2
        return self

    @cached_property
    def all_settings(self) -> list[Setting]:
        """A study without factors has one setting, with no levels."""
        return self.settings or [
            Setting(
                levels={},
                instances=self.instances,
                algorithms=self.algorithms,
                samples=self.samples,
                events=self.events,
            )
        ]

    @cached_property
    def factors(self) -> dict[str, list[Any]]:
        """Each factor's levels, in the config's order."""
        factors: dict[str, dict[str, Any]] = {}
        for setting in self.settings:
            for factor, level in setting.levels.items():
                factors.setdefault(factor, {})[json.dumps(level)] = level
        return {factor: list(levels.values()) for factor, levels in factors.items()}

    @cached_property
    def runs(self) -> list[PlannedRun]:
        runs = [run for setting in self.all_settings for run in self._planned(setting)]
        if self.settings:
            seen: Counter[str] = Counter()
            for position, run in enumerate(runs):
                seen[work := run.work] += 1
                if seen[work] > 1:
                    runs[position] = replace(run, occurrence=seen[work])
        return runs

    def _planned(self, setting: Setting) -> Iterator[PlannedRun]:
        numbers = range(1, max(algorithm.repetitions for algorithm in setting.algorithms) + 1)
        for instance in setting.instances:
            # All algorithms and settings get the same seeds, so that their runs pair up.
            seeds = [int(digest([self.seed, instance.seeds_from or instance.digest, n])[:12], 16) for n in numbers]
            for algorithm in setting.algorithms:
                if algorithm.max_orders is not None and instance.size > algorithm.max_orders:
                    continue
                stop, size = algorithm.stop, instance.size
                seconds = stop.seconds_per_order * size if stop.seconds_per_order else stop.seconds
                evaluations = stop.evaluations_per_order * size if stop.evaluations_per_order else stop.evaluations
                limits = seconds and float(f"{seconds * self.time_scale:.9g}"), stop.iterations, evaluations
                for repetition, seed in enumerate(seeds[: algorithm.repetitions], 1):
                    yield PlannedRun(setting, instance, algorithm, repetition, seed, *limits)

    def as_json(self) -> str:
        data = self.model_dump(mode="json", exclude_none=True, exclude=None if self.settings else {"settings"})
        return json.dumps(data | {"commit": self.commit}, indent=1) + "\n"


def parts_of(settings: list[Setting]) -> dict[str, Any]:
    """The fields of a manifest that follow from its settings."""
    instances: dict[str, StudiedInstance] = {}
    algorithms: dict[str, StudiedAlgorithm] = {}
    for setting in settings:
        for instance in setting.instances:
            instances.setdefault(instance.name, instance)
        for algorithm in setting.algorithms:
            algorithms.setdefault(algorithm.label, algorithm)
    return {
        "instances": list(instances.values()),
        "algorithms": list(algorithms.values()),
        "samples": settings[0].samples,
        "events": settings[0].events,
        "settings": settings if settings[0].levels else [],
    }


def read_manifest(folder: Path) -> Manifest:
    path = folder / FILE_NAME
    if not path.exists():
        if inside := sorted(str(each.parent) for each in folder.glob(f"*/{FILE_NAME}")):
            raise InputError(f"{folder} is a folder of studies. Give a study's own folder: {some_of(inside)}.")
        cause = f"it has no {FILE_NAME}" if folder.is_dir() else "there is no such folder"
        raise InputError(f"{folder}: {cause}. Give the folder that 'precast run' wrote.")
    try:
        data = json.loads(decode(read_bytes(path), path))
        if data["format"] > FORMAT:
            raise InputError(f"{path}: format {data['format']} comes from a newer precast. Upgrade to read it.")
        return Manifest.model_validate(data)
    except (json.JSONDecodeError, ValidationError, KeyError, TypeError):
        raise InputError(f"{path}: damaged. Delete it and run the study's config again; the runs are kept.") from None
