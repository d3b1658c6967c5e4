"""Which figures a study has, and their captions."""

from collections.abc import Iterator

from precast_cli.report.figures.canvas import Picture, draw_picture
from precast_cli.report.figures.deviation import arpd_figure, spread_figure
from precast_cli.report.figures.effects import effects_figure
from precast_cli.report.figures.progress import anytime_figure, convergence_figure, ecdf_figure
from precast_cli.report.figures.revenue import revenue_figure
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.taguchi import Effects
from precast_cli.report.measures.traces import TARGET_WITHIN, tnr_by_share


def pictures_of(results: Results, effects: list[Effects]) -> Iterator[Picture]:
    if effects:
        caption = "Main effects: the signal-to-noise ratio (solid; higher is better) and mean RPD (dashed) by level."
        yield draw_picture("effects", caption, lambda: effects_figure(effects))
    if results.manifest.tuning or results.runs.empty:
        return
    curves = tnr_by_share(results.scored)
    yield draw_picture(
        "figure2",
        "Figure 2. Net revenue against the quoted due date, as the cost of quoting late (gamma) grows, for three "
        "orders of the first instance. Each is finished halfway through the dates that may be quoted. The marker is "
        "the best date. Once gamma reaches an order's cost of lateness, that is the date which the customer prefers.",
        lambda: revenue_figure(results),
    )
    yield draw_picture(
        "figure3",
        "Figure 3. Convergence on the first instance of each size: the best TNR so far, as the mean of the runs. The "
        "axis shows the range in which the algorithms end, so the earliest plans lie below it.",
        lambda: convergence_figure(results, curves),
    )
    caption = "Figure 4. ARPD of the maximum and of the mean. Lower is better."
    yield draw_picture("figure4", caption, lambda: arpd_figure(results))
    yield draw_picture(
        "figure5",
        "Figure 5. Mean RPD, with the standard deviation among an instance's runs, both averaged over a size. A bar "
        "stops at 0, since no run is better than the best plan.",
        lambda: spread_figure(results),
    )
    yield draw_picture(
        "anytime",
        "ARPD of the mean against the share of the time limit used (of its own length, for a run that counts "
        "iterations). A curve begins once all its runs have a plan. The scale is linear below 0.01%.",
        lambda: anytime_figure(results, curves),
    )
    yield draw_picture(
        "ecdf",
        f"The share of runs that have come within {TARGET_WITHIN:.0%} of their instance's best plan, against time: "
        "the empirical cumulative distribution (ECDF) of the time to that target. Higher is better.",
        lambda: ecdf_figure(results),
    )
