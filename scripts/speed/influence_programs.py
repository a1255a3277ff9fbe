"""The command lines of `netrate influence` and of its peers."""

import json
import os
import pty
import re
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from math import expm1
from pathlib import Path

from .networks import Network, read_edges
from .process import BenchmarkError, Run, run
from .programs import ONE_THREAD, SCRIPTS

#: ConTinEst's example has these built in: its file, its 1,024 nodes, its 10 seeds and its time limit.
CONTINEST_FILE = "data/std_weibull_DAG_core-1024-1-network"
CONTINEST_WITHIN = 10
WEIBULL_SHAPE = 2


def influence(binary: Path, network: Network, within: object, *flags: object) -> Run:
    """Runs `netrate influence` on one thread. The output is its summary."""
    question = [network.path, "--model", network.model, "--within", within, *flags]
    outputs = ["-o", network.path.with_suffix(".csv"), "--summary", "-"]
    return run([binary, "influence", *question, *outputs, "--threads", 1])


def cynetdiff_spread(network: Network, seeds: str, runs: int) -> Run:
    """The time leaves out starting Python and reading the network. The output is the spread."""
    command = [sys.executable, "-m", "speed.cynetdiff_job", network.path, network.nodes, seeds, runs]
    done = run(command, ONE_THREAD, cwd=SCRIPTS)
    seconds, spread = done.output.split()
    return replace(done, seconds=float(seconds), output=spread)


def write_for_opim(network: Network) -> Path:
    path = network.path.with_name("opim-graph")
    with path.open("w", encoding="utf-8") as file:
        file.write(f"{network.nodes} {network.edges}\n")
        edges = read_edges(network.path)
        file.writelines(f"{source} {target} {-expm1(-rate):.6f}\n" for source, target, rate in edges)
    return path


def timed_lines(command: list[object], folder: Path, last: str) -> list[tuple[float, str]]:
    """What a program prints up to the line that starts with `last`, each with the seconds until then.

    The program is then ended. It prints to a terminal, so that it holds no line back.
    """
    (reader, writer), lines, start = pty.openpty(), [], time.perf_counter()
    with subprocess.Popen(list(map(str, command)), cwd=folder, stdout=writer) as child:
        os.close(writer)
        # A terminal whose program has ended fails to read.
        with os.fdopen(reader, encoding="utf-8") as terminal, suppress(OSError):
            for line in filter(str.strip, terminal):
                lines.append((time.perf_counter() - start, line))
                if line.startswith(last):
                    child.kill()
                    return lines
    raise BenchmarkError(f"{command[0]} ended with {child.returncode} before it printed `{last}`")


def opim_choice(binary: Path, graph: Path, count: int) -> Run:
    """Runs OPIM-C at netrate's confidence. The output is JSON with its `guarantee` and its `spread`.

    It is ended once it has chosen, since it would go on to estimate the spread again for far longer.
    """
    flags = [f"-dir={graph.parent}", f"-gname={graph.name}", "-func=2", "-mode=w", "-alg=opim-c"]
    command: list[object] = [binary, *flags, f"-seedsize={count}", "-eps=0.01", "-delta=0.001"]
    *_, (_, bounds), (seconds, estimate) = timed_lines(command, graph.parent, "==>Influence via R2")
    guarantee, spread = (float(re.findall(r": ([\d.]+)", line)[0]) for line in [bounds, estimate])
    return Run(seconds, 0, json.dumps({"guarantee": guarantee, "spread": spread}))


def continest_seeds(binary: Path, network: Network) -> tuple[float, list[str]]:
    """Runs ConTinEst's example on a network of Weibull delays, and gives the seconds and the seeds.

    The example first builds its lists, then estimates some other spreads, and then chooses. The middle step
    is left out of the time.
    """
    path = network.path.parent / CONTINEST_FILE
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8") as file:
        file.writelines([*(f"{node},{node}\n" for node in range(network.nodes)), "\n"])
        for source, target, rate in read_edges(network.path):
            file.write(f"{source},{target},{WEIBULL_SHAPE},{rate ** (-1 / WEIBULL_SHAPE)}\n")
    lines = timed_lines([binary], network.path.parent, "selected sources")
    (lists, _), *_, (estimates, _), (choice, _), (_, seeds) = lines
    return lists + choice - estimates, re.findall(r"\d+", seeds)
