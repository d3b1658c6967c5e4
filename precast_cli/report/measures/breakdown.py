"""What the plans are like, as means for each algorithm at each level of some factors, or at each size."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import pandas as pd

from precast_cli.report.measures.loading import level_text
from precast_cli.report.measures.results import Results

SIZE = "J"


class Measure(NamedTuple):
    column: str
    title: str
    decimals: int
    best: Literal["min", "max", ""] = ""  # Empty if neither end is better in itself.
    scale: int = 1


ARPD = Measure("rpd", "ARPD (%)", 3, "min")
TNR = Measure("tnr", "TNR", 1, "max")
ACCEPTED = Measure("accepted_share", "Accepted (%)", 1, scale=100)
TARDINESS = Measure("total_tardiness", "Tardiness (h)", 1)
QUOTE_DELAY = Measure("mean_quote_delay", "Quote delay (h)", 2)
OF_PLANS = (ARPD, TNR, ACCEPTED, TARDINESS, QUOTE_DELAY)
OF_EVENTS = (
    Measure("broken_promises", "Broken promises", 2, "min"),
    Measure("missed_deadlines", "Missed deadlines", 2, "min"),
    Measure("moved_pieces", "Moved pieces", 2, "min"),
)


@dataclass(frozen=True)
class Breakdown:
    keys: list[str]  # Factors, or SIZE.
    measures: list[Measure]
    means: dict[tuple[str, ...], pd.DataFrame]  # By the keys' levels: algorithms down, the measures' columns across.

    @classmethod
    def of(cls, results: Results, keys: Sequence[str]) -> "Breakdown":
        """Each instance of each setting weighs the same. An algorithm that lacks one of a level's sizes is blank."""
        runs, settings = results.scored, results.manifest.all_settings
        measures = [each for each in OF_PLANS + OF_EVENTS * results.is_dynamic if runs[each.column].notna().any()]
        values = pd.DataFrame({each.column: each.scale * runs[each.column].astype(float) for each in measures})
        cells = values.groupby([runs[name] for name in ("setting", "size", "instance", "algorithm")]).mean()
        levels = [
            tuple(str(size) if key == SIZE else level_text(settings[setting].levels[key]) for key in keys)
            for setting, size, _, _ in cells.index
        ]
        order = {level: position for position, level in enumerate(dict.fromkeys(levels))}
        means = {}
        for level, (_, part) in zip(order, cells.groupby(pd.Index([order[each] for each in levels])), strict=True):
            sizes = part.reset_index().groupby("algorithm")["size"].nunique()
            whole = part.groupby("algorithm").mean()[sizes == part.index.get_level_values("size").nunique()]
            means[level] = whole.reindex(results.labels)
        return cls(list(keys), measures, means)
