"""OpenFOAM cases: a run of the real solver, and the habits of its files."""
import gzip
import resource
import shutil
import tarfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

from meshes import (FoamCase, as_hexahedra, check, cube, energy, inside, lattice, refusal, sample,
                    velocity)

FLOW = "{file: foam}"


@pytest.fixture
def duct(spindrift):
    """The cell values that VTK's own OpenFOAM reader finds at t = 0.1 and 0.2."""
    with tarfile.open(spindrift.root / "tests/data/flows/duct.tar.xz") as archive:
        archive.extractall(spindrift.folder)
    return np.loadtxt(spindrift.folder / "duct/cells.csv", delimiter=",", skiprows=1).reshape(
        2, -1, 9)


def assert_air(found, expected):
    assert_allclose(np.c_[found[0], found[1]["k"], found[1]["epsilon"]], expected[:, 4:],
                    rtol=1e-5, atol=1e-5)


def test_times_are_chosen_and_blended(spindrift, duct):
    places = duct[0, :, :3]
    assert_air(sample(spindrift, "{file: duct}", places), duct[1])
    assert_air(sample(spindrift, "{file: duct, time: 0.1}", places), duct[0])
    assert_air(sample(spindrift, "{file: duct, time: all}", places, 0.125),
               0.75 * duct[0] + 0.25 * duct[1])
    assert_air(sample(spindrift, "{file: duct, time: all, start_time: 0.1}", places, 7), duct[1])
    assert "one of 0, 0.1, 0.2" in refusal(spindrift, "{file: duct, time: 3}")


def test_processor_folders_give_what_the_whole_case_does(spindrift, duct):
    places, flow = inside(500) * [0.2, 0.1, 0.1], "{file: duct, time: all}"
    whole = sample(spindrift, flow, places, 0.13)
    for name in "0.1", "0.2", "constant/polyMesh":
        shutil.rmtree(spindrift.folder / "duct" / name)
    pieces = sample(spindrift, flow, places, 0.13)
    assert_allclose(pieces[0], whole[0], atol=1e-8)
    assert_allclose(pieces[1]["epsilon"], whole[1]["epsilon"], rtol=1e-8)
    said = check(spindrift, flow)
    assert "in 4 pieces" in said and "in periodic" in said and "procBoundary" not in said
    shutil.rmtree(spindrift.folder / "duct/processor3")
    assert "processor folder missing" in refusal(spindrift, flow)


def test_its_export_to_vtk_keeps_values_and_patches(spindrift, duct):
    flow = f"{{file: {next((spindrift.folder / 'duct/VTK').glob('*.vtm'))}, nu: 1e-5}}"
    assert_air(sample(spindrift, flow, duct[1, :, :3]), duct[1])
    said = check(spindrift, flow)
    assert "floor bounce (wall, 12 faces" in said and "in escape (open, 12 faces" in said


@pytest.mark.parametrize("binary", [("<", 4, 8), ("<", 8, 8), (">", 8, 4)])
def test_binary_files_of_any_machine(spindrift, binary):
    cube(spindrift.folder / "foam", binary=binary)
    faces = spindrift.folder / "foam/constant/polyMesh/faces"
    faces.with_suffix(".gz").write_bytes(gzip.compress(faces.read_bytes()))
    faces.unlink()
    assert_allclose(sample(spindrift, FLOW, inside())[0], velocity(inside()), atol=1e-5)


def test_includes_macros_and_patterns(spindrift):
    case = cube(spindrift.folder / "foam", types={"ymin": "wall; inGroups 1(solid)"})
    case.write("constant/settings", "speed 2; inlet { value (7 0 0); } Re 1e5;")
    case.write("1/U", """
        #include "<constant>/settings"
        #includeIfPresent "absent"
        internalField uniform ($speed 0 0); // a comment
        boundaryField {
            #includeEtc "caseDicts/setConstraintTypes"
            ".*" { type fixedValue; value $internalField; }
            solid { type noSlip; }
            xmin { type uniformFixedValue; uniformValue constant ${inlet.value}; }
            xmax { $xmin; code #{ if (a) { b; } #}; }
            "z(min|max)" { type zeroGradient; }
        }""")
    (spindrift.folder / "foam/constant/transportProperties").unlink()
    case.write("constant/physicalProperties",
               '#include "settings"\nviscosityModel constant; nu #eval{ 3*$speed/$Re };')
    mean, table = sample(spindrift, FLOW, [[.5, .5, 0], [0, .5, .5], [1, .5, .5], [.5, 0, .5]])
    assert_allclose(mean[:, 0], [2, 7, 7, 0], atol=1e-9)
    assert_allclose(table["nu"], 6e-5)


