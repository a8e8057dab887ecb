#!/usr/bin/env python3
"""The time and memory that `spindrift check` needs for a large flow in each binary format.

    bench/read_flow.py [CELLS]

The mesh is a graded, bent duct of CELLS (2 million) hexahedra. The ratios are to OpenFOAM's, which
is also read with a tenth of the cells.
"""
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable

from flow_files import (Duct, graded_duct, write_cgns, write_ensight, write_fluent, write_openfoam,
                        write_vtkhdf)

PROGRAM = os.environ.get("SPINDRIFT", str(Path(__file__).resolve().parents[1] / "build/spindrift"))
Writer = Callable[[Path, Duct], Path]
WRITERS: dict[str, Writer] = {
    "OpenFOAM": write_openfoam, "Fluent": write_fluent, "EnSight": write_ensight,
    "CGNS": write_cgns,
    "CGNS, polyhedra": partial(write_cgns, as_polyhedra=True), "VTKHDF": write_vtkhdf}


def measure(write: Writer, side: int) -> tuple[float, float]:
    """The seconds of CPU and the peak in MB."""
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "case.yaml")
        # In a process of its own, whose memory the program's peak cannot inherit.
        if (writer := os.fork()) == 0:
            case.write_text(f"flow: {{file: {write(Path(folder), graded_duct(side))}, nu: 1.5e-5}}")
            os._exit(0)
        os.waitpid(writer, 0)
        program = subprocess.Popen([PROGRAM, "check", "-j1", case], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(program.pid, 0)
    if status != 0:
        sys.exit("spindrift check failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    cells = float(sys.argv[1]) if len(sys.argv) > 1 else 2e6
    runs = [(name, round(cells ** (1 / 3))) for name in WRITERS]
    reference = None
    for name, side in [*runs, ("OpenFOAM", round((cells / 10) ** (1 / 3)))]:
        seconds, peak = measure(WRITERS[name], side)
        reference = reference or (seconds, peak)
        print(f"{name:16}{side ** 3:9d} cells {seconds:6.2f} s of CPU {peak:6.0f} MB    ratios: "
              f"time {seconds / reference[0]:.2f}, memory {peak / reference[1]:.2f}", flush=True)


if __name__ == "__main__":
    main()
