"""`--periods` against InfoPath, on cascades from InfoPath's own generator."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .bench import Bench, Skipped
from .process import race, run
from .programs import ONE_THREAD
from .rows import Row

PERIOD, HORIZON, UNTIL, MIN_RATE = 10, 10, 100, 0.05


def as_periods(estimates: Path, table: Path) -> None:
    """An estimate of InfoPath rests on what came before its time, and counts for the period until then."""
    rows = ["source,target,rate,from,to"]
    nodes, _, edges = estimates.read_text(encoding="utf-8").partition("\n\n")
    names = dict(line.split(",", 1) for line in nodes.splitlines())
    for line in edges.split():
        source, target, *series = line.rstrip(",").split(",")
        for time, rate in zip(map(float, series[::2]), series[1::2], strict=True):
            if time > 0:
                rows.append(f"{names[source]},{names[target]},{rate},{time - PERIOD},{time}")
    table.write_text("\n".join(rows) + "\n", encoding="utf-8")


def infopath(bench: Bench) -> Iterator[Row]:
    if bench.infopath is None or bench.public_data is None:
        raise Skipped("it needs --infopath and NETRATE_DATA")
    cascades, truth = (bench.public_data / f"infopath-dynamic/{name}.txt" for name in ["cascades", "network"])
    ours, theirs, stem = (bench.folder / name for name in ["periods.csv", "infopath.csv", "infopath"])
    flags = ["--model", "exp", "--horizon", HORIZON, "--until", UNTIL, "--periods", PERIOD, "--threads", 1]
    peer = [f"-i:{cascades}", f"-o:{stem}", f"-ts:{PERIOD}", f"-h:{HORIZON}", "-it:0", f"-tt:{UNTIL}", "-s:0"]
    fast, slow = race(
        partial(run, [bench.binary, "infer", cascades, *flags, "-o", ours]),
        partial(run, [bench.infopath, *peer], ONE_THREAD),
    )
    as_periods(stem.with_suffix(".txt"), theirs)
    own, other = (
        json.loads(run([bench.binary, "score", edges, truth, "--min-rate", MIN_RATE]).output)["accuracy"]
        for edges in [ours, theirs]
    )
    yield Row(
        "infopath-dynamic, exp",
        slow.seconds,
        fast.seconds,
        15,
        note=f"accuracy {own:.3f}, against {other:.3f}",
    )
