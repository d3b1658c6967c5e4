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

from precast_cli.report.measures.results import Results
from precast_cli.support.wording import printable

MAX_PANELS = 8
_COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#8a6d00", "#56B4E9")
_LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))
_MARKERS = "os^vDXP*<>h"
_WIDE_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "SimHei")


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    png: bytes
    pdf: bytes


def draw_picture(name: str, caption: str, draw: Callable[[], Figure]) -> Picture:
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
    return Picture(name, caption, png.getvalue(), pdf.getvalue())


def new_panels(count: int, columns: int = 2, height: float = 2.7, **shared: Any) -> tuple[Figure, list[Any]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure((9 if columns > 1 else 6, height * rows + 0.6), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def size_panels(results: Results) -> tuple[Figure, list[tuple[int, Any]]]:
    sizes = results.sizes
    picks = np.linspace(0, len(sizes) - 1, min(len(sizes), MAX_PANELS)).round().astype(int)
    figure, axes = new_panels(len(picks))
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
    columns = min(len(names), 7 if max(map(len, names)) < 12 else 3)
    legend = figure.legend(
        list(handles.values()),
        ["x"] * len(names),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=3.5,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)  # Given directly, a name that starts with an underscore would be dropped.


def share_axis(panel: Any) -> None:
    panel.set_xscale("log")
    panel.set_xticks([0.001, 0.01, 0.1, 1], ["0.1%", "1%", "10%", "100%"])
    panel.minorticks_off()
    panel.set(xlim=(0.0009, 1.1), xlabel="Share of the run's time")


def name_axis(panel: Any, labels: list[str]) -> None:
    is_crowded = len(labels) * max(map(len, labels)) > 42
    slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    panel.set_xticks(range(len(labels)), list(map(short, labels)), fontsize=7.5, **slant)
    panel.grid(axis="x", visible=False)
