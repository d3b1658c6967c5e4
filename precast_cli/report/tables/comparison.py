"""The tables that compare algorithms at the end of their runs."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from precast_cli.report.measures.results import Results, percent_below
from precast_cli.report.tables.table import Heading, Row, Table, lowest

_SIZE, _INSTANCE = Heading("J", decimals=0), Heading("Instance")
_OWN_BEST = "the greatest TNR of any run on the instance"


def rpd_note(results: Results) -> str:
    own = _OWN_BEST + " with the same orders and plant" * bool(results.manifest.factors)
    own += ", and with the same events" * results.is_dynamic
    best = f"the best known TNR, or {own} if that is higher" if results.best_known else own
    if results.is_dynamic:
        return (
            "RPD, the relative percentage deviation, is 100 (best - x) / best. Here x is a run's total net revenue "
            f"(TNR), and best is {best}. Each repetition has its own events, so mean is the mean RPD of an algorithm's "
            "runs, and lowest is the lowest RPD among them. ARPD is the average RPD over instances."
        )
    return (
        "RPD, the relative percentage deviation, is 100 (best - x) / best. Here x is the maximum or the mean total net "
        f"revenue (TNR) of an algorithm's runs, and best is {best}. ARPD is the average RPD over instances."
    )


def both_ways(table_of: Callable[[Results], Table], results: Results) -> list[Table]:
    """A table, and if the study has best known plans, its twin from the study's own best."""
    table = table_of(results)
    if not results.best_known:
        return [table]
    own, whose = table_of(results.against_own_best), "part" if results.part else "study"
    return [
        replace(table, title=f"{table.title}, from the best known plans"),
        replace(own, name=f"{own.name}-own-best", title=f"{own.title}, from the {whose}'s own best plans"),
    ]


def _paired_headings(results: Results) -> list[Heading]:
    titles = "lowest" if results.is_dynamic else "max", "mean"
    return [Heading(title, label, 3) for label in results.labels for title in titles]


def best_run(results: Results) -> str:
    """With events, the run with the lowest RPD need not be the one with the maximum TNR."""
    return "the lowest RPD" if results.is_dynamic else "the maximum"


def _paired_row(lead: list[str | float], maxima: Any, means: Any, is_summary: bool) -> Row:
    values = [*lead, *(value for pair in zip(maxima.tolist(), means.tolist(), strict=True) for value in pair)]
    best = lowest(values, range(len(lead), len(values), 2)) | lowest(values, range(len(lead) + 1, len(values), 2))
    return Row(values, best, is_summary)


def _summary_row(lead: list[str | float], results: Results, size: int | None, is_summary: bool) -> Row:
    return _paired_row(lead, results.averages("rpd_max", size), results.averages("rpd_mean", size), is_summary)


def rpd_table(results: Results) -> Table:
    own_best = "Mean best TNR" if results.is_dynamic else "Best TNR"
    bests = {"own_best": own_best} | ({"best": "Best known"} if results.best_known else {})
    firsts = results.cells.drop_duplicates("instance")
    by_instance = dict(zip(firsts["instance"], firsts[list(bests)].to_numpy().tolist(), strict=True))
    blanks = [math.nan] * len(bests)
    rows = []
    for size in results.sizes:
        maxima, means = results.wide("rpd_max", size), results.wide("rpd_mean", size)
        for name, best, mean in zip(maxima.index, maxima.to_numpy(), means.to_numpy(), strict=True):
            rows.append(_paired_row([size, name, *by_instance[name]], best, mean, False))
        rows.append(_summary_row([size, "ARPD", *blanks], results, size, True))
    rows.append(_summary_row(["All", "ARPD", *blanks], results, None, True))
    title = "RPD (%) of each algorithm's maximum and mean TNR"
    own = f"this {'part' if results.part else 'study'}'s"
    if results.is_dynamic:
        title = "Lowest and mean RPD (%) of each algorithm's runs"
        own += " best TNR in each repetition, averaged over the repetitions"
    note = f"{rpd_note(results)} {own_best} is {own}. Lower is better, and each row's lowest values are bold."
    headings = [_SIZE, _INSTANCE, *(Heading(name, decimals=1) for name in bests.values()), *_paired_headings(results)]
    return Table("table4", title, note, headings, rows, key_columns=2 + len(bests))


def arpd_summary(results: Results) -> Table:
    rows = [_summary_row([size], results, size, False) for size in results.sizes]
    rows += [_summary_row(["All"], results, None, True)] if len(rows) > 1 else []
    note = f"Lower is better. {rpd_note(results)}"
    title = f"ARPD (%) of {best_run(results)} and the mean"
    return Table("summary", title, note, [_SIZE, *_paired_headings(results)], rows)


def due_date_table(comparison: pd.DataFrame) -> Table:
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
    title = "TNR and CPU time with due dates by the rule and by enumeration"
    note = (
        "Max and mean are those of the runs' total net revenue (TNR). Both sides have the same seeds and iterations. "
        "The deviation and the time saved are percentages of enumeration's figures. They say little about the article: "
        "here both sides find the best date exactly, and the saving depends on how many dates our instances permit."
    )
    return Table("table3", title, note, [_SIZE, _INSTANCE, *sides, *last], rows, key_columns=2)


def due_date_summary(comparison: pd.DataFrame) -> Table:
    whole = due_date_table(comparison)
    rows = [Row(row.values) for row in whole.rows if row.is_summary]
    means = replace(whole, name="table3-summary", title=f"{whole.title}, by size", rows=rows, key_columns=1)
    return means.with_columns([n for n, heading in enumerate(whole.headings) if heading != _INSTANCE])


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
    note = (
        "The gap says by how many percent the mean TNR is below the optimum. Where no optimum is proved, it is taken "
        "from the lowest upper bound that a run or the table of best known plans gives. That overstates the true gap."
    )
    return Table("gaps", "Gap (%) to the proved optimum, or to the bound", note, headings, rows, key_columns=3)
