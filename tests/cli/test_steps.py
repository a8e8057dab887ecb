"""No body steps over a jet or a gust. Drag is linear for all but the reduced jet, so each ends up
shifted by the integral of the air's velocity along its way, whatever its inertia."""
import sys

import numpy as np
import pytest
import yaml
from scipy.integrate import solve_ivp

from conftest import ROOT

sys.path.insert(0, str(ROOT / "tests/field/flow"))
import meshes  # noqa: E402

WEAK = {"k": 1e-8, "epsilon": 1e-8}
TURBULENCE = pytest.mark.parametrize("turbulence", [{}, WEAK], ids=["laminar", "weak"])


def particles(start, count=4):
    release = {"line": {"from": start, "to": [start[0] + 0.1, *start[1:]]}}
    return [{"name": "tracers", "count": count, "diameter": 0, "release": release},
            {"name": "drops", "count": count, "diameter": 20e-6, "density": 1000,
             "drag": "stokes", "release": release}]


def filament(start):
    """Across both the stream and the jet, and so thin that its drag is all but linear."""
    return [{"name": "filament", "kind": "filament", "nodes": 3, "diameter": 1e-6, "density": 1000,
             "youngs_modulus": 1e9, "from": start, "to": [*start[:2], start[2] + 1e-4],
             "velocity": "flow"}]


def shifts(spindrift, flow, start, end, axis, **time):
    """Each body's displacement along an axis, by group."""
    case = {"flow": flow, "particles": particles(start), "fibers": filament(start),
            "time": {"end": end, "output_every": end, **time}}
    if "k" not in flow:
        case["turbulence"] = {"scheme": "none"}
    found = spindrift.datasets(spindrift.run(yaml.safe_dump(case), "--force"))
    moved = {name: found[f"particles/{name}/end_{axis}"] - found[f"particles/{name}/start_{axis}"]
             for name in ("tracers", "drops")}
    moved["filament"] = found[f"fibers/filament/end_{axis}"] - start["xyz".index(axis)]
    return moved


def assert_all(moved, expected):
    for name, values in moved.items():
        assert values == pytest.approx(expected, rel=0.01), f"{name}: {values / expected}"


def sheet(folder, xs):
    points, hexes = meshes.lattice(xs, [0, 0.5, 1], [0, 0.1])
    return meshes.FoamCase(folder, points, meshes.as_hexahedra(hexes), meshes.side_of(points),
                           {"zmin": "empty", "zmax": "empty"})


EMPTY = {"zmin": "empty", "zmax": "empty"}


def curtain(folder, xs, first, cells, speed):
    """A jet in some cells of a uniform stream. Returns the integral of its velocity."""
    low, high = xs[first], xs[first + cells]
    sheet(folder, xs).field("U", lambda p: [1, speed * (low < p[0] < high), 0], EMPTY)
    centres = (xs[1:] + xs[:-1]) / 2
    return np.trapz(speed * ((low < centres) & (centres < high)), centres)


@TURBULENCE
def test_a_curtain_of_fine_cells_between_coarse_ones(spindrift, turbulence):
    xs = np.r_[0, 0.3, 0.6:0.64:41j, 1, 2, 4]
    expected = curtain(spindrift.folder / "flow", xs, 20, 4, 20)
    assert_all(shifts(spindrift, {"file": "flow", **turbulence}, [0.01, 0.3, 0.05], 2, "y"),
               expected)


@TURBULENCE
def test_a_cough_between_stored_times(spindrift, turbulence):
    case = sheet(spindrift.folder / "flow", np.linspace(0, 4, 5))
    for time, speed in {0: 0, 10: 0, 10.2: 5, 10.4: 0, 60: 0}.items():
        case.field("U", lambda p: [speed, 0, 0], EMPTY, time)
    flow = {"file": "flow", "time": "all", **turbulence}
    assert_all(shifts(spindrift, flow, [1, 0.5, 0.05], 60, "x"), 1)


@TURBULENCE
def test_every_breath_counts(spindrift, turbulence):
    flow = {"velocity": ["max(0, sin(2*pi*t/4))", 0, 0], **turbulence}
    assert_all(shifts(spindrift, flow, [0, 0, 0], 120, "x"), 30 * 4 / np.pi)


PROFILES = [("exp(-({0})^2)", np.sqrt(np.pi)), ("(abs({0}) < 1 ? 1 : 0)", 2),
            ("max(0, 1 - abs({0}))", 1), ("1/(1 + ({0})^2)^2", np.pi / 2),
            ("(tanh({0} + 1) - tanh({0} - 1))", 4)]


@pytest.mark.parametrize("seed", range(20))
def test_narrow_formulas_at_random_places_and_times(spindrift, seed):
    chance = np.random.default_rng(seed)
    shape, integral = PROFILES[seed % len(PROFILES)]
    middle, width = chance.uniform(1, 9), 10 ** chance.uniform(-4, -1.5)
    variable = "xt"[chance.integers(2)]
    speed = chance.uniform(0.5, 5)
    turbulence = {"k": 1e-16, "epsilon": 1e-16} if chance.integers(2) else {}
    jet = f"{speed!r}*" + shape.format(f"({variable} - {middle!r})/{width!r}")
    moved = shifts(spindrift, {"velocity": [1, jet, 0], **turbulence}, [0, 0, 0], 10, "y")
    assert_all(moved, speed * width * integral)


@pytest.mark.parametrize("seed", range(6))
def test_jets_of_one_cell_at_random_places(spindrift, seed):
    chance = np.random.default_rng(seed)
    xs = np.linspace(0, 3, 301)
    expected = curtain(spindrift.folder / "flow", xs, chance.integers(30, 180), 1,
                       chance.uniform(0.2, 10))
    flow = {"file": "flow", **({"k": 1e-12, "epsilon": 1e-12} if seed % 2 else {})}
    assert_all(shifts(spindrift, flow, [0.01, 0.3, 0.05], 2, "y"), expected)


