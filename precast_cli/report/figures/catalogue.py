"""The figures by name, with their captions."""

from collections.abc import Callable, Iterator
from functools import cache

from matplotlib.figure import Figure

from precast_cli.report.contents import Contents
from precast_cli.report.figures.canvas import Picture, as_png_and_pdf
from precast_cli.report.figures.deviation import arpd_figure, spread_figure
from precast_cli.report.figures.effects import effects_figure
from precast_cli.report.figures.progress import anytime_figure, convergence_figure, ecdf_figure
from precast_cli.report.figures.revenue import revenue_figure
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.traces import TARGET_WITHIN, tnr_by_share

_NUMBERS = {f"figure{number}": f"Figure {number}" for number in (2, 3, 4, 5)}


def pictures_of(results: Results, contents: Contents) -> Iterator[Picture]:
    """Figures have the article's numbers only in a study that repeats its comparison."""
    curves = cache(lambda: tnr_by_share(results.scored))
    catalogue: dict[str, tuple[str, str, Callable[[], Figure]]] = {
        "effects": (
            "Signal-to-noise ratio and mean RPD at each level",
            "The solid line is the signal-to-noise ratio (S/N), for which higher is better. The dashed line is the "
            "mean RPD, for which lower is better.",
            lambda: effects_figure(contents.effects),
        ),
        "figure2": (
            "Net revenue against the quoted due date",
            "Three orders of the first instance, each finished halfway through the dates that may be quoted. From "
            "panel to panel, quoting an hour later costs more (gamma). The marker is the best date to quote. Once "
            "gamma reaches an order's cost of lateness, that is the date which the customer prefers.",
            lambda: revenue_figure(results),
        ),
        "figure3": (
            "Convergence on the first instance of each size",
            "The best TNR so far, as the mean of the runs. The axis shows the range in which the algorithms end, so "
            "the earliest plans lie below it.",
            lambda: convergence_figure(results, curves()),
        ),
        "figure4": (
            "ARPD of the maximum and of the mean",
            "A shorter bar is better. Each panel has its own scale.",
            lambda: arpd_figure(results),
        ),
        "figure5": (
            "Mean RPD and its standard deviation",
            "The dot is the mean RPD of an instance's runs, and the bar is their standard deviation. Both are averaged "
            "over the instances of a size. A bar stops at 0, since no run is better than the best plan.",
            lambda: spread_figure(results),
        ),
        "anytime": (
            "ARPD of the mean during a run",
            "Lower is better. Time is a share of the time limit or, for a run that counts iterations, of its own "
            "length. A curve begins once all its runs have a plan. The scale is logarithmic above 0.01%.",
            lambda: anytime_figure(results, curves()),
        ),
        "ecdf": (
            f"The share of runs that have come within {TARGET_WITHIN:.0%} of the best plan",
            "Higher is better. This is the empirical cumulative distribution of the time to that target.",
            lambda: ecdf_figure(results),
        ),
    }
    for name in contents.figures:
        title, caption, draw = catalogue[name]
        number = _NUMBERS.get(name, "") if contents.repeats == "Table 4" else ""
        yield Picture(name, number, title, caption, *as_png_and_pdf(draw))
