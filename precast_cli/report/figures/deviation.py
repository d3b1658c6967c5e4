"""The algorithms' deviations at the end of their runs."""

import math

import numpy as np
from matplotlib.figure import Figure

from precast_cli.report.figures.canvas import add_legend, name_axis, size_panels
from precast_cli.report.measures.results import Results


def arpd_figure(results: Results) -> Figure:
    figure, panels = size_panels(results)
    handles, places = {}, np.arange(len(results.labels))
    for size, panel in panels:
        for name, measure, offset, fill in (
            ("of the maximum", "rpd_max", -0.2, {"color": "white", "hatch": "////"}),
            ("of the mean", "rpd_mean", 0.2, {"color": "#56789a"}),
        ):
            heights = results.wide(measure, size).mean()
            handles[name] = panel.bar(places + offset, heights, 0.4, edgecolor="black", linewidth=0.6, **fill)
            panel.bar_label(
                handles[name], ["" if math.isnan(value) else f"{value:.2f}" for value in heights], fontsize=6.5
            )
        panel.margins(y=0.1)
        panel.set(ylabel="ARPD (%)", ylim=(0, None))
        name_axis(panel, results.labels)
    add_legend(figure, handles)
    return figure


def spread_figure(results: Results) -> Figure:
    figure, panels = size_panels(results)
    for size, panel in panels:
        means, deviations = results.wide("rpd_mean", size).mean(), results.wide("rpd_sd", size).mean().fillna(0)
        reach = [np.minimum(deviations, means), deviations]  # No RPD is below 0.
        panel.errorbar(range(len(means)), means, reach, fmt="o", color="black", markersize=4, capsize=5, clip_on=False)
        panel.set(ylabel="RPD (%)", xlim=(-0.5, len(means) - 0.5), ylim=(0, None if means.max() > 0 else 1))
        name_axis(panel, results.labels)
    return figure
