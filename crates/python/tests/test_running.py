"""Inference leaves the interpreter free."""

import signal
import threading

import netrate
import numpy as np
import pandas as pd
import pytest


def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work(monkeypatch):
    # These cascades would take minutes. The signal can be sent only if the GIL is released meanwhile.
    size = 150_000
    times = np.random.default_rng(1).random(4 * size)
    table = pd.DataFrame(
        {"cascade": np.repeat(range(4), size), "node": np.tile(range(size), 4), "time": times}
    )
    native_infer, finished = netrate._native.infer, []

    def interrupted(*arguments):
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        # `extend` stores the result before Python could see a signal that is merely pending.
        finished.extend(map(native_infer, *([argument] for argument in arguments)))

    monkeypatch.setattr(netrate._native, "infer", interrupted)
    # A shell starts background jobs with Ctrl-C ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            netrate.infer(table, "mle", threads=1)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not finished
