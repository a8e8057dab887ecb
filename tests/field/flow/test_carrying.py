"""The flow that carries bodies neither makes nor loses air, and follows the law of the wall."""
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from carrying import annulus, carried, duct, grid, middles, solved, verdict
from meshes import as_hexahedra, as_prisms, as_tetrahedra, inside, sample

FLOW = "{file: foam}"
OUTLET = {"xmax": "zeroGradient", "zmin": "symmetry", "zmax": "symmetry"}


def fluxes(velocity, sections):
    return velocity[:, 0].reshape(sections, -1).mean(axis=1)


def rough(seed, scale=1.0):
    """Poiseuille flow of mean speed `scale`, with an error of 3 % inside."""
    chance = np.random.default_rng(seed)

    def velocity(p):
        error = 0.03 * chance.normal(size=3) * (p[0] > 0)
        return scale * 6 * p[1] * (1 - p[1]) * ([1, 0, 0] + error)
    return velocity


def test_every_section_of_the_step_carries_the_inflow(spindrift):
    xs = [-0.1, -0.0731, -0.02]
    before = grid(xs, middles(0.025, 0.075, 1000), [0])
    after = grid([0.004, 0.0517, 0.15, 0.41], middles(0, 0.075, 1500), [0])
    flow = solved(spindrift, "step")
    assert_allclose(0.05 * fluxes(carried(spindrift, flow, before)[0], 3), 0.5, rtol=1e-3)
    assert_allclose(0.075 * fluxes(carried(spindrift, flow, after)[0], 4), 0.5, rtol=1e-3)
    assert np.all(0.05 * fluxes(sample(spindrift, flow, before)[0], 3) < 0.493)
    assert "balanced in volume, by a change of 0.6" in verdict(spindrift, flow)


def test_every_section_of_the_square_duct_carries_the_inflow(spindrift):
    across = middles(-0.025, 0.025, 100)
    velocity, _ = carried(spindrift, solved(spindrift, "bend"),
                          grid([-0.137, -0.02], across, across))
    assert_allclose(fluxes(velocity, 2), 10, rtol=3e-3)


@pytest.mark.parametrize("name, low, high", [
    ("step", [0, 0, 0], [0.004, 0.03, 0]), ("step", [-0.1, 0.025, 0], [-0.09, 0.03, 0]),
    ("round-jet", [0, 0.005, 0], [0.003, 0.02, 0])])
def test_no_air_is_made_beside_the_lip_or_behind_the_inlet(spindrift, name, low, high):
    """The net flow out of a box, against the mean of what passes its sides."""
    sides = []
    for axis, level, sign in (0, low, -1), (0, high, 1), (1, low, -1), (1, high, 1):
        points = np.tile(np.array(level, float), (500, 1))
        points[:, 1 - axis] = middles(low[1 - axis], high[1 - axis], 500)
        points[:, axis] -= 1e-9 * sign
        breadth = points[:, 1] if name == "round-jet" else 1
        sides.append(sign * carried(spindrift, solved(spindrift, name), points)[0][:, axis] *
                     breadth * (high[1 - axis] - low[1 - axis]))
    assert abs(np.sum(sides)) < 0.02 * np.abs(sides).sum()


def test_deep_in_the_layer_the_air_is_free_of_divergence_and_hardly_nears_the_wall(spindrift):
    """On the bend's curved outer wall and in its corner, at y+ of about 0.5 and 1."""
    chance, flow, step = np.random.default_rng(2), solved(spindrift, "bend"), 1e-9
    angle, z = chance.uniform(0.1, 1.4, 200), chance.uniform(-0.0249, 0.0249, 200)
    outward = np.c_[np.sin(angle), -np.cos(angle), 0 * z]
    start = [0, 0.1, 0] + 0.1248 * outward + np.c_[0 * z, 0 * z, z]
    depth = carried(spindrift, flow, start)[1]["wall_distance"][:, None]
    is_outer = np.abs(z) < 0.0245
    points = (start + (depth - 2e-5) * outward)[is_outer]
    shifted = np.concatenate([points + step * way for way in [np.zeros(3), *np.eye(3)]])
    velocity, table = carried(spindrift, flow, shifted)
    slopes = np.diff(velocity.reshape(4, -1, 3)[[0, 1, 0, 2, 0, 3]], axis=0)[::2] / step
    distance = table["wall_distance"].reshape(4, -1)
    away = (distance[1:] - distance[0]).T / step
    here = velocity[:len(points)]
    speed = np.linalg.norm(here, axis=1)
    cell = 5e-3  # [m] the way over which the density of tracers must not change
    assert np.quantile(np.abs(np.einsum("ini->n", slopes)) * cell / speed, 0.95) < 0.01
    assert np.quantile(np.abs((here * away).sum(axis=1)) / speed, 0.95) < 5e-3


