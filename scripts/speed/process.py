"""Runs whole processes, and measures their time and memory."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

MAX_REPEATS = 5
#: A program is not run again once its runs have taken this long in all.
REPEAT_SECONDS = 5.0


class BenchmarkError(Exception):
    """A program failed, or its answer was wrong."""


@dataclass
class Run:
    """A finished process. Its peak memory is never below that of this script, which starts it."""

    seconds: float
    peak_bytes: int
    output: str


def run(command: Sequence[object], env: Mapping[str, str] | None = None, cwd: Path | None = None) -> Run:
    """Runs `command` with `env` added to the environment. It must succeed."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        child = subprocess.Popen(
            words, stdout=output, stderr=messages, cwd=cwd, env={**os.environ, **(env or {})}
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        messages.seek(0)
        if child.returncode != 0:
            raise BenchmarkError(f"`{shlex.join(words)}` ended with {child.returncode}:\n{messages.read()}")
        return Run(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), output.read())


def race(*programs: Callable[[], Run]) -> list[Run]:
    """The fastest run of each program. They take turns, so that all meet the same state of the machine."""
    runs: list[list[Run]] = [[] for _ in programs]
    for _ in range(MAX_REPEATS):
        for program, earlier in zip(programs, runs, strict=True):
            if sum(past.seconds for past in earlier) < REPEAT_SECONDS:
                earlier.append(program())
    return [min(attempts, key=lambda attempt: attempt.seconds) for attempts in runs]
