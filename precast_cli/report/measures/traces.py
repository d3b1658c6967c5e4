"""Measures from the stored traces. A run's progress is in evaluations if its budget is, and otherwise in seconds."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from precast_cli.report.measures.results import Results

SHARES = np.geomspace(0.001, 1, 61)
BUDGETS = {"1/1000": 0.001, "1/100": 0.01, "1/10": 0.1, "all": 1.0}
SETTLED_WITHIN = 0.001
TARGET_WITHIN = 0.01

Array = NDArray[np.float64]


def has_limits(results: Results) -> bool:
    """Whether every run has a limit of seconds or of evaluations, of which a share can be taken."""
    return bool((results.runs["limit"].notna() | results.runs["evaluation_limit"].notna()).all())


def spent_in_words(results: Results) -> str:
    """What the runs' progress is measured in."""
    if results.runs["evaluation_limit"].isna().all():
        return "time"
    return "evaluations" if results.counts_evaluations else "budget"


def limit_name(results: Results) -> str:
    return "time limit" if results.is_timed else spent_in_words(results)


def spans(runs: pd.DataFrame) -> "pd.Series[float]":
    """A run's limit or, if it counted iterations, its own length."""
    return runs["evaluation_limit"].astype(float).fillna(runs["limit"]).fillna(runs["seconds"]).clip(lower=1e-9)


def _courses(runs: pd.DataFrame) -> Iterator[tuple[Array, Array]]:
    """For each run, how much it had spent at each new best plan, and that plan's TNR."""
    in_evaluations = runs["evaluation_limit"].notna().tolist()
    for trace, counts, is_counted in zip(runs["trace"], runs["trace_evaluations"], in_evaluations, strict=True):
        yield counts if is_counted else trace[:, 0], trace[:, 1]


def _spent(runs: pd.DataFrame) -> "pd.Series[float]":
    return runs["seconds"].where(runs["evaluation_limit"].isna(), runs["evaluations"].astype(float))


def tnr_by_share(runs: pd.DataFrame) -> NDArray[np.float64]:
    """Each run's best TNR at each of SHARES of its budget; NaN before its first plan."""
    curves = np.full((len(runs), len(SHARES)), np.nan)
    for curve, (spent, values), span in zip(curves, _courses(runs), spans(runs), strict=True):
        curve[:] = np.append(values, np.nan)[spent.searchsorted(SHARES * span, side="right") - 1]
    curves[:, -1] = runs["tnr"]
    return curves


def at_shares(results: Results) -> dict[str, Results]:
    """The study as if every run had stopped at each of BUDGETS. RPD keeps the whole study's best plans."""
    runs = results.runs

    def at_share(share: float) -> Results:
        limits, is_counted = spans(runs) * share, runs["evaluation_limit"].notna()
        ends = (bisect_right(spent, limit) for (spent, _), limit in zip(_courses(runs), limits, strict=True))
        traces = [trace[:end] for trace, end in zip(runs["trace"], ends, strict=True)]
        cut = runs.assign(
            trace=pd.Series(traces, runs.index, object),
            tnr=[trace[-1, 1] if len(trace) else 0.0 for trace in traces],  # With no plan, it has accepted nothing.
            limit=limits.mask(is_counted),
            seconds=limits.mask(is_counted),
            evaluation_limit=limits.where(is_counted),
            evaluations=limits.where(is_counted),
        )
        return replace(results, runs=cut)

    return {name: results if share == 1 else at_share(share) for name, share in BUDGETS.items()}


def settling_shares(results: Results) -> "pd.Series[float]":
    """The share of its budget at which each run is within 0.1% of its own last TNR."""
    runs = results.runs
    return (_spent_until(runs, runs["tnr"], SETTLED_WITHIN).fillna(_spent(runs)) / spans(runs)).clip(upper=1)


def spent_to_target(results: Results, in_seconds: bool = False) -> "pd.Series[float]":
    """When each run is within 1% of its problem's best plan; NaN if it never is."""
    runs = results.runs.assign(evaluation_limit=math.nan) if in_seconds else results.runs
    return _spent_until(runs, results.scored["best"], TARGET_WITHIN)


def target_shares(results: Results) -> "pd.Series[float]":
    """The same as a share of the run's budget. A run that never gets there has used it all."""
    return (spent_to_target(results) / spans(results.runs)).fillna(1).clip(upper=1)


def _spent_until(runs: pd.DataFrame, goals: "pd.Series[float]", within: float) -> "pd.Series[float]":
    enough = goals - within * goals.abs()
    moments = []
    for (spent, values), least, tnr, end in zip(_courses(runs), enough, runs["tnr"], _spent(runs), strict=True):
        (reached,) = (values >= least).nonzero()
        moments.append(spent[reached[0]] if len(reached) else end if tnr >= least else math.nan)
    return pd.Series(moments, runs.index, float)
