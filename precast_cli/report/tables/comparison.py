"""The tables of a study."""

import pandas as pd

from precast_cli.report.measures.results import Results, percent_below
from precast_cli.report.measures.taguchi import Effects
from precast_cli.report.tables.table import Heading, Row, Table, lowest

_SIZE, _INSTANCE = Heading("J", decimals=0), Heading("Instance")
_RPD = "RPD is 100 (best - x) / best, where best is the greatest TNR of any run on the instance."


def _paired_headings(results: Results) -> list[Heading]:
    return [Heading(title, label, 3) for label in results.labels for title in ("max", "mean")]


def _paired_row(
    lead: list[str | float], maxima: "pd.Series[float]", means: "pd.Series[float]", is_summary: bool
) -> Row:
    values = [*lead, *(value for pair in zip(maxima.tolist(), means.tolist(), strict=True) for value in pair)]
    best = lowest(values, range(len(lead), len(values), 2)) | lowest(values, range(len(lead) + 1, len(values), 2))
    return Row(values, best, is_summary)


def table4(results: Results) -> Table:
    rows = []
    for size in results.sizes:
        maxima, means = results.wide("rpd_max", size), results.wide("rpd_mean", size)
        for (name, best), (_, mean) in zip(maxima.iterrows(), means.iterrows(), strict=True):
            rows.append(_paired_row([size, str(name)], best, mean, False))
        rows.append(_paired_row([size, "ARPD"], maxima.mean(), means.mean(), True))
    title = "Table 4: RPD (%) of each algorithm's maximum and mean TNR"
    note = f"{_RPD} ARPD is its mean over a size's instances. Each row's best is bold."
    return Table("table4", title, note, [_SIZE, _INSTANCE, *_paired_headings(results)], rows)


def arpd_summary(results: Results) -> Table:
    rows = [
        _paired_row([size], results.wide("rpd_max", size).mean(), results.wide("rpd_mean", size).mean(), False)
        for size in results.sizes
    ]
    return Table(
        "arpd",
        "ARPD (%) of the maximum and the mean",
        f"Lower is better. {_RPD}",
        [_SIZE, *_paired_headings(results)],
        rows,
    )


def rule_against_enumeration(results: Results) -> pd.DataFrame | None:
    """By instance, over the repetitions that both have. They must count the same iterations."""
    rule, enumeration = results.find("HIG_VNA"), results.find("HIG_ENUM")
    if not rule or not enumeration or rule.stop != enumeration.stop or rule.stop.iterations is None:
        return None
    left, right = (results.runs[results.runs["algorithm"] == each.label] for each in (rule, enumeration))
    pairs = left.merge(right, on=["size", "instance", "repetition"], suffixes=("_rule", "_enum"))
    measures = {
        f"{name}_{side}": (f"{column}_{side}", how)
        for side in ("rule", "enum")
        for name, column, how in (("max", "tnr", "max"), ("mean", "tnr", "mean"), ("seconds", "seconds", "mean"))
    }
    table = pairs.groupby(["size", "instance"]).agg(**measures).reset_index()
    for new, name in (("max_deviation", "max"), ("mean_deviation", "mean"), ("saved", "seconds")):
        table[new] = percent_below(table[f"{name}_enum"], table[f"{name}_rule"])
    return table if len(table) else None


def table3(comparison: pd.DataFrame) -> Table:
    rows = []
    for size, part in comparison.groupby("size"):
        rows += [Row(list(values)) for values in part.itertuples(index=False)]
        rows.append(Row([int(str(size)), "Mean", *part.iloc[:, 2:].mean()], is_summary=True))
    sides = [
        Heading(title, side, decimals)
        for side in ("Rule", "Enumeration")
        for title, decimals in (("max", 1), ("mean", 1), ("time (s)", 3))
    ]
    last = [Heading("max", "Deviation (%)", 3), Heading("mean", "Deviation (%)", 3), Heading("saved (%)", "Time", 2)]
    title = "Table 3: TNR and CPU time with due dates by the rule and by enumeration"
    note = "Both have the same seeds and iterations. Deviation and time saved are shares of enumeration's figures."
    return Table("table3", title, note, [_SIZE, _INSTANCE, *sides, *last], rows)


def gap_table(results: Results) -> Table | None:
    cells = results.cells.dropna(subset="tightest")
    if cells.empty:
        return None
    cells = cells.assign(
        gap=percent_below(cells["tightest"], cells["tnr_mean"]), proved=cells["tightest"] <= cells["best"]
    )
    rows = []
    for (size, proved), part in cells.groupby(["size", "proved"]):
        gaps = part.groupby("algorithm")["gap"].mean().reindex(results.labels)
        values = [int(str(size)), "proved optimum" if proved else "upper bound", part["instance"].nunique(), *gaps]
        rows.append(Row(values, lowest(values, range(3, len(values)))))
    headings = [
        _SIZE,
        Heading("Gap to"),
        Heading("Instances", decimals=0),
        *(Heading("mean", label, 3) for label in results.labels),
    ]
    note = "The bound is the tightest that any run proved. A gap to a bound overstates the gap to the optimum."
    return Table("gaps", "Gap (%) to the proved optimum, or to the bound", note, headings, rows)


def table2(effects: list[Effects]) -> Table:
    rows = [
        Row([each.tuning.label, each.tuning.array, ", ".join(f"{name} {value}" for name, value in each.chosen.items())])
        for each in effects
    ]
    note = "Each parameter has the level with the highest signal-to-noise ratio."
    return Table(
        "table2",
        "Table 2: The chosen parameters",
        note,
        [Heading("Algorithm"), Heading("Array"), Heading("Parameters")],
        rows,
    )


def effects_table(effects: list[Effects]) -> Table:
    rows = [
        Row([each.tuning.label, name, level, rpd, ratio], {2, 4} if chosen else set(), n + 1 == len(each.levels))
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
    note = f"S/N is -10 log10 of a trial's mean squared RPD, averaged over the level's trials; higher is better. {_RPD}"
    return Table("effects", "Main effects", note, headings, rows)
