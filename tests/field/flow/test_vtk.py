"""Files that VTK itself has written, by tests/data/flows/generate.py."""
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from meshes import HEX, check, energy, inside, lattice, refusal, sample, velocity

DATA = Path(__file__).resolve().parents[2] / "data/flows/vtk"
FILES = sorted(p.name for p in DATA.glob("*.vt?") if "refused" not in p.name)


def flow(path, more=""):
    return f"{{file: '{path}', nu: 1e-5, {more}}}"


@pytest.mark.parametrize("name", FILES)
def test_every_encoding_and_cell(spindrift, name):
    mean, table = sample(spindrift, flow(DATA / name), inside())
    places = inside() * [1, 1, name != "flat.vtu"]
    assert_allclose(mean, velocity(places), atol=1e-8)
    assert_allclose(np.c_[table["k"], table["epsilon"] / 2].T, [energy(places)] * 2)


@pytest.mark.parametrize("name", [n for n in FILES if n[0] in "ab" and n != "blocks.vtm"])
def test_a_truncated_file_is_named(spindrift, name):
    whole = (DATA / name).read_bytes()
    (spindrift.folder / name).write_bytes(whole[:len(whole) * 3 // 5])
    assert name in refusal(spindrift, flow(name))


def test_the_stress_is_taken_in_the_order_of_vtk(spindrift):
    def fluctuations(more):
        spindrift.write("case.yaml", f"flow: {flow(DATA / 'ascii.vtu', more)}")
        spindrift.write("points.csv", "x,y,z\n0,0,0\n")
        table = spindrift.table("sample", "case.yaml", "--points", "points.csv")
        return [table[name] for name in "uvw"]

    assert_allclose(fluctuations(""), fluctuations(
        "reynolds_stress: {xx: 4, yy: 1.6, zz: 2.4, xy: -0.8, yz: 0.2, xz: 0.4}"), rtol=1e-4)


def test_blocks_name_patches_and_the_user_names_more(spindrift):
    said = check(spindrift, flow(DATA / "blocks.vtm", """patches: {
        lid: {plane: {y: 1}, kind: symmetry},
        drain: {box: {min: [0.6, -1, 0.4], max: [0.9, 0.1, 0.6]}, kind: wall}}"""))
    assert "2 cells, 3D" in said and "feed escape (open, 1 face" in said
    assert "lid bounce (symmetry, 2 faces" in said and "drain bounce (wall, 1 face" in said
    assert "outlet escape" in said
    assert "flow.patches.far holds no face" in refusal(
        spindrift, flow(DATA / "blocks.vtm", "patches: {far: {plane: {x: 5}}}"))


def test_what_is_missing_is_named_with_what_there_is(spindrift):
    text = (DATA / "ascii.vtu").read_text()
    spindrift.write("a.vtu", text.replace('"k"', '"Energie"'))
    assert_allclose(sample(spindrift, flow("a.vtu", "columns: {k: energie}"), inside())[1]["k"],
                    energy(inside()))
    assert "it holds U, Energie, R" in refusal(spindrift, flow("a.vtu", "columns: {k: tke}"))
    assert "did you mean 'epsilon'" in refusal(spindrift, flow("a.vtu", "columns: {epsilom: a}"))
    assert "flow.nu" in refusal(spindrift, "{file: a.vtu}")
    assert "LZ4" in refusal(spindrift, flow(DATA / "refused-lz4.vtu"))
    spindrift.write("a.vtu", text.replace(" 3.5 ", " nan ", 1))
    assert "a.vtu: 'U' is nan in point" in refusal(spindrift, flow("a.vtu"))
    spindrift.write("a.vtu", text.replace(" 3.5 ", " ", 1))
    assert "has 74 values, where the mesh needs 75" in refusal(spindrift, flow("a.vtu"))


def test_the_polyhedra_of_vtk_9_4_with_the_names_of_su2(spindrift):
    def array(name, values, width=1):
        return (f"<DataArray type='Float64' Name='{name}' NumberOfComponents='{width}' "
                f"format='ascii'>{' '.join(map(str, np.ravel(values)))}</DataArray>")

    points = lattice([0, 1], [0, 1], [0, 1])[0]
    fields = [array("Momentum", 2 * velocity(points), 3), array("Turb_Kin_Energy", energy(points)),
              *(array(name, [value] * 8) for name, value in [
                  ("Density", 2), ("Omega", 10), ("Laminar_Viscosity", 3e-5)])]
    cells = [array(*item) for item in [
        ("connectivity", range(8)), ("offsets", 8), ("types", 42), ("face_connectivity", HEX),
        ("face_offsets", range(4, 25, 4)), ("polyhedron_to_faces", range(6)),
        ("polyhedron_offsets", 6)]]
    spindrift.write("a.vtu", f"""<VTKFile type='UnstructuredGrid'><UnstructuredGrid>
        <Piece NumberOfPoints='8' NumberOfCells='1'><Points>{array('p', points, 3)}</Points>
        <Cells>{''.join(cells)}</Cells><PointData>{''.join(fields)}</PointData>
        </Piece></UnstructuredGrid></VTKFile>""")
    mean, table = sample(spindrift, "{file: a.vtu}", inside())
    assert_allclose(mean, velocity(inside()), atol=1e-9)
    assert_allclose(np.c_[table["epsilon"] / table["k"], table["nu"]], [[0.9, 1.5e-5]] * 200)
