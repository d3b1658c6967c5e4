"""The tables of a tuning experiment."""

from precast_cli.report.measures.taguchi import Effects
from precast_cli.report.tables.table import Heading, Row, Table


def table2(effects: list[Effects]) -> Table:
    rows = []
    for each in effects:
        chosen = ", ".join(f"{name} {value}" for name, value in each.chosen.items())
        rows.append(Row([each.tuning.label, each.tuning.array, chosen, ", ".join(each.at_edge) or "none"]))
    note = (
        "Each parameter has the level with the highest signal-to-noise ratio. If that is the least or the greatest "
        "level tried, and the parameter can go further, move its range and tune again."
    )
    headings = list(map(Heading, ("Algorithm", "Array", "Parameters", "At the edge of its range")))
    return Table("table2", "Table 2: The chosen parameters", note, headings, rows)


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
    note += " RPD is taken from the best plan of any trial."
    return Table("effects", "Main effects", note, headings, rows)
