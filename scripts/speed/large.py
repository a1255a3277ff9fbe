"""The parts that measure the largest inputs."""

import filecmp
import json
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from . import inputs
from .bench import Bench
from .inputs import Input
from .process import REPEAT_SECONDS, BenchmarkError, Run, race, run
from .programs import Inference, Shards
from .rows import Row

MILLION = 2**20
SHARDS = 25
LOG_EVENTS = 10_000_000
WEEK_IN_HOURS = 168


def draw_log(bench: Bench, events: int) -> Input:
    data = Input(f"{events:,} events", bench.folder / f"log-{events}.txt", horizon=WEEK_IN_HOURS)
    # Drawing takes much memory, which would count toward the peak of every program that this process starts.
    with ProcessPoolExecutor(1) as apart:
        apart.submit(inputs.log, data, events).result()
    return data


def hierarchical(bench: Bench, nodes: int) -> Input:
    """Two edges and two cascades per node."""
    data = Input(f"{nodes:,} nodes", bench.folder / f"hierarchical-{nodes}.txt", horizon=5)
    if not data.path.exists():
        inputs.kronecker(bench.binary, data, "hierarchical", nodes, 2 * nodes)
    return data


def scale(bench: Bench) -> Iterator[Row]:
    nanoseconds_per_pair = []
    for nodes, at_most in [(MILLION // 8, None), (MILLION, 48)]:
        data = hierarchical(bench, nodes // bench.shrink)
        (events, pairs), (done,) = data.events_and_pairs(), race(bench.inference(data))
        nanoseconds_per_pair.append(1e9 * done.seconds / pairs)
        note = f"{pairs:.3g} pairs, solved in {done.seconds:.1f} s"
        yield Row(f"{data.name}: peak bytes / events", done.peak_bytes, events, at_most=at_most, note=note)
    small, large = nanoseconds_per_pair
    yield Row("ns per pair: larger / smaller", large, small, at_most=2)


def shards(bench: Bench) -> Iterator[Row]:
    for method in ["mle", "refined"]:
        whole = bench.inference(bench.paper_input("core-periphery"))
        whole.method = method
        _, _, seconds = in_shards(bench, whole)
        case = f"{whole.data.name}, {method}: slowest / mean"
        yield Row(case, max(seconds), sum(seconds) / SHARDS, at_most=1.3, note="identical output")
    whole = bench.inference(hierarchical(bench, MILLION // bench.shrink))
    one, plan, seconds = in_shards(bench, whole)
    note = f"the plan takes {plan:.1f} s more; identical output"
    yield Row(f"{whole.data.name}, mle: all shards / one run", sum(seconds), one, at_most=1.3, note=note)


def in_shards(bench: Bench, whole: Inference) -> tuple[float, float, list[float]]:
    """The seconds of one run, of the plan, and of each shard."""
    (one,), parts = race(whole), Shards(whole, SHARDS, bench.folder / "shards")
    plan = parts.make_plan()
    programs = [partial(parts.run, part) for part in range(1, SHARDS + 1)]
    # The best of several runs of each shard would be no match for a single long run.
    runs = race(*programs) if one.seconds < REPEAT_SECONDS else [program() for program in programs]
    if not filecmp.cmp(parts.merge(), whole.stem.with_suffix(".csv"), shallow=False):
        raise BenchmarkError(f"the shards of {whole.method} give other edges than one run")
    return one.seconds, plan.seconds, [done.seconds for done in runs]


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
