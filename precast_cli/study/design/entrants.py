"""A config's algorithms, resolved."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from precast_cli.algorithms.registry import (
    ALGORITHMS,
    canonical_name,
    check_counts_evaluations,
    check_installed,
    check_instance_for,
    is_users,
    resolve_params,
    revision_of,
)
from precast_cli.files.yaml_file import Document
from precast_cli.model.instance import Instance
from precast_cli.study.config import AlgorithmEntry, Config, Events, home_of
from precast_cli.study.design.fingerprint import tell_twins_apart
from precast_cli.study.design.trials import trials_of, tuning_of
from precast_cli.study.dynamic.events import obstacle_to
from precast_cli.study.folder.inputs import CODE
from precast_cli.study.folder.manifest import StudiedAlgorithm, Tuning, digest
from precast_cli.study.workers.job import UsersCode
from precast_cli.study.workers.sources import load_sources, sources_digest
from precast_cli.support.errors import InputError


@dataclass
class Entrants:
    """Resolves the algorithms of one setting after another. A user's code is read only once."""

    source: Path | Document
    code: dict[str, UsersCode] = field(default_factory=dict)  # By the algorithm's name.
    tunings: dict[str, Tuning] = field(default_factory=dict)  # By label, as the first setting has them.

    def of(self, config: Config) -> list[StudiedAlgorithm]:
        algorithms, problems = [], []
        for number, entry in enumerate(config.algorithms, 1):
            try:
                algorithms += self._resolved(entry.model_copy(update={"name": canonical_name(entry.name)}), config)
            except InputError as error:
                problems += [f"key 'algorithms[{number}]': {problem}" for problem in error.problems]
        labels = Counter(algorithm.label for algorithm in algorithms)
        problems += [f"key 'algorithms': '{n}' is there twice. Give each a label." for n in labels if labels[n] > 1]
        if problems:
            raise InputError(*(f"{self.source}: {problem}" for problem in problems))
        tell_twins_apart(sorted(algorithms, key=lambda each: (each.label != each.name, each.label)))
        return algorithms

    def _resolved(self, entry: AlgorithmEntry, config: Config) -> list[StudiedAlgorithm]:
        check_installed(entry.name)
        if (entry.stop or config.stop).counts_evaluations:
            check_counts_evaluations(entry.name)
        if is_users(entry.name) and entry.name not in self.code:
            home = home_of(self.source).absolute()
            folders = home, home / CODE, Path.cwd()
            sources = load_sources(entry.name, folders)
            self.code[entry.name] = UsersCode(tuple(map(str, folders)), sources, sources_digest(sources))
        trials = {entry.label or entry.name: entry.params}
        if entry.levels:
            tuning = tuning_of(entry)
            self.tunings.setdefault(tuning.label, tuning)
            trials = trials_of(tuning)
        return [self._studied(entry, label, params, config) for label, params in trials.items()]

    def _studied(self, entry: AlgorithmEntry, label: str, given: dict[str, Any], config: Config) -> StudiedAlgorithm:
        params, revision = resolve_params(entry.name, given), revision_of(entry.name)
        code = self.code[entry.name].digest if entry.name in self.code else None
        # A first revision and the usual policy add nothing, so that runs stored without them still count.
        identity = [entry.name, params, code, *[revision] * (revision != 1)]
        policy = entry.policy or "replan"
        return StudiedAlgorithm(
            label=label,
            name=entry.name,
            params=params,
            digest=digest(identity if policy == "replan" else [*identity, policy]),
            revision=revision,
            code=code,
            repetitions=entry.repetitions or config.repetitions,
            stop=entry.stop or config.stop,
            max_orders=entry.max_orders,
            policy=policy,
        )


def refusals(config: Config, instances: Sequence[Instance]) -> Iterator[str]:
    """Why the events, and each algorithm, cannot take the first instance that they cannot."""
    events = config.events or Events()
    if obstacle := next(filter(None, (obstacle_to(events, instance) for instance in instances)), None):
        yield f"key 'events': {obstacle}"
    for entry in config.algorithms:
        try:
            name = canonical_name(entry.name)
        except InputError:  # That has a message of its own.
            continue
        if events.can_occur and entry.policy != "keep" and name in ALGORITHMS and not ALGORITHMS[name].takes_any_plant:
            yield f"{name} cannot plan with the key 'events'. Use EXACT, or give it 'policy: keep'."
        try:
            for instance in instances:
                if len(instance) <= (entry.max_orders or len(instance)):
                    check_instance_for(name, instance)
        except InputError as error:
            yield str(error)
