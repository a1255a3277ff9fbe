"""What all parts of the benchmark share."""

from dataclasses import dataclass
from pathlib import Path

from . import inputs
from .inputs import Input
from .programs import Inference

NODES, EDGES = 1024, 2048


class Skipped(Exception):
    """A part lacks something that it needs."""


@dataclass
class Bench:
    """What the parts share."""

    binary: Path
    folder: Path
    snap: Path | None
    public_data: Path | None
    #: Sizes are divided by this power of 2.
    shrink: int
    opim: Path | None = None
    continest: Path | None = None
    infopath: Path | None = None
    #: The binary of an earlier release.
    earlier: Path | None = None

    def paper_input(self, network: str, model: str = "exp") -> Input:
        data = Input(f"{network}, {model}", self.folder / f"{network}-{model}.txt", model)
        if not data.path.exists():
            inputs.kronecker(self.binary, data, network, NODES, 5000 // self.shrink)
        return data

    def inference(self, data: Input, output: str = "edges") -> Inference:
        return Inference(self.binary, data, self.folder / output)
