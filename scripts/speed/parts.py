"""What is measured. Each part yields rows, and checks that the programs it compares agree."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from itertools import product

from . import changing, default, influence, inputs, large, repeats
from .bench import EDGES, Bench, Skipped
from .inputs import Input
from .process import BenchmarkError, race, run
from .programs import Inference, on_dask, reference, snap_netinf
from .rows import Row

NETWORKS = ["hierarchical", "core-periphery"]
MODELS = ["exp", "pow", "ray"]
HUB_CASCADES = 400_000
#: A smaller speed-up over SciPy is a regression. Ratios move by about a fifth between runs.
SPEED_UPS = {
    "hierarchical": {"exp": 50, "pow": 45, "ray": 40},
    "core-periphery": {"exp": 60, "pow": 20, "ray": 65},
}


def against_reference(
    bench: Bench, solver: str, data: Input, sample: int | None, at_least: float | None
) -> Row:
    ours = bench.inference(data)
    fast, slow = race(ours, partial(reference, solver, data, sample))
    report = json.loads(slow.output)
    if sample:
        return Row(data.name, slow.seconds, fast.seconds, at_least, note=f"scaled up from {sample} nodes")
    excess = report["neg_log_likelihood"] - ours.summary()["neg_log_likelihood"]
    slack = ours.summary()["duality_gap"] + 1e-9 * abs(report["neg_log_likelihood"])
    if not -slack <= excess <= report["duality_gap"] + slack:
        raise BenchmarkError(f"{data.name}: the objectives of {solver} and netrate differ by {excess}")
    return Row(
        data.name, slow.seconds, fast.seconds, at_least, note=f"SciPy ends {excess:.1g} above the optimum"
    )


def scipy(bench: Bench) -> Iterator[Row]:
    for network, model in product(NETWORKS, MODELS):
        sample = 48 if network == "core-periphery" else None
        yield against_reference(
            bench, "scipy", bench.paper_input(network, model), sample, SPEED_UPS[network][model]
        )


def real(bench: Bench) -> Iterator[Row]:
    if bench.public_data is None:
        raise Skipped("NETRATE_DATA is not set")
    data = Input("memetracker-500, exp", bench.public_data / "memetracker-500/train.txt", horizon=168)
    yield against_reference(bench, "scipy", data, None if bench.shrink == 1 else 16, 30)


def cvxpy(bench: Bench) -> Iterator[Row]:
    yield against_reference(bench, "cvxpy", bench.paper_input("hierarchical"), 24, None)


def netinf(bench: Bench) -> Iterator[Row]:
    if bench.snap is None:
        raise Skipped("--snap is not given")
    data = bench.paper_input("hierarchical")
    ours = bench.inference(data)
    ours.method, ours.edges = "netinf", EDGES
    fast, slow = race(ours, partial(snap_netinf, bench.snap, data, EDGES, bench.folder / "snap"))
    edges = {line.rpartition(",")[0] for line in ours.table().splitlines()[1:]}
    note = f"{len(edges.intersection(slow.output.split()))} of {len(edges)} edges are the same"
    yield Row(data.name, slow.seconds, fast.seconds, 100, note=note)


def same_edges_faster(slow: Inference, fast: Inference, at_least: float | None = None) -> Row:
    before, after = race(slow, fast)
    if slow.table() != fast.table():
        raise BenchmarkError(f"{slow} and {fast} give different edges")
    return Row(slow.data.name, before.seconds, after.seconds, at_least, note="identical output")


def threads(bench: Bench) -> Iterator[Row]:
    data = bench.paper_input("core-periphery")
    one, two = bench.inference(data), bench.inference(data, "other")
    two.threads = 2
    yield same_edges_faster(one, two, 1.5)


def simd(bench: Bench) -> Iterator[Row]:
    for network, model in product(NETWORKS, MODELS):
        data = bench.paper_input(network, model)
        portable, vector = bench.inference(data), bench.inference(data, "other")
        portable.simd = "portable"
        yield same_edges_faster(portable, vector)


def against_mle(bench: Bench, data: Input, at_most: float) -> Row:
    mle, refinement = bench.inference(data), bench.inference(data)
    refinement.method = "refined"
    fast, slow = race(mle, refinement)
    return Row(data.name, slow.seconds, fast.seconds, at_most=at_most)


def refined(bench: Bench) -> Iterator[Row]:
    for network, model in product(NETWORKS, MODELS):
        yield against_mle(bench, bench.paper_input(network, model), 10)


def growth(bench: Bench, name: str, write: Callable[[Input, int], None], size: int, method: str) -> Row:
    """At four times the size, N² is 16 times as large, and so are the pairs of long cascades."""
    data, bytes_per_event = Input("awkward", bench.folder / "awkward.txt"), []
    for count in [size // bench.shrink // 4, size // bench.shrink]:
        write(data, count)
        inference = bench.inference(data)
        inference.method, inference.threads = method, 2
        done = inference()
        bytes_per_event.append(done.peak_bytes / inference.summary()["events"])
    small, large = bytes_per_event
    note = f"{done.peak_bytes / 1e6:.0f} MB and {done.seconds:.1f} s on two threads"
    return Row(
        f"{name.format(count)}, {method}: bytes per event, full / quarter",
        large,
        small,
        at_most=1.25,
        note=note,
    )


def hub(bench: Bench) -> Iterator[Row]:
    for method in ["mle", "refined", "netinf", "connie"]:
        yield growth(bench, "a hub in {:,} cascades", inputs.hub, HUB_CASCADES, method)
    data = Input(f"a hub in {HUB_CASCADES // bench.shrink:,} cascades", bench.folder / "awkward.txt")
    inputs.hub(data, HUB_CASCADES // bench.shrink)
    yield replace(against_mle(bench, data, 11), case=f"{data.name}: seconds, refined / mle")


def long(bench: Bench) -> Iterator[Row]:
    yield growth(bench, "20 cascades of {:,} events", inputs.long_cascades, 50_000, "mle")


def dask(bench: Bench) -> Iterator[Row]:
    if not (find_spec("netrate") and find_spec("distributed")):
        raise Skipped("netrate[dask] is not installed")
    data = Input("core-periphery, 8,192 nodes", bench.folder / "cluster.txt")
    inputs.kronecker(bench.binary, data, "core-periphery", 8192, 8000 // bench.shrink**2)
    one, two = race(*(partial(on_dask, data, workers) for workers in [1, 2]))
    if one.output != two.output:
        raise BenchmarkError("one and two workers give different edges")
    events, pairs = data.events_and_pairs()
    note = f"{events:.3g} events, {pairs:.3g} pairs; identical output"
    yield Row(data.name, one.seconds, two.seconds, 1.6, note=note)


def memetracker(bench: Bench) -> Iterator[Row]:
    posts, corpus = 5_000_000 // bench.shrink, bench.folder / "posts.txt"
    with corpus.open("w", encoding="utf-8") as file:
        file.writelines(inputs.memetracker_posts(posts))
    done = run([bench.binary, "import-memetracker", corpus, "-o", bench.folder / "imported"])
    note = f"{corpus.stat().st_size / 1e9:.2f} GB of text in {done.seconds:.1f} s"
    yield Row(f"{posts:,} generated posts", done.peak_bytes, posts, note=note)


@dataclass
class Part:
    """A part, and what the two numbers of its rows are."""

    measure: Callable[[Bench], Iterator[Row]]
    title: str
    measured: str
    base: str


PARTS = {
    part.measure.__name__: part
    for part in [
        Part(default.default, "Time of the default on public files", "first, s", "second, s"),
        Part(scipy, "Speed-up over SciPy's L-BFGS-B", "SciPy, s", "mle, s"),
        Part(real, "Speed-up over SciPy on real data", "SciPy, s", "mle, s"),
        Part(cvxpy, "Speed-up over CVXPY with Clarabel", "CVXPY, s", "mle, s"),
        Part(netinf, "Speed-up of NetInf over SNAP's", "SNAP, s", "netinf, s"),
        Part(changing.infopath, "Speed-up of --periods over InfoPath", "InfoPath, s", "refined, s"),
        Part(threads, "Speed-up from a second thread", "one thread, s", "two threads, s"),
        Part(simd, "Speed-up from vector instructions", "portable, s", "vector, s"),
        Part(refined, "Time of refined with the model given, relative to mle", "refined, s", "mle, s"),
        Part(large.scale, "Large hierarchical networks", "measured", "base"),
        Part(
            large.log, "Time of a social log on two threads, relative to a tenth of it", "full, s", "tenth, s"
        ),
        Part(hub, "A hub in very many cascades", "measured", "base"),
        Part(long, "Long cascades", "measured", "base"),
        Part(large.shards, f"Time of {large.SHARDS} shards", "first, s", "second, s"),
        Part(dask, "Speed-up from a second Dask worker", "one worker, s", "two workers, s"),
        Part(influence.cynetdiff, "Speed-up of a spread over cynetdiff", "cynetdiff, s", "influence, s"),
        Part(influence.opim, "Speed-up of choosing 10 seeds over OPIM-C", "OPIM-C, s", "influence, s"),
        Part(
            influence.continest,
            "Speed-up of choosing 10 seeds over ConTinEst",
            "ConTinEst, s",
            "influence, s",
        ),
        Part(influence.seeds, "Bytes per node of choosing 50 seeds", "peak bytes", "nodes"),
        Part(repeats.tick, "Speed-up over tick on repeated events", "tick, s", "mle, s"),
        Part(repeats.stream, "A stream of repeated events, relative to a tenth of it", "full", "tenth"),
        Part(memetracker, "Bytes per post of import-memetracker", "peak bytes", "posts"),
    ]
}
