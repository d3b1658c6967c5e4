"""The tables that compare algorithms during their runs."""

import math
from collections.abc import Mapping

from precast_cli.report.measures.results import Results, ranking
from precast_cli.report.measures.traces import TARGET_WITHIN, limit_name, spent_to_target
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
        f"Each row shows the study as if every run had stopped at that share of its {limit_name(results)}. "
        "A ranking goes from the best to the worst. RPD is from the same best plans throughout. "
        "A run with no plan yet counts as a TNR of 0."
    )
    return Table(
        "budgets", "ARPD (%) of the mean, and the ranking, at smaller budgets", note, headings, rows, key_columns=2
    )


def target_table(results: Results) -> Table:
    """In evaluations if every run's budget is, since algorithms are compared in one unit."""
    is_counted = results.counts_evaluations
    spent, unit, scale = ("Evaluations", "thousands", 0.001) if is_counted else ("Time", "ms", 1000)
    runs = results.distinct.assign(time=spent_to_target(results, in_seconds=not is_counted).fillna(math.inf))
    rows = []
    for size, part in runs.groupby("size"):
        times = part.groupby("algorithm")["time"]
        shares = times.agg(lambda each: 100 * (each < math.inf).mean()).reindex(results.labels)
        medians = (scale * times.median()).replace(math.inf, math.nan).reindex(results.labels)
        values = [int(str(size)), *(value for pair in zip(shares, medians, strict=True) for value in pair)]
        rows.append(Row(values, lowest(values, range(2, len(values), 2))))
    headings = [Heading(title, label, n) for label in results.labels for title, n in (("runs (%)", 0), (unit, 1))]
    median = "evaluations to it in thousands. That" if is_counted else "CPU time to it in milliseconds. The time"
    note = (
        f"The target is {TARGET_WITHIN:.0%} below the instance's best plan. For each algorithm, the table "
        f"gives the share of its runs that reach the target, and their median {median} "
        "is blank unless over half of the runs reach it."
    )
    return Table("targets", f"{spent} to a common target", note, [_SIZE, *headings], rows)
