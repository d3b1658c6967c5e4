"""The due-date rule against enumeration."""

import pandas as pd

from precast_cli.report.measures.entries import find
from precast_cli.report.measures.results import Results, percent_below


def rule_against_enumeration(results: Results) -> pd.DataFrame | None:
    """For one setting, by instance, over the repetitions that both have. They must count the same iterations."""
    rule, enumeration = find(results, "HIG_VNA"), find(results, "HIG_ENUM")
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
