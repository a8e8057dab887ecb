"""10,000 droplets over the step on one thread, beside OpenFOAM's random walk on the same starts."""
import os
import shutil
import tempfile
from pathlib import Path

import numpy as np

from harness import FLOWS, ROOT, cpu_seconds, parser_for, run_case

PEER = "icoUncoupledKinematicParcelFoam"


def lay_out_peer(folder: Path, starts: list[str]) -> None:
    shutil.copytree(FLOWS / "step", folder)
    (folder / "324").rename(folder / "0")
    shutil.copytree(ROOT / "bench" / "peer", folder, dirs_exist_ok=True)
    header = "FoamFile { version 2.0; format ascii; class vectorField; object positions; }"
    rows = "\n".join(f"({start})" for start in starts)
    (folder / "constant" / "kinematicCloudPositions").write_text(f"{header}\n(\n{rows}\n)\n")


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the fastest of")
    options = parser.parse_args()
    heights = np.random.default_rng(1).uniform(0.02502, 0.07498, 10000)
    starts = [f"-0.0999 {y:.9f} 0" for y in heights]
    case = {"flow": {"file": str(FLOWS / "step")}, "time": {"end": 0.1, "output_every": 0.1},
            "particles": [{"name": "droplets", "diameter": 20e-6, "density": 1000,
                           "release": {"file": "starts.txt"}, "velocity": [10, 0, 0]}]}
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}
    ours, theirs = [], []
    for _ in range(options.repeats):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "starts.txt").write_text("\n".join(["x y z", *starts]))
            ours.append(run_case(options.program, "run", case, folder, "--threads=1"))
            if shutil.which(PEER):
                lay_out_peer(folder / "peer", starts)
                theirs.append(cpu_seconds([PEER, "-case", folder / "peer"], env=environment))
    verdict = (f"against OpenFOAM's {min(theirs):.2f} s: {min(ours) / min(theirs):.2f} of its time"
               if theirs else "(install the package openfoam for the baseline)")
    print(f"10,000 droplets over the step: {min(ours):.2f} s {verdict}")


if __name__ == "__main__":
    main()
