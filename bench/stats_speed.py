#!/usr/bin/env python3
"""The time and memory of `stats` for a million particles, beside those for a tenth as many."""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import Case, parser_for, run_case


def spray(count: int, outputs: int) -> Case:
    """Cheap to run, yet with sizes, walls, a plane and shared fields to analyse."""
    cone = {"apex": [0, 0, 0], "direction": [1, 0, 0], "speed": 2, "half_angle_degrees": 30}
    return {"flow": {"velocity": [1, 0, 0]},
            "domain": {"box": {"min": [-1, -0.5, -0.5], "max": [1.5, 0.5, 0.5]}},
            "boundaries": {"ymin": "stick"},
            "particles": [{"count": count, "realizations": 100, "density": 1000, "tolerance": 0.5,
                           "diameter": {"distribution": "uniform", "by": "number", "min": 1e-3,
                                        "max": 3e-3},
                           "release": {"cone": cone}}],
            "planes": [{"point": [0.5, 0, 0], "normal": [1, 0, 0]}],
            "time": {"end": 0.8, "output_every": 0.8 / (outputs - 1)}}


def stats_cost(program: Path, result: Path) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    process = subprocess.Popen([program, "stats", result, "--json"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit("stats failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--count", type=int, default=1_000_000)
    parser.add_argument("--outputs", type=int, default=101)
    options = parser.parse_args()
    costs = []
    for count in (options.count // 10, options.count):
        with tempfile.TemporaryDirectory() as folder:
            run_case(options.program, "run", spray(count, options.outputs), Path(folder))
            result = Path(folder) / "result.h5"
            costs.append(stats_cost(options.program, result))
            print(f"{count:>9,} particles, {result.stat().st_size / 1e9:.2f} GB: "
                  f"{costs[-1][0]:.1f} s, {costs[-1][1]:.0f} MB", flush=True)
    print(f"{costs[1][0] / costs[0][0]:.1f} times the time, "
          f"{costs[1][1] / costs[0][1]:.2f} times the memory")


if __name__ == "__main__":
    main()
