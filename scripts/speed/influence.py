"""The parts that measure `netrate influence`."""

import json
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from itertools import product

from . import influence_programs as programs
from .bench import Bench, Skipped
from .influence_programs import influence
from .networks import Network
from .process import BenchmarkError, race
from .rows import Row

SEEDS = 10
#: Edges per node and the top rate. A node then infects 0.7, 0.9 and 3 others, so only the last takes off.
DENSITIES = [(2, 1.0), (8, 0.24), (8, 1.0)]
#: The cascades of one estimate reach about so many nodes in all.
REACHED = 30_000_000


def generate(bench: Bench, nodes: int, edges_per_node: int, top_rate: float = 1.0, **more: str) -> Network:
    network = Network(bench.folder / "network.txt", nodes, edges_per_node, top_rate, **more)
    network.generate(bench.binary)
    return network


def spread_of(bench: Bench, network: Network, within: object, seeds: list[str]) -> float:
    done = influence(bench.binary, network, within, "--seeds", ",".join(seeds))
    return float(json.loads(done.output)["spread"])


def cynetdiff(bench: Bench) -> Iterator[Row]:
    """Both draw as many cascades, and so have the same precision."""
    if not find_spec("cynetdiff"):
        raise Skipped("cynetdiff is not installed")
    seeds = ",".join(map(str, range(SEEDS)))
    for nodes, density in product([1024, 65_536 // bench.shrink], DENSITIES):
        network = generate(bench, nodes, *density)
        ours = partial(influence, bench.binary, network, "inf", "--seeds", seeds, "--runs")
        runs = 10 * round(REACHED / bench.shrink / json.loads(ours(100).output)["spread"] / 10)
        fast, slow = race(partial(ours, runs), partial(programs.cynetdiff_spread, network, seeds, runs))
        summary = json.loads(fast.output)
        if abs(summary["spread"] - float(slow.output)) > 7 * summary["spread_error"]:
            raise BenchmarkError(f"{network}: the spreads are {slow.output} and {summary['spread']}")
        note = f"{runs:,} cascades; spreads of {float(slow.output):,.1f} and {summary['spread']:,.1f}"
        yield Row(str(network), slow.seconds, fast.seconds, 1, note=note)


def opim(bench: Bench) -> Iterator[Row]:
    """netrate is asked for the guarantee that OPIM-C proved, without a time limit and then with one."""
    if bench.opim is None:
        raise Skipped("--opim is not given")
    for density in DENSITIES:
        network = generate(bench, 65_536 // bench.shrink, *density)
        (slow,) = race(partial(programs.opim_choice, bench.opim, programs.write_for_opim(network), SEEDS))
        theirs = json.loads(slow.output)
        for within, at_least in [("inf", 1), ("10", 1 / 3)]:
            flags = ["--choose", SEEDS, "--guarantee", theirs["guarantee"]]
            (fast,) = race(partial(influence, bench.binary, network, within, *flags))
            ours = json.loads(fast.output)
            note = f"guarantees of {theirs['guarantee']:.2f} and {ours['guarantee']:.2f}"
            if within == "inf":
                note += f"; estimated spreads of {theirs['spread']:,.0f} and {ours['spread']:,.0f}"
            case = f"{network}{'' if within == 'inf' else ', with delays'}"
            yield Row(case, slow.seconds, fast.seconds, at_least, note=note)


def continest(bench: Bench) -> Iterator[Row]:
    if bench.continest is None:
        raise Skipped("--continest is not given")
    model, within = f"weibull:{programs.WEIBULL_SHAPE}", programs.CONTINEST_WITHIN
    network = generate(bench, 1024, 2, 0.2, model=model, initiator="core-periphery")
    seconds, theirs = programs.continest_seeds(bench.continest, network)
    (fast,) = race(partial(influence, bench.binary, network, within, "--choose", SEEDS))
    spreads = [
        spread_of(bench, network, within, seeds) for seeds in [theirs, json.loads(fast.output)["seeds"]]
    ]
    note = "spreads of {:.1f} and {:.1f}".format(*spreads)
    yield Row(f"core-periphery, 1,024 nodes, {model}", seconds, fast.seconds, 100, note=note)


def seeds(bench: Bench) -> Iterator[Row]:
    for initiator in ["hierarchical", "random"]:
        network = generate(bench, 2**20 // bench.shrink, 2, model="exp", initiator=initiator)
        done = influence(bench.binary, network, 5, "--choose", 50)
        summary = json.loads(done.output)
        note = f"{done.seconds:.1f} s, for a guarantee of {summary['guarantee']:.2f}"
        yield Row(
            f"{initiator}, {network.nodes:,} nodes", done.peak_bytes, network.nodes, at_most=2000, note=note
        )
