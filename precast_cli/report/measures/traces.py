"""Measures from the stored traces."""

import math
from bisect import bisect_right
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from precast_cli.report.measures.results import Results

SHARES = np.geomspace(0.001, 1, 61)
BUDGETS = {"1/1000": 0.001, "1/100": 0.01, "1/10": 0.1, "all": 1.0}
SETTLED_WITHIN = 0.001
TARGET_WITHIN = 0.01


def spans(runs: pd.DataFrame) -> "pd.Series[float]":
    """A run's time limit or, if it counted iterations, its own length."""
    return runs["limit"].fillna(runs["seconds"]).clip(lower=1e-9)


def tnr_by_share(runs: pd.DataFrame) -> NDArray[np.float64]:
    """Each run's best TNR at each of SHARES of its time; NaN before its first plan."""
    curves = np.full((len(runs), len(SHARES)), np.nan)
    for curve, trace, span in zip(curves, runs["trace"], spans(runs), strict=True):
        if trace:
            times, values = np.array(trace).T
            curve[:] = np.append(values, np.nan)[times.searchsorted(SHARES * span, side="right") - 1]
    curves[:, -1] = runs["tnr"]
    return curves


def at_share(results: Results, share: float) -> Results:
    """The study as if every run had stopped at this share of its time. RPD keeps the whole study's best plans."""
    if share == 1:
        return results
    runs, limits = results.runs, spans(results.runs) * share
    traces = [
        trace[: bisect_right(trace, [limit, math.inf])] for trace, limit in zip(runs["trace"], limits, strict=True)
    ]
    tnr = [float(trace[-1][1]) if trace else 0.0 for trace in traces]  # With no plan yet, it has accepted nothing.
    cut = runs.assign(trace=traces, tnr=tnr, limit=limits, seconds=limits)
    return replace(results, runs=cut, best_known=dict(zip(runs["instance"], results.scored["best"], strict=True)))


def settling_shares(results: Results) -> "pd.Series[float]":
    """The share of its time at which each run is within 0.1% of its own last TNR."""
    runs = results.runs
    return (_seconds_to(runs, runs["tnr"], SETTLED_WITHIN).fillna(runs["seconds"]) / spans(runs)).clip(upper=1)


def seconds_to_target(results: Results) -> "pd.Series[float]":
    """When each run is within 1% of its instance's best plan; NaN if it never is."""
    return _seconds_to(results.runs, results.scored["best"], TARGET_WITHIN)


def target_shares(results: Results) -> "pd.Series[float]":
    """The same as a share of the run's time. A run that never gets there has used it all."""
    return (seconds_to_target(results) / spans(results.runs)).fillna(1).clip(upper=1)


def _seconds_to(runs: pd.DataFrame, goals: "pd.Series[float]", within: float) -> "pd.Series[float]":
    enough = goals - within * goals.abs()
    times = [
        next((at for at, value in trace if value >= least), seconds if tnr >= least else math.nan)
        for trace, least, tnr, seconds in zip(runs["trace"], enough, runs["tnr"], runs["seconds"], strict=True)
    ]
    return pd.Series(times, runs.index, float)
