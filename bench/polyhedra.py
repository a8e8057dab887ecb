"""A step's cost on a million polyhedra against that in `step`, and the run beside OpenFOAM's.

Droplets start all through the bend. A step's cost is what more droplets add to the time, over what
they add to the steps, which leaves out the set-up. Needs the package openfoam and 8 GB.
"""
import shutil
import tempfile
from pathlib import Path

import h5py
import numpy as np

import droplets
from harness import FLOWS, parser_for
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
    print(f"a step on {options.cells:,.0f} polyhedra: {1e6 * in_bend_step:.1f} us against "
          f"{1e6 * in_step:.1f} us in `step`: {in_bend_step / in_step:.2f} times as much")
    print(f"{options.count:,} droplets there: {whole:.0f} s against OpenFOAM's {theirs:.0f} s: "
          f"{whole / theirs:.2f} of its time")


if __name__ == "__main__":
    main()
