"""The tables that compare algorithms during their runs."""

import math
from collections.abc import Mapping

from precast_cli.report.measures.results import Results, ranking
from precast_cli.report.measures.traces import TARGET_WITHIN, seconds_to_target
from precast_cli.report.tables.table import Heading, Row, Table, lowest

_SIZE = Heading("J", decimals=0)


def budget_table(results: Results, budgets: Mapping[str, Results]) -> Table:
    rows = []
    for size in [*results.sizes, *([None] if len(results.sizes) > 1 else [])]:
        for name, cut in budgets.items():
            means = cut.averages("rpd_mean", size)
            values: list[str | float] = [size or "All", name, *means, ranking(means)]
            rows.append(Row(values, lowest(values, range(2, len(values))), has_rule=cut is results))
    headings = [_SIZE, Heading("Budget"), *(Heading(label, decimals=3) for label in results.labels), Heading("Ranking")]
    note = (
        "The budget is a share of this study's time limit, and the figures come from the runs' traces. RPD is from "
        "the same best plans throughout. A run that has no plan yet counts as a TNR of 0."
    )
    return Table("budgets", "ARPD (%) of the mean, and the ranking, at smaller budgets", note, headings, rows)


def target_table(results: Results) -> Table:
    runs = results.runs.assign(time=seconds_to_target(results).fillna(math.inf))
    rows = []
    for size, part in runs.groupby("size"):
        times = part.groupby("algorithm")["time"]
        shares = times.agg(lambda each: 100 * (each < math.inf).mean()).reindex(results.labels)
        medians = (1000 * times.median()).replace(math.inf, math.nan).reindex(results.labels)
        values = [int(str(size)), *(value for pair in zip(shares, medians, strict=True) for value in pair)]
        rows.append(Row(values, lowest(values, range(2, len(values), 2))))
    headings = [Heading(title, label, n) for label in results.labels for title, n in (("runs (%)", 0), ("ms", 1))]
    note = (
        f"The target is {TARGET_WITHIN:.0%} below the instance's best plan. Each algorithm has the share of its runs "
        "that reach it, and the median CPU time to reach it, which is blank unless over half do."
    )
    return Table("targets", "Time to a common target", note, [_SIZE, *headings], rows)
