"""From a config's `vary` to a plain config for each combination of its levels."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path
from typing import Any, TypeVar

from precast_cli.algorithms.registry import ALGORITHMS, canonical_name, is_users
from precast_cli.files.plant.keys import PlantFile
from precast_cli.files.text import fold
from precast_cli.files.yaml_file import Document, Section, read_yaml, typed, validated
from precast_cli.study.config import AlgorithmEntry, Config, Events, Generated, StopRule, as_level, home_of, with_texts
from precast_cli.study.folder.manifest import Levels, describe
from precast_cli.support.errors import InputError, nearest, suggest

MAX_SETTINGS = 1000
# A factor is a key of one of these parts of a config, or an algorithm's parameter. Their readers check its levels.
SECTIONS: dict[str, type[Section]] = {"instances": Generated, "plant": PlantFile, "events": Events, "stop": StopRule}
PARAMS = "params."
_ARTICLES_NAMES = {"gamma": "instances.quote_cost", "\N{GREEK SMALL LETTER GAMMA}": "instances.quote_cost"}

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Combination:
    """A setting's levels, and the config of a study that has just those."""

    levels: Levels
    config: Config


def combinations_of(config: Config, source: Path | Document) -> list[Combination]:
    """The last factor changes fastest. A config without factors has one combination, which is itself."""
    if not config.vary:
        return [Combination({}, config)]
    if problems := list(_problems(config)):
        raise InputError(*(f"{source}: key 'vary': {problem}" for problem in problems))
    data = config.model_dump(exclude_unset=True, exclude={"vary"})
    if isinstance(config.plant, str) and config.plant and any(name.startswith("plant.") for name in config.vary):
        data["plant"] = read_yaml(home_of(source) / config.plant, config.read.encoding)
    written = [dict(zip(config.vary, levels, strict=True)) for levels in product(*config.vary.values())]
    shown = [{_spelled(name, config): as_level(level) for name, level in each.items()} for each in written]

    def config_at(levels: Levels) -> Config:
        changed = data
        for factor, level in levels.items():
            changed = _with_level(changed, factor, level, config)
        return validated(Config, changed, source)

    configs = _for_each(list(zip(shown, written, strict=True)), config_at, source)
    return list(map(Combination, shown, configs))


def resolve_each(
    settings: Sequence[Combination], resolve: Callable[[Config], Result], base: Config, source: Path | Document
) -> list[Result]:
    """Resolve each setting's config. `base` is the config as it is written."""
    if not base.vary:
        return [resolve(base)]
    return _for_each([(each.levels, each.config) for each in settings], resolve, source, lambda: resolve(base))


def _for_each(
    items: Sequence[tuple[Levels, Item]],
    resolve: Callable[[Item], Result],
    source: Path | Document,
    check_without_factors: Callable[[], object] = lambda: None,
) -> list[Result]:
    """Each problem is reported once, with the levels that all the settings that have it share."""
    results, failing = [], defaultdict[str, list[Levels]](list)
    for levels, item in items:
        try:
            results.append(resolve(item))
        except InputError as error:
            for problem in error.problems:
                failing[problem.removeprefix(f"{source}: ")].append(levels)
    if not results:  # Then the fault may be no level's.
        check_without_factors()
    problems = []
    for problem, (first, *others) in failing.items():
        shared = {factor: level for factor, level in first.items() if all(each[factor] == level for each in others)}
        problems.append(f"{source}: key 'vary', at {describe(shared or first):.300}: {problem}")
    if problems:
        raise InputError(*problems)
    return results


def _with_level(data: dict[str, Any], factor: str, level: Any, config: Config) -> dict[str, Any]:
    section, *path = factor.split(".")
    if factor.startswith(PARAMS):
        entries = [
            entry | {"params": entry.get("params", {}) | {name: with_texts(level, typed)}}
            if (name := _parameter_of(known, factor))
            else entry
            for entry, known in zip(data["algorithms"], config.algorithms, strict=True)
        ]
        return data | {"algorithms": entries}
    # A stop rule has one key, so the factor takes the place of the one that the config has.
    return data | {section: _replaced(None if section == "stop" else data.get(section) or None, path, level)}


def _replaced(data: Any, path: Sequence[str], level: Any) -> Any:
    """A copy with the level at the end of the path. In a list, the path goes on in the entry of that name."""
    if not path:
        return level
    key, rest = path[0], path[1:]
    if data is None or isinstance(data, dict):
        return (data or {}) | {key: _replaced((data or {}).get(key), rest, level)}
    if not isinstance(data, list):
        raise InputError(f"'{data!s:.60}' is one value, so it has no key '{key}'. End the factor before that.")
    entries = [entry if isinstance(entry, dict) else {"name": entry} for entry in data]
    names = [str(entry.get("name", "")) for entry in entries]
    if fold(key) not in (folded := list(map(fold, names))):
        fix = suggest(key, names) if all(names) else "Vary the whole list."
        raise InputError(f"the list has no entry named '{key}'. {fix}")
    position = folded.index(fold(key))
    return [*data[:position], _replaced(entries[position], rest, level), *data[position + 1 :]]


