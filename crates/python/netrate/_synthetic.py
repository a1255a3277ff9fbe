"""Generated networks, and simulated cascades."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from netrate import _native
from netrate._frames import Frame, Path, frame_of
from netrate._network import Network, read_network


def kronecker(
    initiator: str, nodes: int, edges: int, *, model: str = "exp", rates: str | None = None, seed: int = 0
) -> Network[pd.DataFrame]:
    """A Kronecker network with exactly `edges` edges, and random rates.

    Args:
        initiator: `random`, `hierarchical`, `core-periphery`, or a matrix such as `0.9,0.5;0.5,0.3`.
        nodes: A power of the initiator's side.
        edges: The number of edges.
        model: The model that the rates are for.
        rates: `uniform:LOW,HIGH`, `lognormal:MEDIAN,SIGMA` or `equal:RATE`. The default is the paper's.
        seed: The seed of all draws.
    """
    size = dict(initiator=initiator, nodes=nodes, edges=edges)
    return _generated(_native.kronecker(dict(size, model=model, rates=rates, seed=seed)), model)


def forest_fire(
    nodes: int,
    edges: int | None = None,
    *,
    forward: float | None = None,
    backward: float | None = None,
    model: str = "exp",
    rates: str | None = None,
    seed: int = 0,
) -> Network[pd.DataFrame]:
    """A Forest Fire network, with random rates as in `kronecker`.

    Args:
        nodes: The number of nodes.
        edges: An edge count to meet within 1%, by scaling both burning probabilities.
        forward: The forward burning probability. The default is 0.30.
        backward: The backward burning probability. The default is 0.32.
    """
    fire = dict(nodes=nodes, edges=edges, forward=forward, backward=backward)
    return _generated(_native.forest_fire(dict(fire, model=model, rates=rates, seed=seed)), model)


def simulate(
    network: Network[Frame] | Frame | Path,
    cascades: int,
    horizon: float,
    *,
    model: str | None = None,
    background: float | Mapping[str, float] | None = None,
    min_cascade_size: int = 1,
    seed: int = 0,
    threads: int | None = None,
) -> Frame:
    """Draws cascades from uniformly random roots, as a frame with the columns `cascade`, `node` and `time`.

    Args:
        network: A `Network` or `Fit`, a frame of edges with rates, or a file.
        cascades: How many to draw.
        horizon: How long each is observed, from time 0.
        model: The default is the network's own, and `exp` for a frame or a file.
        background: For a model with `+background`, the hazard of all nodes or of each. The default is the
            network's own.
        min_cascade_size: Smaller cascades are left out, and not replaced.
        seed: The seed of all draws. It gives the same cascades for any number of threads.
        threads: The default is one per core.
    """
    native = read_network(network)
    own = network if isinstance(network, Network) else None
    if model is None:
        model = own.model if own else "exp"
    if background is None and own and own.background and "background" in model:
        background = own.background
    size = dict(cascades=cascades, horizon=horizon, min_cascade_size=min_cascade_size)
    arguments = dict(size, model=model, seed=seed, threads=threads)
    table = _native.simulate(native, _hazards(background, native.nodes()), arguments)
    events: Frame = frame_of(table, like=own.edges if own else network)
    return events


def _hazards(background: float | Mapping[str, float] | None, nodes: list[str]) -> list[float]:
    if not isinstance(background, Mapping):
        return [] if background is None else [background] * len(nodes)
    if unknown := background.keys() - nodes:
        raise ValueError(f"invalid background: the network has no node {unknown.pop()!r}")
    return [background.get(node, 0.0) for node in nodes]


def _generated(native: _native.Network, model: str) -> Network[pd.DataFrame]:
    return Network(frame_of(native.edges()), native.nodes(), model, {})
