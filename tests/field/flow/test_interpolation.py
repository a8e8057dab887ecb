"""Interpolation in meshes of every kind of cell, against closed forms."""
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from meshes import (FoamCase, as_hexahedra, as_prisms, as_tetrahedra, check, energy, inside,
                    lattice, merged, sample, side_of, velocity)

GRADED = np.array([0, 0.1, 0.3, 0.6, 1])
FLOW = "{file: foam}"


def in_corner(index):
    return "big" if max(np.unravel_index(index, (4, 4, 4))) < 2 else index


def in_ell(index):
    return "ell" if np.unravel_index(index, (4, 4, 4)) in [
        (1, 1, 1), (2, 1, 1), (1, 2, 1)] else index


def in_brick(index):
    """Two cells each, laid in a bond, so that most edges have three bricks around them."""
    i, j, k = np.unravel_index(index, (4, 4, 4))
    return (i + j + k) // 2, j, k


CELLS = {
    "hexahedra": as_hexahedra,
    "prisms": as_prisms,
    "tetrahedra": as_tetrahedra,
    "hanging nodes": lambda hexes: merged(as_hexahedra(hexes), in_corner),
    "bricks": lambda hexes: merged(as_hexahedra(hexes), in_brick),
    "not convex": lambda hexes: merged(as_hexahedra(hexes), in_ell),
}


def warped_case(folder, kind):
    points, hexes = lattice(GRADED, GRADED, GRADED)
    is_free = (points > 0) & (points < 1)
    points += is_free * np.random.default_rng(2).uniform(-0.015, 0.015, points.shape)
    return FoamCase(folder, points, CELLS[kind](hexes), side_of(points))


@pytest.mark.parametrize("kind", CELLS)
def test_linear_fields_are_exact_up_to_the_corners(spindrift, kind):
    case = warped_case(spindrift.folder / "foam", kind)
    case.field("U", velocity).field("k", energy).field("epsilon", energy)
    places = np.r_[inside(1000) ** 2, case.points]
    mean, table = sample(spindrift, FLOW, places)
    assert_allclose(mean, velocity(places), atol=1e-7)
    assert_allclose(table["k"], energy(places), rtol=1e-7)
    assert "warning" not in check(spindrift, FLOW)


@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra", "hanging nodes", "bricks"])
def test_rough_data_stays_positive_continuous_and_true_at_centres(spindrift, kind):
    def rough(p):
        return 10 ** (3 * np.sin(p @ [700, 1300, 1900]))

    case = warped_case(spindrift.folder / "foam", kind)
    case.field("U", velocity).field("k", rough).field("epsilon", energy)
    assert_allclose(sample(spindrift, FLOW, case.centres)[1]["k"], rough(case.centres), rtol=1e-5)
    assert sample(spindrift, FLOW, inside(2000))[1]["k"].min() > 0
    hubs = [case.points[list(face)].mean(axis=0) for cell in CELLS[kind](
        lattice(GRADED, GRADED, GRADED)[1]) for face in cell]
    seams = np.clip(np.r_[case.points, hubs], 1e-9, 1 - 1e-9)
    below, above = (sample(spindrift, FLOW, seams + step)[1]["k"] for step in (-1e-9, 1e-9))
    assert_allclose(below, above, atol=1e-3)  # a millionth of the data's range


@pytest.mark.parametrize("kind", CELLS)
def test_rows_made_ready_are_those_that_a_transient_flow_fits_as_needed(spindrift, kind):
    case = warped_case(spindrift.folder / "foam", kind)
    for time in 1, 2:
        case.field("U", lambda p: np.sin(9 * velocity(p)), time=time)
    steady, transient = (sample(spindrift, flow, inside(3000), 1.5)[0]
                         for flow in (FLOW, "{file: foam, time: all}"))
    assert_allclose(steady, transient, atol=1e-8)


