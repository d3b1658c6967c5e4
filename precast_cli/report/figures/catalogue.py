"""The figures by name, with their captions."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from matplotlib.figure import Figure

from precast_cli.report.contents import Contents
from precast_cli.report.figures.breakdown import bars_figure, levels_figure
from precast_cli.report.figures.canvas import Picture, as_png_and_pdf
from precast_cli.report.figures.deviation import arpd_figure, spread_figure
from precast_cli.report.figures.effects import effects_figure
from precast_cli.report.figures.progress import anytime_figure, convergence_figure, ecdf_figure
from precast_cli.report.figures.ranks import critical_difference_figure
from precast_cli.report.figures.revenue import counts_from_start, revenue_figure
from precast_cli.report.measures.inference import ALPHA
from precast_cli.report.measures.results import Results
from precast_cli.report.measures.standings import Standings
from precast_cli.report.measures.traces import TARGET_WITHIN, spent_in_words, tnr_by_share
from precast_cli.report.tables.comparison import best_run
from precast_cli.report.tables.settings import averaged_over, over_settings
from precast_cli.study.folder.manifest import SampleOrder

_NUMBERS = {f"figure{number}": f"Figure {number}" for number in (2, 3, 4, 5)}
_POOLED = ("effects", "critical-difference", "figure4", "figure5", "anytime", "ecdf")
_SHARES = {
    "time": "Time is a share of the time limit or, for a run that counts iterations, of its own length.",
    "evaluations": "Progress is a share of the evaluations that a run may use, so it does not depend on the machine.",
    "budget": "Progress is a share of each run's own budget: of its evaluations if it counts them, else of its time.",
}


def pictures_of(results: Results, contents: Contents) -> Iterator[Picture]:
    """Figures have the article's numbers only in a study that repeats its comparison."""
    curves, spent = cache(lambda: tnr_by_share(results.scored)), spent_in_words(results)
    catalogue: dict[str, tuple[str, str, Callable[[], Figure]]] = {
        "effects": (
            "Signal-to-noise ratio and mean RPD at each level",
            "The solid line is the signal-to-noise ratio (S/N), for which higher is better. The dashed line is the "
            "mean RPD, for which lower is better.",
            lambda: effects_figure(contents.effects),
        ),
        "critical-difference": (
            "Critical-difference diagram",
            _ranks_caption(Standings.of(results).focus) if "critical-difference" in contents.figures else "",
            lambda: critical_difference_figure(Standings.of(results)),
        ),
        "figure3": (
            "Convergence on the first instance of each size" + ", in its first setting" * bool(results.factors),
            "The best TNR so far, as the mean of the runs. The axis shows the range in which the algorithms end, so "
            "the earliest plans lie below it.",
            lambda: convergence_figure(results, curves()),
        ),
        "figure4": (
            f"ARPD of {best_run(results)} and of the mean",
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
            f"Lower is better. {_SHARES[spent]} A curve begins once all its runs have a plan. "
            "The scale is logarithmic above 0.01%.",
            lambda: anytime_figure(results, curves()),
        ),
        "ecdf": (
            f"The share of runs that have come within {TARGET_WITHIN:.0%} of the best plan",
            f"Higher is better. This is the empirical cumulative distribution of the {spent} to that target.",
            lambda: ecdf_figure(results),
        ),
    }
    for name, samples in contents.samples.items():
        title = "Net revenue against the quoted due date" + ", with its cost from hour 0" * counts_from_start(samples)
        catalogue[name] = title, _revenue_caption(samples), partial(revenue_figure, samples)
    titles = {table.name: table.title for table in contents.tables}
    for name, breakdown in contents.breakdowns.items():
        caption = f"{averaged_over(breakdown, results)} The table above explains the measures. Each has its own scale."
        catalogue[name] = titles[name], caption, partial(bars_figure if name == "events" else levels_figure, breakdown)
    for name in contents.figures:
        title, caption, draw = catalogue[name]
        title += over_settings(results) if name in _POOLED else ""
        number = _NUMBERS.get(name, "") if contents.repeats == "Table 4" else ""
        yield Picture(name, number, title, caption, *as_png_and_pdf(draw))


def _revenue_caption(samples: list[SampleOrder]) -> str:
    caption = (
        "Orders of the first instance, each finished halfway through the dates that may be quoted. From panel to "
        "panel, quoting an hour later costs more (gamma); the article uses 3. The marker is the best date to quote. "
        "Once gamma reaches an order's cost of lateness, that is the date which the customer prefers. A hollow marker "
        "means that the order earns nothing at any date. "
    )
    if counts_from_start(samples):
        return caption + (
            "Here gamma is paid for every hour from hour 0, so a large one takes an order's whole profit, as the "
            "article describes."
        )
    return caption + (
        "The article says that a large gamma does this to some orders. Here the preferred date is free, so it happens "
        "only to an order that is very late, like the last one in the legend, whose deadline is ignored. The plant key "
        "'quote_cost_from: start' gives the other reading."
    )


def _ranks_caption(focus: str | None) -> str:
    if focus is None:
        bars = "A thick bar joins algorithms that are closer than the critical difference of Nemenyi's test"
    else:
        bars = (
            f"The thick bar reaches one critical difference of the Bonferroni-Dunn test to each side of {focus}. "
            "Those that it covers are closer than that"
        )
    return (
        f"The algorithms are ranked on each instance by their mean RPD. {bars}, so their ranks do not tell them apart "
        f"at the level {ALPHA}. Wilcoxon's tests below also use the size of each difference, and can tell more apart. "
        "The report's finding rests on those."
    )
