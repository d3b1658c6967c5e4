"""Net revenue against the quoted due date."""

import numpy as np
from matplotlib.figure import Figure

from precast_cli.report.figures.canvas import add_legend, look, new_panels, short
from precast_cli.report.measures.results import Results

GAMMAS = (0, 0.1, 0.3, 0.5, 0.8, 1.2)  # As shares of the highest cost of tardiness.
HOURS_IF_FIXED = 24  # Drawn for an order that has only one permitted date.


def revenue_figure(results: Results) -> Figure:
    samples = results.manifest.samples
    steepest = max(sample.tardiness_cost for sample in samples) or 10
    figure, axes = new_panels(len(GAMMAS), columns=3, height=2.9, sharey=True)
    handles = {}
    for panel, gamma in zip(axes, steepest * np.array(GAMMAS), strict=True):
        for number, sample in enumerate(samples):
            delays = np.linspace(0, sample.due_max - sample.due_min or HOURS_IF_FIXED, 41)
            revenue = sample.profit - sample.tardiness_cost * np.maximum(0, delays[20] - delays) - gamma * delays
            style = look(number) | {"markersize": 6, "markevery": [int(revenue.round(6).argmax())]}
            name = f"{short(sample.label)}: lateness costs {sample.tardiness_cost:g} an hour"
            handles[name] = panel.plot(delays, revenue, **style)[0]
        panel.set_title(f"\N{GREEK SMALL LETTER GAMMA} = {gamma:g} an hour")
    for panel in axes[3:]:
        panel.set_xlabel("Quote, hours after the preferred date")
    for panel in axes[::3]:
        panel.set_ylabel("Net revenue")
    add_legend(figure, handles, shortens=False)
    return figure
