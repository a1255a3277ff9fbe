"""Two general-purpose ways to minimise sum(x) - sum(log(matrix @ x)) over x >= 0."""

import importlib

import numpy as np
from scipy import optimize, sparse  # type: ignore[import-untyped]

from .cascades import Floats

# Keeps every logarithm finite, and is too small to change the objective.
LOWER_BOUND = 1e-12


def with_scipy(matrix: sparse.csr_array) -> Floats:
    """L-BFGS-B with the exact gradient. It starts where x already has its optimal sum, the number of rows."""
    rows, columns = matrix.shape
    by_column = matrix.T.tocsr()

    def evaluate(x: Floats) -> tuple[float, Floats]:
        intensities = matrix @ x
        return x.sum() - np.log(intensities).sum(), 1.0 - by_column @ np.reciprocal(intensities)

    start, bounds = np.full(columns, rows / columns), optimize.Bounds(LOWER_BOUND)
    stop = {"ftol": 1e-12, "gtol": 1e-6, "maxiter": 3000}
    result = optimize.minimize(evaluate, start, method="L-BFGS-B", jac=True, bounds=bounds, options=stop)
    return np.asarray(result.x)


def with_cvxpy(matrix: sparse.csr_array) -> Floats:
    """An interior-point method behind a modelling language, as the paper used CVX."""
    # It is loaded only here, so that SciPy's time does not include it.
    cvxpy = importlib.import_module("cvxpy")

    x = cvxpy.Variable(matrix.shape[1], nonneg=True)
    objective = cvxpy.Minimize(cvxpy.sum(x) - cvxpy.sum(cvxpy.log(matrix @ x)))
    cvxpy.Problem(objective).solve(solver="CLARABEL", max_threads=1)
    return np.asarray(np.maximum(x.value, LOWER_BOUND))


SOLVERS = {"scipy": with_scipy, "cvxpy": with_cvxpy}
