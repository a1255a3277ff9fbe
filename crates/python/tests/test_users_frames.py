"""Frames and Parquet files of the kinds that people have give the right events, or say why they cannot."""

import json
from pathlib import Path

import netrate
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pandas.testing import assert_frame_equal

INPUTS = Path(__file__).resolve().parents[2] / "cli/tests/inputs"
TIMES = np.array([[0, 2, np.nan], [1, 5, 0], [np.nan, 6, 4]])
LONG_ID = 1_234_567_890_123_456_789


def edges(table, **keywords):
    return netrate.infer(table, "mle", **keywords).edges


@pytest.mark.parametrize(
    "where", ["adopt=1", ["adopt=1"], {"adopt": True}, {"adopt": 1, "policy": ["a", "b"]}]
)
def test_where_keeps_the_rows_that_are_infections(where):
    panel = pd.read_csv(INPUTS / "adoption-panel.csv")
    assert_frame_equal(edges(panel, where=where), edges(INPUTS / "adoption-panel.clean.csv"))


@pytest.mark.parametrize(
    ("file", "remedy"),
    [
        ("adoption-panel.csv", 'where="adopt=1"'),
        ("unix-zero.csv", "line 6"),
        ("ids-scientific.csv", "rounded"),
    ],
)
def test_the_findings_are_those_of_the_command(command, file, remedy):
    with pytest.warns(netrate.NetrateWarning) as caught:
        findings = netrate.inspect(INPUTS / file)
    assert any(remedy in str(warning.message) for warning in caught)
    printed = json.loads(command("inspect", INPUTS / file, "--json").stdout)
    assert findings["warnings"] == [netrate._native.with_keywords(text) for text in printed["warnings"]]


@pytest.mark.parametrize(
    ("index", "columns"), [([10, 20, 30], list("abc")), (None, None), (None, list("abc"))]
)
def test_a_wide_frame_takes_its_nodes_from_its_index(index, columns):
    named = pd.DataFrame(TIMES, columns=list("abc")).assign(node=index or [0, 1, 2])
    assert len(edges(named)) > 0
    assert_frame_equal(edges(pd.DataFrame(TIMES, index=index, columns=columns)), edges(named))


def test_the_index_of_a_long_frame_is_no_column():
    frame = pd.DataFrame(
        {"story": [1, 1, 2, 2], "user": [5, 6, 5, 6], "time": [0, 1, 0, 3]}, index=[9, 7, 4, 2]
    )
    assert netrate.inspect(frame)["ignored_columns"] == []
    assert_frame_equal(edges(frame, columns="1,2,3"), edges(frame))


@pytest.mark.parametrize(
    ("frequency", "unit", "last"), [("W", "week", "2024-01-01"), ("Q", "day", "2024-01-01")]
)
def test_periods_start_on_their_first_day(frequency, unit, last):
    times = pd.period_range(end="2024-01-03", periods=2, freq=frequency)
    findings = netrate.inspect(pd.DataFrame({"cascade": "a", "node": ["x", "y"], "time": times}))
    assert (findings["time_unit"], findings["last_time"]) == (unit, last)


def test_until_is_in_the_zone_of_the_frame():
    times = pd.to_datetime(["2024-03-31 09:00", "2024-03-31 20:00"]).tz_localize("America/Los_Angeles")
    frame = pd.DataFrame({"cascade": "a", "node": ["x", "y"], "time": times})
    assert netrate.inspect(frame, until="2024-04-01")["events"] == 2


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize("ids", [np.array([LONG_ID, 1], np.float64), np.array([20_000_001, 1], np.float32)])
def test_ids_in_a_column_of_floats_are_said_to_be_rounded(library, ids):
    with pytest.warns(netrate.NetrateWarning, match="rounded"):
        netrate.inspect(library.DataFrame({"cascade": [1, 1], "node": ids, "time": [0, 1]}))


def test_long_ids_beside_nulls_in_parquet_stay_whole(tmp_path):
    columns = {"cascade": ["a"] * 3, "node": [LONG_ID, LONG_ID + 1, None], "time": [0, 1, 2]}
    pq.write_table(pa.table(columns), tmp_path / "arrow.parquet")
    pd.DataFrame(columns, dtype=object).to_parquet(tmp_path / "pandas.parquet")
    for name in ["arrow.parquet", "pandas.parquet"]:
        with pytest.warns(netrate.NetrateWarning, match="no node"):
            fit = netrate.infer(tmp_path / name, "mle", skip_missing=True)
        assert fit.nodes == [str(LONG_ID), str(LONG_ID + 1)]


@pytest.mark.parametrize("kind", ["rows", "strings", "lists"])
def test_parquet_that_expands_beyond_the_limit_is_refused(tmp_path, kind):
    repeated = pa.DictionaryArray.from_arrays(np.zeros(100_000, np.int32), ["x" * 100_000])
    column = {
        "rows": pa.nulls(10_000_000, pa.int8()),
        "strings": repeated,
        "lists": pa.ListArray.from_arrays([0, len(repeated)], repeated),
    }[kind]
    pq.write_table(
        pa.table({"node": column}), tmp_path / "events.parquet", store_schema=False, write_statistics=False
    )
    with pytest.raises(ValueError, match=r"events\.parquet.* 200 times its size, which is the limit"):
        netrate.inspect(tmp_path / "events.parquet")
