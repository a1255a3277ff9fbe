"""Inference leaves the interpreter free."""

import signal
import threading

import netrate
import pytest
from conftest import endless_events


def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work(monkeypatch, ctrl_c):
    # The signal can be sent only if the GIL is released meanwhile.
    native_infer, finished = netrate._native.infer, []

    def interrupted(*arguments):
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        # `extend` stores the result before Python could see a signal that is merely pending.
        finished.extend(map(native_infer, *([argument] for argument in arguments)))

    monkeypatch.setattr(netrate._native, "infer", interrupted)
    with pytest.raises(KeyboardInterrupt):
        netrate.infer(endless_events(), "mle", threads=1)
    assert not finished


def test_a_long_run_warns_at_the_callers_line_and_names_keywords(monkeypatch):
    events = netrate.simulate(netrate.kronecker("random", nodes=64, edges=128), cascades=200, horizon=10)
    monkeypatch.setenv("NETRATE_LONG_RUN", "0")
    with pytest.warns(netrate.NetrateWarning, match="this will take about .* `top_nodes`") as caught:
        netrate.infer(events, "mle", horizon=10, threads=1)
    assert caught[0].filename == __file__
