"""The Taguchi analysis of a tuning study."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import yaml

from precast_cli.report.measures.results import Results
from precast_cli.study.folder.manifest import Tuning

SMALLEST_SQUARE = 1e-8  # A trial that always finds the best plan would otherwise have an infinite ratio.


@dataclass(frozen=True)
class Effects:
    """`levels` has a row for each parameter and level: its mean RPD, its S/N ratio, and whether it is chosen."""

    tuning: Tuning
    levels: pd.DataFrame

    @property
    def tuned(self) -> dict[str, Any]:
        rows = self.levels[self.levels["chosen"]]
        picks = zip(rows["parameter"], rows["position"], strict=True)
        return {name: self.tuning.levels[name][position] for name, position in picks}

    @property
    def chosen(self) -> dict[str, Any]:
        """The parameters to run with: those that the config fixed, and those that were tuned."""
        return self.tuning.fixed | self.tuned

    @property
    def at_edge(self) -> list[str]:
        """The numeric parameters whose chosen level is the least or the greatest of three or more."""
        numeric = {
            name: levels
            for name, levels in self.tuning.levels.items()
            if len(levels) > 2 and all(isinstance(level, int | float) for level in levels)
        }
        return [name for name, levels in numeric.items() if self.chosen[name] in (min(levels), max(levels))]


def main_effects(results: Results) -> list[Effects]:
    """For each algorithm whose trials all have runs. A ratio is the smaller-is-better one, -10 log10(mean RPD^2)."""
    runs = results.scored
    mean_rpd = runs.groupby("algorithm")["rpd"].mean()
    ratios = -10 * np.log10((runs["rpd"] ** 2).groupby(runs["algorithm"]).mean().clip(lower=SMALLEST_SQUARE))
    effects = []
    for tuning in results.manifest.tuning:
        if not set(tuning.rows) <= set(mean_rpd.index):
            continue
        rows = []
        for column, (name, levels) in enumerate(tuning.levels.items()):
            trials = [[label for label, row in tuning.rows.items() if row[column] == n] for n in range(len(levels))]
            measures = [(float(ratios[labels].mean()), float(mean_rpd[labels].mean())) for labels in trials]
            best = max(range(len(levels)), key=lambda n: (measures[n][0], -measures[n][1]))
            rows += [(name, n, str(levels[n]), rpd, ratio, n == best) for n, (ratio, rpd) in enumerate(measures)]
        columns = ["parameter", "position", "level", "mean_rpd", "sn_ratio", "chosen"]
        effects.append(Effects(tuning, pd.DataFrame(rows, columns=columns)))
    return effects


def config_lines(effects: list[Effects]) -> str:
    lines = ["algorithms:"]
    for each in effects:
        label = {} if each.tuning.label == each.tuning.name else {"label": each.tuning.label}
        entry = {"name": each.tuning.name, **label, "params": each.chosen}
        text = yaml.safe_dump(entry, default_flow_style=True, sort_keys=False, width=10_000, allow_unicode=True)
        lines.append(f"  - {text.strip()}")
    return "\n".join(lines) + "\n"
