"""The nearest no-slip wall and its speeds."""
import numpy as np
import pytest
from numpy.testing import assert_allclose

from carrying import NU, annulus, carried, duct, grid, solved
from meshes import FoamCase, as_hexahedra, as_tetrahedra, inside, lattice

FLOW = "{file: foam}"
SLOW = 1e-4  # [m/s] so that the whole unit cube is within reach of its walls


def wall_at(spindrift, flow, points, times=0.0):
    return carried(spindrift, flow, np.atleast_2d(points), times)[1]


def test_the_channel_has_its_friction_velocity_and_a_reach(spindrift):
    heights = np.array([0, 1, 40, 140, 160]) * 1.5e-5 / 0.36
    wall = wall_at(spindrift, solved(spindrift, "channel"), grid([0.05], 0.025 - heights, [0]))
    assert_allclose(wall["wall_distance"], [*heights[:4], np.nan], atol=1e-12)
    assert_allclose(wall["shear_speed"][:4], 0.36, rtol=0.04)
    assert_allclose(wall["eddy_speed"][:4], 0.36, rtol=0.01)


def test_the_eddy_speed_stays_finite_where_the_flow_reattaches(spindrift):
    wall = wall_at(spindrift, solved(spindrift, "step"),
                   grid(np.linspace(0.1, 0.2, 1000), [1e-4], [0]))
    assert wall["shear_speed"].min() < 0.3 * wall["eddy_speed"].min()
    assert wall["eddy_speed"].min() > 0.3
    for speed in "shear_speed", "eddy_speed":
        assert np.abs(np.diff(wall[speed])).max() < 0.005


@pytest.mark.parametrize("shape", [as_hexahedra, as_tetrahedra])
def test_the_distance_is_exact_in_corners_and_round_a_baffle(spindrift, shape):
    """The baffle's sides have their own shear. The sliding wall and the openings do not count."""
    points = grid(*[np.linspace(0, 1, 5)] * 3)
    case = duct(spindrift.folder, (4, 4, 4), shape, {"zmin": "wall", "zmax": "wall"},
                is_baffle=lambda f: np.all((points[list(f), 1] == 0.5) & (points[list(f),
                                                                                 0] <= 0.5)))
    case.field("U", lambda p: [SLOW * (4 if p[1] > 0.5 else 1), 0, 0],
               {**dict.fromkeys(["ymin", "ymax", "zmin", "rest"], "noSlip"), "zmax": "slip"})
    x, y, z = inside(2000).T
    expected = np.min([y, 1 - y, z, np.hypot(np.maximum(x - 0.5, 0), y - 0.5)], axis=0)
    assert_allclose(wall_at(spindrift, FLOW, inside(2000))["wall_distance"], expected, atol=1e-8)
    below, above = wall_at(spindrift, FLOW, grid([0.1], [0.5 - 1e-7, 0.5 + 1e-7],
                                                 [0.6]))["shear_speed"]
    assert_allclose(above / below, 2, rtol=0.05)


@pytest.mark.slow
def test_the_distance_is_exact_in_a_mesh_too_large_for_lists(spindrift):
    """A closed, uneven cube with a block, a wire and a baffle in it."""
    random = np.random.default_rng(3)
    line = np.r_[0, np.arange(1, 38) + random.uniform(-0.3, 0.3, 37), 38] / 38
    solids = np.array([[[5, 0, 8], [14, 6, 20]], [[25, 3, 0], [26, 4, 38]]])
    baffle = np.array([[18, 20, 10], [30, 20, 25]])
    points, hexes = lattice(line, line, line)
    numbers = grid(*[np.arange(39)] * 3)
    on_baffle = np.all((baffle[0] <= numbers) & (numbers <= baffle[1]), axis=1)
    is_solid = np.any([np.all((low <= numbers) & (numbers < high), axis=1) for low, high in solids],
                      axis=0)
    case = FoamCase(spindrift.folder / "foam", points,
                    as_hexahedra([h for h in hexes if not is_solid[h[0]]]), lambda face: "walls",
                    {"walls": "wall"}, lambda face: all(on_baffle[list(face)]))
    case.write("1/U", f"internalField uniform ({SLOW} {SLOW} {SLOW}); "
               "boundaryField { walls { type noSlip; } }")
    places = inside(50000)
    expected = np.min([*places.T, *(1 - places).T,
                       *(np.linalg.norm(places - np.clip(places, *line[box]), axis=1)
                         for box in (*solids, baffle))], axis=0)
    found = wall_at(spindrift, FLOW, places)["wall_distance"]
    assert_allclose(found[expected > 0], expected[expected > 0], atol=1e-8)


