"""`study.json`: what a study consists of, which is enough to list its runs and to report them."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError

from precast_cli.files.text import decode, read_bytes
from precast_cli.study.config import StopRule
from precast_cli.support.errors import InputError
from precast_cli.support.wording import some_of

FORMAT = 1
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


class SampleOrder(BaseModel):
    """An order for the figure of net revenue against the due date. Times are hours."""

    label: str
    profit: float
    tardiness_cost: float
    due_min: float
    due_max: float


class Tuning(BaseModel):
    """One algorithm's experiment. `rows` has, for each trial's label, the level of each parameter."""

    label: str
    name: str
    array: str
    fixed: dict[str, Any]
    levels: dict[str, list[Any]]
    rows: dict[str, list[int]]


@dataclass(frozen=True, slots=True)
class PlannedRun:
    instance: StudiedInstance
    algorithm: StudiedAlgorithm
    repetition: int
    seed: int
    seconds: float | None
    iterations: int | None

    @property
    def key(self) -> str:
        """The run's content. Names and labels are no part of it."""
        limit = f"{self.iterations}i" if self.seconds is None else f"{self.seconds:.9g}s"
        return f"{self.instance.digest}/{self.algorithm.digest}/{limit}/{self.seed}"

    def __str__(self) -> str:
        return f"{self.algorithm.label} on {self.instance.name}, repetition {self.repetition}"


class Manifest(BaseModel):
    format: int = FORMAT
    name: str
    title: str | None = None
    description: str | None = None
    config: dict[str, Any]
    time_scale: float
    seed: int
    instances: list[StudiedInstance]
    algorithms: list[StudiedAlgorithm]
    samples: list[SampleOrder]
    tuning: list[Tuning] = []
    versions: dict[str, str] = {}
    commit: str | None = None
    cpu: str = ""

    @cached_property
    def runs(self) -> list[PlannedRun]:
        return list(self._planned())

    def _planned(self) -> Iterator[PlannedRun]:
        most = max(algorithm.repetitions for algorithm in self.algorithms)
        for instance in self.instances:
            # All algorithms get the same seeds, so that their runs pair up.
            seeds = [int(digest([self.seed, instance.digest, number])[:12], 16) for number in range(1, most + 1)]
            for algorithm in self.algorithms:
                if algorithm.max_orders is not None and instance.size > algorithm.max_orders:
                    continue
                stop = algorithm.stop
                seconds = stop.seconds_per_order * instance.size if stop.seconds_per_order else stop.seconds
                scaled = seconds and float(f"{seconds * self.time_scale:.9g}")
                for repetition, seed in enumerate(seeds[: algorithm.repetitions], 1):
                    yield PlannedRun(instance, algorithm, repetition, seed, scaled, stop.iterations)

    def as_json(self) -> str:
        return json.dumps(self.model_dump(mode="json", exclude_none=True) | {"commit": self.commit}, indent=1) + "\n"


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
