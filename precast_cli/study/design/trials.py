"""The trials of a tuning experiment."""

import math
from typing import Any

from precast_cli.study.config import AlgorithmEntry
from precast_cli.study.design.arrays import orthogonal_array
from precast_cli.study.folder.manifest import Tuning
from precast_cli.support.errors import InputError

MAX_TRIALS = 1000


def tuning_of(entry: AlgorithmEntry) -> Tuning:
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


def trials_of(tuning: Tuning) -> dict[str, dict[str, Any]]:
    return {
        label: tuning.fixed | {name: tuning.levels[name][level] for name, level in zip(tuning.levels, row, strict=True)}
        for label, row in tuning.rows.items()
    }
