"""A config, checked whole and resolved into everything that its runs need."""

import logging
import math
import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from precast_cli.algorithms.registry import canonical_name, is_repeatable
from precast_cli.files.yaml_file import Document
from precast_cli.model.instance import Instance
from precast_cli.study import machine
from precast_cli.study.config import AlgorithmEntry, Config, as_written, home_of, read_config
from precast_cli.study.design.best_known import find_best_known
from precast_cli.study.design.entrants import Entrants, refusals
from precast_cli.study.design.factors import PARAMS, Combination, combinations_of, resolve_each
from precast_cli.study.design.instances import MAX_ORDERS_IN_ALL
from precast_cli.study.design.trials import tuning_of
from precast_cli.study.design.variants import InstanceId, Variant, Variants, variant_key
from precast_cli.study.dynamic.events import draw_events
from precast_cli.study.folder.inputs import Copies, copy_inputs
from precast_cli.study.folder.manifest import (
    Known,
    Levels,
    Manifest,
    PlannedRun,
    Setting,
    StudiedAlgorithm,
    Tuning,
    parts_of,
    read_manifest,
)
from precast_cli.study.workers.job import Job, UsersCode
from precast_cli.support.errors import InputError, suggest

log = logging.getLogger("precast")

MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class Experiment:
    manifest: Manifest
    source: Path | Document
    instances: dict[InstanceId, Instance]
    code: dict[str, UsersCode]  # By the algorithm's name.
    hang_seconds: float | None
    copies: Copies = field(default_factory=dict)
    reuse: Sequence[Path] = ()
    _pickled: dict[InstanceId, bytes] = field(default_factory=dict)
    _moments: dict[str, int] = field(default_factory=dict)  # By problem: how many have events.

    def has_instance(self, run: PlannedRun) -> bool:
        return (run.instance.name, run.instance.digest) in self.instances

    def instance(self, run: PlannedRun) -> Instance:
        return self.instances[run.instance.name, run.instance.digest]

    def job(self, run: PlannedRun) -> Job:
        if (key := (run.instance.name, run.instance.digest)) not in self._pickled:
            self._pickled[key] = pickle.dumps(self.instances[key])
        name, limits = run.algorithm.name, (run.seconds, run.iterations, self.hang_seconds)
        code, events = self.code.get(name), run.setting.events.model_dump() if run.setting.events else None
        dynamics = events, run.algorithm.policy
        return Job(self._pickled[key], name, run.algorithm.params, run.seed, *limits, code, run.evaluations, *dynamics)

    def searches(self, run: PlannedRun) -> int:
        """How many times the run may search, each time with its whole limit."""
        if not run.setting.events or run.algorithm.policy != "replan":
            return 1
        if run.problem not in self._moments:
            events = draw_events(self.instance(run), run.setting.events, run.seed)
            self._moments[run.problem] = len({event.at for event in events})
        return 1 + self._moments[run.problem]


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
    combinations = combinations_of(config, source)
    configs = [each.config for each in combinations]
    _check_runs(configs, len(config.instances.paths), source)  # Each path is one book or more.
    entrants, reuse = Entrants(source), [home / Path(path).expanduser() for path in config.reuse]
    files = {key: home / path for key in ("plant", "types") if (path := getattr(config, key)) and isinstance(path, str)}
    known: dict[InstanceId, Known] = {}

    problems = [f"{source}: {problem}" for problem in (*_check_whole(config, configs, tunes), *_check_reuse(reuse))]
    with _noting(problems):
        algorithms = resolve_each(combinations, entrants.of, config, source)
        focus = _focus(config.focus, algorithms[0], source)
    with _noting(problems):
        variants = Variants(config, source)
        loaded = _load(variants, combinations, config, source)
        if config.best_known:
            files["best_known"] = find_best_known(home, config.best_known)
            known = variants.best_known(files["best_known"], configs)
    if problems:
        raise InputError(*problems)

    settings = [
        Setting(
            levels=c.levels,
            instances=variants.studied(c.config, known),
            algorithms=own,
            samples=variant.samples,
            events=c.config.events,
        )
        for c, own, variant in zip(combinations, algorithms, loaded, strict=True)
    ]
    manifest = Manifest(
        name=config.name,
        title=config.title,
        description=config.description,
        config=as_written(config),
        time_scale=config.time_scale,
        seed=config.seed,
        tuning=[_without_factors(tuning, combinations[0].levels) for tuning in entrants.tunings.values()],
        focus=focus,
        versions=machine.versions(),
        commit=machine.commit(),
        cpu=machine.cpu_model(),
        **parts_of(settings),
    )
    if not manifest.runs:
        raise InputError(f"{source}: every instance is larger than 'max_orders', so there is nothing to run. Raise it.")
    _warn_of_unrepeatable(manifest.algorithms)
    code = {path: text for each in entrants.code.values() for path, text in each.sources.items()}
    copies = copy_inputs(manifest.config, variants.books, files, code, variants.tables)
    instances = {key: instance for variant in loaded for key, instance in variant.by_id.items()}
    return Experiment(manifest, source, instances, entrants.code, config.hang_seconds, copies, reuse)


