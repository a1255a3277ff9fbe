"""The parts that measure the largest inputs."""

import json
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from . import inputs
from .bench import Bench
from .inputs import Input
from .process import Run, run
from .rows import Row

LOG_EVENTS = 10_000_000
WEEK_IN_HOURS = 168


def draw_log(bench: Bench, events: int) -> Input:
    data = Input(f"{events:,} events", bench.folder / f"log-{events}.txt", horizon=WEEK_IN_HOURS)
    # Drawing takes much memory, which would count toward the peak of every program that this process starts.
    with ProcessPoolExecutor(1) as apart:
        apart.submit(inputs.log, data, events).result()
    return data


def log(bench: Bench) -> Iterator[Row]:
    """The largest cascades grow with the log, so ten times the events have nearly 100 times the pairs."""

    def infer(data: Input, flags: list[str]) -> Run:
        outputs = ["-o", bench.folder / "edges.csv", "--summary", "-"]
        return run(
            [bench.binary, "infer", data.path, "--horizon", data.horizon, "--threads", 2, *flags, *outputs]
        )

    tenth, full = (draw_log(bench, LOG_EVENTS // bench.shrink**2 // part) for part in [10, 1])
    events, pairs = full.events_and_pairs()
    for method, flags in [("mle", ["--method", "mle"]), ("default", [])]:
        small, large = infer(tenth, flags), infer(full, flags)
        nodes = json.loads(large.output)["nodes"]
        note = f"{nodes:,} nodes, {pairs:.3g} pairs, {large.peak_bytes / events:.0f} bytes per event"
        yield Row(f"{full.name}, {method}", large.seconds, small.seconds, note=note)
