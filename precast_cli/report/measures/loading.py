"""A study's stored runs as a data frame."""

import json
import sys
from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from precast_cli.study.folder import store
from precast_cli.study.folder.manifest import Known, Manifest, PlannedRun
from precast_cli.study.measures import MEASURES

NAMES = ["instance", "size", "algorithm", "revision", "repetition", "seed"]
_PARTS = ["scored", "ruled_out"]
_COUNTS = ["limit", "seconds", "wall_seconds", "iterations", "evaluations"]
DETAILS = ["status", "bound", *_COUNTS, "cpu", "version", "sequence", *_PARTS]
_DISRUPTION = ["events", "broken_promises", "missed_deadlines", "moved_pieces"]
# Users get each of these only if some run has it.
OCCASIONAL = ["evaluation_limit", *MEASURES, *_DISRUPTION, "reused_from"]
TRACES = ["trace", "trace_evaluations"]
_KEPT = ["setting", *NAMES, "tnr", *DETAILS, *OCCASIONAL]


def read_lines(path: Path) -> dict[str, store.Record]:
    """By key, what a report needs of each line. Whole lines would take several times the memory."""
    return store.read_records(path, _compact).records


def _compact(record: store.Record) -> store.Record:
    kept = {name: record[name] for name in _KEPT if name in record}
    kept.update(events=None, trace=np.empty((0, 2)))
    with suppress(TypeError, ValueError, OverflowError):  # What is wrong with a line is for `precast verify` to say.
        if "events" in record:
            kept["events"] = len(record["events"])
        kept["trace"] = np.fromiter(chain.from_iterable(record["trace"]), float).reshape(-1, 2)
        if "trace_evaluations" in record:
            kept["trace_evaluations"] = np.array(record["trace_evaluations"], np.int64).reshape(len(kept["trace"]))
        if "sequence" in record:
            kept["sequence"] = list(map(sys.intern, record["sequence"]))
    return kept


def frame_of(manifest: Manifest, finished: list[tuple[PlannedRun, store.Record]]) -> pd.DataFrame:
    """A row for each run. `setting` is a position in `manifest.all_settings`, and `events` is how many there were."""
    positions = {id(setting): position for position, setting in enumerate(manifest.all_settings)}
    columns = [*_KEPT, *TRACES, "problem", "work", "known_tnr", "known_bound"]

    def row(run: PlannedRun, record: store.Record) -> list[Any]:
        known = Known() if run.setting.events_digest else run.instance.known  # Events make it another problem.
        fields = record | store.names_of(run)
        fields.update(
            revision=run.algorithm.revision,
            limit=run.seconds,
            evaluation_limit=run.evaluations if "trace_evaluations" in record else None,
            setting=positions[id(run.setting)],
            problem=run.problem,
            work=run.work,
            known_tnr=known.tnr,
            known_bound=known.upper_bound,
        )
        return list(map(fields.get, columns))

    runs = pd.DataFrame([row(*each) for each in finished], columns=columns)
    runs = runs.astype(
        dict.fromkeys(["limit", "tnr", "bound", "known_tnr", "known_bound", "seconds", *MEASURES], float)
    )
    runs = runs.astype(dict.fromkeys([*_PARTS, *_DISRUPTION, "evaluation_limit"], "Int64"))  # Not every run has them.
    return with_own_best(runs.assign(least_bound=runs.groupby("problem")["bound"].transform("min")))


def with_own_best(runs: pd.DataFrame) -> pd.DataFrame:
    """Each run gets the greatest TNR of any of these runs on its problem."""
    return runs.assign(own_best=runs.groupby("problem")["tnr"].transform("max"))


def best_known_of(runs: pd.DataFrame) -> dict[str, float]:
    known = runs[["instance", "known_tnr"]].dropna()
    return dict(zip(known["instance"], known["known_tnr"], strict=True))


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
