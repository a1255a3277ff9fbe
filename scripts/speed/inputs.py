"""The benchmark's inputs. `netrate` itself draws the paper's, and the awkward ones are written here."""

import random
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .process import run
from .social_log import Site, cascade_sizes

SEED = 1


@dataclass
class Input:
    """A file of cascades, and how to model and observe them."""

    name: str
    path: Path
    model: str = "exp"
    horizon: float = 10.0

    def events_and_pairs(self) -> tuple[int, int]:
        """Counts the events of a SNAP file, and the ordered pairs of them that share a cascade."""
        events = pairs = 0
        with self.path.open("rb") as file:
            while file.readline().strip():
                pass
            for line in file:
                size = (line.count(b",") + 1) // 2
                events, pairs = events + size, pairs + size * (size - 1) // 2
        return events, pairs


def kronecker(binary: Path, data: Input, initiator: str, nodes: int, cascades: int) -> None:
    """Writes `data` from a network with two edges per node."""
    network, shared = data.path.with_suffix(".network.txt"), ["--model", data.model, "--seed", SEED]
    size = ["--nodes", nodes, "--edges", 2 * nodes]
    run([binary, "generate", "kronecker", "--initiator", initiator, *size, *shared, "-o", network])
    window = ["--cascades", cascades, "--horizon", data.horizon]
    run([binary, "simulate", network, *window, *shared, "-o", data.path])


def write_cascades(data: Input, nodes: int, cascades: Iterable[list[int]]) -> None:
    """Writes a SNAP file in which the nodes of each cascade have uniformly random times."""
    draw = random.Random(SEED)
    with data.path.open("w", encoding="utf-8") as file:
        file.writelines(f"{node},{node}\n" for node in range(nodes))
        file.write("\n")
        for cascade in cascades:
            file.write(",".join(f"{node},{draw.uniform(0, data.horizon):.9f}" for node in cascade) + "\n")


def hub(data: Input, cascades: int) -> None:
    """Node 0 is in every cascade, with three of very many others."""
    draw, nodes = random.Random(SEED), cascades // 4
    write_cascades(data, nodes, ([0, *draw.sample(range(1, nodes), 3)] for _ in range(cascades)))


def long_cascades(data: Input, size: int) -> None:
    """20 cascades, each with `size` of twice as many nodes."""
    draw = random.Random(SEED)
    write_cascades(data, 2 * size, (draw.sample(range(2 * size), size) for _ in range(20)))


def log(data: Input, events: int) -> None:
    """The log of a social site, in hours: a few viral cascades, many tiny ones, and most users seen once."""
    draw, sizes = random.Random(SEED), cascade_sizes(events)
    site = Site(draw, max(sizes), data.horizon)
    draw.shuffle(sizes)
    lines = [",".join(f"{user},{time:.9f}" for user, time in site.cascade(size).items()) for size in sizes]
    with data.path.open("w", encoding="utf-8") as file:
        file.writelines(f"{user},{user}\n" for user in range(site.users))
        file.writelines(f"\n{line}" for line in lines)
        file.write("\n")


def memetracker_posts(count: int) -> Iterator[str]:
    """A post a second, on a million sites whose sizes follow Zipf's law, with four links each.

    One link in eight leads to one of the last 100,000 posts, and the others out of the corpus.
    """
    draw, start = random.Random(SEED), 1_217_548_800

    def url(post: int) -> str:
        spread = post * 0.6180339887498949 % 1
        return f"http://site{int(1e6**spread)}.example/2008/story-{post}.html"

    for post in range(count):
        when = time.strftime("%Y-%m-%d %H:%M:%S", time.gmtime(start + post))
        inside = (post - draw.randint(1, 100_000) if draw.random() < 1 / 8 else -1 - post for _ in range(4))
        links = "".join(f"L\t{url(linked)}\n" for linked in inside)
        yield f"P\t{url(post)}\nT\t{when}\nQ\ta phrase that was quoted in this post\n{links}\n"
