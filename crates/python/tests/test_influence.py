"""Spreads and seeds."""

import json
import math
from datetime import timedelta

import netrate
import pandas as pd
import polars as pl
import pytest
from conftest import ROOT
from pandas.testing import assert_frame_equal

STORED = ROOT / "crates/cli/tests/stored/1"


def chain(frame=pd.DataFrame):
    edges = frame({"source": ["10", "2"], "target": ["2", "3"], "rate": [1.0, 1.0]})
    return netrate.Network(edges, ["10", "2", "3", "alone"], "exp", {})


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"runs": 5000, "seed": 3}, ["--runs", "5000", "--seed", "3"]),
        ({"choose": 2, "guarantee": 0.6}, ["--choose", "2", "--guarantee", "0.6"]),
    ],
)
def test_it_answers_as_the_command_line_does(command_table, tmp_path, keywords, flags):
    rows, summary = netrate.load(STORED / "fit.json").influence(within=2, return_summary=True, **keywords)
    path = tmp_path / "summary.json"
    expected = command_table("influence", STORED / "fit.json", "--within", "2", "--summary", path, *flags)
    assert_frame_equal(rows, expected, check_dtype=False)
    assert summary == json.loads(path.read_text())


@pytest.mark.parametrize("seeds", ["10", ["10"], [10], pd.Series(["10"])])
def test_seeds_are_one_name_or_several(seeds):
    rows = chain().influence(1, seeds=seeds)
    assert list(rows["node"]) == ["10", "2", "3", "alone"]
    assert list(rows["probability"]) == pytest.approx([1, 1 - 1 / math.e, 1 - 2 / math.e, 0], abs=0.003)


def test_the_frame_is_of_the_kind_of_the_edges_and_times_may_have_units():
    rows = chain(pl.DataFrame).influence(math.inf, choose=2)
    assert rows["node"].to_list() == ["10", "alone"]
    assert isinstance(rows, pl.DataFrame)
    assert_frame_equal(chain().influence(timedelta(hours=2), time_unit="hour"), chain().influence(2))


def test_errors_and_warnings_name_keywords():
    for keywords, message in [
        ({"within": 1, "seeds": ["x"]}, "seeds: the network has no node `x`"),
        ({"within": 1, "seeds": []}, "one or more nodes"),
        ({"within": 1, "choose": 5}, "choose: 5 is not between 1 and"),
        ({"within": 1, "choose": 1, "seeds": ["2"]}, "given with `seeds` or chosen"),
        ({"within": "7d"}, "their unit with `time_unit`"),
    ]:
        with pytest.raises(ValueError, match=message):
            chain().influence(**keywords)
    with pytest.raises(ValueError, match="netinf estimates no rates"):
        netrate.infer(STORED / "events.csv", method="netinf", edges=3, horizon=10).influence(1)
    with pytest.warns(netrate.NetrateWarning, match="next to nothing spreads"):
        chain().influence(1e-6)