def distance_to_triangles(point, corners):
    """To the nearest of them: at its foot on a plane, or else on an edge."""
    edges, out = np.roll(corners, -1, axis=1) - corners, point - corners
    normals = np.cross(edges[:, 0], edges[:, 1])[:, None]
    is_over = np.all(np.sum(np.cross(edges, out) * normals, axis=2) > 0, axis=1)
    heights = np.abs(np.sum(out * normals, axis=2) / np.linalg.norm(normals, axis=2))[is_over]
    along = np.clip(np.sum(out * edges, axis=2) / np.sum(edges ** 2, axis=2), 0, 1)
    return heights.min(initial=np.linalg.norm(out - along[..., None] * edges, axis=2).min())


@pytest.mark.parametrize("count", [6, pytest.param(38, marks=pytest.mark.slow)])
def test_the_distance_to_warped_faces_is_that_to_their_triangles(spindrift, count):
    """A floor that is plane up to x = 0.3, and then has hills and hollows."""
    line = np.linspace(0, 1, count + 1)
    points, hexes = lattice(line, line, line)
    is_floor = points[:, 1] == 0
    x, y, z = points.T
    y += 0.06 * (1 - y) * np.maximum(x - 0.3, 0) * np.sin(7 * z + 4 * x)
    case = FoamCase(spindrift.folder / "foam", points, as_hexahedra(hexes),
                    lambda face: "floor" if all(is_floor[list(face)]) else "rest",
                    {"floor": "wall"})
    case.write("1/U", f"internalField uniform ({SLOW} 0 0); "
               "boundaryField { floor { type noSlip; } rest { type zeroGradient; } }")
    quads = points[[list(face) for face, _ in case.patches["floor"]]]
    ends, means = np.roll(quads, -1, axis=1), quads.mean(axis=1, keepdims=True)
    areas = np.cross(quads - means, ends - means)
    shares = np.sum(areas * areas.sum(axis=1, keepdims=True), axis=2, keepdims=True)
    centres = np.sum(shares * (quads + ends + means), axis=1) / (3 * shares.sum(axis=1))
    triangles = np.stack([quads, ends, np.broadcast_to(centres[:, None], quads.shape)], axis=2)
    places = inside(1500) * [1, 0.15, 1] + [0, 0.045, 0]
    expected = [distance_to_triangles(
        place, triangles[np.abs(centres - place)[:, ::2].max(axis=1) < 0.2].reshape(-1, 3, 3))
        for place in places]
    assert_allclose(wall_at(spindrift, FLOW, places)["wall_distance"], expected, atol=1e-8)


def test_a_wall_is_seen_across_a_cyclic_patch(spindrift):
    points = grid(np.linspace(0, 1, 9), np.linspace(0, 1, 7), np.linspace(0, 1, 4))
    types = {"xmin": "cyclic; neighbourPatch xmax", "xmax": "cyclic; neighbourPatch xmin"}
    case = duct(spindrift.folder, types=types, is_baffle=lambda f: np.all(points[list(f),
                                                                                 0] == 0.125))
    case.field("U", lambda p: [0, 0, SLOW], {**dict.fromkeys(types, "cyclic"), "rest": "noSlip",
                                             "ymin": "slip", "ymax": "slip"})
    apart = np.abs(inside()[:, 0] - 0.125)
    assert_allclose(wall_at(spindrift, FLOW, inside())["wall_distance"],
                    np.minimum(apart, 1 - apart), atol=1e-8)


