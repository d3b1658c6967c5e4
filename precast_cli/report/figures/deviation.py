"""The algorithms' deviations at the end of their runs."""

import math

import numpy as np
from matplotlib.figure import Figure

from precast_cli.report.figures.canvas import add_legend, algorithm_panels
from precast_cli.report.measures.results import Results
from precast_cli.report.tables.comparison import best_run
from precast_cli.report.tables.table import steady


def arpd_figure(results: Results) -> Figure:
    figure, panels = algorithm_panels(results, inches_each=0.32)
    handles, places = {}, np.arange(len(results.labels))
    for size, panel in panels:
        for name, measure, offset, fill in (
            (f"of {best_run(results)} (the best run)", "rpd_max", -0.2, {"color": "white", "hatch": "////"}),
            ("of the mean", "rpd_mean", 0.2, {"color": "#56789a"}),
        ):
            lengths = results.wide(measure, size).mean()
            handles[name] = panel.barh(places + offset, lengths, 0.4, edgecolor="black", linewidth=0.6, **fill)
            texts = ["" if math.isnan(value) else f"{steady(value):.3f}" for value in lengths]
            panel.bar_label(handles[name], texts, fontsize=7, padding=2)
        panel.set(xlabel="ARPD (%)", xlim=(0, 1.15 * results.wide("rpd_mean", size).mean().max() or 1))
    add_legend(figure, handles, shortens=False)
    return figure


def spread_figure(results: Results) -> Figure:
    figure, panels = algorithm_panels(results, inches_each=0.22)
    for size, panel in panels:
        means, deviations = results.wide("rpd_mean", size).mean(), results.wide("rpd_sd", size).mean().fillna(0)
        reach = [np.minimum(deviations, means), deviations]  # No RPD is below 0.
        style = {"fmt": "o", "color": "black", "markersize": 4, "capsize": 4, "clip_on": False}
        panel.errorbar(means, range(len(means)), xerr=reach, **style)
        panel.set(xlabel="RPD (%)", xlim=(0, None if means.max() > 0 else 1))
    return figure