def _parameters(entry: AlgorithmEntry) -> list[str]:
    """A user's algorithm has those that its entry lists."""
    try:
        name = canonical_name(entry.name)
    except InputError:  # That has a message of its own.
        return []
    return [*entry.params, *entry.levels] if is_users(name) else list(ALGORITHMS[name].params.model_fields)


def _parameter_of(entry: AlgorithmEntry, factor: str) -> str | None:
    """The YAML reader has put the factor's name in lower case."""
    return next((name for name in _parameters(entry) if fold(name) == fold(factor.removeprefix(PARAMS))), None)


def _spelled(factor: str, config: Config) -> str:
    names = (_parameter_of(entry, factor) for entry in config.algorithms if factor.startswith(PARAMS))
    return next((f"{PARAMS}{name}" for name in names if name), factor)


def _problems(config: Config) -> Iterator[str]:
    count = math.prod(len(levels) for levels in config.vary.values() if isinstance(levels, list) and levels)
    if count > MAX_SETTINGS or len(config.vary) > MAX_SETTINGS:
        yield f"its levels make more than the limit of {MAX_SETTINGS:,} settings. Give fewer levels or factors."
        return
    for factor, levels in config.vary.items():
        if problem := _problem_of_factor(factor, levels, config) or _problem_of_levels(factor, levels):
            yield problem
    for one, other in combinations(config.vary, 2):
        if one.startswith("stop.") and other.startswith("stop."):
            yield f"'{one}' and '{other}' are two budgets, and a run has one. Keep one of them."
        elif f"{one}.".startswith(f"{other}.") or f"{other}.".startswith(f"{one}."):
            yield f"'{one}' and '{other}' set the same key. Keep one of them."


def _problem_of_factor(factor: str, levels: Any, config: Config) -> str | None:
    if factor.startswith(PARAMS):
        return _problem_of_parameter(factor, config)
    known = [f"{section}.{key}" for section, model in SECTIONS.items() for key in model.model_fields]
    known.remove("instances.paths")
    if ".".join(factor.split(".")[:2]) not in known:
        known += [f"{PARAMS}{name}" for entry in config.algorithms for name in _parameters(entry)]
        meant = f"{factor}.{next(iter(levels))}" if isinstance(levels, dict) and levels else factor
        return f"unknown factor '{factor}'. {_fix_for_unknown(meant, known)}"
    if factor.startswith("instances.") and config.instances.paths:
        return (
            f"'{factor}' is a key of the generator, but the instances are files. "
            "Generate them, as in 'instances: {sizes: [30]}', or take the factor out."
        )
    if factor.startswith("stop.") and all(entry.stop for entry in config.algorithms):
        return f"'{factor}' changes nothing, since every algorithm has a 'stop' of its own. Take those out."
    return None


def _fix_for_unknown(factor: str, known: list[str]) -> str:
    by_key = _ARTICLES_NAMES | {name.partition(".")[2]: name for name in known}
    match = by_key.get(nearest(factor.rpartition(".")[2], by_key, cutoff=0.75) or "")
    fixes = [f"Did you mean '{match}'?"] if match else []
    if (section := factor.partition(".")[0]) in SECTIONS:
        keys = [name.partition(".")[2] for name in known if name.startswith(f"{section}.")]
        fixes.append(f"The keys of '{section}' are: {', '.join(keys)}.")
    return " ".join(fixes) or f"Name one as {', '.join(f'{each}.KEY' for each in SECTIONS)} or {PARAMS}NAME."


def _problem_of_parameter(factor: str, config: Config) -> str | None:
    names = [_parameter_of(entry, factor) for entry in config.algorithms]
    if tuned := [name for name, entry in zip(names, config.algorithms, strict=True) if name in entry.levels]:
        return f"'{tuned[0]}' is under both 'vary' and an algorithm's 'levels'. Keep one."
    if any(names):
        return None
    name, others = factor.removeprefix(PARAMS), (each for entry in config.algorithms for each in _parameters(entry))
    meant = _ARTICLES_NAMES.get(name)
    fix = f"Did you mean '{meant}'?" if meant else suggest(name, dict.fromkeys(others))
    if any(is_users(entry.name) for entry in config.algorithms):
        fix += " If it is a parameter of your own algorithm, list it under that algorithm's 'params' too."
    return f"no algorithm of this study has the parameter '{name}', which '{factor}' names. {fix}"


def _problem_of_levels(factor: str, levels: Any) -> str | None:
    if not isinstance(levels, list) or not levels:
        return f"'{factor}' has no list of levels. Give one in brackets, like [1, 2]."
    if None in levels:
        return f"a level of '{factor}' is empty. Give it a value, or take it out."
    if len({json.dumps(as_level(level), sort_keys=True) for level in levels}) < len(levels):
        return f"a level of '{factor}' is repeated. List each once."
    return None