@pytest.mark.parametrize("seed", range(4))
def test_jets_of_one_cell_on_a_slanting_way_through_three_dimensions(spindrift, seed):
    """The stream's own velocity across it rises evenly, by more than the jet's."""
    chance = np.random.default_rng(seed)
    xs, speed = np.linspace(0, 3, 151), chance.uniform(0.1, 0.3)
    low = xs[chance.integers(20, 80)]
    points, hexes = meshes.lattice(xs, np.linspace(0, 2, 4), np.linspace(0, 1, 5))
    case = meshes.FoamCase(spindrift.folder / "flow", points, meshes.as_hexahedra(hexes),
                           meshes.side_of(points))
    flow = {"file": "flow", **({"k": 1e-12, "epsilon": 1e-12} if seed % 2 else {})}
    moved = []
    for jet in 0, speed:
        case.field("U", lambda p: [1, 0.4 * p[0] + jet * (low < p[0] < low + 0.02), 0.2])
        moved.append(shifts(spindrift, flow, [0.01, 0.4, 0.2], 2, "y"))
    assert_all({name: moved[1][name] - moved[0][name] for name in moved[0]}, 0.02 * speed)


def test_a_jet_right_behind_a_periodic_face(spindrift):
    case = {"flow": {"velocity": [1, "5*exp(-((x - 0.01)/0.002)^2)", 0]},
            "domain": {"box": {"min": [0, "-inf", "-inf"], "max": [1, "inf", "inf"]}},
            "boundaries": {"xmin": "periodic"}, "particles": particles([0.5, 0, 0]),
            "fibers": filament([0.5, 0, 0]), "time": {"end": 7}}
    found = spindrift.datasets(spindrift.run(yaml.safe_dump(case)))
    assert_all({name: values for name, values in found.items() if name.endswith("end_y")},
               7 * 5 * 0.002 * np.sqrt(np.pi))


def test_a_band_of_turbulence_is_felt(spindrift):
    """Frozen eddies of 1 m/s, for 1 ms."""
    found = spindrift.datasets(spindrift.run("""
        flow: {velocity: [100, 0, 0], k: "abs(x - 37) < 0.05 ? 1.5 : 0", epsilon: 1, nu: 1e-3}
        particles: [{name: t, count: 400, diameter: 0, release: {point: [0, 0, 0]}}]
        time: {end: 1}
        """))
    assert found["particles/t/end_y"].std() == pytest.approx(1e-3, rel=0.15)


@TURBULENCE
def test_a_reduced_jet_feels_a_cross_wind(spindrift, turbulence):
    """Against the same jet in steps far shorter than the wind is wide."""
    case = {"flow": {"velocity": [1, "10*exp(-((x - 5.13)/0.01)^2)", 0], **turbulence},
            "fibers": [{"name": "jet", "kind": "reduced", "count": 1,
                        "collector": {"distance": 9},
                        "nozzle": {"position": [0, 0, 0], "direction": [1, 0, 0],
                                   "diameter": 2e-5, "speed": 1},
                        "polymer": {"density": 1000}}],
            "time": {"end": 10}}
    ends = [spindrift.datasets(spindrift.run(yaml.safe_dump(case), "--force", *words))
            ["fibers/jet/end_y"][0]
            for words in ([], ["--set", "time.max_step=2e-4", "--set", "fibers.0.tolerance=1e-5"])]
    assert ends[1] > 0.1 and ends[0] == pytest.approx(ends[1], rel=0.01)


def test_a_falling_drop_meets_a_puff_off_its_chord(spindrift):
    """Its parabola is exact in one step, so only the path between the ends leads to the puff."""
    rate, puff = 18 * 1.2 * 1.5e-5 / (1e4 * 1e-4), "1e3*exp(-((x - 10)^2 + (y - 4.995)^2)/0.05^2)"
    found = spindrift.datasets(spindrift.run(f"""
        flow: {{velocity: [0, 0, "{puff}"]}}
        gravity: [0, -10, 0]
        particles: [{{name: ball, count: 1, diameter: 1e-2, density: 1e4, drag: stokes,
                     velocity: [10, 10, 0], release: {{point: [0, 0, 0]}}}}]
        time: {{end: 2}}
        """))

    def slope(t, s):
        air = [0, 0, 1e3 * np.exp(-((s[0] - 10) ** 2 + (s[1] - 4.995) ** 2) / 0.05 ** 2)]
        return np.r_[s[3:], rate * (air - s[3:]) + [0, -10 * (1 - 1.2e-4), 0]]

    exact = solve_ivp(slope, [0, 2], [0, 0, 0, 10, 10, 0], max_step=1e-3, rtol=1e-8).y[2, -1]
    assert exact > 1e-3 and found["particles/ball/end_z"][0] == pytest.approx(exact, rel=0.01)


def test_max_step_bounds_every_step(spindrift):
    case = {"flow": {"velocity": [1, 0, 0]}, "particles": particles([0, 0, 0], 1),
            "fibers": filament([0, 0, 0]), "time": {"end": 1, "max_step": 1e-3}}
    stats = spindrift.stats(spindrift.run(yaml.safe_dump(case)))
    for group in [*stats["particles"].values(), *stats["fibers"].values()]:
        assert 1000 <= group["solver"]["steps"] < 1050
    assert "time.max_step is 0" in spindrift.refusal("check", "case.yaml", "--set",
                                                     "time.max_step=0")
