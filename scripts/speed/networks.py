"""The networks on which influence is measured."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .inputs import SEED
from .process import run


@dataclass
class Network:
    """A Kronecker network in SNAP's format, whose rates are uniform between 0.01 and `top_rate`."""

    path: Path
    nodes: int
    edges_per_node: int
    top_rate: float = 1.0
    #: Under this kernel, an edge ever transmits with the chance 1 - exp(-rate).
    model: str = "fading:1"
    initiator: str = "random"

    def generate(self, binary: Path) -> None:
        size = ["--initiator", self.initiator, "--nodes", self.nodes, "--edges", self.edges]
        rates = ["--rates", f"uniform:0.01,{self.top_rate}"]
        run([binary, "generate", "kronecker", *size, *rates, "--seed", SEED, "-o", self.path])

    @property
    def edges(self) -> int:
        return self.nodes * self.edges_per_node

    def __str__(self) -> str:
        return f"{self.nodes:,} nodes, {self.edges_per_node} edges each, rates to {self.top_rate:g}"


def read_edges(path: Path) -> Iterator[tuple[int, int, float]]:
    """The source, the target and the rate of each edge in a SNAP file."""
    with path.open(encoding="utf-8") as file:
        while file.readline().strip():
            pass
        for line in file:
            source, target, rate = line.split(",")
            yield int(source), int(target), float(rate)
