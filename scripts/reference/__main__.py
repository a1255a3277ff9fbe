"""Solves NetRate's program with SciPy or CVXPY, and prints the time and the objective as JSON.

`solve_seconds` is the time that the chosen targets took, and `scale` turns it into the time for all.
"""

import argparse
import json
import time
from pathlib import Path

import numpy as np
from scipy import sparse  # type: ignore[import-untyped]

from . import cascades
from .problem import KERNELS, Problem, objective_and_gap
from .solvers import SOLVERS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m reference", description=__doc__)
    parser.add_argument("solver", choices=SOLVERS)
    parser.add_argument("cascades", type=Path)
    parser.add_argument("--model", choices=KERNELS, default="exp")
    parser.add_argument("--horizon", type=float, required=True)
    parser.add_argument("--sample", type=int, help="solve only this many targets")
    arguments = parser.parse_args()
    solve = SOLVERS[arguments.solver]
    problem = Problem(cascades.read(arguments.cascades, arguments.horizon), KERNELS[arguments.model])

    # The middle one of each run of targets with about equally many infections: a sample of all sizes.
    by_size = np.argsort([len(events) for events in problem.events_of], kind="stable")
    count = min(arguments.sample or len(by_size), len(by_size))
    targets = by_size[((np.arange(count) + 0.5) * len(by_size) / count).astype(int)]

    # Whatever a solver loads on its first call is paid once, and must not be scaled up.
    solve(sparse.csr_array([[1.0]]))
    seconds = objective = gap = 0.0
    for target in targets:
        start = time.perf_counter()
        matrix = problem.matrix(target)
        if matrix.nnz:
            x = solve(matrix)
            seconds += time.perf_counter() - start
            value, bound = objective_and_gap(matrix, x)
            objective, gap = objective + value, gap + bound
    timing = {"solve_seconds": seconds, "targets": count, "scale": len(by_size) / count}
    print(json.dumps(timing | {"neg_log_likelihood": objective, "duality_gap": gap}))


if __name__ == "__main__":
    main()
