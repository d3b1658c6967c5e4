"""A config, checked whole and resolved into everything that its runs need."""

import math
import pickle
from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import Any

from precast_cli.algorithms.registry import (
    canonical_name,
    check_installed,
    check_instance_for,
    is_users,
    resolve_params,
    revision_of,
)
from precast_cli.files.options import ReadOptions
from precast_cli.files.yaml_file import Document
from precast_cli.model.instance import Instance, Order
from precast_cli.study import machine
from precast_cli.study.config import AlgorithmEntry, Config, as_written, home_of, read_config
from precast_cli.study.design.best_known import find_best_known, read_best_known
from precast_cli.study.design.fingerprint import content_digest
from precast_cli.study.design.instances import find_books, load_instances
from precast_cli.study.design.trials import trials_of, tuning_of
from precast_cli.study.folder.inputs import CODE, Copies, copy_inputs
from precast_cli.study.folder.manifest import (
    Known,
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
from precast_cli.support.errors import InputError

MAX_RUNS = 1_000_000
SAMPLES_AMONG = 20


@dataclass(frozen=True)
class Experiment:
    manifest: Manifest
    source: Path | Document
    copies: Copies
    pickled_instances: dict[str, bytes]
    code: dict[str, UsersCode]
    hang_seconds: float | None

    def job(self, run: PlannedRun) -> Job:
        algorithm = run.algorithm
        instance = self.pickled_instances[run.instance.name]
        limits = run.seconds, run.iterations, self.hang_seconds
        return Job(instance, algorithm.name, algorithm.params, run.seed, *limits, self.code.get(algorithm.name))


@dataclass
class _Entrants:
    """A config's algorithms, resolved."""

    algorithms: list[StudiedAlgorithm] = field(default_factory=list)
    tunings: list[Tuning] = field(default_factory=list)
    code: dict[str, UsersCode] = field(default_factory=dict)

    def add(self, entry: AlgorithmEntry, config: Config, home: Path) -> None:
        entry = entry.model_copy(update={"name": canonical_name(entry.name)})
        check_installed(entry.name)
        if is_users(entry.name):
            folders = home.absolute(), home.absolute() / CODE, Path.cwd()
            sources = load_sources(entry.name, folders)
            self.code[entry.name] = UsersCode(tuple(map(str, folders)), sources, sources_digest(sources))
        trials = {entry.label or entry.name: entry.params}
        if entry.levels:
            self.tunings.append(tuning_of(entry))
            trials = trials_of(self.tunings[-1])
        self.algorithms += [_studied(entry, label, params, config, self.code) for label, params in trials.items()]


def design_experiment(
    source: Path | Document,
    time_scale: float | None = None,
    name: str | None = None,
    tunes: bool | None = False,
    encoding: str | None = None,
) -> Experiment:
    """`time_scale` and `name` replace the config's own. `tunes` is what the caller expects, or None for either."""
    config, home = read_config(source, name, encoding), home_of(source)
    config = config if time_scale is None else config.model_copy(update={"time_scale": time_scale})
    entrants, problems = _Entrants(), []
    for number, entry in enumerate(config.algorithms, 1):
        try:
            entrants.add(entry, config, home)
        except InputError as error:
            problems += [f"{source}: key 'algorithms[{number}]': {problem}" for problem in error.problems]
    algorithms = entrants.algorithms
    problems += [f"{source}: {problem}" for problem in _check_whole(config, algorithms, tunes)]
    files = {key: home / path for key, path in (("plant", config.plant), ("types", config.types)) if path}
    known: dict[str, Known] = {}
    try:
        books = find_books(config, source)
        instances = load_instances(config, source, books)
        problems += [f"{source}: {problem}" for problem in _refusals(algorithms, instances)]
        if config.best_known:
            files["best_known"] = find_best_known(home, config.best_known)
            options = ReadOptions(encoding=config.read.encoding)
            known = read_best_known(files["best_known"], instances, books, options)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)
    if len(instances) * sum(algorithm.repetitions for algorithm in algorithms) > MAX_RUNS:
        raise InputError(f"{source}: that is more than the limit of {MAX_RUNS:,} runs. Split the study.")

    manifest = _manifest(config, instances, entrants, known)
    if not manifest.runs:
        raise InputError(f"{source}: every instance is larger than 'max_orders', so there is nothing to run. Raise it.")
    code = {path: text for each in entrants.code.values() for path, text in each.sources.items()}
    copies = copy_inputs(manifest.config, books, files, code)
    pickled = {each.name: pickle.dumps(each) for each in instances}
    return Experiment(manifest, source, copies, pickled, entrants.code, config.hang_seconds)


