"""Networks, generated, inferred or loaded, and what can be done with them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, Unpack, overload

from netrate import _native
from netrate._frames import AnyTable, Frame, Path, source_of
from netrate._reading import Moment, Reading, Span, moment_text, read_dataset, span_text
from netrate._rows import Events, frame_of_rows
from netrate._warnings import account_of, warn

if TYPE_CHECKING:
    import networkx as nx

Background: TypeAlias = float | Mapping[str, float]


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
        """A directed graph of all nodes, in which each edge has its row's numbers as attributes.

        If the edges have periods, it is a `MultiDiGraph` with one edge for each row.
        """
        import networkx as nx

        columns = {heading: self.edges[heading].to_list() for heading in self.edges.columns}
        sources, targets = columns.pop("source"), columns.pop("target")
        graph: nx.DiGraph[str] = nx.MultiDiGraph() if {"from", "to"} <= columns.keys() else nx.DiGraph()
        graph.add_nodes_from(self.nodes)
        for source, target, *values in zip(sources, targets, *columns.values(), strict=True):
            graph.add_edge(source, target, **dict(zip(columns, values, strict=True)))
        return graph

    def trees(
        self,
        table: Events | Path,
        parents: int = 3,
        *,
        threads: int | None = None,
        **reading: Unpack[Reading],
    ) -> Events:
        """Says who infected whom, as `netrate trees` does.

        Args:
            table: The events, as for `infer`.
            parents: The most rows for one infection, the likeliest first.
            threads: The default is one per core.
            **reading: The keywords of `infer` that say how a table is read and observed, such as `horizon`.

        Returns:
            A frame of the same kind as `table`, with the columns `cascade`, `node`, `time`, `parent`,
            `probability` and `cause`. The cause is `parent`, `root`, `background` or `unexplained`.
        """
        fit = self._as_fit().with_repeats(dict(reading))
        rows = fit.trees(_read_for(fit, table, reading, threads), dict(parents=parents, threads=threads))
        return frame_of_rows(rows, like=table)

    def forecast(
        self,
        table: Events | Path,
        within: Span | None = None,
        *,
        by: Moment | None = None,
        runs: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        **reading: Unpack[Reading],
    ) -> Events:
        """Gives each node's chance of joining cascades that are still under way.

        Args:
            table: The events so far, as for `infer`.
            within: Counts infections for this long after each cascade's end of observation.
            by: Or counts them up to this time or date.
            runs: How often to continue each cascade. The default is 10,000.
            seed: The seed of all draws. It gives the same forecast for any number of threads.
            threads: The default is one per core.
            **reading: The keywords of `infer` that say how a table is read and observed, such as `until`.

        Returns:
            A frame of the same kind as `table`, with the columns `cascade`, `node` and `probability`.
        """
        fit = self._as_fit().with_repeats(dict(reading))
        arguments = dict(within=span_text(within), by=moment_text(by), runs=runs, seed=seed, threads=threads)
        return frame_of_rows(fit.forecast(_read_for(fit, table, reading, threads), arguments), like=table)

    @overload
    def influence(
        self,
        within: Span,
        *,
        seeds: Iterable[object] | None = ...,
        choose: int | None = ...,
        guarantee: float | None = ...,
        runs: int | None = ...,
        time_unit: str | None = ...,
        seed: int = ...,
        threads: int | None = ...,
        return_summary: Literal[False] = ...,
    ) -> Frame: ...

    @overload
    def influence(
        self,
        within: Span,
        *,
        seeds: Iterable[object] | None = ...,
        choose: int | None = ...,
        guarantee: float | None = ...,
        runs: int | None = ...,
        time_unit: str | None = ...,
        seed: int = ...,
        threads: int | None = ...,
        return_summary: Literal[True],
    ) -> tuple[Frame, dict[str, Any]]: ...

    def influence(
        self,
        within: Span,
        *,
        seeds: Iterable[object] | None = None,
        choose: int | None = None,
        guarantee: float | None = None,
        runs: int | None = None,
        time_unit: str | None = None,
        seed: int = 0,
        threads: int | None = None,
        return_summary: bool = False,
    ) -> Frame | tuple[Frame, dict[str, Any]]:
        """Says how far nodes spread, or chooses the best seeds, as `netrate influence` does.

        A spread is the expected number of nodes that a cascade reaches along the edges, the seeds included.

        Args:
            within: How long a cascade has, such as `10`, `"7d"`, a `timedelta` or `math.inf`.
            seeds: Gives each node's chance of being reached from these nodes together.
            choose: Or chooses so many seeds that spread as far as possible together.
            guarantee: With `choose`: stops once the seeds are proven to reach this share of the best spread.
            runs: Without `choose`: the number of cascades from the seeds, or of searches from each node.
            time_unit: The unit of the rates, if the network does not know it.
            seed: The seed of all draws. It gives the same answer for any number of threads.
            threads: The default is one per core.
            return_summary: Also returns a dict with `spread`, `spread_error` and, for `choose`, `guarantee`.

        Returns:
            A frame of the same kind as `edges`. By default it has each `node` with its `spread`, the largest
            first. With `seeds` it has `node` and `probability`. With `choose` it has the seeds in the order
            chosen, each with the `spread` of all up to it.
        """
        names = None if seeds is None else [seeds] if isinstance(seeds, str) else list(map(str, seeds))
        effort = dict(guarantee=guarantee, runs=runs, seed=seed, threads=threads)
        arguments = dict(within=span_text(within), choose=choose, time_unit=time_unit, **effort)
        rows, summary = self._as_fit().influence(names, arguments)
        frame = frame_of_rows(rows, like=self.edges)
        return (frame, account_of(summary)) if return_summary else frame

    def plot(self, path: Path, edges: int | None = None) -> None:
        """Draws the strongest `edges`, by default as many as stay legible, into a `.svg` or `.png` file."""
        warn(self._as_fit().plot(path, dict(edges=edges)))

    def report(
        self,
        path: Path,
        table: AnyTable | None = None,
        *,
        title: str | None = None,
        threads: int | None = None,
        **reading: Unpack[Reading],
    ) -> None:
        """Writes one page that explains the network and opens offline, as `netrate report` does.

        Args:
            path: The `.html` file.
            table: Events to check the model against. A fit that is not edited needs none: it is checked
                against those that it was inferred from.
            title: The title of the page.
            threads: The default is one per core.
            **reading: The keywords of `infer` that say how `table` is read and observed, such as `horizon`.
        """
        if reading and table is None:
            raise TypeError(
                f"the keyword {min(reading)!r} is unknown, or is about `table`, which is not given"
            )
        fit = self._as_fit()
        dataset = None if table is None else _read_for(fit, table, reading, threads)
        warn(fit.report(path, dataset, dict(title=title, threads=threads)))

    def save(self, path: Path) -> None:
        """Writes the `.json` file of `netrate infer --save-fit`, which `load` and the command line read."""
        self._as_fit().save(path)

    def _as_fit(self, model: str | None = None, background: Background | None = None) -> _native.Fit:
        """The native form, with another model or background if one is given."""
        return _native.Fit.from_edges(*self._parts(model, background))

    def _parts(
        self, model: str | None, background: Background | None
    ) -> tuple[_native.Network, list[float], dict[str, str]]:
        edges, model = read_edges(self.edges, self.nodes), self.model if model is None else model
        if background is None and self.background and "background" in model:
            background = self.background
        return edges, hazards_of(background, edges), dict(model=model)

    def __repr__(self) -> str:
        return f"<Network of {len(self.nodes)} nodes and {len(self.edges)} edges, model {self.model}>"


def read_edges(edges: AnyTable, nodes: list[str]) -> _native.Network:
    """The native form of a frame or a file of edges, with `nodes` that need no edge."""
    network = _native.Network(source_of(edges), nodes)
    warn(network.warnings)
    return network


def hazards_of(background: Background | None, network: _native.Network) -> list[float]:
    """A background hazard for each node of `network`, or none at all."""
    nodes = network.nodes()
    if not isinstance(background, Mapping):
        return [] if background is None else [background] * len(nodes)
    if unknown := background.keys() - nodes:
        raise ValueError(f"invalid background: the network has no node {unknown.pop()!r}")
    return [background.get(node, 0.0) for node in nodes]


def _read_for(fit: _native.Fit, table: AnyTable, reading: Reading, threads: int | None) -> _native.Dataset:
    of_fit = dict(time_unit=fit.time_unit_for(dict(reading)), repeats=fit.repeats())
    return read_dataset(table, {**reading, **of_fit}, threads)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> type:
        """The pickles of earlier releases look for `Fit` here."""
        if name != "Fit":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from netrate._fit import Fit

        return Fit