def test_wall_cells_follow_the_law_of_the_wall_unless_that_is_off(spindrift):
    """The shape below the first centre, against the simulation of Moser, Kim and Mansour (1999)."""
    y_plus = np.array([1.105, 2.828, 5.342, 9.920, 14.27, 17.60])
    plus = np.array([1.105, 2.806, 5.131, 8.418, 10.42, 11.46])
    heights = y_plus * 1.5e-5 / 0.36
    points, flow = grid([0.033], heights - 0.025, [0]), solved(spindrift, "channel")
    speed = carried(spindrift, flow, points)[0][:, 0]
    assert_allclose(speed / speed[-1], plus / plus[-1], rtol=0.04)  # Reichardt is 3 % off
    straight, _ = carried(spindrift, flow, points, turbulence="{wall_layer: false}")
    assert_allclose(straight, sample(spindrift, flow, points)[0], atol=1e-12)


def test_the_carrying_flow_is_continuous(spindrift):
    """Along a line through the wall cells behind the step, no step is far above the usual."""
    line = np.linspace([1e-5, 0.0251, 0], [0.02, 1e-5, 0], 4000)
    velocity, _ = carried(spindrift, solved(spindrift, "step"), line[400:])
    assert np.abs(np.diff(velocity, axis=0)).max() < 0.03


@pytest.mark.parametrize("shape", [as_hexahedra, as_prisms, as_tetrahedra])
def test_rough_values_are_balanced_in_any_cells(spindrift, shape):
    duct(spindrift.folder, (6, 6, 3), shape).field("U", rough(1), OUTLET)
    points = grid(np.arange(7) / 6, middles(0, 1, 72), middles(0, 1, 18))
    flux = fluxes(carried(spindrift, FLOW, points)[0], 7)
    assert_allclose(flux, flux[0], rtol=1.5e-3)
    assert np.ptp(fluxes(sample(spindrift, FLOW, points)[0], 7)) > 5e-3


def test_it_is_mass_that_is_balanced_where_the_density_varies(spindrift):
    velocity = rough(2)
    case = duct(spindrift.folder).field("rho", lambda p: 1.2 - 0.5 * p[0])
    case.field("U", lambda p: velocity(p) / (1.2 - 0.5 * p[0]), OUTLET)
    xs = np.array([0, 0.375, 0.75, 1])
    points = grid(xs, middles(0, 1, 120), middles(0, 1, 42))
    flux = fluxes(carried(spindrift, FLOW, points)[0], 4) * (1.2 - 0.5 * xs)
    assert_allclose(flux, flux[0], rtol=1e-3)
    assert "balanced in mass" in verdict(spindrift, FLOW)


def test_a_periodic_flow_is_balanced_and_joins_itself(spindrift):
    types = {"xmin": "cyclic; neighbourPatch xmax", "xmax": "cyclic; neighbourPatch xmin"}
    duct(spindrift.folder, types=types).field("U", rough(3),
                                              {**OUTLET, **dict.fromkeys(types, "cyclic")})
    velocity, _ = carried(spindrift, FLOW, grid(np.arange(9) / 8, middles(0, 1, 72),
                                                middles(0, 1, 12)))
    assert_allclose(fluxes(velocity, 9), fluxes(velocity, 9)[0], rtol=1e-3)
    sections = velocity.reshape(9, -1, 3)
    assert_allclose(sections[0, :, 0], sections[-1, :, 0], atol=1e-4)


@pytest.mark.slow
def test_each_time_of_a_transient_flow_is_balanced_or_left(spindrift):
    """Enough times for the scratch files. The first needs no change, and nor does the third."""
    case = duct(spindrift.folder, (8, 6, 3))
    case.field("U", lambda p: [6 * p[1] * (1 - p[1]), 0, 0], OUTLET, time=1)
    case.field("U", rough(4, 2), OUTLET, time=2)
    first = (spindrift.folder / "foam/1/U").read_bytes()
    for time in range(3, 700):
        (spindrift.folder / f"foam/{time}").mkdir()
        (spindrift.folder / f"foam/{time}/U").write_bytes(first)
    flow, points = "{file: foam, time: all}", grid(np.arange(9) / 8, middles(0, 1, 36),
                                                   middles(0, 1, 6))
    times = [1, 1.25, 2, 3, 698.5]
    velocity, _ = carried(spindrift, flow, np.tile(points, (5, 1)), np.repeat(times, len(points)))
    flux = fluxes(velocity, 45).reshape(5, 9)
    assert_allclose(flux, flux[:, :1] * np.ones(9), rtol=2e-3)
    assert_allclose(flux[1], 0.75 * flux[0] + 0.25 * flux[2], rtol=1e-6)
    assert_allclose(flux[3:], flux[[0, 0]], rtol=1e-6)
    assert "at 1 of 699 times balanced" in verdict(spindrift, flow)


