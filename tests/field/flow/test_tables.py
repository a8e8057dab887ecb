"""Tables of scattered points, and HDF5 grids."""
import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

from meshes import check, energy, inside, lattice, refusal, sample, velocity

FLOW = "{file: flow.csv, nu: 1e-5}"
GRADED = np.linspace(0, 1, 21) ** 1.5


def save(spindrift, header, *columns, delimiter=","):
    np.savetxt(spindrift.folder / "flow.csv", np.column_stack(columns), "%.12g", delimiter,
               header=header, comments="")


@pytest.mark.parametrize("header, delimiter, metre", [
    ("x,y,z,u,v,w,k,epsilon", ",", 1),
    ('"Points:0","Points:1","Points:2","U:0","U:1","U:2","k","epsilon"', ",", 1),
    ("x-coordinate y-coordinate z-coordinate x-velocity y-velocity z-velocity "
     "turb-kinetic-energy turb-diss-rate", "  ", 1),
    ('"X (mm)","Y (mm)","Z (mm)","Velocity[i] (m/s)","Velocity[j] (m/s)","Velocity[k] (m/s)",'
     '"Turbulent Kinetic Energy (J/kg)","Turbulent Dissipation Rate (m^2/s^3)"', ",", 1000),
    ("% Model: a.mph\n% Length unit: cm\n% x  y  z  u (m/s)  v (m/s)  w (m/s)  k (m^2/s^2)  "
     "ep (m^2/s^3)", "   ", 100),
])
def test_each_programs_names_and_units(spindrift, header, delimiter, metre):
    points = np.r_[inside(300, -0.3, 1.3), inside(5, -0.3, 1.3)]
    save(spindrift, header, points * metre, velocity(points), energy(points), energy(points),
         delimiter=delimiter)
    places = inside(100, 0.1, 0.9)
    mean, table = sample(spindrift, FLOW, places)
    assert_allclose(mean, velocity(places), atol=1e-8)
    assert_allclose(table["k"], energy(places))


@pytest.mark.parametrize("header", ["x,r,axial-velocity,radial-velocity,swirl-velocity",
                                    "x-coordinate,y-coordinate,axial-velocity,radial-velocity,"
                                    "swirl-velocity"])
def test_axisymmetric_data_is_revolved(spindrift, header):
    x, r, _ = lattice(GRADED, GRADED, [0])[0].T
    save(spindrift, header, x, r, 1 + x, r / 2, 2 * r)
    x, y, z = (places := inside() - [0, 0.5, 0.5]).T
    assert_allclose(sample(spindrift, FLOW, places)[0], np.c_[1 + x, y / 2 - 2 * z, z / 2 + 2 * y],
                    atol=1e-8)


def in_body(points, margin=0):
    x, y = points[:, 0], points[:, 1]
    return ((x < 0.3 - margin) & (y < 0.3 - margin)) | (np.hypot(x - .65, y - .6) < 0.2 - margin)


@pytest.mark.parametrize("points", [
    lattice(np.linspace(0, 1, 40), np.linspace(0, 1, 150) ** 1.3, [0])[0],
    lattice(*[np.linspace(0, 1, 25)] * 2, np.linspace(0, 1, 6))[0],
    inside(4000) * [1, 1, 0],
], ids=["stretched", "3D", "random"])
def test_bodies_are_not_bridged(spindrift, points):
    points = points[~in_body(points)]
    save(spindrift, "x,y,z,u,v", points, 1 + points[:, 1], 0 * points[:, 1])
    places = np.random.default_rng(5).uniform(0.04, 0.96, (2000, 3))
    is_outside = np.isnan(sample(spindrift, FLOW, places)[0][:, 0])
    assert is_outside[in_body(places, 0.05)].all()
    assert not is_outside[~in_body(places, -0.05)].any()
    filled = sample(spindrift, "{file: flow.csv, nu: 1e-5, gaps: air}", [[0.65, 0.6, 0.5]])[0]
    assert_allclose(filled[0, 0], 1.6)


def test_faulty_tables(spindrift):
    points = inside(20)
    save(spindrift, "x,y,z,a,b,c", points, velocity(points))
    assert "no velocity; it holds x, y, z, a, b, c" in refusal(spindrift, FLOW)
    assert "3D" in check(spindrift, "{file: flow.csv, nu: 1, columns: {velocity: [a, b, c]}}")
    save(spindrift, "x,y,u", np.tile(points[:, :2], (2, 1)), np.arange(40))
    assert "line 22 repeats the point of line 2" in refusal(spindrift, FLOW)
    save(spindrift, "x,y,u", points[:, [0, 0, 1]])
    assert "lie on one line" in refusal(spindrift, FLOW)
    save(spindrift, "x (mm),y (mm),u", points)
    assert "remove one" in refusal(spindrift, "{file: flow.csv, nu: 1, length_unit: cm}")


def test_an_hdf5_grid_with_a_solid_cell(spindrift):
    axes = GRADED[::4], GRADED[::-5], np.linspace(0, 1, 3)
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    flow = "{file: flow.h5}"
    with h5py.File(spindrift.folder / "flow.h5", "w") as file:
        file.update(x=axes[0] * 1000, y=axes[1], z=axes[2], velocity=velocity(points),
                    k=energy(points), omega=10.0, nu=2e-5, solid=np.zeros((5, 4, 2), bool))
        file["x"].attrs["units"] = "mm"
        file["solid"][-1, 0, -1] = True
    mean, table = sample(spindrift, flow, inside())
    is_air = np.any(inside() < [axes[0][-2], axes[1][1], 0.5], axis=1)
    assert np.array_equal(is_air, np.isfinite(table["k"])) and not is_air.all()
    assert_allclose(mean[is_air], velocity(inside()[is_air]), atol=1e-9)
    assert_allclose(table["epsilon"][is_air], 0.9 * energy(inside()[is_air]))
    with h5py.File(spindrift.folder / "flow.h5", "a") as file:
        del file["k"]
        file["k"] = energy(points).T
    assert "'k' has 3 dimensions of (3, 5, 6), but" in refusal(spindrift, flow)


def test_cell_centres_are_extended_to_the_wall_and_the_axis(spindrift):
    x, r, _ = lattice((np.arange(10) + 0.5) / 10, (np.arange(20) + 0.5) / 20, [0])[0].T
    save(spindrift, "x,r,axial-velocity,radial-velocity,k,epsilon", x, r, (1 - r) ** (1 / 7), 0 * r,
         1 + 0 * r, 1 / (1 - r))
    places = [[0.001, 0, 0], [0.5, 0, 0.9999999], [0.001, 0.975, 0], [0.5, 1.001, 0]]
    assert_allclose(sample(spindrift, FLOW, places)[0][:, 0],
                    [0.975 ** (1 / 7), 0, 0.025 ** (1 / 7), np.nan], atol=1e-5)
    said = check(spindrift, FLOW)
    assert "200 cell centres" in said and "inlet escape (open, 21 faces, 3.14 m^2" in said
    assert np.isnan(sample(spindrift, "{file: flow.csv, nu: 1, points: nodes}", places)[0][0, 0])
