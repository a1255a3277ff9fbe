"""From a table of events to observed cascades."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any, TypeAlias, TypedDict, Unpack

from netrate import _native
from netrate._frames import AnyTable, source_of
from netrate._warnings import account_of, warn

Span: TypeAlias = float | str | timedelta
Moment: TypeAlias = float | str | date | timedelta
Headings: TypeAlias = str | Sequence[str] | Mapping[str, str]
Filters: TypeAlias = str | Sequence[str] | Mapping[str, object]


class Reading(TypedDict, total=False):
    """The keywords that say how a table is read and observed. `infer` describes them."""

    horizon: Span | None
    until: Moment | None
    top_nodes: int | None
    min_cascade_size: int
    repeats: str
    columns: Headings | None
    where: Filters | None
    format: str | None
    time_unit: str | None
    date_order: str | None
    utc_offset: str | None
    decimal_mark: str | None
    delimiter: str | None
    encoding: str | None
    sheet: str | None
    skip_missing: bool


def inspect(table: AnyTable, **reading: Unpack[Reading]) -> dict[str, Any]:
    """Says how a table of events is understood, and how much can be inferred from it.

    Args:
        table: A file, or a pandas or polars frame.
        **reading: The keywords of `infer` that say how a table is read and observed, such as `horizon`.

    Returns:
        What `netrate inspect --json` prints.
    """
    findings = account_of(read_dataset(table, reading).inspect())
    warn(findings["warnings"])
    return findings


def read_dataset(table: AnyTable, reading: Mapping[str, Any], threads: int | None = None) -> _native.Dataset:
    """Reads `table` with the keywords of `Reading`."""
    if unknown := reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    as_flags = dict(
        horizon=span_text(reading.get("horizon")),
        until=moment_text(reading.get("until")),
        columns=_headings(reading.get("columns")),
        where=_filters(reading.get("where")),
        threads=threads,
    )
    return _native.Dataset(
        source_of(table), {"min_cascade_size": 1, "skip_missing": False, **reading, **as_flags}
    )


def span_text(length: Span | None) -> str | None:
    """A length of time as a flag would have it."""
    if isinstance(length, timedelta):
        return f"{length.total_seconds()}s"
    return None if length is None else str(length)


def moment_text(time: Moment | None) -> str | None:
    """A time or a date as a flag would have it."""
    if isinstance(time, timedelta):
        # A column of durations is read as dates that count from here.
        time = datetime(1970, 1, 1) + time
    return None if time is None else str(time)


def _headings(columns: Headings | None) -> list[str] | None:
    if isinstance(columns, str):
        return columns.split(",")
    if isinstance(columns, Mapping):
        roles = {"cascade": "cascade", "node": "node", "time": "time", **columns}
        if unknown := roles.keys() - {"cascade", "node", "time", "end"}:
            raise ValueError(
                f"invalid columns: the key {unknown.pop()!r} is none of cascade, node, time and end"
            )
        columns = list(roles.values())
    return None if columns is None else [str(heading) for heading in columns]


def _filters(where: Filters | None) -> list[str]:
    if not isinstance(where, Mapping):
        return [where] if isinstance(where, str) else list(where or [])
    filters = []
    for column, allowed in where.items():
        values = allowed if isinstance(allowed, Collection) and not isinstance(allowed, str) else [allowed]
        if len(values) == 0:
            raise ValueError(f"invalid where: no value is allowed for {column!r}")
        filters += [f"{column}={'' if value is None else value}" for value in values]
    return filters