def _manifest(config: Config, instances: list[Instance], entrants: _Entrants, known: dict[str, Known]) -> Manifest:
    studied = [
        StudiedInstance(name=each.name, size=len(each), digest=content_digest(each)).knowing(
            known.get(each.name, Known())
        )
        for each in instances
    ]
    _tell_twins_apart(sorted(studied, key=lambda instance: instance.name))
    _tell_twins_apart(sorted(entrants.algorithms, key=lambda each: (each.label != each.name, each.label)))
    return Manifest(
        name=config.name,
        title=config.title,
        description=config.description,
        config=as_written(config),
        time_scale=config.time_scale,
        seed=config.seed,
        instances=studied,
        algorithms=entrants.algorithms,
        samples=_samples(instances[0]),
        tuning=entrants.tunings,
        versions=machine.versions(),
        commit=machine.commit(),
        cpu=machine.cpu_model(),
    )


def _refusals(algorithms: list[StudiedAlgorithm], instances: list[Instance]) -> list[str]:
    """For each algorithm, why it cannot take the first instance that it cannot."""
    refusals = {}
    for algorithm in algorithms:
        try:
            for instance in instances:
                if len(instance) <= (algorithm.max_orders or len(instance)):
                    check_instance_for(algorithm.name, instance)
        except InputError as error:
            refusals[algorithm.name] = str(error)
    return list(refusals.values())


def _check_whole(config: Config, algorithms: list[StudiedAlgorithm], tunes: bool | None) -> list[str]:
    time_scale = config.time_scale
    labels = Counter(algorithm.label for algorithm in algorithms)
    problems = [
        f"key 'algorithms': '{label}' is there twice. Give each a label." for label in labels if labels[label] > 1
    ]
    if tunes is not None and tunes != any(entry.levels for entry in config.algorithms):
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


def _tell_twins_apart(items: list[StudiedInstance] | list[StudiedAlgorithm]) -> None:
    """The same content under two names gets runs of its own for each."""
    seen: Counter[str] = Counter()
    for item in items:
        seen[item.digest] += 1
        if seen[item.digest] > 1:
            item.digest += f"+{seen[item.digest]}"


def _samples(instance: Instance) -> list[SampleOrder]:
    """Up to three orders for Figure 2, of different types if it can be, and far apart in both profit and cost."""

    def spread(orders: tuple[Order, ...]) -> tuple[int, float]:
        pairs = list(combinations(orders, 2))
        profit_gap = min((abs(float(one.profit - other.profit)) for one, other in pairs), default=0)
        cost_gap = min((abs(float(one.tardiness_cost - other.tardiness_cost)) for one, other in pairs), default=0)
        return len({order.type or order.name for order in orders}), profit_gap * cost_gap

    chosen = max(combinations(instance.orders[:SAMPLES_AMONG], min(3, len(instance))), key=spread)
    return [
        SampleOrder(
            label=f"Type {order.type}" if order.type else f"Order {order.name}",
            profit=float(order.profit),
            tardiness_cost=float(order.tardiness_cost),
            due_min=order.due_min / 60,
            due_max=order.due_max / 60,
        )
        for order in sorted(chosen, key=lambda order: -order.profit)
    ]
