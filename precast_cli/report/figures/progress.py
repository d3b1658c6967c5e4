"""The algorithms during their runs. `curves` has each run's best TNR at each of SHARES of its budget."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from precast_cli.report.figures.canvas import add_legend, look, share_axis, short, size_panels
from precast_cli.report.measures.results import Results, percent_below
from precast_cli.report.measures.traces import SHARES, spans, spent_to_target

ZOOM_FROM = 0.03  # The convergence figure shows every curve from this share of the time on.


def convergence_figure(results: Results, curves: Any) -> Figure:
    runs, handles = results.scored, {}
    figure, panels = size_panels(results)
    for size, panel in panels:
        first = runs[runs["size"] == size].iloc[0]
        is_first = (runs["instance"] == first["instance"]) & (runs["setting"] == first["setting"])
        lows = []
        for number, label in enumerate(results.labels):
            if (rows := (is_first & (runs["algorithm"] == label)).to_numpy()).any():
                curve = curves[rows].mean(axis=0)
                handles[label] = _plot(panel, curve, number)
                lows.append(np.nanmin(curve[SHARES >= ZOOM_FROM]))
        best_line = panel.axhline(first["best"], color="#777777", linewidth=0.7, zorder=1)
        if (depth := max(first["best"] - min(lows), 0.002 * abs(first["best"]))) > 0:
            panel.set_ylim(first["best"] - 1.3 * depth, first["best"] + 0.06 * depth)
        panel.set(title=f"J = {size}: {short(first['instance'])}", ylabel="Total net revenue")
        share_axis(panel, results)
    add_legend(figure, handles | {"best plan": best_line})
    return figure


def ecdf_figure(results: Results) -> Figure:
    runs, handles = results.runs, {}
    shares = (spent_to_target(results) / spans(runs)).clip(upper=1)
    figure, panels = size_panels(results)
    for size, panel in panels:
        for number, label in enumerate(results.labels):
            if len(own := shares[(runs["size"] == size) & (runs["algorithm"] == label)]):
                handles[label] = _plot(panel, [100 * (own <= share).mean() for share in SHARES], number)
        panel.set(ylim=(-2, 102), ylabel="Runs at the target (%)")
        share_axis(panel, results)
    add_legend(figure, handles)
    return figure


def _plot(panel: Any, values: Any, number: int) -> Any:
    return panel.plot(SHARES, values, markevery=(2 * number % 12, 12), **look(number))[0]


def anytime_figure(results: Results, curves: Any) -> Figure:
    runs, handles = results.scored, {}
    rpd = pd.DataFrame({n: percent_below(runs["best"], pd.Series(column)) for n, column in enumerate(curves.T)})
    by_instance = _mean_of_all(rpd.groupby([runs["size"], runs["algorithm"], runs["instance"]]))
    arpd = _mean_of_all(by_instance.groupby(level=[0, 1]))
    figure, panels = size_panels(results)
    for size, panel in panels:
        for number, label in enumerate(results.labels):
            if (size, label) in arpd.index:
                handles[label] = _plot(panel, arpd.loc[(size, label), :], number)
        panel.set_yscale("symlog", linthresh=0.01, linscale=0.5)
        panel.set_yticks([0, 0.01, 0.1, 1, 10], ["0", "0.01", "0.1", "1", "10"])
        shown = arpd.loc[size].to_numpy()  # The range has at least two of the ticks, and otherwise fits the curves.
        bottom, top = min(0.7 * np.nanmin(shown), 0.1), max(1.4 * np.nanmax(shown), 1.2)
        panel.set(ylim=(bottom if bottom > 0.005 else -0.001, top), ylabel="ARPD (%)")
        share_axis(panel, results)
    add_legend(figure, handles)
    return figure


def _mean_of_all(groups: Any) -> Any:
    """NaN where any member is."""
    return groups.mean().where(groups.count().eq(groups.size(), axis=0))
