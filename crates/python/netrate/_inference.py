"""From a table of events to a fit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from datetime import date, timedelta
from typing import TYPE_CHECKING

from netrate import _native
from netrate._fit import Fit, fit_of
from netrate._frames import AnyTable, Frame, Path, source_of
from netrate._reading import read_dataset, span_text
from netrate._scoring import AnyNetwork, read_network
from netrate._warnings import warn

if TYPE_CHECKING:
    from distributed import Client


def infer(
    table: Frame | Path,
    method: str = "refined",
    model: str | None = None,
    horizon: float | str | timedelta | None = None,
    client: Client | None = None,
    *,
    until: float | str | date | timedelta | None = None,
    validate: AnyTable | None = None,
    min_probability: float | None = None,
    specific: bool = False,
    tick: float | str | timedelta | None = None,
    effort: float | None = None,
    periods: float | str | timedelta | None = None,
    candidates: AnyNetwork | None = None,
    forbid: AnyNetwork | None = None,
    delta: float | None = None,
    tau: float | None = None,
    shape: float | None = None,
    edges: int | None = None,
    rho: float | None = None,
    alpha: float | None = None,
    top_nodes: int | None = None,
    min_cascade_size: int = 1,
    repeats: str = "first",
    columns: str | Sequence[str] | Mapping[str, str] | None = None,
    where: str | Sequence[str] | Mapping[str, object] | None = None,
    format: str | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    utc_offset: str | None = None,
    decimal_mark: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_missing: bool = False,
    max_pairs: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Fit[Frame]:
    """Infers who influences whom. Each keyword is the flag of `netrate infer` with that name.

    Args:
        table: A file, or a pandas or polars frame, with a row for each event: its cascade, node and time.
            Times are numbers or dates. A wide table of nodes by cascades is read too.
        method: `refined`, `mle` (NetRate as published), `netinf` or `connie`.
        model: `auto`, `exp`, `pow`, `ray`, `weibull:K`, `fading:TAU`, `heavy:TAU`, `lognormal:MEDIAN:SIGMA`,
            or a sum such as `exp+heavy:2+background+crowd`. The default is `auto` for `refined` and `exp`
            for the others.
        horizon: Observes each cascade for this long after its first event. With dates, `"7d"` works too.
        client: A `dask.distributed.Client`, on whose workers `refined` or `mle` then runs.
        until: Observes all cascades until this time. The default is the latest time in the table. With
            `horizon`, the earlier end holds.
        validate: Unseen cascades, whose score goes into the summary.
        min_probability: For `refined`, edges above this probability are listed. The default is 0.5.
        specific: For `refined`, lists only the edges that stand out once crowds are allowed for.
        tick: For `refined`, how exactly times are known: a length of time, or `"none"` if they are exact. By
            default it is detected from ties.
        effort: For `refined`, how many times as many sweeps to run. 4 halves the Monte Carlo error.
        periods: For `refined` and `mle`, gives each edge a rate in each period of this length, such as `10`
            or `"1mo"`. The edges then have a row for each period, with the columns `from` and `to`.
        candidates: The only pairs that can be edges: a `Network`, a networkx graph, a frame or a file.
        forbid: Pairs that cannot be edges, in the same forms.
        delta: The minimum delay of `pow`.
        tau: The time scale of `fading` and `heavy`.
        shape: The shape of `weibull`.
        edges: For `netinf`, how many edges to choose.
        rho: For `connie`, the penalty on edges.
        alpha: For `netinf` and `connie`, the rate that all edges share.
        top_nodes: Keeps only this many nodes: those in the most cascades.
        min_cascade_size: Leaves out cascades with fewer observed events.
        repeats: Which of a node's events in one cascade count: `first`, or `all` for streams in which nodes
            fire again and again. The default model is then `auto` for `mle` too.
        columns: The headings of the cascade, the node, the time and optionally each cascade's end: in that
            order, or as a dict with the keys `cascade`, `node`, `time` and `end`. A node and a time alone
            are one cascade.
        where: Reads only the rows with these values: `"adopt=1"`, or `{"adopt": 1, "region": ["N", "S"]}`.
        format: `long`, `wide`, `wide-transposed`, `snap`, `pairs` or `paths`, if it is not to be detected.
        time_unit: The unit of times and so of rates, such as `hour`.
        date_order: `dmy`, `mdy` or `ymd`.
        utc_offset: The offset, such as `+02:00`, of dates without a zone.
        decimal_mark: `point` or `comma`.
        delimiter: What stands between the cells of a text file.
        encoding: The encoding of a text file.
        sheet: The sheet of a workbook.
        skip_missing: Counts and skips rows that lack a cascade, a node or a time, instead of refusing them.
        max_pairs: Without a client, more ordered pairs of events than this are refused. The default is 1e12.
        seed: The seed of `refined`. It gives the same fit for any threads or workers.
        threads: The default is one per core.

    Returns:
        The fit. Its `edges` are a frame of the same kind as `table`, or of pandas for a file.

    Raises:
        ValueError: The table or a setting cannot be used.
    """
    kernel = dict(model=model, delta=delta, tau=tau, shape=shape)
    tuning = dict(min_probability=min_probability, edges=edges, rho=rho, alpha=alpha)
    trust = dict(specific=specific, tick=span_text(tick), effort=effort)
    running = dict(max_pairs=max_pairs, seed=seed, threads=threads)
    arguments = dict(method=method, periods=span_text(periods), **kernel, **tuning, **trust, **running)
    settings = _native.Settings(arguments, validate is not None, client is not None)

    window = dict(horizon=horizon, until=until, repeats=repeats)
    kept = dict(top_nodes=top_nodes, min_cascade_size=min_cascade_size, skip_missing=skip_missing)
    layout = dict(format=format, delimiter=delimiter, encoding=encoding, sheet=sheet)
    times = dict(time_unit=time_unit, date_order=date_order, utc_offset=utc_offset, decimal_mark=decimal_mark)
    dataset = read_dataset(
        table, dict(columns=columns, where=where, **window, **kept, **layout, **times), threads
    )
    if candidates is not None or forbid is not None:
        dataset = dataset.restricted(
            *(None if pairs is None else read_network(pairs) for pairs in (candidates, forbid))
        )
    unseen = None if validate is None else dataset.read_more(source_of(validate), threads)

    if client is not None:
        from netrate import _dask
    with nullcontext() if client is None else _dask.holding(client, dataset) as cluster:
        fit: Fit[Frame] = fit_of(_native.infer(dataset, settings, unseen, cluster), like=table)
    warn(fit.summary["warnings"])
    return fit
