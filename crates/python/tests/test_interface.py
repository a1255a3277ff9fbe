"""The package gives what the command line gives."""

import doctest
import json
from datetime import timedelta

import netrate
import networkx as nx
import pandas as pd
import polars as pl
import pytest
from conftest import ROOT
from pandas.testing import assert_frame_equal

WORKED_CASE = {"cascade": [1, 1, 2, 2, 3], "node": ["007", "NA", "007", "NA", "007"], "time": [0, 1, 0, 3, 0]}


def assert_same(ours, theirs):
    assert len(ours) > 0
    assert_frame_equal(ours, theirs, check_exact=True, check_dtype=False)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"model": "fading", "tau": 0.25, "min_probability": 0.1, "seed": 3},
        {"method": "mle", "model": "exp+heavy:1+background", "horizon": "7d", "time_unit": "hour"},
        {"method": "netinf", "edges": 20, "alpha": 2, "top_nodes": 12},
        {"method": "connie", "rho": 300, "until": "2025-04-01", "min_cascade_size": 2},
    ],
)
def test_edges_and_summary_equal_the_command_lines(example, command_table, tmp_path, settings):
    flags = [word for name, value in settings.items() for word in ("--" + name.replace("_", "-"), value)]
    fit = netrate.infer(example, **settings)
    assert_same(fit.edges, command_table("infer", example, *flags, "--summary", tmp_path / "run.json"))
    assert fit.summary | {"seconds": 0} == json.loads((tmp_path / "run.json").read_text()) | {"seconds": 0}


def test_generators_and_simulation_equal_the_command_lines(command, command_table, tmp_path):
    size = ["--nodes", 64, "--edges", 128, "--seed", 5]
    assert_same(netrate.forest_fire(64, 128, seed=5).edges, command_table("generate", "forest-fire", *size))
    truth = netrate.kronecker("random", 64, 128, seed=5)
    assert_same(truth.edges, command_table("generate", "kronecker", *size))

    command("generate", "kronecker", *size, "-o", tmp_path / "truth.txt")
    events = netrate.simulate(truth, cascades=300, horizon=4, seed=6)
    assert_same(
        events, command_table("simulate", tmp_path / "truth.txt", "--cascades=300", "--horizon=4", "--seed=6")
    )

    fit = netrate.infer(events, "mle", horizon=4)
    fit.edges.to_csv(tmp_path / "edges.csv", index=False)
    assert netrate.score(fit, truth) == json.loads(
        command("score", tmp_path / "edges.csv", tmp_path / "truth.txt").stdout
    )


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_frame_gives_a_frame_of_its_kind_and_names_stay_text(frame):
    edges = netrate.infer(frame(WORKED_CASE), "mle", horizon=10).edges
    assert isinstance(edges, frame)
    assert (edges["source"][0], edges["target"][0], edges["rate"][0]) == ("007", "NA", pytest.approx(2 / 14))


def test_dates_of_every_kind_give_the_edges_of_the_file(example, tmp_path):
    expected = netrate.infer(example, "mle", horizon="7d").edges
    dated = pd.read_csv(example, parse_dates=["published"])
    zoned = dated.assign(published=dated["published"].dt.tz_localize("UTC").dt.tz_convert("Europe/Paris"))
    dated.to_parquet(tmp_path / "events.parquet")
    for table in [
        pd.read_csv(example),
        dated,
        zoned,
        dated.astype({"outlet": "category"}).set_index("published"),
        pl.from_pandas(dated),
        pl.from_pandas(zoned),
        tmp_path / "events.parquet",
    ]:
        edges = netrate.infer(table, "mle", horizon=timedelta(days=7)).edges
        assert_same(edges.to_pandas() if isinstance(edges, pl.DataFrame) else edges, expected)


def test_columns_are_named_in_order_or_by_role():
    table = pd.DataFrame(WORKED_CASE).set_axis(["x", "y", "z"], axis="columns")
    for columns in ["x,y,z", ["x", "y", "z"], {"time": "z", "cascade": "x", "node": "y"}]:
        assert netrate.infer(table, "mle", horizon=10, columns=columns).edges["rate"][0] == pytest.approx(
            2 / 14
        )


def test_networkx_gets_all_nodes_and_reads_our_graphml(example, command, tmp_path):
    fit = netrate.infer(example)
    command("infer", example, "-o", tmp_path / "edges.graphml")
    graph, read = fit.to_networkx(), nx.read_graphml(tmp_path / "edges.graphml")
    assert (len(graph), graph.number_of_edges()) == (fit.summary["nodes"], fit.summary["edges"])
    assert read.is_directed()
    assert set(read) == set(graph)
    assert dict(read.edges) == dict(graph.edges)


def test_a_fit_can_be_validated_and_simulated_from(events):
    is_seen = events["cascade"].astype(int) < 400
    with pytest.warns(netrate.NetrateWarning, match="unknown to the fit"):
        fit = netrate.infer(events[is_seen], model="exp+background", horizon=10, validate=events[~is_seen])
    assert -20 < fit.summary["heldout_log_likelihood_per_event"] < 0
    assert netrate.simulate(fit, cascades=50, horizon=10)["cascade"].nunique() == 50


def test_bad_input_raises_the_command_lines_message(example, command, tmp_path):
    bad = tmp_path / "bad.csv"
    bad.write_text("cascade,node,time\n1,a,0\n1,b,soon\n")
    for path, name, value in [(bad, "seed", 0), (example, "model", "gauss"), (example, "horizon", -1)]:
        with pytest.raises(ValueError) as raised:
            netrate.infer(path, **{name: value})
        printed = command("infer", path, f"--{name}", value).stderr
        assert printed.replace("invalid --", "invalid ") == f"error: {raised.value}\n"


def test_a_bad_frame_is_refused_and_a_repeat_is_warned_of():
    table = pd.DataFrame(WORKED_CASE)
    with pytest.raises(ValueError, match="row"):
        netrate.infer(table.assign(time=[0, 1, None, 3, 0]))
    with pytest.raises(TypeError, match="list"):
        netrate.infer([1, 2, 3])
    with pytest.warns(netrate.NetrateWarning, match="5 repeated"):
        netrate.infer(pd.concat([table, table]), "mle")


def test_the_examples_in_the_docs_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    page = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, optionflags=flags)
    for failed, attempted in [page, doctest.testmod(netrate)]:
        assert failed == 0 < attempted


def test_known_pairs_and_crowds_are_keywords(example):
    fit = netrate.infer(example, specific=True, effort=0.5, tick="none")
    assert fit.model.endswith("+crowd:1")
    assert list(fit.edges.specific) == list(fit.edges.probability)
    kept = netrate.infer(example, "mle", candidates=fit.to_networkx(), forbid=fit.edges.head(2))
    assert netrate.score(kept, fit.edges.iloc[2:])["precision"] == 1
