"""The plans' measures, against a factor's levels or side by side."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from precast_cli.report.figures.canvas import MAX_PANEL_INCHES, add_legend, look, new_panels, short
from precast_cli.report.measures.breakdown import Breakdown

_MOST_TICKS = 12
_UPRIGHT_CHARACTERS = 30  # Of all the levels together. More do not fit side by side.


def levels_figure(breakdown: Breakdown) -> Figure:
    """A panel for each measure, and in it a line for each algorithm."""
    names = [level for (level,) in breakdown.means]
    places = _places(names)
    order = np.argsort(places)
    ticks = order[:: -(-len(order) // _MOST_TICKS)]
    texts = [short(names[n]) for n in ticks]
    is_crowded = len(texts) * max(map(len, texts)) > _UPRIGHT_CHARACTERS
    figure, axes = new_panels(len(breakdown.measures), columns=3, height=3.1 if is_crowded else 2.5)
    handles = {}
    for measure, panel in zip(breakdown.measures, axes, strict=True):
        table = pd.DataFrame([means[measure.column] for means in breakdown.means.values()])
        for number, label in enumerate(table.columns):
            if table[label].notna().any():
                handles[label] = panel.plot(places[order], table[label].to_numpy()[order], **look(number))[0]
        slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
        panel.set_xticks(places[ticks], texts, **slant)
        panel.set(title=measure.title, xlabel=short(breakdown.keys[0]))
    if handles:
        add_legend(figure, handles)
    return figure


def _places(levels: list[str]) -> Any:
    """Numbers lie to scale, unless that would crowd their labels. Other levels lie evenly, in the config's order."""
    try:
        numbers = np.array(levels, float)
    except ValueError:
        return np.arange(len(levels))
    gaps = np.diff(np.sort(numbers))
    is_to_scale = len(gaps) and np.isfinite(gaps).all() and gaps.min() > min(0.09, 0.5 / len(gaps)) * gaps.sum()
    return numbers if is_to_scale else numbers.argsort().argsort()


def bars_figure(breakdown: Breakdown) -> Figure:
    """A panel for each measure, with the algorithms down its side and a bar for each size."""
    labels, count = next(iter(breakdown.means.values())).index, len(breakdown.means)
    height = min(0.8 + len(labels) * (0.14 + 0.1 * count), MAX_PANEL_INCHES / 3)
    figure, axes = new_panels(len(breakdown.measures), columns=3, height=height, sharey=True)
    handles = {}
    for measure, panel in zip(breakdown.measures, axes, strict=True):
        for number, ((size,), means) in enumerate(breakdown.means.items()):
            places = np.arange(len(labels)) + 0.8 * ((number + 0.5) / count - 0.5)
            style = {"color": str(0.85 - 0.65 * (number + 0.5) / count), "edgecolor": "black", "linewidth": 0.6}
            handles[f"J = {size}"] = bars = panel.barh(places, means[measure.column], 0.8 / count, **style)
            texts = ["" if np.isnan(value) else f"{value:z.{measure.decimals}f}" for value in means[measure.column]]
            panel.bar_label(bars, texts, fontsize=7, padding=2)
        panel.set_yticks(range(len(labels)), list(map(short, labels)))
        panel.set(title=measure.title, ylim=(len(labels) - 0.5, -0.5))
        panel.margins(x=0.28)
        if not any(means[measure.column].abs().max() > 0 for means in breakdown.means.values()):
            panel.set_xlim(0, 1)
        panel.grid(axis="y", visible=False)
        panel.locator_params(axis="x", nbins=4)
    add_legend(figure, handles)
    return figure
