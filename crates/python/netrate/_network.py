"""Networks, generated or inferred, and their score."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic

from netrate import _native
from netrate._frames import AnyTable, Frame, source_of

if TYPE_CHECKING:
    import networkx as nx


class NetrateWarning(UserWarning):
    """Something was skipped, assumed or not certified."""


@dataclass(eq=False, repr=False)
class Network(Generic[Frame]):
    """A directed network, and the model that its rates belong to."""

    edges: Frame
    """A row for each edge: `source`, `target`, and numbers such as `rate`. Names are always text."""
    nodes: list[str]
    """All nodes, those without edges too."""
    model: str
    """The model in full, such as `exp` or `heavy:0.5+background`."""
    background: dict[str, float]
    """Each node's hazard of infection from outside the network, if the model has one."""

    def to_networkx(self) -> nx.DiGraph[str]:
        """A directed graph of all nodes, in which each edge has its row's numbers as attributes."""
        import networkx as nx

        columns = {heading: self.edges[heading].to_list() for heading in self.edges.columns}
        sources, targets = columns.pop("source"), columns.pop("target")
        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.nodes)
        for source, target, *values in zip(sources, targets, *columns.values(), strict=True):
            graph.add_edge(source, target, **dict(zip(columns, values, strict=True)))
        return graph

    def __repr__(self) -> str:
        return f"<Network of {len(self.nodes)} nodes and {len(self.edges)} edges, model {self.model}>"


@dataclass(eq=False, repr=False)
class Fit(Network[Frame]):
    """An inferred network. It prints as the command line's report."""

    summary: dict[str, Any]
    """What the command line writes with `--summary`."""
    _report: str

    def __repr__(self) -> str:
        return self._report


def score(inferred: Network[Any] | AnyTable, truth: Network[Any] | AnyTable) -> dict[str, float]:
    """Compares two networks, each a `Network`, a frame of edges or a file. Nodes are matched by name.

    The result has `precision`, `recall`, `accuracy`, `edges` and `true_edges`, and `mae` if both have rates.
    """
    result: dict[str, float] = json.loads(_native.score(read_network(inferred), read_network(truth)))
    return result


def read_network(network: Network[Any] | AnyTable) -> _native.Network:
    """The native form of a network that a user passed to the calling function."""
    edges, nodes = (network.edges, network.nodes) if isinstance(network, Network) else (network, [])
    native = _native.Network(source_of(edges), nodes)
    warn(native.warnings, stacklevel=4)
    return native


def warn(messages: Iterable[str], stacklevel: int) -> None:
    """Issues each message as a `NetrateWarning`."""
    for message in messages:
        warnings.warn(message, NetrateWarning, stacklevel=stacklevel)
