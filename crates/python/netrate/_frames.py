"""Converts pandas and polars frames to the native module's plain lists, and back."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from netrate._parquet import read_parquet

if TYPE_CHECKING:
    import polars as pl
    from typing_extensions import TypeVar

    from netrate._native import _Column, _Kind, _Source, _Table

    Frame = TypeVar("Frame", bound=pd.DataFrame | pl.DataFrame, default=pd.DataFrame)
else:
    from typing import TypeVar

    Frame = TypeVar("Frame")

Path: TypeAlias = "str | os.PathLike[str]"
AnyTable: TypeAlias = "Path | pd.DataFrame | pl.DataFrame"


def source_of(table: AnyTable) -> _Source:
    """A path, or the columns of a frame."""
    if isinstance(table, str | os.PathLike):
        path = os.fspath(table)
        return source_of(read_parquet(path)) if path.lower().endswith(".parquet") else path
    if isinstance(table, pd.DataFrame):
        return [_from_pandas(name, values) for name, values in _pandas_columns(table)]
    if _is_polars(table):
        return [_from_polars(values) for values in table.iter_columns()]
    raise TypeError(f"expected a path, or a pandas or polars DataFrame, not {type(table).__name__}")


def frame_of(table: _Table, like: object = None) -> Any:
    """A polars frame if `like` is one, and a pandas frame otherwise."""
    names, numbers = table
    if _is_polars(like):
        import polars as pl

        texts = [pl.Series(heading, values, pl.String) for heading, values in names]
        return pl.DataFrame(texts + [pl.Series(heading, values, pl.Float64) for heading, values in numbers])
    columns: dict[str, pd.Series[Any]] = {heading: pd.Series(values, dtype=str) for heading, values in names}
    return pd.DataFrame(columns | {heading: pd.Series(values, dtype=float) for heading, values in numbers})


def _is_polars(table: object) -> TypeGuard[pl.DataFrame]:
    # polars is optional, and whoever has one of its frames has imported it.
    return "polars" in sys.modules and isinstance(table, sys.modules["polars"].DataFrame)


def _pandas_columns(frame: pd.DataFrame) -> Iterable[tuple[str, pd.Series[Any]]]:
    """The index, unless it repeats a column or is plain integers, and then the columns.

    Integers without a name may number the rows or name the nodes of a wide table, which the reader tells.
    They come last, as in a Parquet file, so that the columns keep their positions.
    """
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name not in frame.columns and (name is not None or values.dtype.kind not in "iu"):
            yield "" if name is None else str(name), values.to_series()
    for name, column in frame.items():
        yield str(name), column
    has_names = "node" in frame.columns or any(dtype.kind == "O" for dtype in frame.dtypes)
    if frame.index.names == [None] and frame.index.dtype.kind in "iu" and not has_names:
        yield "__index_level_0__", frame.index.to_series()


def _from_pandas(name: str, values: pd.Series[Any]) -> _Column:
    dtype, missing = values.dtype, values.isna().to_numpy()

    def listed(array: Any) -> list[Any]:
        cells = np.array(array, dtype=object)
        cells[missing] = None
        return list(cells)

    if dtype.kind == "f":
        kind: _Kind = "numbers32" if getattr(dtype, "itemsize", 8) <= 4 else "numbers"
        return name, kind, values.to_numpy(dtype=float, na_value=np.nan).tolist()
    if dtype.kind == "i":
        return name, "integers", listed(values.to_numpy(dtype=np.int64, na_value=0))
    if isinstance(dtype, np.dtype) and dtype.kind == "M":
        return name, "timestamps", listed(values.to_numpy().astype("datetime64[us]").view(np.int64))
    if dtype.kind == "m":
        return name, "timestamps", listed(values.to_numpy().astype("timedelta64[us]").view(np.int64))
    return _as_text(name, listed(values.astype(object)))


def _from_polars(values: pl.Series) -> _Column:
    import polars as pl

    name, dtype = values.name, values.dtype
    if dtype.is_float():
        kind: _Kind = "numbers32" if dtype == pl.Float32 else "numbers"
        return name, kind, values.fill_null(float("nan")).to_list()
    if dtype in (pl.Int32, pl.Int64):
        return name, "integers", values.to_list()
    if isinstance(dtype, pl.Datetime) and dtype.time_zone is None:
        return name, "timestamps", values.dt.epoch("us").to_list()
    if isinstance(dtype, pl.Duration):
        return name, "timestamps", values.dt.total_microseconds().to_list()
    return _as_text(name, values.to_list())


def _as_text(name: str, cells: list[Any]) -> _Column:
    """Anything else is read as a file would spell it, which keeps the zone of a date."""
    return name, "text", [None if cell is None else str(cell) for cell in cells]
