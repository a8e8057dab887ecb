#!/usr/bin/env python3
"""How a run scales with threads, ranks and particles, on droplets through the step.

Each figure stands beside its baseline from the same run. Use an otherwise idle machine.
"""
import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple, Sequence

ROOT = Path(__file__).resolve().parent.parent
PARTS = ["threads", "ranks", "particles"]


class Cost(NamedTuple):
    seconds: float  # of wall time, for the whole process
    megabytes: float  # the peak resident memory


def measure(options: argparse.Namespace, count: int, threads: int = 1,
            launcher: Sequence[str] = (), repeats: int = 1) -> Cost:
    """The cheapest of `repeats` runs."""
    costs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory(dir=options.scratch) as folder:
            command = [*launcher, options.program, "run", options.case, "--quiet",
                       f"--output={folder}/result.h5", f"--threads={threads}",
                       f"--set=particles.0.count={count}",
                       *(f"--set={setting}" for setting in options.set)]
            start = time.perf_counter()
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss / 1024))
            if status != 0:
                sys.exit(f"failed: {' '.join(command)}")
    return min(costs)


def show(label: str, value: float, baseline: float, unit: str, verdict: str) -> None:
    print(f"{label:<44}{value:8.1f} {unit} against {baseline:6.1f} {unit}: {verdict}", flush=True)


def compare_workers(options: argparse.Namespace) -> None:
    workers, count, repeats = options.workers, options.count, options.repeats
    alone = measure(options, count, repeats=repeats).seconds
    times = {}
    if "threads" in options.parts:
        times["threads"] = measure(options, count, workers, repeats=repeats).seconds
    if "ranks" in options.parts and shutil.which("mpirun"):
        if os.geteuid() == 0:
            os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        times["ranks"] = measure(options, count, 1, ["mpirun", "-n", str(workers)], repeats).seconds
    elif "ranks" in options.parts:
        print("ranks: left out, as there is no mpirun")
    for kind, seconds in times.items():
        show(f"{workers} {kind} against 1, {count:,} droplets", seconds, alone, "s",
             f"{alone / seconds:.2f} times as fast")


def compare_counts(options: argparse.Namespace) -> None:
    few, many = (measure(options, n * options.count, options.workers) for n in (1, 10))
    label = f"{10 * options.count:,} droplets against {options.count:,}"
    show(label, many.seconds, few.seconds, "s", f"{many.seconds / few.seconds:.2f} times the time")
    show(label, many.megabytes, few.megabytes, "MB",
         f"{many.megabytes / few.megabytes:.2f} times the memory")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--count", type=int, default=100_000, help="droplets of the baseline")
    parser.add_argument("--workers", type=int, default=2, help="threads or ranks")
    parser.add_argument("--repeats", type=int, default=1, help="runs to take the fastest of")
    parser.add_argument("--set", action="append", default=["time.output_every=0.01"],
                        metavar="KEY=VALUE", help="passed on; by default there are 11 outputs")
    parser.add_argument("--program", default=str(ROOT / "build" / "spindrift"))
    parser.add_argument("--case", default=str(ROOT / "cases" / "step.yaml"))
    parser.add_argument("--scratch", help="a folder for the results, which need 1.2 GB")
    options = parser.parse_args()
    if {"threads", "ranks"} & set(options.parts):
        compare_workers(options)
    if "particles" in options.parts:
        compare_counts(options)


if __name__ == "__main__":
    main()
