"""What can be done with a fit."""

import math
from datetime import date, datetime, timedelta
from xml.etree import ElementTree

import netrate
import networkx as nx
import pandas as pd
import polars as pl
import pytest
from conftest import ROOT
from pandas.testing import assert_frame_equal

STORED = ROOT / "crates/cli/tests/stored/1"


def pair(**columns):
    edges = pd.DataFrame({"source": ["a"], "target": ["b"], **columns})
    return netrate.Network(edges, ["a", "b"], "exp", {})


@pytest.mark.filterwarnings("ignore:.*(from the crowd|no evidence)")
def test_fits_and_edge_lists_are_simulated_as_on_the_command_line(command_table, tmp_path):
    fit = netrate.infer(STORED / "events.csv", horizon=10)
    fit.save(tmp_path / "fit.json")
    for network, path, model in [
        (fit, tmp_path / "fit.json", None),
        (STORED / "fit.json", STORED / "fit.json", None),
        (STORED / "refined.csv", STORED / "refined.csv", "heavy:0.5"),
    ]:
        expected = command_table("simulate", path, *(["--model", model] if model else []))
        assert_frame_equal(netrate.simulate(network, 1000, 10, model=model), expected)
    with pytest.warns(netrate.NetrateWarning, match="give `model`"):
        netrate.simulate(fit.edges, 10, 10)


@pytest.mark.parametrize("settings", [{"model": "exp+heavy:1+background"}, {"method": "connie"}])
def test_a_loaded_fit_is_the_saved_one(example, tmp_path, settings):
    fit = netrate.infer(example, **settings)
    fit.save(tmp_path / "fit.json")
    loaded = netrate.load(tmp_path / "fit.json")
    assert_frame_equal(loaded.edges, fit.edges, check_exact=True)
    for name in ["nodes", "model", "background", "summary"]:
        assert getattr(loaded, name) == getattr(fit, name)
    assert loaded._repr_html_() == fit._repr_html_()
    with pytest.raises(ValueError, match=r"saved as \.json"):
        fit.save(tmp_path / "fit.csv")


def test_a_fit_of_version_1_loads_and_draws(tmp_path):
    fit = netrate.load(STORED / "fit.json")
    assert (len(fit.edges), fit.model) == (30, "heavy:0.5")
    fit.plot(tmp_path / "fit.png", edges=5)
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_sorting_the_edges_changes_nothing_and_dropping_some_does(example, tmp_path):
    fit = netrate.infer(example, model="fading:6", time_unit="hour")
    trees = fit.trees(example)
    fit.edges = fit.edges.sort_values("rate").assign(note="seen")
    assert_frame_equal(fit.trees(example), trees, check_exact=True)
    fit.edges = fit.edges.drop(columns="note").head(1)
    assert set(fit.trees(example)["parent"].dropna()) == set(fit.edges["source"])
    fit.save(tmp_path / "fit.json")
    summary = netrate.load(tmp_path / "fit.json").summary
    assert (summary["edges"], summary["time_unit"]) == (1, "hour")
    with pytest.raises(ValueError, match="count in hours"):
        fit.trees(example, time_unit="day")


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("zone", [None, "+00:00", "+02:00"])
def test_trees_have_the_kind_and_the_dates_of_the_table(frame, zone):
    times = [datetime.fromisoformat(text + (zone or "")) for text in ["2024-03-01T00:00", "2024-03-02T10:30"]]
    trees = pair(rate=[1.0]).trees(frame({"cascade": ["s", "s"], "node": ["a", "b"], "time": times}))
    assert isinstance(trees, frame)
    assert list(trees.columns) == ["cascade", "node", "time", "parent", "probability", "cause"]
    assert (trees["time"].to_list(), trees["cause"].to_list()) == (times, ["root", "parent"])
    assert pd.isna(trees["parent"][0]) and trees["parent"][1] == "a"


def test_a_forecast_takes_a_span_or_a_date():
    table = pl.DataFrame({"cascade": ["s", "t"], "node": ["a", "b"], "time": [date(2024, 3, 1)] * 2})
    network, until = pair(rate=[1.0], probability=[0.5]), date(2024, 3, 10)
    for deadline in [{"within": timedelta(hours=48)}, {"within": 2}, {"by": date(2024, 3, 12)}]:
        rows = network.forecast(table, until=until, **deadline).rows()
        assert rows == [("s", "b", pytest.approx(1 - math.exp(-1), abs=0.02))]
    with pytest.raises(ValueError, match="either `by` or `within`"):
        network.forecast(table)
    with pytest.raises(TypeError, match="horizn"):
        network.forecast(table, 1, horizn=2)
    with pytest.warns(netrate.NetrateWarning, match="`horizon` takes 2 cascades") as caught:
        network.forecast(table, 1, horizon=5)
    assert {warning.filename for warning in caught} == {__file__}


def test_a_notebook_shows_the_picture_and_the_report():
    table = pd.DataFrame({"cascade": [1, 1, 2], "node": ["<b>&", "y", "<b>&"], "time": [0, 1, 0]})
    fit = netrate.infer(table, "mle", horizon=10)
    picture, report = ElementTree.fromstring(fit._repr_html_())
    assert "<b>&" in [text.strip() for text in picture.itertext()]
    assert report.text == repr(fit)


def test_score_takes_networkx_graphs():
    truth = netrate.kronecker("random", 16, 32, seed=1)
    numbered = nx.relabel_nodes(truth.to_networkx(), int)
    assert netrate.score(numbered, truth) == netrate.score(truth, numbered) == netrate.score(truth, truth)
    undirected = netrate.score(pair(rate=[1.0]), nx.Graph([("a", "b")]))
    assert (undirected["precision"], undirected["recall"], "mae" in undirected) == (1, 0.5, False)
    parallel = nx.MultiDiGraph([("a", "b", {"rate": 0.5})] * 2)
    assert netrate.score(pair(rate=[1.0]), parallel)["mae"] == 0
    assert netrate.score(nx.empty_graph(["a"], nx.DiGraph), pair(rate=[1.0]))["recall"] == 0
    with pytest.raises(ValueError, match="from 'b' to 'a' is None"):
        netrate.score(truth, nx.DiGraph([("a", "b", {"rate": 1}), ("b", "a")]))
    with pytest.warns(netrate.NetrateWarning, match="no node name in common"):
        netrate.score(truth, nx.DiGraph([("a", "b")]))
