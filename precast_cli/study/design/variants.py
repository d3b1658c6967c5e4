"""A study's instances as each of its settings has them."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from precast_cli.files.options import ReadOptions
from precast_cli.files.yaml_file import Document
from precast_cli.model.instance import Instance
from precast_cli.study.config import Conditions, Config, home_of
from precast_cli.study.design.best_known import read_best_known
from precast_cli.study.design.fingerprint import content_digest, tell_twins_apart
from precast_cli.study.design.instances import find_books, load_instances
from precast_cli.study.design.samples import samples_of
from precast_cli.study.folder.inputs import StudyTables
from precast_cli.study.folder.manifest import Known, SampleOrder, StudiedInstance
from precast_cli.support.errors import InputError

log = logging.getLogger("precast")

InstanceId = tuple[str, str]  # A name and a digest.


@dataclass(frozen=True)
class Variant:
    """The instances at one choice of the plant and of the generator's keys."""

    instances: list[Instance]

    @cached_property
    def studied(self) -> list[StudiedInstance]:
        studied = [StudiedInstance(name=i.name, size=len(i), digest=content_digest(i)) for i in self.instances]
        tell_twins_apart(sorted(studied, key=lambda instance: instance.name))
        return studied

    @cached_property
    def by_id(self) -> dict[InstanceId, Instance]:
        return {(each.name, each.digest): instance for each, instance in zip(self.studied, self.instances, strict=True)}

    @cached_property
    def samples(self) -> list[SampleOrder]:
        return samples_of(self.instances[0])


def variant_key(config: Config) -> str:
    """Settings with the same key have the same instances."""
    return json.dumps([config.instances.model_dump(), config.plant])


def _has_events(config: Config) -> bool:
    return config.events is not None and config.events.can_occur


class Variants:
    """Reads or draws each variant once, however many settings have it. `base` is the config as it is written."""

    def __init__(self, base: Config, source: Path | Document) -> None:
        self._base, self._source = base, source
        self.books = find_books(base, source)
        self.tables = StudyTables(home_of(source), base.plant)
        self._loaded: dict[str, Variant | InputError] = {}
        self._said: set[str] = set()

    def of(self, config: Config, quietly: bool = False) -> Variant:
        if (key := variant_key(config)) not in self._loaded:
            try:
                with self._saying_once(quietly):
                    self._loaded[key] = Variant(load_instances(config, self._source, self.books, self.tables))
            except InputError as error:
                self._loaded[key] = error
        if isinstance(found := self._loaded[key], InputError):
            raise type(found)(*found.problems)
        return found

    def studied(self, config: Config, known: dict[InstanceId, Known]) -> list[StudiedInstance]:
        origins, known = self._seed_origins(config), {} if _has_events(config) else known
        return [
            each.knowing(known.get((each.name, each.digest), Known())).model_copy(
                update={"seeds_from": None if origins[each.name] == each.digest else origins[each.name]}
            )
            for each in self.of(config).studied
        ]

    def _seed_origins(self, config: Config) -> dict[str, str]:
        """By name: the digest that the instance has without the factors, and at the generator's usual conditions.

        That is the same in every setting, and is the digest of a study that has neither. So its runs can be reused.
        """
        with suppress(InputError):
            usual = self.of(self._unvaried(config, Conditions().model_dump()), quietly=True)
            return {each.name: each.digest for each in usual.studied}
        return {each.name: each.name for each in self.of(config).studied}  # The config needs its factors to be whole.

    def best_known(self, path: Path, configs: list[Config]) -> dict[InstanceId, Known]:
        """The table is about the instances without the factors. It says nothing of one that a level has changed."""
        known: dict[InstanceId, Known] = {}
        options = ReadOptions(encoding=self._base.read.encoding)
        for config in {variant_key(each): each for each in (self._unvaried(c, {}) for c in configs)}.values():
            variant = self.of(config, quietly=True)
            with self._saying_once():
                rows = read_best_known(path, variant.instances, self.books, options)
            known |= {(name, digest): rows.get(name, Known()) for name, digest in variant.by_id}
        if dynamic := sum(map(_has_events, configs)):
            log.warning(
                f"{path} is about the instances without events, so it is not used for runs that meet any. "
                "There, RPD is taken from the study's own best on the same events."
            )
        if dynamic < len(configs) and (
            changed := sum(not self.of(each).by_id.keys() <= known.keys() for each in configs)
        ):
            log.warning(
                f"{path} is about the instances without the factors, so it is not used in the {changed:,} of "
                f"{len(configs):,} settings that change them. There, RPD is taken from the study's own best."
            )
        return known

    def _unvaried(self, config: Config, changes: dict[str, object]) -> Config:
        """The config as it is written, but with the setting's choice of instances, so that all their names occur."""
        choice = config.instances.model_dump(include={"sizes", "count"})
        return self._base.model_copy(update={"instances": self._base.instances.model_copy(update=choice | changes)})

    @contextmanager
    def _saying_once(self, quietly: bool = False) -> Iterator[None]:
        """A book is read again for each plant, and would give the same warnings each time."""

        def is_new(record: logging.LogRecord) -> bool:
            if quietly or (message := record.getMessage()) in self._said:
                return False
            self._said.add(message)
            return True

        log.addFilter(is_new)
        try:
            yield
        finally:
            log.removeFilter(is_new)
