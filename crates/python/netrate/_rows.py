"""The native module's rows of results, as a frame."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from netrate._frames import Path, frame_of
from netrate._warnings import warn

if TYPE_CHECKING:
    import polars as pl
    from typing_extensions import TypeVar

    from netrate._native import _Rows

    # The kind of frame that holds the events, which need not be the kind that holds the edges.
    Events = TypeVar("Events", bound=pd.DataFrame | pl.DataFrame, default=pd.DataFrame)
else:
    from typing import TypeVar

    Events = TypeVar("Events")


def frame_of_rows(rows: _Rows, like: Events | Path) -> Events:
    """Issues the warnings, and gives a frame of the same kind as `like`, in which dates are datetimes."""
    columns, warnings = rows
    warn(warnings)
    texts = [(heading, cells) for heading, kind, cells in columns if kind != "numbers"]
    numbers = [(heading, cells) for heading, kind, cells in columns if kind == "numbers"]
    frame: Events = frame_of((texts, numbers), like)[[heading for heading, _, _ in columns]]
    for heading, kind, cells in columns:
        if kind == "dates":
            frame = _with_dates(frame, heading, pd.to_datetime(cells, format="ISO8601"))
    return frame


def _with_dates(frame: Any, heading: str, dates: pd.DatetimeIndex) -> Any:
    if isinstance(frame, pd.DataFrame):
        return frame.assign(**{heading: dates})
    import polars as pl

    # polars has no fixed offsets, so dates with a zone are in UTC.
    dtype = pl.Datetime("us", None if dates.tz is None else "UTC")
    microseconds = dates.tz_convert(None) if dates.tz is not None else dates
    return frame.with_columns(pl.Series(heading, microseconds.as_unit("us").to_numpy()).cast(dtype))
