"""Writes the files in this folder with the real programs, VTK and OpenFOAM.

    WM_PROJECT_DIR=/usr/share/openfoam /usr/bin/python3 tests/data/flows/generate.py
"""
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent.parent / "field" / "flow"))
from meshes import HEX, energy, lattice, velocity  # noqa: E402


def add_fields(data, places):
    stress = np.outer(energy(places), [1, 0.4, 0.6, -0.2, 0.05, 0.1])  # xx yy zz xy yz xz
    for name, values in [("U", velocity(places)), ("k", energy(places)), ("R", stress),
                         ("Turbulent Dissipation Rate", 2 * energy(places))]:
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        data.AddArray(array)


def grid_of(points, cells):
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(points, deep=True))
    for kind, ids in cells:
        listed = vtk.vtkIdList()
        for i in ids:
            listed.InsertNextId(int(i))
        grid.InsertNextCell(kind, listed)
    add_fields(grid.GetPointData(), points)
    return grid


def mixed_cells():
    """The unit cube as a row of a hexahedron, wedges, a polyhedron, a voxel, and pyramids of
    which one is cut into tetrahedra."""
    points, (a, b, c, d, e) = lattice([0, 0.25, 0.375, 0.5, 0.75, 1], [0, 1], [0, 1])
    hub = len(points)
    cells = [(12, a[[0, 1, 3, 2, 4, 5, 7, 6]]), (13, b[[0, 1, 3, 4, 5, 7]]),
             (13, b[[0, 3, 2, 4, 7, 6]]), (11, d),
             (42, [6, *np.ravel([[4, *c[list(face)]] for face in HEX])]),
             (10, [*e[[0, 2, 3]], hub]), (10, [*e[[0, 3, 1]], hub]),
             *[(14, [*e[list(face)], hub]) for face in HEX[1:]]]
    return grid_of(np.r_[points, [[0.875, 0.5, 0.5]]], cells)


def flat_cells():
    points, (a, b, c) = lattice([0, 0.25, 0.5, 1], [0, 1], [0, 1])
    return grid_of(points, [(9, a[[0, 1, 3, 2]]), (5, b[[0, 1, 3]]), (5, b[[0, 2, 3]]),
                            (7, c[[0, 1, 3, 2]])])


def structured(kind):
    image = vtk.vtkImageData()
    image.SetExtent(1, 3, 0, 1, 0, 2)
    image.SetSpacing(0.5, 1, 0.5)
    image.SetOrigin(-0.5, 0, 0)
    add_fields(image.GetPointData(), np.array([image.GetPoint(i) for i in range(18)]))
    if kind == "image":
        return image
    grid = vtk.vtkRectilinearGrid()
    grid.SetDimensions(3, 2, 3)
    for axis, count in zip("XYZ", (3, 2, 3)):
        getattr(grid, f"Set{axis}Coordinates")(numpy_to_vtk(np.linspace(0, 1, count), deep=True))
    grid.GetPointData().ShallowCopy(image.GetPointData())
    return grid


def save(writer, data, name, *settings):
    writer.SetInputData(data)
    writer.SetFileName(str(HERE / "vtk" / name))
    for setting in settings:
        method, *arguments = setting.split()
        getattr(writer, method)(*map(int, arguments))
    writer.Write()


def write_vtk():
    shutil.rmtree(HERE / "vtk", ignore_errors=True)
    (HERE / "vtk").mkdir()
    plain, wide = "SetCompressorTypeToNone", "SetHeaderTypeToUInt64"
    for name, settings in {
        "ascii": ["SetDataModeToAscii"],
        "base64": ["SetDataModeToBinary", plain],
        "base64-zlib-64": ["SetDataModeToBinary", wide, "SetBlockSize 256"],
        "appended-base64": [plain],
        "appended-base64-zlib": [],
        "appended-raw-64-big-endian": ["EncodeAppendedDataOff", plain, wide,
                                       "SetByteOrderToBigEndian"],
        "appended-raw-zlib": ["EncodeAppendedDataOff", "SetBlockSize 200"],
        "refused-lz4": ["SetCompressorTypeToLZ4"],
    }.items():
        save(vtk.vtkXMLUnstructuredGridWriter(), mixed_cells(), name + ".vtu", *settings)
    for version in 42, 51:
        for form in "ASCII", "Binary":
            save(vtk.vtkUnstructuredGridWriter(), mixed_cells(), f"{form.lower()}-{version}.vtk",
                 f"SetFileVersion {version}", f"SetFileTypeTo{form}")
    save(vtk.vtkXMLUnstructuredGridWriter(), flat_cells(), "flat.vtu")
    save(vtk.vtkXMLImageDataWriter(), structured("image"), "image.vti")
    save(vtk.vtkXMLRectilinearGridWriter(), structured("lines"), "lines.vtr")
    save(vtk.vtkDataSetWriter(), structured("lines"), "lines.vtk")
    blocks = vtk.vtkMultiBlockDataSet()
    points, hexes = lattice([0, 0.5, 1], [0, 1], [0, 1])
    for index, (name, cells) in enumerate([
            ("left", [(11, hexes[0])]), ("right", [(11, hexes[1])]),
            ("feed", [(8, hexes[0][[0, 2, 4, 6]])])]):
        blocks.SetBlock(index, grid_of(points, cells))
        blocks.GetMetaData(index).Set(vtk.vtkCompositeDataSet.NAME(), name)
    save(vtk.vtkXMLMultiBlockDataWriter(), blocks, "blocks.vtm")


