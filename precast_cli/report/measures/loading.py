"""A study's stored runs as a data frame."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import Manifest, PlannedRun
from precast_cli.study.measures import MEASURES

NAMES = ["instance", "size", "algorithm", "revision", "repetition", "seed"]
_PARTS = ["scored", "ruled_out"]
_COUNTS = ["limit", "seconds", "wall_seconds", "iterations", "evaluations"]
DETAILS = ["status", "bound", *_COUNTS, "cpu", "version", "sequence", *_PARTS]
_DISRUPTION = ["events", "broken_promises", "missed_deadlines", "moved_pieces"]
# Users get each of these only if some run has it.
OCCASIONAL = ["evaluation_limit", *MEASURES, *_DISRUPTION, "reused_from"]
TRACES = ["trace", "trace_evaluations"]
_GROUPS = ["setting", "problem", "work"]


def frame_of(manifest: Manifest, finished: list[tuple[PlannedRun, store.Record]]) -> pd.DataFrame:
    """A row for each run. `setting` is a position in `manifest.all_settings`, and `events` is how many there were."""
    positions = {id(setting): position for position, setting in enumerate(manifest.all_settings)}
    columns = [*NAMES, "tnr", *DETAILS, *OCCASIONAL, *TRACES, *_GROUPS]

    def row(run: PlannedRun, record: store.Record) -> list[Any]:
        fields = record | store.names_of(run)
        fields.update(
            revision=run.algorithm.revision,
            limit=run.seconds,
            evaluation_limit=run.evaluations if "trace_evaluations" in record else None,
            events=len(record["events"]) if "events" in record else None,
            setting=positions[id(run.setting)],
            problem=run.problem,
            work=run.work,
        )
        return list(map(fields.get, columns))

    runs = pd.DataFrame([row(*each) for each in finished], columns=columns)
    runs = runs.astype(dict.fromkeys(["limit", "tnr", "bound", "seconds", *MEASURES], float))
    runs = runs.astype(dict.fromkeys([*_PARTS, *_DISRUPTION, "evaluation_limit"], "Int64"))  # Not every run has them.
    # A bound from one replanning says nothing of a whole run.
    bounds = runs["bound"].mask(runs["events"].fillna(0) > 0)
    return with_own_best(runs.assign(least_bound=bounds.groupby(runs["problem"]).transform("min")))


def with_own_best(runs: pd.DataFrame) -> pd.DataFrame:
    """Each run gets the greatest TNR of any of these runs on its problem."""
    return runs.assign(own_best=runs.groupby("problem")["tnr"].transform("max"))


def known_of(planned: list[PlannedRun], name: str) -> dict[str, float]:
    """By problem, its instance's `best_known` or `upper_bound`. Events make another problem of an instance."""
    static = (run for run in planned if run.problem == run.instance.digest)
    return {run.problem: value for run in static if (value := getattr(run.instance, name)) is not None}


def level_text(level: Any) -> str:
    return level if isinstance(level, str) else json.dumps(level, ensure_ascii=False)


def factor_columns(manifest: Manifest, settings: "pd.Series[int]") -> Mapping[str, "pd.Series[Any]"]:
    """Each factor's level in these settings. A list or a mapping is given as JSON, so that rows can be grouped."""

    def cell(level: Any) -> Any:
        return level_text(level) if isinstance(level, list | dict) else level

    return {
        factor: settings.map({number: cell(each.levels.get(factor)) for number, each in enumerate(manifest.settings)})
        for factor in manifest.factors
    }
