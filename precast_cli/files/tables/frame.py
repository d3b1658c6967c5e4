"""The cells of a pandas DataFrame."""

from datetime import date, datetime, time, timedelta
from numbers import Real
from typing import Any, cast

import numpy as np
import pandas as pd

from precast_cli.files.tables.grid import Cell, Grid, Row, RowLimit, within_limits
from precast_cli.files.text import tidy


def frame_grid(frame: pd.DataFrame, place: str, limit: RowLimit) -> Grid:
    """A named index counts as columns. Messages name a row by its index."""
    labels = frame.index
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(named)
    header = Row(0, [tidy(str(name)) for name in frame.columns])
    columns = [iter(frame.iloc[:, position].array) for position in range(frame.shape[1])]
    body = (Row(number, list(map(_cell, values))) for number, values in enumerate(zip(*columns, strict=True), 1))

    def row_name(number: int) -> str:
        return f"index {labels[number - 1]}" if number else "header"

    return Grid(place, [*within_limits([header], place, limit), *within_limits(body, place, limit)], None, row_name)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return tidy(str(value))
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, datetime) and value.tzinfo:
        return value.isoformat(" ", "seconds")  # As text, it is refused for its time zone.
    if isinstance(value, datetime):
        return datetime.combine(value.date(), value.time())
    if isinstance(value, timedelta):
        return timedelta(seconds=value.total_seconds())
    if isinstance(value, time):
        return timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, date):
        return value
    if isinstance(value, Real) and abs(cast(float, value)) < 1e15:
        # A float32 means its shortest decimal form, not the float64 nearest to it.
        return float(str(value)) if isinstance(value, np.floating) else float(value)
    return tidy(str(value))
