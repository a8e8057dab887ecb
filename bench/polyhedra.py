"""A step's cost on a million polyhedra against that in `step`, and the run beside OpenFOAM's.

Droplets start all through the bend. A step's cost is what more droplets add to the time after the
set-up, over what they add to the steps. Needs the package openfoam, 8 GB and an idle machine.
"""
import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

import droplets
from harness import FLOWS, parser_for
from polyhedral_bend import ITERATIONS, in_bend, solve_bend


class Run(NamedTuple):
    set_up_seconds: float
    tracking_seconds: float
    steps: int


def run(program: Path, flow: Path, starts: droplets.Starts, threads: int = 1) -> Run:
    """By the clock. The set-up varies by seconds, so it is timed apart: it ends when the folder
    for the checkpoint appears."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.yaml").write_text(json.dumps(droplets.case_for(flow, starts, folder)))
        began = time.perf_counter()
        with subprocess.Popen([program, "run", folder / "case.yaml", "--quiet",
                               f"--threads={threads}"]) as process:
            while process.poll() is None and not any(folder.glob("case.h5*")):
                time.sleep(0.005)
            ready = time.perf_counter()
        ended = time.perf_counter()
        with h5py.File(folder / "case.h5") as file:
            steps = file["particles/droplets/solver"].attrs["steps"]
    return Run(ready - began, ended - ready, steps)


def step_seconds(few: Run, many: Run) -> float:
    return (many.tracking_seconds - few.tracking_seconds) / (many.steps - few.steps)


def in_step(program: Path) -> float:
    return step_seconds(*(run(program, FLOWS / "step", droplets.inlet_starts(count))
                          for count in (100, 50000)))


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
        cores = len(os.sched_getaffinity(0))
        shared = run(options.program, flow, starts[:100], cores)
        few = run(options.program, flow, starts[:100])
        before = in_step(options.program)
        many = run(options.program, flow, starts)
        baseline = (before + in_step(options.program)) / 2
        theirs = droplets.run_peer(flow, str(ITERATIONS), starts, Path(scratch) / "peer")
    step, whole = step_seconds(few, many), many.set_up_seconds + many.tracking_seconds
    print(f"a step on {options.cells:,.0f} polyhedra: {1e6 * step:.1f} us against "
          f"{1e6 * baseline:.1f} us in `step`: {step / baseline:.2f} times as much")
    print(f"{options.count:,} droplets there: {whole:.0f} s against OpenFOAM's {theirs:.0f} s: "
          f"{whole / theirs:.2f} of its time")
    print(f"the set-up on {cores} threads: {shared.set_up_seconds:.0f} s against "
          f"{few.set_up_seconds:.0f} s on one: "
          f"{few.set_up_seconds / shared.set_up_seconds:.2f} times as fast")


if __name__ == "__main__":
    main()
