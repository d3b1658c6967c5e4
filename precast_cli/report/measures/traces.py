"""Measures from the stored traces."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from precast_cli.report.measures.results import Results

SHARES = np.geomspace(0.001, 1, 61)
SETTLED_WITHIN = 0.001


def _spans(runs: pd.DataFrame) -> "pd.Series[float]":
    """A run's time limit or, if it counted iterations, its own length."""
    return runs["limit"].fillna(runs["seconds"]).clip(lower=1e-9)


def tnr_by_share(runs: pd.DataFrame) -> NDArray[np.float64]:
    """Each run's best TNR at each of SHARES of its time; NaN before its first plan."""
    curves = np.full((len(runs), len(SHARES)), np.nan)
    for curve, trace, span in zip(curves, runs["trace"], _spans(runs), strict=True):
        if trace:
            times, values = np.array(trace).T
            curve[:] = np.append(values, np.nan)[times.searchsorted(SHARES * span, side="right") - 1]
    curves[:, -1] = runs["tnr"]
    return curves


def settling_shares(results: Results) -> pd.DataFrame:
    """By size and instance, and algorithm: the mean share of its time at which a run is within 0.1% of its last TNR."""
    runs = results.runs
    times = [
        next((at for at, value in trace if value >= tnr - SETTLED_WITHIN * abs(tnr)), seconds)
        for trace, tnr, seconds in zip(runs["trace"], runs["tnr"], runs["seconds"], strict=True)
    ]
    return runs.assign(share=times / _spans(runs)).pivot_table("share", ["size", "instance"], "algorithm")
