"""A config, checked whole and resolved into everything that its runs need."""

import math
import pickle
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from precast_cli.algorithms.registry import (
    canonical_name,
    check_installed,
    check_size,
    is_users,
    resolve_params,
    revision_of,
)
from precast_cli.errors import InputError
from precast_cli.model.instance import Instance
from precast_cli.study import machine
from precast_cli.study.config import AlgorithmEntry, Config, read_config
from precast_cli.study.design.arrays import orthogonal_array
from precast_cli.study.design.instances import content_digest, load_instances
from precast_cli.study.folder.manifest import (
    Manifest,
    PlannedRun,
    SampleOrder,
    StudiedAlgorithm,
    StudiedInstance,
    Tuning,
    digest,
)
from precast_cli.study.workers.job import Job, UsersCode
from precast_cli.study.workers.sources import load_sources, sources_digest

MAX_RUNS = 1_000_000
MAX_TRIALS = 1000


@dataclass(frozen=True)
class Experiment:
    manifest: Manifest
    config_path: Path
    pickled_instances: dict[str, bytes]
    code: dict[str, UsersCode]
    hang_seconds: float | None

    def job(self, run: PlannedRun) -> Job:
        algorithm = run.algorithm
        instance = self.pickled_instances[run.instance.name]
        limits = run.seconds, run.iterations, self.hang_seconds
        return Job(instance, algorithm.name, algorithm.params, run.seed, *limits, self.code.get(algorithm.name))


def design_experiment(
    path: Path, time_scale: float = 1.0, name: str | None = None, tunes: bool = False, encoding: str | None = None
) -> Experiment:
    config = read_config(path, name, encoding)
    problems: list[str] = []
    algorithms: list[StudiedAlgorithm] = []
    tunings: list[Tuning] = []
    code: dict[str, UsersCode] = {}
    for number, entry in enumerate(config.algorithms, 1):
        try:
            entry = entry.model_copy(update={"name": canonical_name(entry.name)})
            check_installed(entry.name)
            if is_users(entry.name):
                folders = path.parent.absolute(), Path.cwd()
                sources = load_sources(entry.name, folders)
                code[entry.name] = UsersCode(folders, sources, sources_digest(sources))
            trials = {entry.label or entry.name: entry.params}
            if entry.levels:
                tunings.append(_tuning(entry))
                trials = _trials(tunings[-1])
            algorithms += [_studied(entry, label, params, config, code) for label, params in trials.items()]
        except InputError as error:
            problems += [f"{path}: key 'algorithms[{number}]': {problem}" for problem in error.problems]
    problems += [f"{path}: {problem}" for problem in _check_whole(config, algorithms, time_scale, tunes)]
    try:
        instances = load_instances(config, path)
        for algorithm in algorithms:
            sizes = [len(each) for each in instances if len(each) <= (algorithm.max_orders or len(each))]
            check_size(algorithm.name, max(sizes, default=0))
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)
    if len(instances) * sum(algorithm.repetitions for algorithm in algorithms) > MAX_RUNS:
        raise InputError(f"{path}: that is more than the limit of {MAX_RUNS:,} runs. Split the study.")

    studied = [StudiedInstance(name=each.name, size=len(each), digest=content_digest(each)) for each in instances]
    _tell_twins_apart(sorted(studied, key=lambda instance: instance.name))
    _tell_twins_apart(sorted(algorithms, key=lambda algorithm: (algorithm.label != algorithm.name, algorithm.label)))
    manifest = Manifest(
        name=config.name,
        config=_as_written(config),
        time_scale=time_scale,
        seed=config.seed,
        instances=studied,
        algorithms=algorithms,
        samples=_samples(instances[0]),
        tuning=tunings,
        versions=machine.versions(),
        commit=machine.commit(),
        cpu=machine.cpu_model(),
    )
    if next(manifest.runs(), None) is None:
        raise InputError(f"{path}: every instance is larger than 'max_orders', so there is nothing to run. Raise it.")
    return Experiment(manifest, path, {each.name: pickle.dumps(each) for each in instances}, code, config.hang_seconds)


