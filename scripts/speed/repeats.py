"""The parts that measure `--repeats all`."""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from .bench import Bench, Skipped
from .inputs import SEED
from .process import BenchmarkError, Run, race, run
from .programs import ONE_THREAD, SCRIPTS
from .rows import Row

KERNEL = "fading:1"
TOLD_THE_DECAY = ["--method", "mle", "--model", f"{KERNEL}+background"]
#: A stream has about 200,000 events by this time.
HORIZON = 20_000


def draw_stream(bench: Bench, horizon: float) -> Path:
    """One sequence on a random network of 100 nodes and 300 edges."""
    network, events = bench.folder / "network.csv", bench.folder / f"stream-{horizon:.0f}.csv"
    shared = ["--model", KERNEL, "--seed", SEED]
    size = ["--initiator", ";".join([",".join(["0.5"] * 10)] * 10), "--nodes", 100, "--edges", 300]
    run(
        [bench.binary, "generate", "kronecker", *size, "--rates", "uniform:0.02,0.45", *shared, "-o", network]
    )
    length = ["--cascades", 1, "--horizon", horizon, "--background", 0.03]
    run([bench.binary, "simulate", network, "--repeats", "all", *length, *shared, "-o", events])
    return events


def infer(bench: Bench, events: Path, *flags: object) -> Run:
    """Runs on one thread. The output is the summary."""
    outputs = ["-o", bench.folder / "edges.csv", "--summary", "-"]
    return run([bench.binary, "infer", events, "--repeats", "all", "--threads", 1, *flags, *outputs])


def run_tick(events: Path, fit: Path, learner: str) -> Run:
    done = run([sys.executable, "-m", "speed.tick_job", events, fit, learner], ONE_THREAD, cwd=SCRIPTS)
    return replace(done, seconds=json.loads(done.output)["seconds"])


def tick(bench: Bench) -> Iterator[Row]:
    """By tick's own likelihood our optimum must have the value that we claim, and no fit a better one."""
    if not find_spec("tick"):
        raise Skipped("tick is not installed")
    events, fit = draw_stream(bench, HORIZON / bench.shrink), bench.folder / "fit.json"
    summary = json.loads(infer(bench, events, *TOLD_THE_DECAY, "--save-fit", fit).output)
    optimum = summary["neg_log_likelihood"]
    slack = summary["duality_gap"] + 1e-9 * abs(optimum)
    for learner, at_least in [("likelihood", 50), ("least squares", 1), ("L-BFGS-B", None)]:
        fast, slow = race(
            partial(infer, bench, events, *TOLD_THE_DECAY), partial(run_tick, events, fit, learner)
        )
        report = json.loads(slow.output)
        if abs(report["at_netrate"] - optimum) > slack or report["at_tick"] < optimum - slack:
            raise BenchmarkError(f"netrate's optimum is {optimum}, and tick's likelihood says {report}")
        note = f"tick ends {report['at_tick'] - optimum:.3g} above the optimum"
        yield Row(f"{summary['events']:,} events, {learner}", slow.seconds, fast.seconds, at_least, note=note)


def stream(bench: Bench) -> Iterator[Row]:
    """The base is the shorter stream's figure, scaled to exactly a tenth of the events."""
    streams = [draw_stream(bench, HORIZON * factor / bench.shrink) for factor in [0.5, 5]]
    for method, flags in [("mle", TOLD_THE_DECAY), ("refined", [])]:
        short, long = race(*(partial(infer, bench, events, *flags) for events in streams))
        few, many = (json.loads(done.output)["events"] for done in [short, long])
        scale, note = many / few / 10, f"{many:,} events"
        yield Row(f"{method}: seconds", long.seconds, short.seconds * scale, at_most=12, note=note)
        yield Row(
            f"{method}: peak MB", long.peak_bytes / 1e6, short.peak_bytes / 1e6 * scale, at_most=12, note=note
        )
