"""The part of a study that `--algorithms` and `--where` choose."""

import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from precast_cli.files.text import fold
from precast_cli.report.measures.loading import best_known_of, level_text, with_own_best
from precast_cli.report.measures.results import Results
from precast_cli.study.config import as_level
from precast_cli.study.folder.manifest import PlannedRun, digest
from precast_cli.support.errors import InputError, suggest

_LONGEST_NAME = 80


def part_of(results: Results, algorithms: Sequence[str], where: Sequence[str]) -> Results:
    """A run must meet the condition on each key. Several values for one key are alternatives."""
    manifest, wanted = results.manifest, dict[str, set[str]]()
    tuned = {trial: each.label for each in manifest.tuning for trial in each.rows}  # An analysis needs all its trials.
    readers: dict[str, Callable[[PlannedRun], Any]] = {
        **{factor: _level_reader(factor) for factor in manifest.factors},
        "size": lambda run: run.instance.size,
        "instance": lambda run: run.instance.name,
        "algorithm": lambda run: tuned.get(run.algorithm.label, run.algorithm.label),
    }
    conditions = [("--algorithms", "algorithm", text) for text in algorithms]
    conditions += [(f"--where {text}", *_key_and_value(text, list(readers))) for text in where]
    texts = {key: [level_text(readers[key](run)) for run in results.planned] for _, key, _ in conditions}
    for place, key, text in conditions:
        wanted.setdefault(key, set()).update(_values(text, list(dict.fromkeys(texts[key])), place, key))
    words = "; ".join(
        f"{key} = {' or '.join(text for text in dict.fromkeys(texts[key]) if text in values)}"
        for key, values in wanted.items()
    )
    planned = [run for n, run in enumerate(results.planned) if all(texts[key][n] in wanted[key] for key in wanted)]
    if not planned:
        raise InputError(f"no run of the study has all of: {words}. Leave out one of these conditions.")
    return _narrowed(results, planned, words)


def default_folder(study: Path, part: Results) -> Path:
    """Beside the study, which so stays as it is."""
    name = re.sub(r"[^\w.]+", "-", part.part).strip("-.")
    if len(name.encode()) > _LONGEST_NAME or re.search(r"[^\w.;= ]", part.part):  # Two parts must not share a name.
        name = f"{name.encode()[:_LONGEST_NAME].decode(errors='ignore')}-{digest(part.part)[:6]}"
    study = study.resolve() if study.name in ("", "..") else study
    return study.with_name(f"{study.name}-parts") / name


def _level_reader(factor: str) -> Callable[[PlannedRun], Any]:
    return lambda run: run.setting.levels.get(factor)


def _key_and_value(condition: str, keys: list[str]) -> tuple[str, str]:
    written, equals, value = condition.partition("=")
    if not equals:
        raise InputError(f"--where {condition}: it has no '='. Write KEY=VALUE, with one of: {', '.join(keys)}.")
    key = "size" if fold(written) == "j" else fold(written)
    matches = [each for each in keys if fold(each) == key] or [each for each in keys if key in map(fold, _ends(each))]
    if len(matches) > 1:
        raise InputError(f"--where {condition}: that could mean {' or '.join(matches)}. Give the whole key.")
    if not matches:
        raise InputError(f"--where {condition}: the study has no factor '{written}'. {suggest(written, keys)}")
    return matches[0], value


def _ends(factor: str) -> list[str]:
    return [factor[position + 1 :] for position, character in enumerate(factor) if character == "."]


def _values(text: str, known: list[str], place: str, key: str) -> list[str]:
    """One value, which may itself have commas, or else several with commas between them."""
    by_meaning = {_meaning(each): each for each in known}

    def match(word: str) -> str | None:
        return word.strip() if word.strip() in known else by_meaning.get(_meaning(word))

    if (whole := match(text)) is not None:
        return [whole]
    words = [text] if text.strip().startswith(("[", "{")) else text.split(",")
    for word in words:
        if match(word) is None:
            fix = suggest(word, known) if key in ("algorithm", "instance") else f"Use one of: {', '.join(known):.300}."
            raise InputError(f"{place}: no run of the study has the {key} '{word.strip()}'. {fix}")
    return [str(match(word)) for word in words]


def _meaning(text: str) -> str:
    """The same for 3 and 3.0, for `[2,8]` and `[2, 8]`, and in either letter case."""
    value: Any = text.strip()
    if value.startswith(("[", "{")) and "*" not in value:  # An alias can make a list that holds itself.
        with suppress(yaml.YAMLError, RecursionError):
            value = yaml.load(value, yaml.BaseLoader)
    return json.dumps(as_level(value), sort_keys=True, ensure_ascii=False).casefold()


def _narrowed(results: Results, planned: list[PlannedRun], words: str) -> Results:
    """RPDs stay as they are in the whole study, since its best plans become the part's best known ones."""
    keys, missing = {run.key for run in planned}, {run.key for run in results.missing}
    is_kept = [run.key in keys for run in results.planned if run.key not in missing]
    runs, whole = with_own_best(results.runs.loc[is_kept]), results.scored.loc[is_kept]
    runs["known_tnr"] = whole["best"].where(whole["best"] > runs["own_best"], runs["known_tnr"])
    present = set(runs["algorithm"])
    return replace(
        results,
        planned=planned,
        runs=runs.reset_index(drop=True),
        labels=[label for label in results.labels if label in present],
        missing=[run for run in results.missing if run.key in keys],
        failures=[failure for failure in results.failures if failure["key"] in keys],
        best_known=best_known_of(runs),
        part=words,
    )
