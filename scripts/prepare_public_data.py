#!/usr/bin/env python3
"""Converts two public data sets into cascades and a true network on their most active nodes.

The folder given by --data, or by NETRATE_DATA, holds these files, each from a repository on GitHub:

  retweets/graph.cascades
      twitter/epidemics/graph.cascades of ostroumova-la/cascade_communities, commit 679148a
  stackexchange-christianity/cascades.txt and edges.txt
      data/christianity/ of slingling/MS-HGAT, commit 825b5c2 (Sankar and others, WSDM 2020)

Each set becomes cascades.csv (cascade,node,time) and network.csv (source,target) in a folder of --out. Times
count from the start of each cascade. Neither set says when observation ended, so end it at the latest time.
"""

import argparse
import csv
import heapq
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path
from typing import TypeVar

SECONDS_PER_DAY = 86_400
RETWEET_HEADER_FIELDS = 9
BUSIEST_PAIRS = 10_000

T = TypeVar("T")
Event = tuple[str, float]
Edge = tuple[str, str]


@dataclass
class DataSet:
    """Cascades of (node, time) events, and the (source, target) edges along which they could spread."""

    cascades: list[list[Event]]
    edges: set[Edge]


def parse_lines(path: Path, parse: Callable[[str], T]) -> list[T]:
    """Parses every line that is not blank, and names the first one that cannot be parsed."""
    parsed = []
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        try:
            if line.strip():
                parsed.append(parse(line.strip()))
        except ValueError as error:
            raise ValueError(f"{path}, line {number}: {error}") from error
    return parsed


def read_retweets(folder: Path) -> DataSet:
    """Every retweet names the author as its parent, so each true cascade is a star.

    The publishers rescaled each cascade so that its first retweet is at time 1: times have no unit, and the
    set says nothing about rates.
    """

    def parse(line: str) -> list[tuple[str, str, float]]:
        steps = (field.split("$") for field in line.split("\t")[RETWEET_HEADER_FIELDS:])
        return [(parent, child, float(time)) for parent, child, time in steps]

    trees = parse_lines(folder / "graph.cascades", parse)
    return DataSet(
        cascades=[[(child, time) for _, child, time in tree] for tree in trees],
        edges={(parent, child) for tree in trees for parent, child, _ in tree[1:]},
    )


def read_stackexchange(folder: Path) -> DataSet:
    """A cascade is a first user, at time 0, and then users with times in seconds, which become days.

    The graph is a weak truth. Its direction is undocumented, and `a,b` is read as b influencing a.
    """

    def parse_cascade(line: str) -> list[Event]:
        first, _, rest = line.partition(" ")
        pairs = (pair.split() for pair in rest.split(",") if pair.strip())
        return [(first, 0.0), *((user, float(seconds) / SECONDS_PER_DAY) for user, seconds in pairs)]

    def parse_edge(line: str) -> Edge:
        target, source = line.split(",")
        return source, target

    cascades = parse_lines(folder / "cascades.txt", parse_cascade)
    return DataSet(cascades, set(parse_lines(folder / "edges.txt", parse_edge)))


# The folder that is written, the folder that is read, and its reader.
SETS = [
    ("retweets", "retweets", read_retweets),
    ("stackexchange", "stackexchange-christianity", read_stackexchange),
]


def first_events(cascade: list[Event]) -> list[Event]:
    first: dict[str, float] = {}
    for node, time in sorted(cascade, key=lambda event: event[1]):
        first.setdefault(node, time)
    return list(first.items())


def most_active(data: DataSet, count: int) -> DataSet:
    """Keeps the nodes that are in the most cascades, their first events, and the edges among them."""
    cascades = [first_events(cascade) for cascade in data.cascades]
    activity = Counter(node for cascade in cascades for node, _ in cascade)
    kept = set(sorted(activity, key=lambda node: (-activity[node], len(node), node))[:count])
    cascades = [[event for event in cascade if event[0] in kept] for cascade in cascades]
    edges = {(source, target) for source, target in data.edges if source != target}
    return DataSet([cascade for cascade in cascades if cascade], set(filter(kept.issuperset, edges)))


def precision_of_activity(data: DataSet) -> float:
    """The share of true edges among the pairs with the largest product of event counts. It uses no time."""
    activity = Counter(node for cascade in data.cascades for node, _ in cascade)
    pairs = heapq.nlargest(
        BUSIEST_PAIRS, permutations(activity, 2), lambda p: activity[p[0]] * activity[p[1]]
    )
    return len(data.edges.intersection(pairs)) / len(pairs)


def write_table(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    partial = path.with_suffix(".partial")
    with partial.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
    partial.replace(path)


def write(data: DataSet, folder: Path) -> None:
    events = [(number, *event) for number, cascade in enumerate(data.cascades) for event in cascade]
    nodes = len({node for _, node, _ in events})
    if nodes < 2:
        raise ValueError(f"{folder.name} has events of fewer than 2 nodes")
    folder.mkdir(parents=True, exist_ok=True)
    write_table(folder / "cascades.csv", ["cascade", "node", "time"], events)
    write_table(folder / "network.csv", ["source", "target"], sorted(data.edges))
    print(
        f"{folder}: {nodes} nodes, {len(data.cascades)} cascades, {len(events)} events, "
        f"{len(data.edges)} true edges, chance precision {len(data.edges) / (nodes * (nodes - 1)):.4f}, "
        f"and {precision_of_activity(data):.4f} among the {BUSIEST_PAIRS} busiest pairs"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, default=os.environ.get("NETRATE_DATA"), help="the public files")
    parser.add_argument("--out", type=Path, default=Path("data"), help="where to write (default: data)")
    parser.add_argument("--nodes", type=int, default=500, help="how many nodes to keep (default: 500)")
    arguments = parser.parse_args()
    if arguments.data is None:
        parser.error("give --data or set NETRATE_DATA; --help says where the files come from")
    if arguments.nodes < 2:
        parser.error("--nodes must be at least 2")
    try:
        for name, source, read in SETS:
            write(most_active(read(arguments.data / source), arguments.nodes), arguments.out / name)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
