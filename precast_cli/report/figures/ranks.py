"""The critical-difference diagram."""

import math
from collections.abc import Sequence

from matplotlib.figure import Figure

from precast_cli.report.figures.canvas import MAX_PANEL_INCHES, short
from precast_cli.report.measures.inference import critical_difference
from precast_cli.report.measures.standings import Standings

_BAR_ROW = 0.45  # As a share of the height of a name's row.


def groups_within(ranks: Sequence[float], difference: float) -> list[tuple[int, int]]:
    """The first and last position of each longest run of ascending ranks that differ by less than that."""
    groups: list[tuple[int, int]] = []
    for first, rank in enumerate(ranks):
        last = sum(other - rank < difference for other in ranks) - 1
        if last > first and (not groups or last > groups[-1][1]):
            groups.append((first, last))
    return groups


def critical_difference_figure(standings: Standings) -> Figure:
    means = standings.means.rank(axis=1).mean().sort_values(kind="stable")
    ranks, count = means.tolist(), len(means)
    difference = critical_difference(count, len(standings.means), has_control=standings.focus is not None)
    if standings.focus is None:
        bars = [(ranks[first], ranks[last]) for first, last in groups_within(ranks, difference)]
    else:
        bars = [(max(1, means[standings.focus] - difference), min(count, means[standings.focus] + difference))]
    left, top = math.ceil(count / 2), 0.9 + _BAR_ROW * len(bars)
    figure = Figure((8, min(1.1 + 0.24 * (top + left), MAX_PANEL_INCHES)), layout="constrained")
    panel = figure.subplots()
    margin = 0.04 * (count - 1)
    for position, (label, rank) in enumerate(means.items()):
        is_left = position < left
        depth = top + (position if is_left else count - 1 - position)
        end = 1 - margin if is_left else count + margin
        panel.plot([rank, rank, end], [0, depth, depth], color="black", linewidth=0.8, clip_on=False)
        panel.annotate(
            f"{short(str(label))} ({rank:.2f})",
            (end, depth),
            (-4 if is_left else 4, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
            weight="bold" if label == standings.focus else "normal",
            annotation_clip=False,
        )
    for row, ends in enumerate(bars):
        panel.plot(ends, [0.5 + _BAR_ROW * row] * 2, color="#0072B2", linewidth=3.5, clip_on=False)
    bottom = top + left + 0.3
    panel.plot([1, min(count, 1 + difference)], [bottom] * 2, "|-", color="black", linewidth=1.2, clip_on=False)
    words = f"Critical difference: {difference:.2f}" + ", which is more than the whole axis" * (difference > count - 1)
    panel.annotate(words, (1, bottom), (0, -6), textcoords="offset points", va="top", annotation_clip=False)
    panel.set(xlim=(1, count), ylim=(bottom, 0), yticks=[], xticks=range(1, count + 1, math.ceil(count / 20)))
    panel.xaxis.tick_top()
    panel.set_title("Mean rank (1 is best)", fontsize=8.5)
    panel.grid(visible=False)
    for side, spine in panel.spines.items():
        spine.set_visible(side == "top")
    return figure
