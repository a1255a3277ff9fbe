"""Networks that change over time."""

import pickle
from datetime import datetime

import netrate
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal

ROWS = [("a", "b", 0.5, 0.0, 100.0), ("b", "c", 0.8, 0.0, 50.0), ("a", "d", 0.4, 50.0, 100.0)]
TRUTH = netrate.Network(
    pd.DataFrame(ROWS, columns=["source", "target", "rate", "from", "to"]), list("abcde"), "exp", {}
)


def test_a_changing_network_is_simulated_inferred_and_scored():
    events = netrate.simulate(TRUTH, cascades=2000, horizon=5)
    fit = netrate.infer(events, model="exp", horizon=5, until=99, periods=25)
    assert list(fit.edges.columns[-2:]) == ["from", "to"]
    assert (fit.summary["periods"], fit.summary["edges"], fit.summary["window"]["rule"]) == (4, 3, "both")
    assert netrate.score(fit, TRUTH, min_rate=0.05)["accuracy"] == 1
    assert fit.to_networkx().number_of_edges("a", "b") == 4
    assert_frame_equal(pickle.loads(pickle.dumps(fit)).trees(events), fit.trees(events))
    with pytest.warns(UserWarning, match="add periods="):
        netrate.infer(events, model="exp", horizon=5)

    fit.edges = fit.edges[fit.edges["from"] < 50]
    early = netrate.simulate(fit, cascades=200, horizon=5)
    assert set(early[early["cascade"].duplicated()]["node"]) == {"b", "c"}


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_dated_periods_are_datetimes(kind):
    times = [datetime(2024, 2, 28), datetime(2024, 3, 1), datetime(2024, 4, 3), datetime(2024, 4, 4)]
    events = kind({"cascade": [1, 1, 2, 2], "node": list("abab"), "time": times})
    fit = netrate.infer(events, "mle", periods="1mo")
    assert fit.edges["from"].to_list() == [datetime(2024, 2, 1), datetime(2024, 4, 1)]
    assert fit.edges["rate"].to_list() == pytest.approx([0.5, 1.0])
    assert netrate.score(fit, fit)["true_edges"] == 2
