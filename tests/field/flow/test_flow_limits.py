"""Each stated limit refuses quickly, and in little memory."""
import resource
import struct
import zlib

import h5py
import numpy as np
import pytest

from meshes import cube, refusal

# Slow, as the sanitizers cannot start under a cap on memory.
pytestmark = pytest.mark.slow
CAPS = {resource.RLIMIT_DATA: 400 << 20, resource.RLIMIT_CPU: 4}
GRID = ("<VTKFile type='UnstructuredGrid' {}><UnstructuredGrid><Piece NumberOfPoints='{}' "
        "NumberOfCells='1'><Points><DataArray type='Float64' NumberOfComponents='3' "
        "format='appended' offset='0'/></Points></Piece></UnstructuredGrid>"
        "<AppendedData encoding='raw'>_")
END = b"</AppendedData></VTKFile>"
LEGACY = "# vtk DataFile Version 2.0\nt\n{}\nDATASET UNSTRUCTURED_GRID\n"


def packed_zeros():
    block, count = zlib.compress(bytes(3 << 20)), 800
    return (GRID.format("compressor='vtkZLibDataCompressor'", count << 17).encode() +
            struct.pack(f"<{3 + count}I", count, 3 << 20, 0, *[len(block)] * count) +
            block * count + END)


def one_array_many_times():
    array = "<DataArray type='UInt8' Name='{}' format='appended' offset='{}'/>"
    blocks = [zlib.compress(data) for data in (bytes(3), b"\1", bytes(20 << 20))]
    parts = [struct.pack("<4I", 1, size, 0, len(block)) + block
             for size, block in zip((3, 1, 20 << 20), blocks)]
    one, many = len(parts[0]), len(parts[0] + parts[1])
    piece = (f"<Piece NumberOfPoints='1' NumberOfCells='1'><Points>{array.format('p', 0)}</Points>"
             f"<Cells>{array.format('offsets', one)}{array.format('types', one)}"
             f"{array.format('connectivity', many)}</Cells></Piece>")
    return (f"<VTKFile compressor='ZLib'>{piece * 1000}<AppendedData encoding='raw'>_".encode() +
            b"".join(parts) + END)


def gzip_bomb():
    return zlib.compress(b"1,2,3,4\n" * (1 << 20), wbits=31) * 1000


def refused(spindrift, name):
    return refusal(spindrift, f"{{file: {name}, nu: 1}}", limits=CAPS)


FILES = {
    "bomb.csv.gz": (gzip_bomb, "unpacks beyond the limit"),
    "wide.csv": (lambda: "x," * 5000 + "\n" + "1," * 5000, "limit of 1000 columns"),
    "long.csv": (lambda: "x,y\n" + "1,2\n" * 20_000_001, "limit of 20000000 rows"),
    "bomb.vtu": (packed_zeros, "to unpack from"),
    "points.vtu": (lambda: GRID.format("", 10 ** 8).encode() + struct.pack("<I", 24 * 10 ** 8) +
                   END, "but only 25 follow"),
    "again.vtu": (one_array_many_times, "the arrays so far unpack beyond"),
    "hollow.vti": (lambda: "<VTKFile><Piece Extent='0 500 0 500 0 500'><PointData><DataArray/>"
                   "</PointData></Piece></VTKFile>", "beyond the limit for a file"),
    "count.vtu": (lambda: GRID.format("", 10 ** 12), "up to the limit"),
    "deep.vtu": (lambda: "<VTKFile>" + "<a>" * 10 ** 6, "nested beyond the limit of 32"),
    "tag.vtu": (lambda: "<VTKFile a='" + "a" * 10 ** 7, "a tag or comment is beyond"),
    "entities.vtu": (lambda: "<!DOCTYPE a [<!ENTITY b 'bb'>]><VTKFile/>", "no XML entities"),
    "arrays.vtu": (lambda: "<VTKFile><Piece NumberOfPoints='1'><CellData>" + "<DataArray/>" * 3000,
                   "limit of 2000 arrays"),
    "pieces.vtu": (lambda: "<VTKFile>" + "<Piece NumberOfPoints='1'/>" * 20000,
                   "limit of 10000 pieces"),
    "self.vtm": (lambda: "<VTKFile><DataSet file='self.vtm'/></VTKFile>", "name itself"),
    "image.vti": (lambda: "<VTKFile><Piece Extent='0 500 0 500 0 500'/></VTKFile>", "no data"),
    "ascii.vtk": (lambda: LEGACY.format("ASCII") + "POINTS 2000000000 float\n1 2", "truncated"),
    "binary.vtk": (lambda: LEGACY.format("BINARY") + "CELLS 9 2000000000\n12", "truncated"),
}


