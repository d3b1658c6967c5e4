"""How a study was run, for the end of its page."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from precast_cli.algorithms.registry import is_repeatable
from precast_cli.report.article import limit_in_words
from precast_cli.report.measures.loading import level_text
from precast_cli.report.measures.results import Results
from precast_cli.study.folder.manifest import StudiedAlgorithm
from precast_cli.support.wording import counted


class Entrant(NamedTuple):
    """An algorithm in words. What differs between the settings is given as alternatives."""

    label: str
    name: str
    params: dict[str, str]
    repetitions: int
    budget: str


def entrants_of(results: Results) -> Iterator[Entrant]:
    by_label: dict[str, list[StudiedAlgorithm]] = defaultdict(list)
    for each in results.algorithms:
        by_label[each.label].append(each)
    for label, entries in by_label.items():
        first, keys = entries[0], dict.fromkeys(key for each in entries for key in each.params)
        params = {
            key: _either(results.factors.get(f"params.{key}") or [e.params[key] for e in entries if key in e.params])
            for key in keys
        }
        name = first.name + f", revision {first.revision}" * (first.revision > 1)
        name += f", policy {first.policy}" * results.is_dynamic
        budget = _either(limit_in_words(each.stop, results.manifest.time_scale) for each in entries)
        budget += " for each search" * results.is_dynamic + f", up to J = {first.max_orders}" * bool(first.max_orders)
        if not first.stop.is_timed and not is_repeatable(first.name):
            budget += "; its plans may differ on another machine"
        yield Entrant(label, name, params, first.repetitions, budget)


def design_of(results: Results) -> Iterator[tuple[str, str]]:
    """A heading and a text for the plant, and for each optional part of a config that the study has."""
    config = results.manifest.config
    yield "Plant", _keys_in_words(config.get("plant") or "the default")
    if config.get("events"):
        yield "Events", _keys_in_words(config["events"])
    for factor in results.manifest.factors:
        yield "Factor", f"{factor}: {_either(each.levels.get(factor) for each in results.settings)}"
    for source, count in results.distinct["reused_from"].value_counts().items():
        yield "Reused", f"{counted(count, 'run')} from {source}"


def _either(values: Iterable[Any]) -> str:
    return " or ".join(dict.fromkeys(map(level_text, values)))


def _keys_in_words(value: Any) -> str:
    if not isinstance(value, dict):
        return level_text(value)
    return ", ".join(f"{key} {level_text(each)}" for key, each in value.items())
