"""Estimates a spread with cynetdiff, and prints the seconds of the estimate alone and then the spread.

python -m speed.cynetdiff_job NETWORK NODES SEED,SEED,... RUNS
"""

import sys
import time
from array import array
from bisect import bisect_left
from math import expm1
from pathlib import Path

from cynetdiff.models import IndependentCascadeModel

from .networks import read_edges

#: cynetdiff sums in single precision, which is exact only up to 2²⁴, so the runs are divided.
BATCHES = 10


def main() -> None:
    path, nodes, seeds, runs = sys.argv[1:]
    edges = sorted(read_edges(Path(path)))
    sources = [source for source, _, _ in edges]
    model = IndependentCascadeModel(
        array("I", (bisect_left(sources, node) for node in range(int(nodes)))),
        array("I", (target for _, target, _ in edges)),
        activation_probs=array("f", (-expm1(-rate) for _, _, rate in edges)),
        rng=1,
    )
    start, first = time.perf_counter(), [int(seed) for seed in seeds.split(",")]
    spreads = [model.compute_marginal_gains(first, [], int(runs) // BATCHES)[0] for _ in range(BATCHES)]
    print(time.perf_counter() - start, sum(spreads) / BATCHES)


if __name__ == "__main__":
    main()
