"""How close an inferred network is to the true one."""

from __future__ import annotations

import json
import sys
from collections import defaultdict
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import pandas as pd

from netrate import _native
from netrate._fit import is_saved_fit, load
from netrate._frames import AnyTable
from netrate._network import Network, read_edges
from netrate._warnings import warn

if TYPE_CHECKING:
    import networkx as nx

AnyNetwork: TypeAlias = "Network[Any] | nx.Graph[Any] | AnyTable"


def score(inferred: AnyNetwork, truth: AnyNetwork, *, min_rate: float = 0.0) -> dict[str, float]:
    """Compares two networks, each a `Network`, a networkx graph, a frame of edges or a file.

    Nodes are matched by the text of their names. A graph's rates are its edges' attribute `rate`, and an
    undirected edge counts in both directions.

    The result has `precision`, `recall`, `accuracy`, `edges` and `true_edges`, and `mae` if both have rates.
    Only edges with a rate above `min_rate` count. If either network changes over time, the result has the
    means over the periods.
    """
    text, warnings = _native.score(read_network(inferred), read_network(truth), min_rate)
    warn(warnings)
    result: dict[str, float] = json.loads(text)
    return result


def read_network(network: Any) -> _native.Network:
    """Reads any of the forms of `AnyNetwork`."""
    if is_saved_fit(network):
        network = load(network)
    if isinstance(network, Network):
        return read_edges(network.edges, network.nodes)
    if _is_graph(network):
        return read_edges(_edges_of(network), [str(node) for node in network])
    return read_edges(network, [])


def _is_graph(network: object) -> TypeGuard[nx.Graph[Any]]:
    # networkx is slow to import, and whoever has one of its graphs has imported it.
    return "networkx" in sys.modules and isinstance(network, sys.modules["networkx"].Graph)


def _edges_of(graph: nx.Graph[Any]) -> pd.DataFrame:
    if len({str(node) for node in graph}) < len(graph):
        raise ValueError("two nodes of the graph have the same name as text, as 1 and '1' do")
    edges: list[tuple[Any, Any, Any]] = list(graph.to_directed(as_view=True).edges(data="rate"))
    has_rates = any(rate is not None for _, _, rate in edges)
    rates: defaultdict[tuple[str, str], float] = defaultdict(float)
    for source, target, rate in edges:
        if has_rates and not isinstance(rate, Real):
            raise ValueError(f"the graph has rates, but that from {source!r} to {target!r} is {rate!r}")
        # The hazards of parallel edges add up.
        rates[str(source), str(target)] += float(rate or 0)
    ends = pd.DataFrame(list(rates), columns=["source", "target"])
    return ends.assign(rate=list(rates.values())) if has_rates else ends
