"""The tables of a tuning experiment."""

from typing import Any

from precast_cli.report.measures.taguchi import Effects
from precast_cli.report.tables.table import Heading, Row, Table


def chosen_table(effects: list[Effects]) -> Table:
    def listed(params: dict[str, Any]) -> str:
        return ", ".join(f"{name} {value}" for name, value in params.items()) or "none"

    rows = []
    for each in effects:
        fixed = {name: value for name, value in each.tuning.fixed.items() if name not in each.tuned}
        edges = ", ".join(each.at_edge) or "none"
        rows.append(Row([each.tuning.label, each.tuning.array, listed(each.tuned), edges, listed(fixed)]))
    note = (
        "The array is the orthogonal array whose rows were tried (L8 has 8). Each tuned parameter has the level with "
        "the highest signal-to-noise ratio. If that is the least or the greatest level tried, and the parameter can go "
        "further, move its range and tune again. A fixed parameter had the same value in every trial."
    )
    titles = ("Algorithm", "Array", "Chosen by tuning", "At the edge of its range", "Fixed, not tuned")
    return Table("table2", "The chosen parameters", note, list(map(Heading, titles)), rows)


def effects_table(effects: list[Effects]) -> Table:
    rows = [
        Row(
            [each.tuning.label, name, level, rpd, ratio],
            {2, 4} if chosen else set(),
            has_rule=n + 1 == len(each.levels),
        )
        for each in effects
        for n, (name, _, level, rpd, ratio, chosen) in enumerate(each.levels.itertuples(index=False))
    ]
    headings = [
        Heading("Algorithm"),
        Heading("Parameter"),
        Heading("Level"),
        Heading("Mean RPD (%)", decimals=3),
        Heading("S/N (dB)", decimals=2),
    ]
    note = "S/N is -10 log10 of a trial's mean squared RPD, averaged over the level's trials; higher is better."
    note += " RPD is taken from the best plan of any trial. The chosen level is bold."
    return Table("effects", "Main effects", note, headings, rows, key_columns=3)
