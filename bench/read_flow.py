#!/usr/bin/env python3
"""The time and memory that `spindrift check` needs for a large binary OpenFOAM case.

    bench/read_flow.py [CELLS]

The mesh is a graded, bent duct of hexahedra, first with a tenth of CELLS (2 million).
"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

PROGRAM = os.environ.get("SPINDRIFT", str(Path(__file__).resolve().parents[1] / "build/spindrift"))
Array = NDArray[Any]


def listed(values: Array) -> bytes:
    return b"%d\n(%s)\n" % (len(values), values.tobytes())


def write(path: Path, body: bytes, kind: str = "any") -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    header = f'FoamFile {{ format binary; class {kind}; arch "LSB;label=32;scalar=64"; }}\n'
    path.write_bytes(header.encode() + body)


def write_case(folder: Path, side: int) -> None:
    corners = np.arange((side + 1) ** 3, dtype="<i4").reshape((side + 1,) * 3)
    cells = np.arange(side ** 3, dtype="<i4").reshape((side,) * 3)
    inner, outer, neighbours = [], [], []
    for axis in range(3):
        order = np.roll([0, 1, 2], -axis)
        p, c = corners.transpose(order), cells.transpose(order)
        quads = np.stack([p[:, :-1, :-1], p[:, 1:, :-1], p[:, 1:, 1:], p[:, :-1, 1:]], axis=-1)
        inner.append((quads[1:-1], c[:-1]))
        neighbours.append(c[1:].ravel())
        outer += [(quads[0, ..., ::-1], c[0]), (quads[-1], c[-1])]
    owners = np.concatenate([owner.ravel() for _, owner in inner + outer])
    line = np.linspace(0, 1, side + 1)
    x, y, z = np.meshgrid(line, line ** 1.3, line, indexing="ij")
    mesh = folder / "constant/polyMesh"
    write(mesh / "points", listed(np.stack([x, y + 0.2 * x ** 2, z], axis=-1).reshape(-1, 3)))
    write(mesh / "faces", listed(4 * np.arange(len(owners) + 1, dtype="<i4")) +
          listed(np.concatenate([quads.ravel() for quads, _ in inner + outer])), "faceCompactList")
    write(mesh / "owner", listed(owners))
    write(mesh / "neighbour", listed(np.concatenate(neighbours)))
    start, size = len(owners) - 6 * side ** 2, side ** 2
    write(mesh / "boundary", f"""3(
        inlet {{ type patch; nFaces {size}; startFace {start}; }}
        outlet {{ type patch; nFaces {size}; startFace {start + size}; }}
        walls {{ type wall; nFaces {4 * size}; startFace {start + 2 * size}; }})""".encode())
    wave = 1.5 + np.sin(cells.ravel() / side ** 2)
    for name, kind, values in [("U", b"vector", np.outer(wave, [5, 1, 0])), ("k", b"scalar", wave),
                               ("epsilon", b"scalar", 30 * wave)]:
        write(folder / "1" / name, b"internalField nonuniform List<%s> %s; boundaryField {}" %
              (kind, listed(values)))
    (folder / "case.yaml").write_text("flow: {file: ., nu: 1.5e-5}\n")


def main() -> None:
    cells = float(sys.argv[1]) if len(sys.argv) > 1 else 2e6
    results = []
    for side in round((cells / 10) ** (1 / 3)), round(cells ** (1 / 3)):
        with tempfile.TemporaryDirectory() as folder:
            # In a process of its own, whose memory the program's peak cannot inherit.
            if (writer := os.fork()) == 0:
                write_case(Path(folder), side)
                os._exit(0)
            os.waitpid(writer, 0)
            program = subprocess.Popen([PROGRAM, "check", f"{folder}/case.yaml"],
                                       stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(program.pid, 0)
        if status != 0:
            sys.exit("spindrift check failed")
        results.append([side ** 3, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6])
        print("{:9d} cells {:6.2f} s of CPU {:6.0f} MB".format(*results[-1]))
    ratios = np.divide(results[1], results[0])
    print("ratios: cells {:.1f}, time {:.1f}, memory {:.1f}".format(*ratios))


if __name__ == "__main__":
    main()
