"""A cluster of worker processes on loopback gives the result of one machine."""

import os
import signal
import subprocess
import sys
import threading
import time

import netrate
import pytest
from conftest import endless_events
from distributed import Client, LocalCluster, WorkerPlugin
from pandas.testing import assert_frame_equal

# The cascades are few, and what matters here is that all ways give the same fit.
pytestmark = pytest.mark.filterwarnings("ignore:the chains have not settled")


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


def test_repeated_events_give_the_fit_of_one_machine(client):
    network = netrate.kronecker("random", 64, 160, model="fading:1", rates="uniform:0.1,0.3")
    stream = netrate.simulate(network, 1, 3000, background=0.03, repeats="all")
    assert_same_fit(netrate.infer(stream, repeats="all", client=client), netrate.infer(stream, repeats="all"))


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


def eventually(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def leftovers(client):
    """The names of netrate's plugins on the scheduler and on the workers."""
    scheduler = client.run_on_scheduler(
        lambda dask_scheduler: [*dask_scheduler.plugins, *dask_scheduler.worker_plugins]
    )
    workers = client.run(lambda dask_worker: list(dask_worker.plugins))
    return [name for names in [scheduler, *workers.values()] for name in names if name.startswith("netrate")]


def busy_threads(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


def test_a_worker_that_dies_while_the_cascades_are_sent_costs_nothing(client, events, tmp_path):
    def die_on_arrival(dask_worker):
        def plugin_add(**_):
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)

        dask_worker.handlers["plugin-add"] = plugin_add

    client.wait_for_workers(2)
    client.run(die_on_arrival, workers=[min(client.nthreads())])
    spread = netrate.infer(events, "mle", horizon=10, client=client)
    assert (tmp_path / "killed").exists()
    assert_same_fit(spread, netrate.infer(events, "mle", horizon=10))


def test_a_client_that_is_killed_leaves_nothing_behind(client, tmp_path):
    client.wait_for_workers(2)
    endless_events().to_csv(tmp_path / "events.csv", index=False)
    script = "import sys, distributed, netrate; "
    script += "netrate.infer(sys.argv[1], 'mle', client=distributed.Client(sys.argv[2]))"
    process = subprocess.Popen(
        [sys.executable, "-c", script, tmp_path / "events.csv", client.scheduler.address]
    )
    try:
        eventually(lambda: busy_threads(client) > 0)
        assert leftovers(client)
    finally:
        process.kill()
        process.wait()
    eventually(lambda: not leftovers(client) and busy_threads(client) == 0)


def test_ctrl_c_stops_the_workers(client, ctrl_c):
    def interrupt():
        eventually(lambda: busy_threads(client) > 0)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    client.wait_for_workers(2)
    workers = set(client.nthreads())
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        netrate.infer(endless_events(), "mle", client=client)
    eventually(lambda: busy_threads(client) == 0)
    assert (leftovers(client), set(client.nthreads())) == ([], workers)


def test_workers_without_netrate_are_told_to_install_it(client, events):
    def hide(dask_worker):
        dask_worker.hidden = {name: sys.modules.pop(name) for name in list(sys.modules) if "netrate" in name}
        sys.modules["netrate"] = None

    def restore(dask_worker):
        del sys.modules["netrate"]
        sys.modules.update(dask_worker.hidden)

    client.wait_for_workers(2)
    client.run(hide)
    try:
        with pytest.raises(ImportError, match="a worker of the Dask cluster cannot import netrate"):
            netrate.infer(events, "mle", client=client)
    finally:
        client.run(restore)
    assert not leftovers(client)