@pytest.mark.slow
def test_threads_that_share_the_making_change_no_bit(spindrift):
    """Enough cells, points and walls for every loop to be cut into parts."""
    case = duct(spindrift.folder, (48, 4, 44))
    case.field("U", rough(4), OUTLET)
    shutil.copytree(spindrift.folder / "foam/1", spindrift.folder / "foam/2")
    for flow in FLOW, "{file: foam, time: all}":
        assert "balanced in" in verdict(spindrift, flow)
        one, three = (sample(spindrift, flow, inside(3000), 1.5, "{scheme: none}", "--carrying",
                             f"--threads={threads}")[1] for threads in (1, 3))
        for name in "mean_u", "mean_v", "mean_w", "wall_distance", "shear_speed":
            assert np.array_equal(one[name], three[name], equal_nan=True)


def test_a_table_of_points_is_balanced_and_follows_the_law(spindrift):
    points = grid(np.linspace(0, 1, 21), np.linspace(0, 0.1, 11), [0])
    y = np.minimum(points[:, 1], 0.1 - points[:, 1]).round(9)
    speed = 0.1 * np.where(y > 0, np.log(9.8 * np.maximum(y, 1e-3) * 0.1 / 1.5e-5) / 0.41, 0)
    speed *= 1 + 0.01 * np.random.default_rng(5).normal(size=len(y)) * (points[:, 0] > 0)
    np.savetxt(spindrift.folder / "flow.csv",
               np.c_[points[:, :2], speed, 0 * y, 0 * y + 0.1**2 / 0.3, 1e-3 / (0.41 * y + 1e-3)],
               delimiter=",", header="x,y,u,v,k,epsilon", comments="")
    flow = "{file: flow.csv, nu: 1.5e-5}"
    flux = fluxes(carried(spindrift, flow, grid([0, 0.25, 0.6, 1], middles(0, 0.1, 500), [0]))[0],
                  4)
    assert_allclose(flux, flux[0], rtol=1e-3)
    velocity, table = carried(spindrift, flow, grid([0.51], np.array([2, 33]) * 1.5e-4, [0]))
    assert_allclose(velocity[:, 0], [0.2, 1.41], rtol=0.06)
    assert_allclose(table["shear_speed"], 0.1, rtol=0.03)


@pytest.mark.parametrize("velocity", [
    lambda p: [1, 5 * np.exp(-((p[0] - 0.5) / 0.1)**2), 0], lambda p: [2, 0.5, 0],
    lambda p: [p[1] * (1 - p[1]), 0, 0], lambda p: [p[0], -p[1], 0]])
@pytest.mark.parametrize("patches", [{}, {"xmin": "fixedValue; value uniform (3 0 0)",
                                          "ymin": "noSlip",
                                          "ymax": "zeroGradient"}])
def test_a_solenoidal_flow_comes_through_unchanged_whatever_its_patches(spindrift, velocity,
                                                                        patches):
    duct(spindrift.folder).field("U", velocity, patches)
    assert np.array_equal(carried(spindrift, FLOW, inside())[0],
                          sample(spindrift, FLOW, inside())[0])
    assert "as it is, since its cells are in balance" in verdict(spindrift, FLOW)


@pytest.mark.parametrize("velocity, words", [
    (lambda p: [1 + 0.02 * np.sin(2 * np.pi * p[0]), 0, 0], "far from free of divergence"),
    (lambda p: [p[1] * (1 - p[1]) * (1 + 0.3 * p[0]), 0, 0], "inflow and outflow differ")])
def test_a_flow_that_cannot_be_balanced_is_left_and_check_says_why(spindrift, velocity, words):
    duct(spindrift.folder).field("U", velocity)
    assert np.array_equal(carried(spindrift, FLOW, inside())[0],
                          sample(spindrift, FLOW, inside())[0])
    assert words in verdict(spindrift, FLOW)
    done = spindrift("run", "case.yaml", "--set", "time.end=1e-3")
    assert ("too much air to be balanced" in done.stderr) == ("differ" in words)
    said = spindrift("run", "case.yaml", status=2).stderr
    assert "exists" in said and "too much air" not in said  # refused before the flow is made


