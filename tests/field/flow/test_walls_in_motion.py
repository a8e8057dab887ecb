"""Particles against the walls of generated meshes."""
import numpy as np
from numpy.testing import assert_allclose

from meshes import FoamCase, as_hexahedra, lattice, side_of


def still_box_with_baffle(folder, is_baffle):
    points, hexes = lattice(*[np.linspace(0, 1, 3)] * 3)
    case = FoamCase(folder / "foam", points, as_hexahedra(hexes), lambda face: "walls",
                    {"walls": "wall"}, lambda face: is_baffle(points[list(face)]))
    case.field("U", lambda p: [0, 0, 0], {"walls": "zeroGradient"})


def test_a_wall_of_no_thickness_stops_a_particle_that_crosses_cells_in_one_step(spindrift):
    still_box_with_baffle(spindrift.folder, lambda corners: np.all(corners[:, 0] == 0.5))
    spindrift.run("""
        flow: {file: foam}
        turbulence: {scheme: none}
        particles:
          - {name: shot, count: 1, diameter: 1e-6, density: 1e20, velocity: [1000, 70, 0],
             release: {point: [0.1, 0.3, 0.3]}}
        time: {end: 0.0101, output_every: 0.0001}
        """)
    track = spindrift.datasets(group="particles/shot")
    width = 0.5 - 1e-6  # between the centre's turning points
    unfolded = 0.1 - 0.5e-6 + 1000 * track["time"]
    assert_allclose(track["x"][:, 0], 0.5e-6 + width - np.abs(unfolded % (2 * width) - width),
                    atol=1e-5)


def test_a_particle_slides_off_the_end_of_a_shelf_and_falls(spindrift):
    still_box_with_baffle(spindrift.folder, lambda corners: np.all(corners[:, 1] == 0.5)
                          and np.all(corners[:, 0] <= 0.5))
    spindrift.run("""
        flow: {file: foam}
        turbulence: {scheme: none}
        gravity: [0, -10, 0]
        particles:
          - {name: puck, count: 1, diameter: 1e-5, density: 1e20, velocity: [1, 0, 0],
             release: {point: [0.1, 0.500005, 0.3]}}
        time: {end: 0.7, output_every: 0.05}
        """)
    track = spindrift.datasets(group="particles/puck")
    assert_allclose(track["x"][:, 0], 0.1 + track["time"], atol=1e-4)
    assert_allclose(track["y"][:, 0], 0.5 - 5 * np.maximum(track["time"] - 0.4, 0)**2, atol=1e-4)


def test_a_particle_spirals_on_through_a_rotational_cyclic(spindrift):
    points, hexes = lattice([0, 1], [1, 2, 3], np.linspace(0, np.pi / 2, 9))
    patch_of = side_of(points)
    x, radius, angle = points.T
    types = {"zmin": "cyclic; neighbourPatch zmax", "zmax": "cyclic; neighbourPatch zmin"}
    FoamCase(spindrift.folder / "foam", np.c_[x, radius * np.cos(angle), radius * np.sin(angle)],
             as_hexahedra(hexes), patch_of, types).field(
        "U", lambda p: [0, -p[2], p[1]], dict.fromkeys(types, "cyclic"))
    spindrift.run("""
        flow: {file: foam, nu: 1e-3}
        turbulence: {scheme: none}
        particles:
          - {name: drop, count: 1, diameter: 1e-3, density: 1080, drag: stokes,
             release: {point: [0.5, 1.2, 0.5]}}
        time: {end: 10, output_every: 0.5}
        """)
    track = spindrift.datasets(group="particles/drop")
    # In the complex plane z'' = (i z - z')/tau, with tau = 0.05 s and z' = i z at first.
    rates = np.roots([0.05, 1, -1j])
    shares = np.linalg.solve([[1, 1], rates], [1, 1j])
    expected = (1.2 + 0.5j) * np.exp(np.outer(track["time"], rates)) @ shares
    assert_allclose(track["y"][:, 0] + 1j * track["z"][:, 0], expected, atol=2e-3)
