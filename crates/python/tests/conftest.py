"""The tests run on the installed wheel, and compare it with the `netrate` command on the PATH."""

import io
import subprocess
from pathlib import Path

import netrate
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[3]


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
