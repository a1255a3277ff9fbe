"""A cluster of worker processes on loopback gives the result of one machine."""

import os
import signal

import netrate
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from pandas.testing import assert_frame_equal


@pytest.fixture(scope="module")
def client():
    options = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with LocalCluster(processes=True, **options) as cluster, Client(cluster) as client:
        yield client


def assert_same_fit(spread, alone):
    assert len(alone.edges) > 100
    assert_frame_equal(spread.edges, alone.edges, check_exact=True)
    assert spread.summary | {"seconds": 0} == alone.summary | {"seconds": 0}


@pytest.mark.parametrize(("method", "model"), [("mle", "exp"), ("refined", "exp"), ("refined", "auto")])
def test_the_fit_is_that_of_one_machine(client, events, method, model):
    before = client.run(lambda dask_worker: dask_worker.state.executed_count)
    spread = netrate.infer(events, method, model, horizon=10, client=client)
    assert_same_fit(spread, netrate.infer(events, method, model, horizon=10))
    after = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert all(after[worker] > count for worker, count in before.items())
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not any(name.startswith("netrate") for names in plugins.values() for name in names)


@pytest.mark.parametrize("method", ["mle", "refined"])
def test_a_worker_that_is_killed_midway_costs_nothing(client, events, tmp_path, method):
    marker = tmp_path / "killed"

    class DiesAtItsSecondBatch(WorkerPlugin):
        started = 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 2 and not marker.exists():
                marker.touch(exist_ok=False)
                os.kill(os.getpid(), signal.SIGKILL)

    client.wait_for_workers(2)
    client.register_plugin(DiesAtItsSecondBatch(), name="killer")
    spread = netrate.infer(events, method, "exp", horizon=10, client=client)
    client.unregister_worker_plugin("killer")
    assert marker.exists()
    assert_same_fit(spread, netrate.infer(events, method, "exp", horizon=10))


def test_baselines_are_refused(client, events):
    with pytest.raises(ValueError, match="invalid client: it goes with the method refined or mle"):
        netrate.infer(events, "netinf", client=client)
