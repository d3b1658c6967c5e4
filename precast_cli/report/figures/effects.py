"""The main effects of a tuning experiment."""

from matplotlib.figure import Figure

from precast_cli.report.figures.canvas import add_legend, look, new_panels, short
from precast_cli.report.measures.taguchi import Effects

_MOST_LEVEL_LABELS = 10  # That fit side by side.


def effects_figure(effects: list[Effects]) -> Figure:
    figure, axes = new_panels(len(effects))
    handles = {}
    for each, panel in zip(effects, axes, strict=True):
        twin = panel.twinx()
        twin.grid(visible=False)
        twin.spines["right"].set_visible(True)
        is_crowded = len(each.levels) > _MOST_LEVEL_LABELS
        for name, part in each.levels.groupby("parameter", sort=False):
            handles["S/N ratio"] = panel.plot(part.index, part["sn_ratio"], **look(0))[0]
            handles["mean RPD"] = twin.plot(part.index, part["mean_rpd"], **look(1), markerfacecolor="white")[0]
            place = {
                "xycoords": ("data", "axes fraction"),
                "xytext": (0, -26 if is_crowded else -18),
                "textcoords": "offset points",
                "va": "top",
            }
            panel.annotate(
                short(str(name)).replace("_", "\n", 1),
                (part.index.to_numpy().mean(), 0),
                ha="center",
                fontsize=7.5,
                **place,
            )
        chosen = each.levels[each.levels["chosen"]]
        handles["chosen"] = panel.plot(
            chosen.index, chosen["sn_ratio"], "o", color="black", markersize=11, fillstyle="none"
        )[0]
        rotation = 90 if is_crowded else 0
        panel.set_xticks(each.levels.index, list(map(short, each.levels["level"])), fontsize=7.5, rotation=rotation)
        panel.margins(y=0.1)
        panel.set(title=short(each.tuning.label), ylabel="S/N (dB)")
        twin.set_ylabel("Mean RPD (%)")
    add_legend(figure, handles)
    return figure
