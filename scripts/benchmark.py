#!/usr/bin/env python3
"""Measures netrate's speed and memory, and writes a table and a picture.

It needs Linux or macOS, a quiet machine, and `pip install numpy scipy cvxpy matplotlib`. Rows of the parts
that are not run are kept, and by default the tables go into docs/performance.md.

The exit status is 1 if a program fails or two answers disagree, and with --check also if a ratio is beyond
its bound in speed/parts.py.
"""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from speed import report, rows
from speed.bench import Bench, Skipped
from speed.parts import PARTS
from speed.process import BenchmarkError

ROOT = Path(__file__).resolve().parent.parent
#: Writing its corpus takes a minute and 2 GB of disk.
ONLY_ON_REQUEST = ["memetracker"]
QUICK_SHRINK = 16


def absolute(text: str) -> Path:
    return Path(text).resolve()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    default_parts = [name for name in PARTS if name not in ONLY_ON_REQUEST]
    parts_help = f"any of {', '.join(PARTS)} (default: all but {', '.join(ONLY_ON_REQUEST)})"
    parser.add_argument(
        "--parts", nargs="*", choices=PARTS, default=default_parts, metavar="PART", help=parts_help
    )
    parser.add_argument("--netrate", type=absolute, help="the binary to measure (default: a release build)")
    parser.add_argument("--earlier", type=absolute, help="an earlier release's binary, for the part default")
    parser.add_argument("--snap", type=absolute, help="SNAP's netinf binary, for the part netinf")
    parser.add_argument("--opim", type=absolute, help="the binary of OPIM 1.1, for the part opim")
    parser.add_argument("--continest", type=absolute, help="ConTinEst's example, for the part continest")
    parser.add_argument("--infopath", type=absolute, help="InfoPath's infer binary, for the part infopath")
    data = os.environ.get("NETRATE_DATA") or None
    parser.add_argument("--data", type=absolute, default=data, help="public data (default: NETRATE_DATA)")
    parser.add_argument(
        "--out", type=absolute, help="default: results/benchmark, or target/benchmark if quick"
    )
    parser.add_argument("--quick", action="store_true", help="small inputs, only to see that all parts work")
    parser.add_argument("--check", action="store_true", help="fail if a ratio has regressed beyond its bound")
    return parser.parse_args()


def build() -> Path:
    target = Path(os.environ.get("CARGO_TARGET_DIR", "target"))
    subprocess.run(["cargo", "build", "--release", "-p", "netrate-cli"], cwd=ROOT, check=True)
    return ROOT / target / "release/netrate"


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} CPUs, {platform.system()}"


def measure(bench: Bench, name: str) -> list[rows.Row]:
    measured = []
    for row in PARTS[name].measure(bench):
        print(f"{name}: {row.case}: {report.number(row.ratio)}", file=sys.stderr)
        if not row.is_within_bounds:
            print(f"{name}: {row.case}: beyond its bound of {row.at_least or row.at_most:g}", file=sys.stderr)
        measured.append(replace(row, part=name, machine=machine()))
    return measured


def main() -> int:
    arguments = parse_arguments()
    out = arguments.out or ROOT / ("target" if arguments.quick else "results") / "benchmark"
    out.mkdir(parents=True, exist_ok=True)
    table, has_failed = out / "benchmark.csv", False
    with tempfile.TemporaryDirectory() as folder:
        shrink = QUICK_SHRINK if arguments.quick else 1
        bench = Bench(arguments.netrate or build(), Path(folder), arguments.snap, arguments.data, shrink)
        bench.opim, bench.continest = arguments.opim, arguments.continest
        bench.infopath, bench.earlier = arguments.infopath, arguments.earlier
        for name in arguments.parts:
            try:
                measured = measure(bench, name)
            except Skipped as reason:
                print(f"{name}: skipped, as {reason}", file=sys.stderr)
            except (BenchmarkError, OSError) as error:
                print(f"{name}: failed: {error}", file=sys.stderr)
                has_failed = True
            else:
                rows.save([row for row in rows.load(table) if row.part != name] + measured, table)
                has_failed |= arguments.check and not all(row.is_within_bounds for row in measured)
    if saved := rows.load(table):
        page = ROOT / "docs/performance.md" if out == ROOT / "results/benchmark" else out / "README.md"
        report.write_page(saved, page, out / "benchmark.svg")
        report.draw(saved, out / "benchmark")
        print(page)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
