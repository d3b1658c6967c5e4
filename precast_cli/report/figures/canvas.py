"""What the figures share. Series differ in line, marker or hatch, so they stay apart in greyscale."""

import io
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from precast_cli.report.measures.results import Results
from precast_cli.report.measures.traces import spent_in_words
from precast_cli.support.wording import printable

MAX_PANELS = 8
MAX_PANEL_INCHES = 20
_COLOURS = (
    "#000000",
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#8a6d00",
    "#56B4E9",
    "#E69F00",
    "#6a3d9a",
    "#808080",
)
_LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))
_MARKERS = "os^vDXP*<>h"
_WIDE_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "SimHei")


@dataclass(frozen=True)
class Picture:
    name: str
    number: str
    title: str
    caption: str
    png: bytes
    pdf: bytes


def as_png_and_pdf(draw: Callable[[], Figure]) -> tuple[bytes, bytes]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    style: Any = {
        "font.family": ["DejaVu Sans", *[font for font in _WIDE_FONTS if font in installed][:1]],
        "font.size": 8.5,
        "text.parse_math": False,  # A label such as $a$ is the user's text.
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#e3e3e3",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "pdf.fonttype": 42,
    }
    png, pdf = io.BytesIO(), io.BytesIO()
    with mpl.rc_context(style), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Glyphs that no installed font has, and crowded layouts.
        figure = draw()
        figure.savefig(png, format="png", dpi=130, metadata={"Software": None})
        figure.set_layout_engine("none")
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None, "Creator": None, "Producer": None})
    return png.getvalue(), pdf.getvalue()


def new_panels(count: int, columns: int = 2, height: float = 2.7, **shared: Any) -> tuple[Figure, list[Any]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(
        (9 if columns > 1 else 6, height * rows + 0.6), layout=ConstrainedLayoutEngine(hspace=0.06, wspace=0.04)
    )
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def size_panels(results: Results, height: float = 2.7) -> tuple[Figure, list[tuple[int, Any]]]:
    sizes = results.sizes
    picks = np.linspace(0, len(sizes) - 1, min(len(sizes), MAX_PANELS)).round().astype(int)
    figure, axes = new_panels(len(picks), height=height)
    for pick, panel in zip(picks, axes, strict=True):
        panel.set_title(f"J = {sizes[pick]}")
    return figure, [(sizes[pick], panel) for pick, panel in zip(picks, axes, strict=True)]


def look(number: int) -> dict[str, Any]:
    cycles = {"color": _COLOURS, "linestyle": _LINES, "marker": _MARKERS}
    return {key: cycle[number % len(cycle)] for key, cycle in cycles.items()} | {"markersize": 4.5, "linewidth": 1.2}


def short(label: str) -> str:
    return printable(label if len(label) <= 28 else f"{label[:13]}…{label[-14:]}")


def add_legend(figure: Figure, handles: dict[str, Any], shortens: bool = True) -> None:
    names = list(map(short if shortens else printable, handles))
    entry_inches = 0.75 + 0.075 * max(map(len, names))
    rows = math.ceil(len(names) / max(1, int(figure.get_figwidth() / entry_inches)))
    figure.set_figheight(figure.get_figheight() + 0.18 * (rows - 1))
    legend = figure.legend(
        list(handles.values()),
        ["x"] * len(names),
        loc="outside lower center",
        ncols=math.ceil(len(names) / rows),
        frameon=False,
        handlelength=3.5,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)  # Given directly, a name that starts with an underscore would be dropped.


def share_axis(panel: Any, results: Results) -> None:
    panel.set_xscale("log")
    panel.set_xticks([0.001, 0.01, 0.1, 1], ["0.1%", "1%", "10%", "100%"])
    panel.minorticks_off()
    panel.set(xlim=(0.0009, 1.1), xlabel=f"Share of the run's {spent_in_words(results)}")


def algorithm_panels(results: Results, inches_each: float) -> tuple[Figure, list[tuple[int, Any]]]:
    """A panel for each size, with the algorithms down its side, where any number of names has room."""
    labels = results.labels
    figure, panels = size_panels(results, min(0.7 + inches_each * len(labels), MAX_PANEL_INCHES))
    for _, panel in panels:
        panel.set_yticks(range(len(labels)), list(map(short, labels)))
        panel.set_ylim(len(labels) - 0.4, -0.6)
        panel.grid(axis="y", visible=False)
        panel.locator_params(axis="x", nbins=6)
    return figure, panels
