"""The report's figures. Series differ in line, marker or hatch, so they stay apart in greyscale."""

import io
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import font_manager
from matplotlib.figure import Figure

from precast_cli.report.measures.results import Results, percent_below
from precast_cli.report.measures.taguchi import Effects
from precast_cli.report.measures.traces import SHARES, tnr_by_share
from precast_cli.wording import printable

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


def study_pictures(results: Results) -> Iterator[Picture]:
    yield _picture(
        "figure2",
        "Figure 2. Net revenue against the quoted due date as the quote cost (gamma) grows, for orders of the first "
        "instance, each finished halfway between due_min and due_max. The marker is the best date. Once gamma reaches "
        "an order's tardiness cost w, that is due_min.",
        lambda: _revenue(results),
    )
    curves = tnr_by_share(results.scored)
    caption = "Figure 3. Convergence on the first instance of each size: the best TNR so far, as the mean of the runs."
    yield _picture("figure3", caption, lambda: _convergence(results, curves))
    yield _picture("figure4", "Figure 4. ARPD of the maximum and of the mean. Lower is better.", lambda: _arpd(results))
    caption = "Figure 5. Mean RPD, with the standard deviation among an instance's runs, both averaged over a size."
    yield _picture("figure5", caption, lambda: _spread(results))
    caption = (
        "ARPD of the mean against the share of the time limit used (of its own length, for a run that counts "
        "iterations). A curve begins once all its runs have a plan. The scale is linear below 0.01%."
    )
    yield _picture("anytime", caption, lambda: _anytime(results, curves))


def effects_picture(effects: list[Effects]) -> Picture:
    caption = "Main effects: the signal-to-noise ratio (solid; higher is better) and mean RPD (dashed) at each level."
    return _picture("effects", caption, lambda: _effects(effects))


def _picture(name: str, caption: str, draw: Callable[[], Figure]) -> Picture:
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


