#!/usr/bin/env python3
"""Melt-blowing in the slot die: what it costs, and what its diameters hang on.

  speed      10 ms of process on one thread: time and memory
  seeds      50 ms for each of ten seeds: failures, mass balance and diameters
  settings   the diameters with each numerical setting and regularisation changed
"""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from harness import ROOT, mean_and_error, parser_for

CASE = ROOT / "cases" / "melt-blowing.yaml"

# The time for which the straight jet of the start is still landing.
START_UP = 0.003

VARIANTS: dict[str, list[str]] = {
    "default": [],
    "refined": ["element_length=2.5e-4", "tolerance=5e-3"],
    "coarse": ["element_length=1e-3"],
    "short-guide": ["guided_length=1.5e-3"],
    "long-guide": ["guided_length=4e-3"],
    "soft-bending": ["polymer.bending_ratio=10"],
    "stiff-bending": ["polymer.bending_ratio=1e5"],
    "early-hardening": ["polymer.hardening_diameter=2e-7"],
    "freezing": ["polymer.solid_below=400"],
    "wide-freezing": ["polymer.solid_below=400", "polymer.freezing_range=8"],
    "soft-solid": ["polymer.solid_below=400", "polymer.solid_ratio=1e4"],
}


@dataclass
class Run:
    cpu_seconds: float
    wall_seconds: float
    megabytes: float
    stats: dict[str, Any]

    @property
    def failed(self) -> bool:
        return bool(self.stats["fates"]["active"] != self.stats["released"])


def run(program: Path, settings: Sequence[str]) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.h5"
        words = [word for setting in settings for word in ("--set", setting)]
        began = time.monotonic()
        child = subprocess.Popen(
            [str(program), "run", str(CASE), "-o", str(result), "--threads=1", "--quiet", *words])
        usage = os.wait4(child.pid, 0)[2]
        wall = time.monotonic() - began
        stats = json.loads(subprocess.check_output([program, "stats", result, "--json"]))
    return Run(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024,
               stats["fibers"]["web"])


def speed(program: Path) -> bool:
    print(f"{'10 ms of process':22} {'CPU s':>7} {'wall s':>7} {'MB':>5} {'steps':>7} "
          f"{'us a node and step':>19}")
    failed = False
    for name, scheme in (("in the mean flow", "none"), ("with turbulence", "adaptive")):
        done = run(program, ["time.end=0.01", f"turbulence.scheme={scheme}"])
        solver = done.stats["solver"]
        print(f"{name:22} {done.cpu_seconds:7.1f} {done.wall_seconds:7.1f} {done.megabytes:5.0f} "
              f"{solver['steps']:7} {1e6 * done.cpu_seconds / solver['evaluations']:19.2f}")
        failed |= done.failed
    return not failed


def in_micrometres(values: Sequence[float]) -> str:
    return "{:5.2f} +- {:4.2f}".format(*mean_and_error(1e6 * np.array(values)))


def ensemble(program: Path, variant: str, seeds: int, end: float) -> bool:
    """Prints the diameters in micrometres, averaged over the seeds, with their standard errors."""
    settings = [f"fibers.0.{setting}" for setting in VARIANTS[variant]]
    settings += [f"time.end={end}", "time.output_every=1e-3",
                 f"fibers.0.statistics_from={START_UP}"]
    runs = []
    for seed in range(1, seeds + 1):
        runs.append(run(program, [*settings, f"turbulence.seed={seed}"]))
        diameters = runs[-1].stats["diameter"]
        if diameters["pieces"]:
            print(f"  seed {seed}: median {1e6 * diameters['median']:.2f}, thinnest "
                  f"{1e6 * diameters['histogram']['lower'][0]:.2f}", file=sys.stderr)
    whole = [done for done in runs if not done.failed]
    print(f"{variant}: {len(whole)} of {seeds} seeds ran {1e3 * end:g} ms, in "
          f"{statistics.mean(done.cpu_seconds for done in runs):.0f} s and "
          f"{max(done.megabytes for done in runs):.0f} MB each; mass balance within "
          f"{max(abs(done.stats['mass']['imbalance']) for done in runs):.1e}")
    for weighting in ("diameter", "diameter_by_mass") if whole else ():
        columns = [f"{key} {in_micrometres([done.stats[weighting][key] for done in whole])}"
                   for key in ("p10", "median", "p90")]
        print(f"  {weighting:17} {'   '.join(columns)}", flush=True)
    return len(whole) == seeds


def main() -> int:
    parser = parser_for(__doc__)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.add_argument("study", nargs="?", default="speed", choices=["speed", "seeds", "settings"])
    parser.add_argument("--seeds", type=int, help="how many (default 10, or 4 for settings)")
    parser.add_argument("--end", type=float, help="s of process (default 0.05, or 0.02)")
    parser.add_argument("--only", nargs="+", choices=VARIANTS, help="which settings")
    options = parser.parse_args()
    if options.study == "speed":
        return not speed(options.program)
    is_long = options.study == "seeds"
    names = ["default"] if is_long else list(VARIANTS)
    seeds, end = (10, 0.05) if is_long else (4, 0.02)
    return not all([ensemble(options.program, name, options.seeds or seeds, options.end or end)
                    for name in options.only or names])


if __name__ == "__main__":
    raise SystemExit(main())
