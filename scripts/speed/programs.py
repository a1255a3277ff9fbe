"""The command lines of the programs that are compared."""

import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .inputs import Input
from .process import Run, run

SCRIPTS = Path(__file__).resolve().parent.parent
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


@dataclass
class Inference:
    """A call of `netrate infer`. It fails unless every node is certified."""

    binary: Path
    data: Input
    #: The edges and the summary are written here, with the extensions .csv and .json.
    stem: Path
    method: str = "mle"
    threads: int = 1
    simd: str | None = None
    edges: int | None = None

    def arguments(self) -> list[object]:
        flags = ["--method", self.method, "--model", self.data.model, "--horizon", self.data.horizon]
        return [self.data.path, *flags, "--threads", self.threads]

    def __call__(self) -> Run:
        command = [self.binary, "infer", *self.arguments()]
        command += ["-o", self.stem.with_suffix(".csv"), "--summary", self.stem.with_suffix(".json")]
        command += ["--edges", self.edges] if self.edges else []
        return run(command, {"NETRATE_SIMD": self.simd} if self.simd else {})

    def table(self) -> str:
        return self.stem.with_suffix(".csv").read_text(encoding="utf-8")

    def summary(self) -> Any:
        return json.loads(self.stem.with_suffix(".json").read_text(encoding="utf-8"))


class Shards:
    """The same inference in `count` parts, after one plan."""

    def __init__(self, whole: Inference, count: int, folder: Path) -> None:
        self.whole, self.count, self.plan = whole, count, folder / "plan"
        self.files = [folder / f"{part}.shard" for part in range(1, count + 1)]
        folder.mkdir(exist_ok=True)

    def make_plan(self) -> Run:
        return run([self.whole.binary, "plan", *self.whole.arguments(), "-o", self.plan])

    def run(self, part: int) -> Run:
        flags = ["--plan", self.plan, "--shard", f"{part}/{self.count}", "-o", self.files[part - 1]]
        return run([self.whole.binary, "infer", *self.whole.arguments(), *flags])

    def merge(self) -> Path:
        """The file of the edges."""
        edges = self.plan.with_name("edges.csv")
        run([self.whole.binary, "merge", *self.files, "-o", edges])
        return edges


def on_dask(data: Input, workers: int) -> Run:
    """Runs `mle` on a new local cluster. The time is that of the call, and the output is the edges."""
    done = run([sys.executable, "-m", "speed.dask_job", data.path, data.horizon, workers], cwd=SCRIPTS)
    seconds, _, edges = done.output.partition("\n")
    return replace(done, seconds=float(seconds), output=edges)


def reference(solver: str, data: Input, sample: int | None) -> Run:
    """Runs a reference program on one thread. The time for a sample of targets is scaled up to all."""
    command: list[object] = [sys.executable, "-m", "reference", solver, data.path, "--model", data.model]
    command += ["--horizon", data.horizon, *(["--sample", sample] if sample else [])]
    done = run(command, ONE_THREAD, cwd=SCRIPTS)
    report = json.loads(done.output)
    return replace(done, seconds=done.seconds + report["solve_seconds"] * (report["scale"] - 1))


def snap_netinf(binary: Path, data: Input, edges: int, stem: Path) -> Run:
    """Runs SNAP's program, and returns its edges as the output, one `source,target` a line."""
    done = run([binary, f"-i:{data.path}", f"-e:{edges}", f"-o:{stem}"], ONE_THREAD)
    return replace(done, output=stem.with_suffix(".txt").read_text(encoding="utf-8").partition("\n\n")[2])
