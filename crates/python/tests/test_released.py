"""A script written against release 0.1.0. It must run as it is, so never adapt it to a change."""

import copy
import dataclasses
import pickle
from datetime import timedelta

import netrate
import pandas as pd
import pytest


def test_a_study_on_generated_data():
    truth = netrate.kronecker("hierarchical", 64, 128, model="exp", rates="uniform:0.2,1", seed=1)
    assert len(netrate.forest_fire(64, forward=0.3, backward=0.3, seed=1).nodes) == 64
    events = netrate.simulate(truth, 1000, 10, min_cascade_size=1, seed=1, threads=1)
    fit = netrate.infer(events, "refined", "exp", 10, None, min_probability=0.5, seed=1, threads=2)
    assert isinstance(fit, netrate.Fit)
    assert (fit.model, fit.background, fit.summary["cascades"]) == ("exp", {}, 1000)
    assert {"source", "target", "rate", "probability", "rate_low", "rate_high"} < set(fit.edges.columns)
    assert fit.to_networkx().number_of_edges() == len(fit.edges)
    assert f"Found {len(fit.edges)} edges" in repr(fit)
    assert netrate.score(fit, truth)["accuracy"] > 0.9
    assert netrate.score(fit.edges, truth.edges) == netrate.score(fit, truth)

    drawn = netrate.simulate(fit, cascades=20, horizon=5)
    for twin in [pickle.loads(pickle.dumps(fit)), copy.deepcopy(fit), dataclasses.replace(fit)]:
        assert netrate.simulate(twin, cascades=20, horizon=5).equals(drawn)
    fit.edges = fit.edges.assign(rate=0.0)
    assert len(netrate.simulate(fit, cascades=20, horizon=5)) == 20


def test_a_network_made_by_hand():
    edges = pd.DataFrame({"source": ["a"], "target": ["b"], "rate": [1e9]})
    network = netrate.Network(edges, ["a", "b", "c"], "exp+background", {"c": 1e9})
    assert (netrate.simulate(network, 30, 1)["node"] == "c").sum() == 30
    assert (netrate.simulate(network, 30, 1, model="ray")["node"] == "c").sum() < 30
    assert len(netrate.simulate(edges, 30, 1, model="exp+background", background=1e9)) == 60


def test_a_file_with_dates_errors_and_warnings(example):
    columns = {"cascade": "story", "node": "outlet", "time": "published"}
    fit = netrate.infer(example, "mle", horizon=timedelta(days=7), columns=columns, time_unit="hour")
    assert (fit.summary["time_unit"], fit.summary["converged"]) == ("hour", True)
    with pytest.raises(ValueError, match="invalid model"):
        netrate.infer(example, model="gauss")
    with pytest.warns(netrate.NetrateWarning, match="NetInf"):
        netrate.infer(example, "netinf")


def test_pickles_find_the_class_of_a_fit_where_it_was():
    assert pickle.loads(b"cnetrate._network\nFit\n.") is netrate.Fit