def field(dimensions, value, wall):
    return (f"dimensions [{dimensions}]; internalField uniform {value}; boundaryField {{"
            f'"(in|out)" {{type cyclic;}} "proc.*" {{type processor;}} top {{type symmetryPlane;}} '
            f'"floor|sides" {{type {wall}; value $internalField;}} }}')


DUCT = {
    "system/blockMeshDict": """
        vertices ((0 0 0) (0.2 0 0) (0.2 0.1 0) (0 0.1 0)
                  (0 0 0.1) (0.2 0 0.1) (0.2 0.1 0.1) (0 0.1 0.1));
        blocks (hex (0 1 2 3 4 5 6 7) (4 4 3) simpleGrading (1 2 1));
        boundary (in {type cyclic; neighbourPatch out; faces ((0 4 7 3));}
                  out {type cyclic; neighbourPatch in; faces ((1 2 6 5));}
                  floor {type wall; faces ((0 1 5 4));}
                  top {type symmetryPlane; faces ((3 7 6 2));}
                  sides {type wall; faces ((0 3 2 1) (4 5 6 7));});""",
    "system/controlDict": """
        application pisoFoam; startFrom startTime; startTime 0; stopAt endTime; endTime 0.2;
        deltaT 0.005; writeControl timeStep; writeInterval 20; writeFormat binary;
        writePrecision 12;""",
    "system/fvSchemes": """
        ddtSchemes {default Euler;} gradSchemes {default Gauss linear;}
        divSchemes {default Gauss upwind; div((nuEff*dev2(T(grad(U))))) Gauss linear;}
        laplacianSchemes {default Gauss linear corrected;} interpolationSchemes {default linear;}
        snGradSchemes {default corrected;}""",
    "system/fvSolution": """
        solvers {"p.*" {solver PCG; preconditioner DIC; tolerance 1e-9;}
                 "(U|k|epsilon).*" {solver smoothSolver; smoother GaussSeidel; tolerance 1e-9;}}
        PISO {nCorrectors 2; pRefCell 0; pRefValue 0;}""",
    "system/decomposeParDict":
        "numberOfSubdomains 4; method simple; simpleCoeffs {n (2 2 1); delta 0.001;}",
    "constant/transportProperties": "transportModel Newtonian; nu 1.5e-5;",
    "constant/turbulenceProperties": "simulationType RAS; RAS {RASModel kEpsilon; turbulence on;}",
    "0/U": field("0 1 -1 0 0 0 0", "(5 0 0)", "noSlip"),
    "0/p": field("0 2 -2 0 0 0 0", 0, "zeroGradient"),
    "0/k": field("0 2 -2 0 0 0 0", 0.3, "kqRWallFunction"),
    "0/epsilon": field("0 2 -3 0 0 0 0", 2, "epsilonWallFunction"),
    "0/nut": field("0 2 -1 0 0 0 0", 0, "nutkWallFunction"),
}


def write_openfoam(case):
    """A duct flow that decays, its pieces, its export, and what VTK's reader finds in it."""
    for name, text in DUCT.items():
        kind = "volVectorField" if name == "0/U" else (
            "volScalarField" if name[0] == "0" else "dictionary")
        (case / name).parent.mkdir(parents=True, exist_ok=True)
        (case / name).write_text(f"FoamFile {{version 2.0; format ascii; class {kind}; "
                                 f"object {Path(name).name};}}\n{text}\n")
    for command in "blockMesh", "pisoFoam", "decomposePar -time 0:", "foamToVTK -latestTime":
        subprocess.run(command.split(), cwd=case, check=True, stdout=subprocess.DEVNULL)
    reader, rows = vtk.vtkOpenFOAMReader(), []
    reader.SetFileName(str(case / "system" / "controlDict"))
    for time in 0.1, 0.2:
        reader.UpdateTimeStep(time)
        cells, centres = reader.GetOutput().GetBlock(0), vtk.vtkCellCenters()
        centres.SetInputData(cells)
        centres.Update()
        places = vtk_to_numpy(centres.GetOutput().GetPoints().GetData())
        rows += list(np.column_stack([places, np.full(len(places), time), *(
            vtk_to_numpy(cells.GetCellData().GetArray(name)) for name in ("U", "k", "epsilon"))]))
    np.savetxt(case / "cells.csv", rows, "%.8g", ",", header="x,y,z,t,u,v,w,k,epsilon", comments="")

    def pruned(entry):
        entry.uid = entry.gid = entry.mtime = 0
        entry.uname = entry.gname = ""
        is_unused = Path(entry.name).name in ("p", "phi", "nut", "uniform", "system")
        return None if is_unused or "Addressing" in entry.name else entry

    with tarfile.open(HERE / "duct.tar.xz", "w:xz") as archive:
        archive.add(case, "duct", filter=pruned)


if __name__ == "__main__":
    write_vtk()
    with tempfile.TemporaryDirectory() as folder:
        write_openfoam(Path(folder) / "duct")