def test_the_distance_to_a_faceted_wall_is_that_to_its_facets(spindrift):
    annulus(spindrift.folder, np.linspace(0.3, 1, 6), 12).field(
        "U", lambda p: [-SLOW * p[1], SLOW * p[0], 0], {"caps": "empty", "xmax": "noSlip"})
    radius, angle = 0.35 + 0.6 * inside()[:, 0], 2 * np.pi * inside()[:, 1]
    points = np.c_[radius * np.cos(angle), radius * np.sin(angle), inside()[:, 2]]
    expected = np.cos(np.pi / 12) - radius * np.cos(angle % (np.pi / 6) - np.pi / 12)
    assert_allclose(wall_at(spindrift, FLOW, points)["wall_distance"], expected, atol=1e-8)


def test_a_wedge_s_wall_is_revolved(spindrift):
    points = [[1e-4, 0.03 * np.cos(a), 0.03 * np.sin(a)] for a in (0, 1, 4)]
    assert_allclose(wall_at(spindrift, solved(spindrift, "round-jet"), points)["wall_distance"],
                    1e-4)


def test_a_moving_wall_has_the_shear_of_the_relative_speed_at_each_time(spindrift):
    case = duct(spindrift.folder)
    for time in 1, 4:
        case.field("U", lambda p: [SLOW * time * (5 + p[1]), 0, 0], time=time)
    wall = wall_at(spindrift, "{file: foam, time: all}", [[0.4, 0.99, 0.5]] * 3, [1, 2.5, 4])
    assert_allclose(wall["shear_speed"], np.sqrt(NU * SLOW) * np.array([1, 1.5, 2]), rtol=1e-6)
    assert np.all(wall["eddy_speed"] == 0)


def test_no_answer_depends_on_what_was_asked_before(spindrift):
    points = [-0.01, -0.025, -0.025] + inside(3000) * [0.1, 0.06, 0.05]
    forth, back = (wall_at(spindrift, solved(spindrift, "bend"), p) for p in (points, points[::-1]))
    for name in "mean_u", "mean_w", "wall_distance", "shear_speed", "eddy_speed":
        assert np.array_equal(forth[name], back[name][::-1], equal_nan=True)


BOX = "\ndomain: {box: {min: [0, 0, 0], max: [1, 0.1, 1]}}"


def test_a_box_s_face_is_a_wall_where_the_air_rests_and_is_sheared(spindrift):
    flow = "{velocity: [1000*y*(1 + x), 0, 0], k: '0.1*min(1, (y/0.001)^2)', epsilon: 1, nu: 1e-5}"
    wall = wall_at(spindrift, flow + BOX, [[0, 0.002, 0.5], [0.44, 0.002, 0.001],
                                           [0.5, 0.099, 0.5]])
    assert_allclose(wall["wall_distance"], [0.002, 0.002, np.nan])
    assert_allclose(wall["shear_speed"][:2], [0.1, 0.12], rtol=1e-4)
    assert_allclose(wall["eddy_speed"][:2], np.sqrt(0.03), rtol=1e-6)


@pytest.mark.parametrize("velocity", ["[0, 0, 0]", "[1 + y, 0, 0]", "[x, -y, 0]"])
def test_a_box_has_no_wall_where_the_air_is_still_or_slides(spindrift, velocity):
    flow = f"{{velocity: {velocity}, k: 1 + y, epsilon: 1}}"
    assert np.isnan(wall_at(spindrift, flow + BOX, [0.5, 1e-4, 0.5])["wall_distance"])
