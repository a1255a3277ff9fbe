"""Generated networks, and simulated cascades."""

from __future__ import annotations

import json
from typing import Any

import pandas as pd

from netrate import _native
from netrate._fit import is_saved_fit, load
from netrate._frames import Frame, Path, frame_of
from netrate._network import Background, Network, hazards_of, read_edges
from netrate._reading import Span, span_text
from netrate._warnings import warn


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
    horizon: Span,
    *,
    model: str | None = None,
    background: Background | None = None,
    min_cascade_size: int = 1,
    repeats: str | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Frame:
    """Draws cascades from uniformly random roots, as a frame with the columns `cascade`, `node` and `time`.

    Args:
        network: A `Network` or `Fit`, a frame of edges with rates, or a file of edges or of a saved fit.
            A fit spreads by the posterior means of all its plausible edges. Edges that are only listed,
            or that get another `model` or `background`, spread by `rate` times any `probability`.
        cascades: How many to draw.
        horizon: How long each is observed, from time 0. If the rates have a unit, `"7d"` works too.
        model: The default is the network's own, and `exp` for a frame or a file.
        background: The hazard of infection from outside, for all nodes or for each. The default is the
            network's own.
        min_cascade_size: Smaller cascades are left out, and not replaced.
        repeats: With `all`, nodes fire again and again, unless that explodes. The default is a fit's own
            rule, and else `first`.
        seed: The seed of all draws. It gives the same cascades for any number of threads.
        threads: The default is one per core.
    """
    given: Any = load(network) if is_saved_fit(network) else network
    if isinstance(given, Network):
        native, like = given._as_fit(model, background), given.edges
    else:
        edges = read_edges(given, [])
        native = _native.Fit.from_edges(edges, hazards_of(background, edges), dict(model=model))
        like = given
        warn(json.loads(native.summary())["warnings"])
    native = native.with_repeats(dict(repeats=repeats))
    size = dict(cascades=cascades, horizon=span_text(horizon), min_cascade_size=min_cascade_size)
    events: Frame = frame_of(native.simulate(dict(size, seed=seed, threads=threads)), like)
    return events


def _generated(native: _native.Network, model: str) -> Network[pd.DataFrame]:
    return Network(frame_of(native.edges()), native.nodes(), model, {})