def test_a_profile_does_not_ripple_along_the_wall_and_meets_its_conditions(spindrift):
    points, hexes = lattice(GRADED, GRADED, GRADED)
    free = dict.fromkeys(["xmin", "xmax", "zmin", "zmax"], "zeroGradient")
    FoamCase(spindrift.folder / "foam", points, as_hexahedra(hexes), side_of(points),
             {"ymin": "wall", "ymax": "symmetryPlane"}).field(
        "U", lambda p: [p[1] ** (1 / 7), 0.1, 0], {**free, "ymin": "noSlip", "ymax": "symmetry"})
    for y, expected in [(0, [0, 0, 0]), (0.05, [0.05 ** (1 / 7), 0.1, 0]),
                        (0.005, [0.05 ** (1 / 7) / 10, 0.1 / 100, 0]),  # as continuity demands
                        (1, [0.8 ** (1 / 7), 0, 0])]:
        places = inside(100) * [1, 0, 1] + [0, y, 0]
        assert_allclose(sample(spindrift, FLOW, places)[0], [expected] * 100, atol=1e-8)


def test_a_plane_may_face_any_way(spindrift):
    turn = Rotation.from_rotvec([0.3, -0.9, 0.5]).as_matrix()
    points, hexes = lattice(GRADED, GRADED, [0.2, 0.3])
    caps = dict.fromkeys(["zmin", "zmax"], "empty")

    def flat(p):
        return velocity(p @ turn * [1, 1, 0])

    FoamCase(spindrift.folder / "foam", points @ turn.T, as_prisms(hexes), side_of(points),
             caps).field("U", flat, caps)
    places = inside() * [1, 1, 100] @ turn.T
    assert_allclose(sample(spindrift, FLOW, places)[0], flat(places), atol=1e-7)
    assert "planar" in check(spindrift, FLOW)


def sector(angles, radii, turn=np.eye(3), shift=0):
    box, hexes = lattice(GRADED, radii, angles)
    points = np.c_[box[:, 0], box[:, 1] * np.cos(box[:, 2]), box[:, 1] * np.sin(box[:, 2])]
    return points @ turn.T + shift, as_hexahedra(hexes), side_of(box)


def swirl(p):
    return np.stack([1 + p[..., 0], 0.5 * p[..., 1] - 2 * p[..., 2],
                     0.5 * p[..., 2] + 2 * p[..., 1]], axis=-1)


@pytest.mark.parametrize("radii", [GRADED, 0.5 + GRADED / 2])
def test_a_wedge_is_revolved_about_any_axis(spindrift, radii):
    turn, shift = Rotation.from_rotvec([1.1, 0.4, -0.7]).as_matrix(), np.array([3, -2, 1])
    caps = dict.fromkeys(["zmin", "zmax"], "wedge")
    points, cells, patch_of = sector([-0.01, 0.01], radii, turn, shift)
    if radii[0] == 0:  # the two points on the axis are one
        cells = [[tuple(dict.fromkeys(p - (p % 10 == 1) for p in face)) for face in cell]
                 for cell in cells]
        cells = [[face for face in cell if len(face) > 2] for cell in cells]
        named = patch_of

        def patch_of(face):
            return named([p for p in face if p % 10 > 1])

    FoamCase(spindrift.folder / "foam", points, cells, patch_of, caps).field(
        "U", lambda p: turn @ swirl((p - shift) @ turn), caps)
    x, radius, angle = inside(300, 0.06, 0.99).T
    radius = radii[0] + radius * (1 - radii[0])
    own = np.c_[x, radius * np.cos(7 * angle), radius * np.sin(7 * angle)]
    # The wedge's flat faces cut a share of 1 - cos(0.01) off the radius.
    assert_allclose(sample(spindrift, FLOW, own @ turn.T + shift)[0], swirl(own) @ turn.T,
                    atol=2e-4)
    if radii[0] == 0:
        mean = sample(spindrift, FLOW, np.array([[0.5, 1e-9, 0], [0.5, 0, -1e-9]]) @ turn.T + shift)
        assert_allclose(mean[0] @ turn, [[1.5, 0, 0]] * 2, atol=1e-6)