def test_heavy_particles_leave_an_orifice_at_the_files_velocity(spindrift):
    drops = spindrift.datasets(spindrift.run(f"""
        flow: {solved(spindrift, "round-jet")}
        turbulence: {{scheme: none}}
        particles: [{{name: p, count: 99, diameter: 6e-5, density: 1e3, release: {{patch: inlet}}}}]
        time: {{end: 1e-5}}
        """), "particles/p")
    assert drops["u"][0].max() < 30.01 and np.median(drops["u"][0]) > 29.99
    assert np.abs(drops["v"][0]).max() < 0.05


def test_in_thin_cells_the_air_follows_a_faceted_wall(spindrift):
    """Shear flow round a polygon whose facets stand off the circle by 2.5 times the first cell."""
    facets, depths = 32, 0.002 * (1.25**np.arange(16, -1, -1) - 1) / 0.25
    half = np.pi / facets

    def velocity(p):
        middle = (np.floor(np.arctan2(p[1], p[0]) / (2 * half)) + 0.5) * 2 * half
        depth = np.cos(half) - p[0] * np.cos(middle) - p[1] * np.sin(middle)
        return depth * np.array([-np.sin(middle), np.cos(middle), 0])

    annulus(spindrift.folder, 1 - depths, facets).field(
        "U", velocity, {"caps": "empty", "xmax": "noSlip", "xmin": "symmetry"})
    angle, depth, _ = grid(middles(-half, half, 15), [0.0005, 0.003, 0.01], [0]).T
    points = (np.cos(half) - depth)[:, None] * np.c_[
        np.cos(angle + half), np.sin(angle + half), 0 * angle] / np.cos(angle)[:, None] + [0, 0,
                                                                                           0.05]
    expected = np.array([velocity(p) for p in points])
    errors = [np.linalg.norm(found - expected, axis=1) / depth for found, _ in (
        carried(spindrift, FLOW, points), sample(spindrift, FLOW, points))]
    assert errors[0].max() < 0.02 and errors[1].max() > 0.5


@pytest.mark.parametrize("name", ["step", "bend"])
def test_the_mean_flow_carries_no_tracer_onto_a_wall(spindrift, name):
    """They start within 0.2 mm of the wall behind the inlet, where the solution points at it."""
    box = ("{min: [-0.1, 0.02502, 0], max: [-0.09, 0.0252, 0]}" if name == "step" else
           "{min: [-0.15, -0.02498, -0.02498], max: [-0.14, -0.0248, 0.02498]}")
    spindrift.run(f"""
        flow: {solved(spindrift, name)}
        turbulence: {{scheme: none}}
        boundaries: {{walls: stick}}
        particles: [{{name: a, count: 40, diameter: 0, release: {{box: {box}}}}}]
        time: {{end: 0.2, output_every: 0.2}}
        """)
    assert spindrift.stats()["particles"]["a"]["fates"]["stuck"] == 0


@pytest.mark.slow
def test_tracers_fed_with_the_inflow_fill_the_bubble_and_do_not_stick(spindrift):
    """An even concentration keeps a tracer in a region for its volume over the inflow. Most start
    low in the inlet, from where the bubble is fed, and each counts by the air that it stands for.
    The starts are spread over an output interval, or the outputs would miss the first front."""
    count, every = 20000, 0.008
    shares = middles(0, 1, count)
    starts = grid([-0.09999], 0.025 + 0.05 * shares ** 3, [0])
    flow = solved(spindrift, "step")
    inflow = carried(spindrift, flow, starts)[0][:, 0] * 0.15 * shares ** 2 / count
    np.savetxt(spindrift.folder / "starts.csv", np.c_[starts, every * (shares * 997 % 1)],
               delimiter=",", header="x,y,z,t", comments="")
    spindrift.run(f"""
        flow: {flow}
        boundaries: {{walls: stick}}
        particles: [{{name: t, diameter: 0, release: {{file: starts.csv}}}}]
        time: {{end: 0.8, output_every: {every}}}
        """, "--force")
    tracks = spindrift.datasets(group="particles/t")
    is_in = (tracks["x"] > 0) & (tracks["x"] < 0.145) & (tracks["y"] < 0.025)
    fills = every * is_in.sum(axis=0) * inflow / (0.145 * 0.025)
    print(fills.sum(), fills.std() * np.sqrt(count))
    assert_allclose(fills.sum(), 1, atol=0.05 + fills.std() * np.sqrt(count))
    assert inflow[tracks["fate"] == 1].sum() < 0.002 * inflow.sum()