def _panels(count: int, columns: int = 2, height: float = 2.7, **shared: Any) -> tuple[Figure, list[Any]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure((9 if columns > 1 else 6, height * rows + 0.6), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def _size_panels(results: Results) -> tuple[Figure, list[tuple[int, Any]]]:
    sizes = results.sizes
    picks = np.linspace(0, len(sizes) - 1, min(len(sizes), MAX_PANELS)).round().astype(int)
    figure, axes = _panels(len(picks))
    for pick, panel in zip(picks, axes, strict=True):
        panel.set_title(f"J = {sizes[pick]}")
    return figure, [(sizes[pick], panel) for pick, panel in zip(picks, axes, strict=True)]


def _look(number: int) -> dict[str, Any]:
    cycles = {"color": _COLOURS, "linestyle": _LINES, "marker": _MARKERS}
    return {key: cycle[number % len(cycle)] for key, cycle in cycles.items()} | {"markersize": 4.5, "linewidth": 1.2}


def _short(label: str) -> str:
    return printable(label if len(label) <= 28 else f"{label[:13]}…{label[-14:]}")


def _legend(figure: Figure, handles: dict[str, Any]) -> None:
    names = list(map(_short, handles))
    columns = min(len(names), 6 if max(map(len, names)) < 12 else 3)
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


def _share_axis(panel: Any) -> None:
    panel.set_xscale("log")
    panel.set_xticks([0.001, 0.01, 0.1, 1], ["0.1%", "1%", "10%", "100%"])
    panel.minorticks_off()
    panel.set(xlim=(0.0009, 1.1), xlabel="Share of the time limit")


def _revenue(results: Results) -> Figure:
    samples = results.manifest.samples
    unit = max(sample.tardiness_cost for sample in samples) / 10 or 1
    figure, axes = _panels(6, columns=3, height=2.4, sharey=True)
    handles = {}
    for panel, gamma in zip(axes, unit * np.array([0, 1, 3, 5, 8, 12]), strict=True):
        for number, sample in enumerate(samples):
            delays = np.linspace(0, sample.due_max - sample.due_min, 41)
            revenue = sample.profit - sample.tardiness_cost * np.maximum(0, delays[20] - delays) - gamma * delays
            best = int(revenue.round(6).argmax())
            name = f"{sample.label}, w = {sample.tardiness_cost:g}"
            handles[name] = panel.plot(
                delays, revenue - sample.profit, markevery=[best], **_look(number) | {"markersize": 6}
            )[0]
        panel.set_title(f"gamma = {gamma:g}")
    for panel in axes[3:]:
        panel.set_xlabel("Quoted date, hours after due_min")
    for panel in axes[::3]:
        panel.set_ylabel("Net revenue, less the profit")
    _legend(figure, handles)
    return figure


def _convergence(results: Results, curves: Any) -> Figure:
    runs, handles = results.scored, {}
    figure, panels = _size_panels(results)
    for size, panel in panels:
        instance = runs.loc[runs["size"] == size, "instance"].iloc[0]
        for number, label in enumerate(results.labels):
            if (rows := ((runs["instance"] == instance) & (runs["algorithm"] == label)).to_numpy()).any():
                handles[label] = panel.plot(
                    SHARES, curves[rows].mean(axis=0), markevery=(2 * number % 12, 12), **_look(number)
                )[0]
        panel.set(title=f"J = {size}: {_short(instance)}", ylabel="TNR")
        _share_axis(panel)
    _legend(figure, handles)
    return figure


def _anytime(results: Results, curves: Any) -> Figure:
    runs, handles = results.scored, {}
    rpd = pd.DataFrame({n: percent_below(runs["best"], pd.Series(column)) for n, column in enumerate(curves.T)})
    by_instance = rpd.groupby([runs["size"], runs["algorithm"], runs["instance"]]).mean(skipna=False)
    arpd = by_instance.groupby(level=[0, 1]).mean(skipna=False)
    figure, panels = _size_panels(results)
    for size, panel in panels:
        for number, label in enumerate(results.labels):
            if (size, label) in arpd.index:
                handles[label] = panel.plot(
                    SHARES, arpd.loc[(size, label), :], markevery=(2 * number % 12, 12), **_look(number)
                )[0]
        panel.set_yscale("symlog", linthresh=0.01, linscale=0.5)
        panel.set_yticks([0, 0.01, 0.1, 1, 10], ["0", "0.01", "0.1", "1", "10"])
        panel.set(ylim=(-0.001, max(20.0, arpd.max().max())), ylabel="ARPD (%)")
        _share_axis(panel)
    _legend(figure, handles)
    return figure


def _name_axis(panel: Any, labels: list[str]) -> None:
    is_crowded = len(labels) * max(map(len, labels)) > 42
    slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    panel.set_xticks(range(len(labels)), list(map(_short, labels)), fontsize=7.5, **slant)
    panel.grid(axis="x", visible=False)


def _arpd(results: Results) -> Figure:
    figure, panels = _size_panels(results)
    handles, places = {}, np.arange(len(results.labels))
    for size, panel in panels:
        for name, measure, offset, look in (
            ("of the maximum", "rpd_max", -0.2, {"color": "white", "hatch": "////"}),
            ("of the mean", "rpd_mean", 0.2, {"color": "#56789a"}),
        ):
            heights = results.wide(measure, size).mean()
            handles[name] = panel.bar(places + offset, heights, 0.4, edgecolor="black", linewidth=0.6, **look)
            panel.bar_label(
                handles[name], ["" if math.isnan(value) else f"{value:.2f}" for value in heights], fontsize=6.5
            )
        panel.margins(y=0.1)
        panel.set(ylabel="ARPD (%)", ylim=(0, None))
        _name_axis(panel, results.labels)
    _legend(figure, handles)
    return figure


def _spread(results: Results) -> Figure:
    figure, panels = _size_panels(results)
    for size, panel in panels:
        means, deviations = results.wide("rpd_mean", size).mean(), results.wide("rpd_sd", size).mean().fillna(0)
        panel.errorbar(range(len(means)), means, deviations, fmt="o", color="black", markersize=4, capsize=5)
        panel.set(ylabel="RPD (%)", xlim=(-0.5, len(means) - 0.5))
        _name_axis(panel, results.labels)
    return figure


def _effects(effects: list[Effects]) -> Figure:
    figure, axes = _panels(len(effects))
    handles = {}
    for each, panel in zip(effects, axes, strict=True):
        twin = panel.twinx()
        twin.grid(visible=False)
        twin.spines["right"].set_visible(True)
        for name, part in each.levels.groupby("parameter", sort=False):
            handles["S/N ratio"] = panel.plot(part.index, part["sn_ratio"], **_look(0))[0]
            handles["mean RPD"] = twin.plot(part.index, part["mean_rpd"], **_look(1), markerfacecolor="white")[0]
            place = {
                "xycoords": ("data", "axes fraction"),
                "xytext": (0, -18),
                "textcoords": "offset points",
                "va": "top",
            }
            panel.annotate(
                _short(str(name)).replace("_", "\n", 1),
                (part.index.to_numpy().mean(), 0),
                ha="center",
                fontsize=7.5,
                **place,
            )
        chosen = each.levels[each.levels["chosen"]]
        handles["chosen"] = panel.plot(
            chosen.index, chosen["sn_ratio"], "o", color="black", markersize=11, fillstyle="none"
        )[0]
        panel.set_xticks(each.levels.index, list(map(_short, each.levels["level"])), fontsize=7.5)
        panel.margins(y=0.1)
        panel.set(title=_short(each.tuning.label), ylabel="S/N (dB)")
        twin.set_ylabel("Mean RPD (%)")
    _legend(figure, handles)
    return figure
