#!/usr/bin/env python3
"""What the carrying flow adds to the time and memory of reading a large case.

    bench/carry_flow.py [CELLS]

The mesh is that of read_flow.py, with CELLS (500,000) cells. The flow follows it, with an error of
1 % in each cell.
"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from flow_files import graded_duct, listed, write_foam_file, write_openfoam
from read_flow import PROGRAM

BODIES = """
particles: [{name: a, count: 1, diameter: 0, release: {point: [0.5, 0.5, 0.5]}}]
time: {end: 1}
"""


def write_flow(folder: Path, side: int) -> None:
    flow = write_openfoam(folder, graded_duct(side))
    line = (np.arange(side) + 0.5) / side
    x, y, z = (a.ravel() for a in np.meshgrid(line, line ** 1.3, line, indexing="ij"))
    error = 0.01 * np.random.default_rng(1).normal(size=len(x))
    speed = 5 * (16 * y * (1 - y) * z * (1 - z)) ** (1 / 7) * (1 + error)
    velocity = listed(np.stack([speed, 0.4 * x * speed, 0 * x], axis=-1))
    write_foam_file(folder / "1/U", b"internalField nonuniform List<vector> %s; "
                    b"boundaryField { walls { type noSlip; } }" % velocity)
    case = f"flow: {{file: {flow}, nu: 1.5e-5}}"
    (folder / "case.yaml").write_text(case)
    (folder / "bodies.yaml").write_text(case + BODIES)


def main() -> None:
    side = round((float(sys.argv[1]) if len(sys.argv) > 1 else 5e5) ** (1 / 3))
    results = []
    with tempfile.TemporaryDirectory() as folder:
        # In a process of its own, whose memory the program's peak cannot inherit.
        if (writer := os.fork()) == 0:
            write_flow(Path(folder), side)
            os._exit(0)
        os.waitpid(writer, 0)
        for case in "case", "bodies":
            with open(f"{folder}/said", "w+") as said:
                program = subprocess.Popen([PROGRAM, "check", "-j1", f"{folder}/{case}.yaml"],
                                           stdout=said)
                _, status, usage = os.wait4(program.pid, 0)
                said.seek(0)
                if status != 0 or (case == "bodies" and "balanced in" not in said.read()):
                    sys.exit("spindrift check failed, or did not balance the flow")
            results.append([usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6])
            print("{:7s} {:6.2f} s of CPU {:6.0f} MB".format(case, *results[-1]))
    print("{} cells; ratios: time {:.1f}, memory {:.1f}".format(
        side ** 3, *np.divide(results[1], results[0])))


if __name__ == "__main__":
    main()
