"""Reads cascades into flat arrays, and observes each for a horizon."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass
class Cascades:
    """All events, by cascade and then by time. Cascade c has the events bounds[c]:bounds[c + 1]."""

    node_count: int
    bounds: Integers
    nodes: Integers
    #: Each event's time since the start of its cascade.
    ages: Floats
    horizon: float


def read(path: Path, horizon: float) -> Cascades:
    """Reads a SNAP file, or one of `node,time node,time` lines. A node's first event in a cascade counts."""
    text = path.read_text(encoding="utf-8").strip().rpartition("\n\n")[2]
    rows = [np.array(line.replace(",", " ").split(), dtype=np.float64) for line in text.splitlines()]
    nodes, ages = [], []
    for row in rows:
        events = row.reshape(-1, 2)
        events = events[np.argsort(events[:, 1], kind="stable")]
        events = events[np.sort(np.unique(events[:, 0], return_index=True)[1])]
        events = events[events[:, 1] <= events[0, 1] + horizon]
        nodes.append(events[:, 0])
        ages.append(events[:, 1] - events[0, 1])
    names, numbers = np.unique(np.concatenate(nodes), return_inverse=True)
    bounds = np.cumsum([0, *map(len, nodes)])
    return Cascades(len(names), bounds, numbers, np.concatenate(ages), horizon)