def _check_whole(config: Config, algorithms: list[StudiedAlgorithm], time_scale: float, tunes: bool) -> list[str]:
    labels = Counter(algorithm.label for algorithm in algorithms)
    problems = [
        f"key 'algorithms': '{label}' is there twice. Give each a label." for label in labels if labels[label] > 1
    ]
    if tunes != any(entry.levels for entry in config.algorithms):
        no_levels = "no algorithm has 'levels'. Add some, like 'levels: {destroy: [2, 4, 6]}'."
        problems.append(no_levels if tunes else "a config with 'levels' is a tuning experiment. Use 'precast tune'.")
    if not 0 < time_scale < math.inf:
        problems.append(f"--time-scale is {time_scale}. Give a number above 0.")
    elif time_scale != 1 and algorithms and all(algorithm.stop.iterations is not None for algorithm in algorithms):
        problems.append("key 'stop' counts iterations, so there is no time to scale. Leave --time-scale out.")
    return problems


def _studied(
    entry: AlgorithmEntry, label: str, given: dict[str, Any], config: Config, code: dict[str, UsersCode]
) -> StudiedAlgorithm:
    params, revision = resolve_params(entry.name, given), revision_of(entry.name)
    # A first revision adds nothing, so that runs stored without one still count.
    identity = [entry.name, params, code[entry.name].digest if entry.name in code else None]
    return StudiedAlgorithm(
        label=label,
        name=entry.name,
        params=params,
        digest=digest(identity if revision == 1 else [*identity, revision]),
        revision=revision,
        repetitions=entry.repetitions or config.repetitions,
        stop=entry.stop or config.stop,
        max_orders=entry.max_orders,
    )


def _tuning(entry: AlgorithmEntry) -> Tuning:
    for name, levels in entry.levels.items():
        if name in entry.params:
            raise InputError(f"'{name}' is under both 'params' and 'levels'. Keep one.")
        if len(set(map(str, levels))) < len(levels):
            raise InputError(f"a level of '{name}' is repeated. List each once.")
    counts = [len(levels) for levels in entry.levels.values()]
    if math.prod(counts) > MAX_TRIALS**2 * 2 or len(rows := orthogonal_array(counts)) > MAX_TRIALS:
        raise InputError(f"these levels need more than {MAX_TRIALS} trials. Give each parameter 2, 3, 4 or 5 levels.")
    label = entry.label or entry.name
    trials = {f"{label}#{number}": list(row) for number, row in enumerate(rows, 1)}
    return Tuning(
        label=label, name=entry.name, array=f"L{len(rows)}", fixed=entry.params, levels=entry.levels, rows=trials
    )


def _trials(tuning: Tuning) -> dict[str, dict[str, Any]]:
    return {
        label: tuning.fixed | {name: tuning.levels[name][level] for name, level in zip(tuning.levels, row, strict=True)}
        for label, row in tuning.rows.items()
    }


def _tell_twins_apart(items: list[StudiedInstance] | list[StudiedAlgorithm]) -> None:
    """The same content under two names gets runs of its own for each."""
    seen: Counter[str] = Counter()
    for item in items:
        seen[item.digest] += 1
        if seen[item.digest] > 1:
            item.digest += f"+{seen[item.digest]}"


def _as_written(config: Config) -> dict[str, Any]:
    instances = config.instances.paths or config.instances.model_dump(exclude={"paths"})
    defaults = {"repetitions": config.repetitions, "seed": config.seed}
    return config.model_dump(mode="json", exclude_defaults=True) | {"instances": instances} | defaults


def _samples(instance: Instance) -> list[SampleOrder]:
    """Up to three orders of different types, from a low cost of tardiness to a high one."""
    by_type = {order.type or order.name: order for order in instance.orders}
    ranked = sorted(by_type.values(), key=lambda order: order.tardiness_cost)
    return [
        SampleOrder(
            label=f"type {order.type}" if order.type else f"order {order.name}",
            profit=float(order.profit),
            tardiness_cost=float(order.tardiness_cost),
            due_min=order.due_min / 60,
            due_max=order.due_max / 60,
        )
        for order in (ranked[place] for place in sorted({0, len(ranked) // 2, len(ranked) - 1}))
    ]
