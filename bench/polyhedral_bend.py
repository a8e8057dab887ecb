"""The example `bend` on polyhedra, made as a mesher does: as the dual of uneven tetrahedra.

OpenFOAM's own tools make the dual, renumber it, map the example's solution onto it and iterate.
"""
import itertools
import shutil
from pathlib import Path

import numpy as np

from flow_files import Array, listed, write_foam_file
from harness import FLOWS, run_openfoam

SIDE_M, RADIUS_M, ENTRY_M, EXIT_M = 0.05, 0.1, 0.15, 0.3
LENGTH_M = ENTRY_M + np.pi / 2 * RADIUS_M + EXIT_M
JITTER = 0.12  # of the spacing; more would turn tetrahedra inside out
ITERATIONS = 20

# A field's dimensions, its value at the inlet, and its conditions at the outlet and on the walls.
FIELDS = {
    "U": ("0 1 -1", "(10 0 0)", "fixedValue", "zeroGradient", "noSlip"),
    "k": ("0 2 -2", "0.375", "fixedValue", "zeroGradient", "kqRWallFunction"),
    "epsilon": ("0 2 -3", "10.78", "fixedValue", "zeroGradient", "epsilonWallFunction"),
    "nut": ("0 2 -1", "0", "calculated", "calculated", "nutkWallFunction"),
    "p": ("0 2 -2", "0", "zeroGradient", "fixedValue", "zeroGradient")}


def in_bend(along: Array, across: Array, up: Array) -> Array:
    """[m] the places at these shares of the duct's length and of its two sides."""
    way, inwards = along * LENGTH_M - ENTRY_M, (across - 0.5) * SIDE_M
    angle = np.clip(way / RADIUS_M, 0, np.pi / 2)
    return np.stack([np.minimum(way, 0) + (RADIUS_M - inwards) * np.sin(angle),
                     RADIUS_M - (RADIUS_M - inwards) * np.cos(angle)
                     + np.maximum(way - np.pi / 2 * RADIUS_M, 0), (up - 0.5) * SIDE_M], axis=-1)


def lattice_points(shape: tuple[int, int, int]) -> Array:
    random = np.random.default_rng(1)
    shares = []
    for index, count in zip(np.indices(shape).reshape(3, -1), shape):
        is_inner = (index > 0) & (index < count - 1)
        shares.append((index + is_inner * random.uniform(-JITTER, JITTER, len(index)))
                      / (count - 1))
    return in_bend(*shares)


def triangles_of(shape: tuple[int, int, int]) -> Array:
    """Six tetrahedra about each cube's diagonal, and four triangles of each, facing out."""
    firsts = np.arange(np.prod(shape), dtype="<i4").reshape(shape)[:-1, :-1, :-1].ravel()
    strides = np.array([shape[1] * shape[2], shape[2], 1])
    offsets = []
    for axes in itertools.permutations(range(3)):
        corners = np.cumsum([0, *strides[list(axes)]])
        faces = corners[[[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]]
        offsets.append(faces if np.linalg.det(np.eye(3)[list(axes)]) > 0 else faces[:, ::-1])
    return (firsts[:, None] + np.array(offsets, "<i4").ravel()).reshape(-1, 3)


def write_tetrahedra(folder: Path, cell_count: float) -> None:
    across = round((cell_count * SIDE_M / LENGTH_M) ** (1 / 3))
    shape = (round(cell_count / across ** 2), across, across)
    triangles = triangles_of(shape)
    low, middle, high = np.sort(triangles).T.astype("i8")
    keys = (low << 40) + (middle - low << 20) + high - low
    order = np.argsort(keys, kind="stable")
    is_first = np.flatnonzero(np.diff(keys[order]) == 0)
    own, other = order[is_first], order[is_first + 1]
    by_cells = np.lexsort((other // 4, own // 4))
    outer = np.delete(order, np.concatenate([is_first, is_first + 1]))
    layer = across ** 2
    patch = np.select([high[outer] < layer, low[outer] >= (shape[0] - 1) * layer], [0, 1], 2)
    faces = np.concatenate([own[by_cells], outer[np.argsort(patch, kind="stable")]])
    sizes = np.bincount(patch)

    mesh = folder / "constant" / "polyMesh"
    write_foam_file(mesh / "points", listed(lattice_points(shape)), "vectorField")
    write_foam_file(mesh / "faces", listed(3 * np.arange(len(faces) + 1, dtype="<i4")) +
                    listed(triangles[faces].ravel()), "faceCompactList")
    write_foam_file(mesh / "owner", listed((faces // 4).astype("<i4")), "labelList")
    write_foam_file(mesh / "neighbour", listed((other[by_cells] // 4).astype("<i4")), "labelList")
    write_foam_file(mesh / "boundary", b"3(%s)" % "".join(
        f"{name} {{ type {kind}; startFace {len(own) + sizes[:i].sum()}; nFaces {sizes[i]}; }}"
        for i, (name, kind) in enumerate([("inlet", "patch"), ("outlet", "patch"),
                                          ("walls", "wall")])).encode(), "polyBoundaryMesh")


def write_conditions(folder: Path) -> None:
    for name, (dimensions, value, *kinds) in FIELDS.items():
        patches = "".join(f"{patch} {{ type {kind}; value uniform {value}; }}\n"
                          for patch, kind in zip(["inlet", "outlet", "walls"], kinds))
        write_foam_file(folder / "0" / name,
                        f"dimensions [{dimensions} 0 0 0 0]; internalField uniform {value};\n"
                        f"boundaryField {{ {patches} }}\n".encode(),
                        "volVectorField" if name == "U" else "volScalarField")


def solve_bend(folder: Path, cell_count: float) -> None:
    """Leaves the solution in the time folder ITERATIONS."""
    shutil.copytree(FLOWS / "bend", folder, ignore=shutil.ignore_patterns("polyMesh", "153"))
    write_tetrahedra(folder, cell_count)
    run_openfoam(folder, "polyDualMesh", "45", "-overwrite")
    run_openfoam(folder, "renumberMesh", "-overwrite")
    write_conditions(folder)
    run_openfoam(folder, "mapFields", FLOWS / "bend", "-consistent", "-sourceTime", "latestTime")
    with open(folder / "system" / "controlDict", "a") as control:
        control.write(f"endTime {ITERATIONS}; writeInterval {ITERATIONS};\n")
    run_openfoam(folder, "simpleFoam")
