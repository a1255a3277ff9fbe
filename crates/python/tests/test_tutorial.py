"""The whole tutorial gives the same values in the shell, in Rust and in Python."""

import json
import shutil
import subprocess
from pathlib import Path

import netrate
import pandas as pd
from conftest import ROOT
from pandas.testing import assert_frame_equal

EVENTS, TRUTH = ROOT / "examples/events.csv", ROOT / "examples/network.csv"


def in_the_shell(folder):
    """Runs the commands on the tutorial's page."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    for line in (ROOT / "docs/tutorial.md").read_text().splitlines():
        if line.startswith("$ netrate "):
            words = line.split()[1:] + ["--json"] * line.startswith("$ netrate inspect")
            printed = subprocess.run(words, cwd=folder, check=True, capture_output=True).stdout
            if printed:
                (folder / f"{words[1]}.json").write_bytes(printed)
    shutil.rmtree(folder / "examples")


def in_rust(folder):
    """Runs the example that `cargo test` builds beside the command."""
    program = Path(shutil.which("netrate")).parent / "examples/tutorial"
    subprocess.run([program, EVENTS, TRUTH, folder], check=True)


def in_python(folder):
    fit = netrate.infer(EVENTS)
    fit.plot(folder / "network.svg")
    fit.report(folder / "report.html")
    fit.save(folder / "fit.json")
    saved = netrate.load(folder / "fit.json")
    return values_in(folder) | {
        "inspect.json": netrate.inspect(EVENTS),
        "edges.csv": fit.edges,
        "score.json": netrate.score(fit, TRUTH),
        "parents.csv": saved.trees(EVENTS),
        "forecast.csv": saved.forecast(EVENTS, within="1d"),
        "simulated.csv": netrate.simulate(saved, cascades=100, horizon="7d"),
        "seeds.csv": saved.influence(within="1d", choose=3),
    }


def values_in(folder):
    values = {path.name: value_in(path) for path in folder.iterdir()}
    del values["fit.json"]["summary"]["seconds"]
    return values


def value_in(path):
    if path.suffix == ".csv":
        dates = ["time"] if path.name == "parents.csv" else []
        return pd.read_csv(path, dtype={"cascade": str}, parse_dates=dates, date_format="ISO8601")
    return json.loads(path.read_text()) if path.suffix == ".json" else path.read_text()


def test_all_three_front_ends_agree(tmp_path_factory):
    shell, rust, python = map(tmp_path_factory.mktemp, ["shell", "rust", "python"])
    in_the_shell(shell)
    in_rust(rust)
    expected = values_in(shell)
    assert len(expected) == 10
    for found in [values_in(rust), in_python(python)]:
        assert found.keys() == expected.keys()
        for name, value in expected.items():
            assert len(value) > 0
            if isinstance(value, pd.DataFrame):
                assert_frame_equal(found[name], value, check_exact=True, check_dtype=False, obj=name)
            else:
                assert found[name] == value, name
