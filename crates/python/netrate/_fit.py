"""An inferred or loaded network, with the account of its run."""

from __future__ import annotations

import html
import os
from dataclasses import dataclass
from typing import Any, TypeGuard

import pandas as pd

from netrate import _native
from netrate._frames import Frame, Path, frame_of
from netrate._network import Background, Network
from netrate._rows import frame_of_rows
from netrate._warnings import account_of


@dataclass(eq=False, repr=False)
class Fit(Network[Frame]):
    """An inferred network. It prints as the command line's report, and a notebook shows its picture too.

    It predicts from more than `edges` lists: `refined` uses the posterior means of all plausible edges. After
    a change to `edges`, `nodes`, `model` or `background`, it predicts from those alone.
    """

    summary: dict[str, Any]
    """What the command line writes with `--summary`."""
    _report: str
    _fit: _native.Fit | None = None

    def _as_fit(self, model: str | None = None, background: Background | None = None) -> _native.Fit:
        if self._fit is None:
            return super()._as_fit(model, background)
        if model in (None, self.model) and background is None and not self._is_edited(self._fit):
            return self._fit
        return self._fit.with_edges(*self._parts(model, background))

    def _is_edited(self, fit: _native.Fit) -> bool:
        """Whether the attributes were changed. Sorting the edges or adding a column is no change."""
        network, edges = fit.network(), _edges_of(fit, like=self.edges)
        columns = {heading: edges[heading].to_list() for heading in edges.columns}
        if not columns.keys() <= set(self.edges.columns):
            return True
        rows = zip(*(self.edges[heading].to_list() for heading in columns), strict=True)
        now = (set(rows), set(self.nodes), self.model, self.background)
        model = account_of(fit.summary())["full_model"]
        return now != (
            set(zip(*columns.values(), strict=True)),
            set(network.nodes()),
            model,
            dict(fit.background()),
        )

    def __repr__(self) -> str:
        return self._report

    def _repr_html_(self) -> str:
        """In a notebook: the picture, and below it the report."""
        picture = self._as_fit().svg()
        picture = picture[picture.index("<svg") :].replace(
            "<svg", '<svg style="max-width: 100%; height: auto"', 1
        )
        return f'<div>{picture}<pre style="white-space: pre-wrap">{html.escape(self._report)}</pre></div>'


def load(path: Path) -> Fit[pd.DataFrame]:
    """The fit that `Fit.save` or `netrate infer --save-fit` wrote, in this release or an earlier one."""
    return fit_of(_native.Fit.load(path))


def is_saved_fit(source: object) -> TypeGuard[Path]:
    """Whether `source` is the path of a saved fit."""
    return isinstance(source, str | os.PathLike) and _native.Fit.is_saved_at(source)


def fit_of(fit: _native.Fit, like: object = None) -> Fit[Any]:
    """The fit that users see, whose edges are a frame of the same kind as `like`."""
    network, summary = fit.network(), account_of(fit.summary())
    edges, background = _edges_of(fit, like), dict(fit.background())
    return Fit(edges, network.nodes(), summary["full_model"], background, summary, fit.describe(), fit)


def _edges_of(fit: _native.Fit, like: Any) -> Any:
    """The listed edges, in which the ends of dated periods are datetimes."""
    edges: Any = frame_of(fit.network().edges(), like)
    if (spans := fit.spans()) is None:
        return edges
    times = frame_of_rows(spans, edges)
    if isinstance(edges, pd.DataFrame):
        return edges.assign(**{heading: times[heading] for heading in times.columns})
    return edges.with_columns(times)