@pytest.mark.parametrize("name", FILES)
def test_files(spindrift, name):
    content, words = FILES[name][0](), FILES[name][1]
    (spindrift.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    assert words in refused(spindrift, name)


@pytest.mark.parametrize("name, size, words", [
    ("a.vtu", 5 << 30, "too large"), ("a.csv", 3 << 30, "not a text file"),
    ("a.vtu", 3 << 30, "only zeros")])
def test_huge_files(spindrift, name, size, words):
    with open(spindrift.folder / name, "wb") as file:
        file.truncate(size)
    assert words in refused(spindrift, name)


DOUBLING = "m0 1;" + "".join(f"m{i + 1} $m{i} $m{i};" for i in range(60))


@pytest.mark.parametrize("name, text, words", [
    ("constant/polyMesh/points", "2000000000((0 0 0))", "truncated"),
    ("constant/polyMesh/faces", "99999999999999(3(0 1 2))", "the limit is"),
    ("constant/polyMesh/faces", "1(2000000000(0 1 2))", "truncated"),
    ("constant/polyMesh/owner", "2000000000{0}", "too many"),
    ("constant/polyMesh/owner", "36(" + "2000000000 " * 36 + ")", "only 36 faces"),
    ("constant/polyMesh/boundary", "1(" + "a{}" * 20000 + ")", "limit of 10000 patches"),
    ("1/k", "internalField nonuniform List<scalar> 2000000000{1}; boundaryField {}", "8 cells"),
    ("1/k", '#include "k"', "include itself"),
    ("1/k", '#include "U"\n' * 1000, "200 included files"),
    ("1/k", "a {" * 10 ** 5, "nested beyond the limit of 50"),
    ("1/k", DOUBLING, "limit of 1000000 items"),
], ids=range(11))
def test_openfoam(spindrift, name, text, words):
    cube(spindrift.folder / "foam", 2).write(name, text)
    assert words in refused(spindrift, "foam")


@pytest.mark.parametrize("side, words", [(400, "beyond the limit for a file"),
                                         (2000, "limit of 100000000 points")])
def test_an_hdf5_grid_that_holds_nothing(spindrift, side, words):
    with h5py.File(spindrift.folder / "a.h5", "w") as file:
        file.update({name: np.arange(side) for name in "xyz"})
        file.create_dataset("u", (side,) * 3, "f4", chunks=True)
    assert words in refused(spindrift, "a.h5")


def test_a_face_of_too_many_points(spindrift):
    spindrift.write("a.vtk", LEGACY.format("ASCII") + "POINTS 2 float\n0 0 0 1 1 1\n"
                    f"CELLS 1 2003\n2002 1 2000 {'0 1 ' * 1000}\nCELL_TYPES 1\n42\n")
    assert "limit of 1000 points" in refused(spindrift, "a.vtk")


def test_a_cell_of_too_many_faces(spindrift):
    spindrift.write("a.vtk", LEGACY.format("ASCII") + "POINTS 3 float\n0 0 0 1 1 1 1 0 0\n"
                    f"CELLS 1 4006\n4005 1001 {'3 0 1 2 ' * 1001}\nCELL_TYPES 1\n42\n")
    assert "at most 1000 faces" in refused(spindrift, "a.vtk")


def test_files_that_name_files_too_deeply(spindrift):
    for level in range(12):
        spindrift.write(f"{level}.vtm", f"<VTKFile><DataSet file='{level + 1}.vtm'/></VTKFile>")
    assert "limit of 8 levels" in refused(spindrift, "0.vtm")


def test_too_many_included_bytes(spindrift):
    case = cube(spindrift.folder / "foam", 2)
    case.write("1/padding", "//" + "x" * (4 << 20))
    case.write("1/k", '#include "padding"\n' * 100)
    assert "256 MB" in refused(spindrift, "foam")
