"""Joining parts of one study that ran in different folders."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from precast_cli.files.atomic import check_outputs, write_files
from precast_cli.study.config import Conditions, as_level, as_written, fault_of_name, read_config
from precast_cli.study.folder import store
from precast_cli.study.folder.backlog import backlog_of
from precast_cli.study.folder.inputs import CONFIG, FILE_KEYS, Copies, config_text, in_writing_order, read_copies
from precast_cli.study.folder.manifest import (
    FILE_NAME,
    Manifest,
    Setting,
    StudiedAlgorithm,
    StudiedInstance,
    describe,
    parts_of,
    read_manifest,
)
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted

log = logging.getLogger("precast")


@dataclass(frozen=True)
class Part:
    folder: Path
    manifest: Manifest
    config: dict[str, Any]  # With the paths of its own copies.
    copies: Copies
    stored: store.Stored

    @classmethod
    def load(cls, folder: Path) -> "Part":
        manifest, copies = read_manifest(folder), read_copies(folder)
        config = as_written(read_config(folder / CONFIG, "part")) if copies.pop(CONFIG, None) else manifest.config
        return cls(folder, manifest, config, copies, store.read_records(folder / store.RUNS))


def merge_studies(folders: Sequence[Path], out: Path) -> None:
    """If `out` holds a study already, that is one of the parts, and keeps all its runs."""
    check_outputs([out / store.RUNS])
    others = [Part.load(folder) for folder in folders if folder.resolve() != out.resolve()]
    if not others:
        read_manifest(out)
    _check_one_study(others)
    with store.locked(out):
        is_part = (out / FILE_NAME).exists()
        parts = [Part.load(out), *others] if is_part else others
        _check_one_study(parts)
        name = parts[0].manifest.name if is_part or fault_of_name(out.resolve().name) else out.resolve().name
        manifest, stored = _joined_manifest(parts, name), _joined_runs(parts, first_keeps_all=is_part)
        stored.records = _as_planned(manifest, stored)
        copies = {place: content for part in reversed(parts) for place, content in part.copies.items()}
        copies[CONFIG] = config_text(_joined_config([part.config for part in parts], manifest))
        if not is_part:
            _check_nothing_is_lost(out, copies, stored)
        store.rewrite(out / store.RUNS, stored)
        write_files(in_writing_order(out, copies, manifest))
    done = sum(run.key in stored.records for run in manifest.runs)
    log.info(f"{out} has {done:,} of the study's {len(manifest.runs):,} runs, from {counted(len(parts), 'folder')}.")


def _check_nothing_is_lost(out: Path, copies: Copies, stored: store.Stored) -> None:
    """A folder with no manifest may hold what an interrupted merge of these parts wrote, and nothing else."""
    taken = [out / place for place, content in read_copies(out).items() if copies.get(place) != content]
    runs, there = out / store.RUNS, store.read_records(out / store.RUNS)
    is_unreadable = there.damaged or (runs.exists() and runs.stat().st_size and not there.records)
    if is_unreadable or not there.records.keys() <= stored.records.keys():
        taken.insert(0, runs)
    if taken:
        raise InputError(f"{taken[0]} is no part of these studies, and could be overwritten. Choose another --out.")


def _check_one_study(parts: Sequence[Part]) -> None:
    seen: dict[str, tuple[object, Part]] = {}
    problems = []
    for part in parts:
        for what, value in _identity(part):
            first, holder = seen.setdefault(what, (value, part))
            if value != first:
                shown = f" ({first} and {value})" if isinstance(value, int | float) else ""
                problems.append(f"{holder.folder} and {part.folder} differ in {what}{shown}.")
    if problems:
        raise InputError(
            *dict.fromkeys(problems), "These are not parts of one study. Run each from the same config and version."
        )


def _identity(part: Part) -> Iterable[tuple[str, object]]:
    """What two parts must agree on, where both have it."""
    manifest, instances = part.manifest, part.config["instances"]
    yield "the seed", manifest.seed
    yield "--time-scale", manifest.time_scale
    yield "the factors under 'vary'", sorted(manifest.factors)
    yield "being a tuning experiment", str(bool(manifest.tuning))
    yield "the source of their instances", f"seed {instances['seed']}" if isinstance(instances, dict) else "files"
    for key, usual in Conditions() if isinstance(instances, dict) else ():
        yield f"the key 'instances.{key}'", instances.get(key, usual)
    for key in ("plant", "types"):  # Parts with no instance in common need one plant all the same.
        if isinstance(given := part.config.get(key) or "", dict):
            yield f"the key '{key}' or its file", given
        elif not given or given in part.copies:  # An old folder has no copies.
            yield f"the key '{key}' or its file", part.copies.get(given, b"").replace(b"\r\n", b"\n")
    for setting in manifest.all_settings:
        yield from _identity_of_setting(setting)


def _identity_of_setting(setting: Setting) -> Iterable[tuple[str, object]]:
    """Whatever no factor changes must also agree between parts that have no setting in common."""

    def where(*sections: str) -> str:
        levels = {factor: level for factor, level in setting.levels.items() if factor.startswith(sections)}
        return f" at {describe(levels)}" if levels else ""

    for instance in setting.instances:
        what = f"the instance '{instance.name}', or its plant"
        yield what, instance.seeds_from or instance.digest
        if instance.seeds_from and (levels := where("instances.", "plant.")):
            yield f"{what}{levels}", instance.digest
    yield "having the key 'events'", str(setting.events is not None)
    for key, value in _flattened("events", setting.events.model_dump() if setting.events else {}):
        if not any(f"{key}.".startswith(f"{factor}.") for factor in setting.levels):
            yield f"the key '{key}'", value
    for each in setting.algorithms:
        yield f"the policy of '{each.label}'", each.policy
        what = f"the parameters, code or revision of '{each.label}'"
        yield f"{what}{where('params.')}", each.digest
        if where("params."):
            fixed = {name: value for name, value in each.params.items() if f"params.{name}" not in setting.levels}
            yield what, (each.name, each.revision, each.code, fixed)
        yield f"the limits of '{each.label}'{where('stop.')}", (each.stop, each.max_orders)


def _flattened(key: str, value: object) -> Iterable[tuple[str, object]]:
    """Each value under its factor's name. A section stands for the names of its keys."""
    yield key, sorted(value) if isinstance(value, dict) else value
    for name, inner in value.items() if isinstance(value, dict) else ():
        yield from _flattened(f"{key}.{name}", inner)


