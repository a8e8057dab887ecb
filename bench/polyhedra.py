"""A step's cost on a million polyhedra against that in `step`, and the run beside OpenFOAM's.

Droplets start all through the bend. A step's cost is what more droplets add to the time, over what
they add to the steps, which leaves out the set-up. Needs the package openfoam and 8 GB.
"""
import os
import shutil
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np

import droplets
from harness import FLOWS, parser_for, run_case
from polyhedral_bend import ITERATIONS, in_bend, solve_bend


def measure(program: Path, flow: Path, starts: droplets.Starts) -> tuple[float, float]:
    """[s] the run, and a step in it."""
    runs = []
    for part in starts[:100], starts:
        with tempfile.TemporaryDirectory() as folder:
            seconds = droplets.run_ours(program, flow, part, Path(folder))
            with h5py.File(Path(folder) / "result.h5") as file:
                runs.append((seconds, file["particles/droplets/solver"].attrs["steps"]))
    seconds, steps = np.subtract(runs[1], runs[0])
    return runs[1][0], seconds / steps


def set_up_seconds(program: Path, flow: Path, start: droplets.Starts, threads: int) -> float:
    """By the clock, for a run of one droplet."""
    case = {"flow": {"file": str(flow)}, "time": {"end": 0.1},
            "particles": [{"name": "droplet", "count": 1, "diameter": 20e-6, "density": 1000,
                           "release": {"point": start.tolist()}}]}
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        run_case(program, "run", case, Path(folder), f"--threads={threads}")
        return time.perf_counter() - began


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--cells", type=float, default=1e6)
    parser.add_argument("--count", type=int, default=50000, help="of droplets")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the flow, and reuses it")
    options = parser.parse_args()
    if not shutil.which(droplets.PEER):
        print("install the package openfoam, which makes the mesh")
        return
    starts = in_bend(*np.random.default_rng(1).uniform(0.01, 0.99, (3, options.count)))
    with tempfile.TemporaryDirectory() as scratch:
        flow = (options.keep or Path(scratch) / "bend").resolve()
        if not flow.exists():
            solve_bend(flow, options.cells)
        _, in_step = measure(options.program, FLOWS / "step", droplets.inlet_starts(30000))
        whole, in_bend_step = measure(options.program, flow, starts)
        theirs = droplets.run_peer(flow, str(ITERATIONS), starts, Path(scratch) / "peer")
        cores = len(os.sched_getaffinity(0))
        alone, shared = (set_up_seconds(options.program, flow, starts[0], threads)
                         for threads in (1, cores))
    print(f"a step on {options.cells:,.0f} polyhedra: {1e6 * in_bend_step:.1f} us against "
          f"{1e6 * in_step:.1f} us in `step`: {in_bend_step / in_step:.2f} times as much")
    print(f"{options.count:,} droplets there: {whole:.0f} s against OpenFOAM's {theirs:.0f} s: "
          f"{whole / theirs:.2f} of its time")
    print(f"the set-up on {cores} threads: {shared:.0f} s against {alone:.0f} s on one: "
          f"{alone / shared:.2f} times as fast")


if __name__ == "__main__":
    main()
