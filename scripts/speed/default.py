"""The part that measures `netrate infer FILE` as a user runs it, on public files."""

import sys
from collections.abc import Iterator
from functools import partial

from .bench import Bench, Skipped
from .process import race, run
from .programs import SCRIPTS
from .rows import Row


def public_files(bench: Bench) -> dict[str, list[object]]:
    """The arguments of `netrate infer` for each file. Two files have to be converted first."""
    if bench.public_data is None:
        raise Skipped("NETRATE_DATA is not set")
    data, converted = bench.public_data, bench.folder / "public"
    if not converted.exists():
        run([sys.executable, SCRIPTS / "prepare_public_data.py", "--data", data, "--out", converted])
    return {
        "memetracker-500, horizon 168": [data / "memetracker-500/train.txt", "--horizon", 168],
        "StackExchange, 500 users": [converted / "stackexchange/cascades.csv"],
        "retweets, 500 users": [converted / "retweets/cascades.csv"],
        "spid": [data / "spid/policies.csv"],
        "netrate-authors, horizon 10": [data / "netrate-authors/cascades.txt", "--horizon", 10],
        "rdevel-top100": [data / "rdevel-top100/events.csv"],
    }


def default(bench: Bench) -> Iterator[Row]:
    """The default chooses the model, and allows for crowds and for a coarse clock."""
    for name, arguments in public_files(bench).items():
        command = [bench.binary, "infer", *arguments, "--threads", 1]
        programs = [partial(run, command), partial(run, [*command, "--method", "mle"])]
        programs += [partial(run, [bench.earlier, *command[1:]])] if bench.earlier else []
        ours, mle, *earlier = race(*programs)
        yield Row(f"{name}: default / mle", ours.seconds, mle.seconds)
        for before in earlier:
            release = run([bench.earlier, "--version"]).output.strip()
            yield Row(f"{name}: earlier default / default", before.seconds, ours.seconds, note=release)
