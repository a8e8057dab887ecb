"""10,000 droplets over the step on one thread, beside OpenFOAM's random walk on the same starts."""
import shutil
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness import FLOWS, ROOT, Case, parser_for, run_case, run_openfoam

PEER = "icoUncoupledKinematicParcelFoam"
Starts = NDArray[np.float64]


def inlet_starts(count: int) -> Starts:
    heights = np.random.default_rng(1).uniform(0.02502, 0.07498, count)
    return np.column_stack([np.full(count, -0.0999), heights, np.zeros(count)])


def case_for(flow: Path, starts: Starts, folder: Path, simd: str = "auto") -> Case:
    """For a case file in that folder, which gets the starts."""
    np.savetxt(folder / "starts.txt", starts, "%.9f", header="x y z", comments="")
    return {"flow": {"file": str(flow)}, "time": {"end": 0.1, "output_every": 0.1},
            "turbulence": {"simd": simd},
            "particles": [{"name": "droplets", "diameter": 20e-6, "density": 1000,
                           "release": {"file": "starts.txt"}, "velocity": [10, 0, 0]}]}


def run_ours(program: Path, flow: Path, starts: Starts, folder: Path, simd: str = "auto") -> float:
    return run_case(program, "run", case_for(flow, starts, folder, simd), folder, "--threads=1")


def run_peer(flow: Path, solved_time: str, starts: Starts, folder: Path) -> float:
    shutil.copytree(flow / "constant", folder / "constant")
    shutil.copytree(flow / "system", folder / "system")
    shutil.copytree(ROOT / "bench" / "peer", folder, dirs_exist_ok=True)
    shutil.copytree(flow / solved_time, folder / "0", dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns("uniform"))
    header = "FoamFile { version 2.0; format ascii; class vectorField; object positions; }"
    np.savetxt(folder / "constant" / "kinematicCloudPositions", starts, "(%.9f %.9f %.9f)",
               header=f"{header}\n(", footer=")", comments="")
    return run_openfoam(folder, PEER)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the fastest of")
    parser.add_argument("--simd", default="auto", help="the vector path, as in a case")
    options = parser.parse_args()
    starts = inlet_starts(10000)
    ours, theirs = [], []
    for _ in range(options.repeats):
        with tempfile.TemporaryDirectory() as name:
            ours.append(run_ours(options.program, FLOWS / "step", starts, Path(name), options.simd))
            if shutil.which(PEER):
                theirs.append(run_peer(FLOWS / "step", "324", starts, Path(name) / "peer"))
    verdict = (f"against OpenFOAM's {min(theirs):.2f} s: {min(ours) / min(theirs):.2f} of its time"
               if theirs else "(install the package openfoam for the baseline)")
    print(f"10,000 droplets over the step: {min(ours):.2f} s {verdict}")


if __name__ == "__main__":
    main()