def test_omega_and_a_gas_of_constant_viscosity(spindrift):
    case = cube(spindrift.folder / "foam")
    (spindrift.folder / "foam/1/epsilon").unlink()
    case.field("omega", lambda p: 50).field("T", lambda p: 400).field("p", lambda p: 2e5)
    case.write("constant/thermophysicalProperties", """
        thermoType { transport const; equationOfState perfectGas; }
        mixture { specie { molWeight 28.9; } transport { mu 2e-5; Pr 0.7; } }""")
    table = sample(spindrift, FLOW, inside())[1]
    assert_allclose(table["epsilon"], 0.09 * 50 * energy(inside()))
    assert_allclose(table["nu"], 2e-5 * 8314.4626 * 400 / (28.9 * 2e5), rtol=1e-6)


def test_formulas_override_single_quantities(spindrift):
    cube(spindrift.folder / "foam")
    mean, table = sample(spindrift, "{file: foam, k: 1 + x, nu: 3e-5, length_unit: cm}",
                         inside() / 100)
    assert_allclose(mean, velocity(inside()), atol=1e-9)
    assert_allclose(np.c_[table["k"] - table["x"], table["nu"]], [[1, 3e-5]] * 200)


def test_faulty_fields_are_mended_or_named(spindrift):
    case = cube(spindrift.folder / "foam")
    case.field("k", lambda p: -1e-3 if np.allclose(p, 0.5) else 1)
    assert "1 negative value of k floored" in check(spindrift, FLOW)
    assert 0 < sample(spindrift, FLOW, [[0.5] * 3])[1]["k"] < 1e-9
    case.field("k", lambda p: -1 if np.allclose(p, 0.5) else 1)
    assert "1/k: k is -1 in cell 13 at (0.5, 0.5, 0.5)" in refusal(spindrift, FLOW)
    case.field("k", lambda p: np.nan if np.allclose(p, 0.5) else 1)
    assert "1/k:2: internalField is nan in cell 13" in refusal(spindrift, FLOW)
    case.write("1/k", "internalField nonuniform List<scalar> 2(1 2); boundaryField {}")
    assert "has 2 values, but the mesh has 27 cells" in refusal(spindrift, FLOW)
    (spindrift.folder / "foam/1/k").unlink()
    assert "no k; it holds at time 1 the fields U, epsilon" in refusal(spindrift, FLOW)


@pytest.mark.parametrize("binary", [None, ("<", 4, 8)])
@pytest.mark.parametrize("name", ["1/U", "constant/polyMesh/points", "constant/polyMesh/faces"])
def test_a_truncated_file_is_named(spindrift, name, binary):
    cube(spindrift.folder / "foam", 2, binary=binary)
    path = spindrift.folder / "foam" / name
    path.write_bytes(path.read_bytes()[:-30])
    said = refusal(spindrift, FLOW)
    assert f"foam/{name}:" in said and "truncated" in said


@pytest.mark.slow
def test_many_times_need_the_memory_of_few(spindrift):
    """The 400 times hold 70 MB, and threads take them in any order."""
    points, hexes = lattice(*[np.linspace(0, 1, 16)] * 3)
    case = FoamCase(spindrift.folder / "foam", points, as_hexahedra(hexes), lambda face: "all")
    for time in range(1, 401):
        for name, value in ("U", f"({time} 0 0)"), ("k", 1), ("epsilon", 1):
            case.write(f"{time}/{name}", f"internalField uniform {value}; boundaryField {{}}")
    times = np.random.default_rng(3).uniform(1, 400, 200)
    assert_allclose(sample(spindrift, "{file: foam, time: all}", inside(), times)[0][:, 0], times)
    spindrift("sample", "case.yaml", "--points", "points.csv", "--flow", "--threads", 2,
              limits={resource.RLIMIT_DATA: 50 << 20})


def test_the_step_agrees_with_what_vtk_interpolates(spindrift):
    """VTK goes between corner values, which alone makes up to 0.026 m/s, 3.8 % and 6.9 %."""
    probes = np.loadtxt(spindrift.root / "tests/data/flows/step-probes.csv", delimiter=",",
                        skiprows=1)
    mean, table = sample(spindrift, f"{{file: {spindrift.root}/cases/flows/step}}", probes[:, :3])
    assert_allclose(mean, probes[:, 3:6], rtol=0, atol=0.0265)
    assert_allclose(table["k"], probes[:, 6], rtol=0.0385)
    assert_allclose(table["epsilon"], probes[:, 7], rtol=0.0695)