@contextmanager
def _noting(problems: list[str]) -> Iterator[None]:
    """So that a user learns of the faults in all parts of a config at once."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def _load(variants: Variants, combinations: list[Combination], base: Config, source: Path | Document) -> list[Variant]:
    def load(config: Config) -> Variant:
        variant = variants.of(config)
        if problems := dict.fromkeys(refusals(config, variant.instances)):
            raise InputError(*(f"{source}: {problem}" for problem in problems))
        return variant

    configs = [each.config for each in combinations]
    _check_runs(configs, len(variants.books), source)
    if len(distinct := {variant_key(config): config.instances for config in configs}) > 1:
        orders = sum(sum(each.sizes) * each.count for each in distinct.values())
        if variants.books:
            (first,) = resolve_each(combinations[:1], load, base, source)
            orders = len(distinct) * sum(map(len, first.instances))
        if orders > MAX_ORDERS_IN_ALL:
            raise InputError(
                f"{source}: key 'vary': the settings' instances have {orders:,} orders in all, which is more than the "
                f"limit of {MAX_ORDERS_IN_ALL:,}. Give fewer levels or instances, or split the study."
            )
    return resolve_each(combinations, load, base, source)


def _check_runs(configs: Sequence[Config], books: int, source: Path | Document) -> None:
    """Before any instance is read or drawn."""
    first = configs[0]
    on_each = sum((entry.repetitions or first.repetitions) * _trials(entry) for entry in first.algorithms)
    runs = on_each * sum(books or len(each.instances.sizes) * each.instances.count for each in configs)
    if runs > MAX_RUNS:
        raise InputError(f"{source}: {runs:,} runs are more than the limit of {MAX_RUNS:,} runs. Split the study.")


def _trials(entry: AlgorithmEntry) -> int:
    with suppress(InputError):  # That gets a message later, with its place.
        return len(tuning_of(entry).rows) if entry.levels else 1
    return 1


def _check_whole(config: Config, configs: Sequence[Config], tunes: bool | None) -> Iterator[str]:
    if tunes is not None and tunes != any(entry.levels for entry in config.algorithms):
        no_levels = "no algorithm has 'levels'. Add some, like 'levels: {destroy: [2, 4, 6]}'."
        yield no_levels if tunes else "a config with 'levels' is a tuning experiment. Use 'precast tune'."
    for number, entry in enumerate(config.algorithms, 1):
        if entry.policy and configs[0].events is None:
            yield (
                f"key 'algorithms[{number}].policy': a policy says what to do at an event, but the config has no "
                "'events'. Add some, like 'events: {rush_orders: 0.3}', or take the policy out."
            )
    stops = [entry.stop or configs[0].stop for entry in config.algorithms]
    if not 0 < config.time_scale < math.inf:
        yield f"--time-scale is {config.time_scale}. Give a number above 0."
    elif config.time_scale != 1 and not any(stop.is_timed for stop in stops):
        unit = "evaluations" if stops[0].counts_evaluations else "iterations"
        yield f"key 'stop' counts {unit}, so there is no time to scale. Leave --time-scale out."


def _check_reuse(folders: Sequence[Path]) -> Iterator[str]:
    for folder in folders:
        try:
            read_manifest(folder)
        except InputError as error:
            yield f"key 'reuse': {error}{'' if folder.exists() else ' Paths are relative to the config.'}"


def _focus(given: str | None, algorithms: list[StudiedAlgorithm], source: Path | Document) -> str | None:
    """Its label. A built-in algorithm's name may be in any letter case, as under `algorithms`."""
    if given is None:
        return None
    labels, name = [algorithm.label for algorithm in algorithms], given
    with suppress(InputError):
        name = given if given in labels else canonical_name(given)
    if name not in labels:
        fix = suggest(given, [each.label for each in algorithms if each.name == name] or labels)
        raise InputError(f"{source}: key 'focus': no algorithm of this study has the label '{given}'. {fix}")
    if len(labels) == 1:
        raise InputError(f"{source}: key 'focus': there is no other algorithm to test '{name}' against. Add one.")
    return name


def _without_factors(tuning: Tuning, levels: Levels) -> Tuning:
    """A parameter that is a factor is not fixed."""
    fixed = {name: value for name, value in tuning.fixed.items() if f"{PARAMS}{name}" not in levels}
    return tuning.model_copy(update={"fixed": fixed})


def _warn_of_unrepeatable(algorithms: list[StudiedAlgorithm]) -> None:
    for name in dict.fromkeys(each.name for each in algorithms if each.stop.counts_evaluations):
        if not is_repeatable(name):
            log.warning(
                f"{name} keeps to a budget in evaluations, but may find another plan on another machine. "
                "So 'precast verify' will check its plans, but will not repeat its runs."
            )