def test_the_air_is_continuous_across_a_rotational_cyclic(spindrift):
    points, cells, patch_of = sector(GRADED * np.pi / 2, 1 + GRADED)
    types = {"zmin": "cyclic; neighbourPatch zmax", "zmax": "cyclic; neighbourPatch zmin"}
    FoamCase(spindrift.folder / "foam", points, cells, patch_of, types).field(
        "U", lambda p: np.sin(5 * p) + p[::-1], dict.fromkeys(types, "cyclic"))
    here = inside() * [1, 1, 0] + [0, 1, 0]
    quarter = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])
    assert_allclose(sample(spindrift, FLOW, here @ quarter)[0],
                    sample(spindrift, FLOW, here)[0] @ quarter, atol=1e-7)


def test_a_baffle_has_two_sides_and_lets_nothing_through(spindrift):
    points, hexes = lattice(*[np.linspace(0, 1, 5)] * 3)
    case = FoamCase(spindrift.folder / "foam", points, as_tetrahedra(hexes), lambda face: "walls",
                    {"walls": "wall"}, lambda face: np.all(points[list(face), 0] == 0.5))
    free = {"walls": "zeroGradient"}
    case.field("U", lambda p: [1, 0.3, 0.2], free).field("epsilon", lambda p: 3, free)
    case.field("k", lambda p: 1 if p[0] < 0.5 else 2, free)
    for x, k in (0.499, 1), (0.501, 2):
        assert_allclose(sample(spindrift, FLOW, inside() * [0, 1, 1] + [x, 0, 0])[1]["k"], k)
    spindrift.run(f"""
        flow: {FLOW}
        particles:
          - {{name: a, count: 20, diameter: 1e-4, density: 1000, release: {{point: [0.3, .5, .5]}}}}
        time: {{end: 2, output_every: 0.05}}
        """)
    tracks = spindrift.datasets(group="particles/a")
    assert 0.49 < tracks["x"].max() < 0.5 and tracks["x"].min() >= 0


def test_where_zones_overlap_the_order_of_questions_does_not_matter(spindrift):
    points, hexes = lattice(GRADED, GRADED, GRADED)
    cells = as_hexahedra(hexes + [h + len(points) for h in hexes])
    FoamCase(spindrift.folder / "foam", np.r_[points, points + [0.43, 0.01, 0.02]], cells,
             lambda face: "all").field("U", lambda p: np.sin(9 * p))
    places = inside(500, 0.05, 0.95) * [1.45, 1, 1]
    assert np.array_equal(sample(spindrift, FLOW, places)[0],
                          sample(spindrift, FLOW, places[::-1])[0][::-1])
    assert "cells lie within others" in check(spindrift, FLOW)


@pytest.mark.parametrize("form", ["vtk", "foam"])
def test_particles_pass_between_zones_that_do_not_match(spindrift, form):
    coarse, left = lattice([0, 0.5], [0, 1], [0, 1])
    fine, right = lattice([0.5, 0.75, 1], [0, 0.5, 1], [0, 0.5, 1])
    points, hexes = np.r_[coarse, fine], left + [h + len(coarse) for h in right]
    if form == "vtk":
        spindrift.write("zones.vtk", "\n".join([
            "# vtk DataFile Version 2.0\nzones\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 35 float",
            *map(str, points.ravel()), "CELLS 9 81", *map(str, np.c_[[8] * 9, hexes].ravel()),
            "CELL_TYPES 9", "11 " * 9, "CELL_DATA 9\nVECTORS U float", "1 0 0 " * 9]))
    else:
        types = {"a": "cyclicAMI; neighbourPatch b", "b": "cyclicAMI; neighbourPatch a"}
        FoamCase(spindrift.folder / "zones.foam", points, as_hexahedra(hexes),
                 lambda face: "ab"[int(face[0] > 7)] if np.all(points[list(face), 0] == 0.5)
                 else "rest", types).field("U", lambda p: [1, 0, 0])
    spindrift.run(f"""
        flow: {{file: zones.{form}, nu: 1}}
        turbulence: {{scheme: none}}
        particles: [{{name: a, count: 1, diameter: 0, release: {{point: [0.1, 0.3, 0.6]}}}}]
        time: {{end: 2}}
        """)
    assert_allclose(spindrift.datasets(group="particles/a")["end_x"], 1)