def _joined_manifest(parts: Sequence[Part], name: str) -> Manifest:
    manifests, same = [part.manifest for part in parts], defaultdict[str, list[Setting]](list)
    for setting in (setting for each in manifests for setting in each.all_settings):
        same[describe(setting.levels)].append(setting)
    tuning = {each.label: each for manifest in manifests for each in manifest.tuning}
    focus = next(filter(None, (each.focus for each in manifests)), None)
    fields = {"name": name, "tuning": list(tuning.values()), "focus": focus}
    fields |= parts_of(list(map(_joined_setting, same.values())))
    manifest = Manifest.model_validate(manifests[0].model_dump() | fields)
    manifest.config = _joined_config([each.config for each in manifests], manifest)
    return manifest


def _joined_setting(settings: Sequence[Setting]) -> Setting:
    instances: dict[str, StudiedInstance] = {}
    algorithms: dict[str, StudiedAlgorithm] = {}
    for setting in settings:
        for instance in setting.instances:
            instances[instance.name] = instances.get(instance.name, instance).knowing(instance.known)
        for algorithm in setting.algorithms:
            entries = algorithms.get(algorithm.label, algorithm), algorithm
            algorithms[algorithm.label] = max(entries, key=lambda each: each.repetitions)
    fields = {"instances": list(instances.values()), "algorithms": list(algorithms.values())}
    return settings[0].model_copy(update=fields)


def _joined_config(configs: Sequence[dict[str, Any]], manifest: Manifest) -> dict[str, Any]:
    sources = [config["instances"] for config in configs]
    instances: object = list(dict.fromkeys(path for source in sources for path in source))
    if isinstance(sources[0], dict):
        sizes = sorted({size for source in sources for size in source["sizes"]})
        instances = sources[0] | {"sizes": sizes, "count": max(source["count"] for source in sources)}
    shared = {"repetitions": max(config["repetitions"] for config in configs)}
    if not any(factor.startswith("stop.") for factor in manifest.factors):  # An entry's own would escape the factor.
        shared["stop"] = configs[0]["stop"]
    entries: dict[str, dict[str, Any]] = {}
    for config in configs:
        for entry in config["algorithms"]:
            own = {key: config[key] for key in shared} | entry
            label = entry.get("label") or entry["name"].upper().replace("-", "_")
            entries[label] = max(entries.get(label, own), own, key=lambda each: each["repetitions"])
    algorithms = [{k: v for k, v in entry.items() if (k, v) not in shared.items()} for entry in entries.values()]
    of_any = {key: config[key] for config in reversed(configs) for key in (*FILE_KEYS, "focus") if key in config}
    joined = {"name": manifest.name, "instances": instances, "algorithms": algorithms}
    joined |= {} if manifest.time_scale == 1 else {"time_scale": manifest.time_scale}
    joined |= {"vary": _joined_levels(configs)} if manifest.settings else {}
    return configs[0] | of_any | shared | joined


def _joined_levels(configs: Sequence[dict[str, Any]]) -> dict[str, list[Any]]:
    factors: dict[str, dict[str, Any]] = defaultdict(dict)
    for config in configs:
        for factor, levels in config.get("vary", {}).items():
            for level in levels:
                factors[factor].setdefault(describe({factor: as_level(level)}), level)
    return {factor: list(levels.values()) for factor, levels in factors.items()}


def _as_planned(manifest: Manifest, stored: store.Stored) -> dict[str, store.Record]:
    """Work that is the same in several settings had the same key in each part, and now needs a line for each."""
    lines = stored.records | backlog_of(manifest, stored, ()).copies
    return lines | store.renamed(manifest.runs, lines)


def _joined_runs(parts: Sequence[Part], first_keeps_all: bool) -> store.Stored:
    """A run that several parts have comes from the one with most of its instance, so that few instances mix CPUs."""
    counts = [Counter(record["instance"] for record in part.stored.records.values()) for part in parts]
    chosen: dict[str, tuple[tuple[bool, int], store.Record]] = {}
    for number, part in enumerate(parts):
        for key, record in part.stored.records.items():
            claim = first_keeps_all and number == 0, counts[number][record["instance"]]
            if key not in chosen or claim > chosen[key][0]:
                chosen[key] = claim, record
    if repeated := sum(len(part.stored.records) for part in parts) - len(chosen):
        log.info(f"{counted(repeated, 'run')} had been done in more than one folder. Each counts once.")
    damaged = parts[0].stored.damaged if first_keeps_all else []
    return store.Stored({key: record for key, (_, record) in chosen.items()}, damaged)
