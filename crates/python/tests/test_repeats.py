"""Repeated events, from simulation to trees."""

import netrate
import pandas as pd
import pytest

EDGES = pd.DataFrame({"source": list("aab"), "target": list("abc"), "rate": [0.4, 0.5, 0.6]})


@pytest.fixture(scope="module")
def stream():
    return netrate.simulate(EDGES, 1, 30_000, model="fading:2", background=0.02, repeats="all")


def test_a_fit_keeps_its_rule_wherever_it_goes(stream, tmp_path):
    fit = netrate.infer(stream[["node", "time"]], repeats="all")
    assert sorted(fit.edges.source + fit.edges.target) == ["aa", "ab", "bc"]
    assert fit.summary["branching_ratio"] == pytest.approx(0.4, abs=0.06)

    fit.save(tmp_path / "fit.json")
    loaded = netrate.load(tmp_path / "fit.json")
    assert len(loaded.trees(stream, parents=1)) == len(stream)
    loaded.edges = loaded.edges.drop(columns="transmissions")
    assert len(netrate.simulate(loaded, 1, 30_000)) == pytest.approx(len(stream), rel=0.15)
    with pytest.raises(ValueError, match="made with"):
        fit.trees(stream, repeats="first")


def test_the_default_names_the_keyword_and_an_explosion_is_refused(stream):
    with pytest.warns(UserWarning, match="repeats="):
        netrate.inspect(stream)
    with pytest.raises(ValueError, match="explodes"):
        netrate.simulate(EDGES.assign(rate=1.1), 1, 10, model="fading:2", repeats="all")
