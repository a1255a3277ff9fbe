"""The tests run on the installed wheel, and compare it with the `netrate` command on the PATH."""

import io
import signal
import subprocess
from pathlib import Path

import netrate
import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[3]


def endless_events():
    """Cascades whose inference would take minutes."""
    size = 150_000
    times = np.random.default_rng(1).random(4 * size)
    return pd.DataFrame(
        {"cascade": np.repeat(range(4), size), "node": np.tile(range(size), 4), "time": times}
    )


@pytest.fixture
def ctrl_c():
    """Makes SIGINT raise. A shell starts background jobs with it ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def example():
    return ROOT / "examples/events.csv"


@pytest.fixture
def command():
    """Runs `netrate`, and gives the finished process."""
    return lambda *words: subprocess.run(["netrate", *map(str, words)], capture_output=True, text=True)


@pytest.fixture
def command_table(command):
    """Runs `netrate`, and gives the table that it prints."""

    def run(*words):
        done = command(*words)
        assert done.returncode == 0, done.stderr
        names = dict.fromkeys(["source", "target", "cascade", "node"], str)
        return pd.read_csv(io.StringIO(done.stdout), dtype=names)

    return run


@pytest.fixture(scope="session")
def events():
    truth = netrate.kronecker("core-periphery", nodes=256, edges=512, seed=1)
    return netrate.simulate(truth, cascades=500, horizon=10, seed=1)
