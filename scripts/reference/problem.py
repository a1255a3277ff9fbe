"""The paper's convex program for one target node, as a sparse matrix."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse  # type: ignore[import-untyped]

from .cascades import Cascades, Floats, Integers


@dataclass
class Kernel:
    """An edge of rate a has the hazard a·hazard(d) and the log survival -a·exposure(d), for d > min_delay."""

    hazard: Callable[[Floats], Floats]
    exposure: Callable[[Floats], Floats]
    min_delay: float = 0.0


KERNELS = {
    "exp": Kernel(np.ones_like, lambda delay: delay),
    "pow": Kernel(np.reciprocal, lambda delay: np.log(np.maximum(delay, 1.0)), min_delay=1.0),
    "ray": Kernel(lambda delay: delay, lambda delay: 0.5 * delay**2),
}


def ranges(starts: Integers, lengths: Integers) -> Integers:
    """The runs of `lengths` consecutive numbers from each of `starts`, one after another."""
    offsets = np.cumsum(lengths) - lengths
    return np.asarray(np.repeat(starts - offsets, lengths) + np.arange(lengths.sum()))


class Problem:
    """With x = rate · exposure, each target minimises sum(x) - sum(log(matrix @ x)) over x >= 0."""

    def __init__(self, cascades: Cascades, kernel: Kernel) -> None:
        self.cascades, self.kernel = cascades, kernel
        self.cascade_of = np.repeat(np.arange(len(cascades.bounds) - 1), np.diff(cascades.bounds))
        self.to_end = kernel.exposure(cascades.horizon - cascades.ages)
        self.full_exposure = np.bincount(cascades.nodes, self.to_end)
        by_node = np.argsort(cascades.nodes, kind="stable")
        self.events_of = np.split(by_node, np.cumsum(np.bincount(cascades.nodes))[:-1])

    def matrix(self, target: int) -> sparse.csr_array:
        """A row for each infection that has a possible parent, and a column for each candidate."""
        cascades, events = self.cascades, self.events_of[target]
        nodes, size = cascades.nodes, cascades.node_count
        starts, ends = cascades.bounds[self.cascade_of[events]], cascades.bounds[self.cascade_of[events] + 1]
        earlier = ranges(starts, events - starts)
        delays = np.repeat(cascades.ages[events], events - starts) - cascades.ages[earlier]
        possible = delays > self.kernel.min_delay
        parents, delays = nodes[earlier[possible]], delays[possible]

        # In cascades with the target, exposure stops at its infection and not at the horizon.
        shared = ranges(starts, ends - starts)
        exposure = np.maximum(self.full_exposure - np.bincount(nodes[shared], self.to_end[shared], size), 0.0)
        exposure += np.bincount(parents, self.kernel.exposure(delays), size)

        is_candidate = np.bincount(parents, minlength=size) > 0
        columns = (np.cumsum(is_candidate, dtype=np.int32) - 1)[parents]
        row_bounds = np.searchsorted(np.flatnonzero(possible), np.cumsum(events - starts))
        row_bounds = np.unique(np.append(row_bounds, 0)).astype(np.int32)
        values = self.kernel.hazard(delays) / exposure[parents]
        return sparse.csr_array((values, columns, row_bounds), (len(row_bounds) - 1, int(is_candidate.sum())))


def objective_and_gap(matrix: sparse.csr_array, x: Floats) -> tuple[float, float]:
    """The negative log-likelihood at x, and the duality gap that bounds its distance from the optimum."""
    intensities = matrix @ x
    rows, steepest = len(intensities), np.max((1 / intensities) @ matrix)
    return float(x.sum() - np.log(intensities).sum()), float(x.sum() - rows + rows * np.log(steepest))
