"""The keys of releases, sizes, forces and walls reach the solver, and mistakes are named."""
import h5py
import numpy as np
import pytest
from pytest import approx

CASE = """
    flow: {velocity: [0, 0, 0]}
    domain: {box: {min: [-1, -1, -1], max: [1, 1, 1]}}
    particles:
      - {name: g, count: 1, diameter: 1e-4, density: 1000, release: {point: [0, 0, 0]}}
    time: {end: 0.01, output_every: 0.005}
"""
CONE = "{apex: [0, 0, 0], direction: [0, 0, 2], speed: 3, half_angle_degrees: 30"


def words_of(settings):
    """A setting that starts with a dot belongs to the group."""
    return [word for s in settings for word in ("--set", "particles.g" * (s[0] == ".") + s)]


def run(spindrift, *settings):
    spindrift.run(CASE, "--force", *words_of(settings))
    return spindrift.datasets(group="particles/g")


@pytest.mark.parametrize("release, centre, variance", [
    ("{line: {from: [0, 0, 0], to: [0, 0.6, 0]}}", [0, 0.3, 0], [0, 0.03, 0]),
    ("{disc: {center: [0.5, 0, 0], normal: [0, 5, 0], radius: 0.4}}", [0.5, 0, 0], [0.04, 0, 0.04]),
    ("{sphere: {center: [0, 0, 0], radius: 0.6, inner_radius: 0.6}}", [0] * 3, [0.12] * 3),
    (f"{{cone: {CONE}, radius: 0.2}}}}", [0] * 3, [0.01, 0.01, 0]),
    ("domain", [0] * 3, [1 / 3] * 3)])
def test_shapes(spindrift, release, centre, variance):
    data = run(spindrift, f".release={release}", ".count=2000", ".diameter=0")
    starts = np.array([data[axis][0] for axis in "xyz"])
    assert starts.mean(1) == approx(centre, abs=0.05)
    assert starts.var(1) == approx(variance, rel=0.1)


def test_a_cone_sets_the_velocity(spindrift):
    data = run(spindrift, f".release={{cone: {CONE}, inner_half_angle_degrees: 30}}}}", ".count=9")
    assert data["w"][0] == approx(3 * np.sqrt(0.75))
    assert np.hypot(data["u"][0], data["v"][0]) == approx(1.5)


@pytest.mark.parametrize("sizes, below", [
    ("uniform, min: 1e-4, max: 3e-4", lambda d: (d - 1e-4) / 2e-4),
    ("rosin-rammler, size: 2e-4, spread: 3", lambda d: 1 - np.exp(-(d / 2e-4)**3)),
    ("log-normal, median: 2e-4, geometric_sd: 1.5",
     lambda d: pytest.importorskip("scipy.stats").lognorm.cdf(d, np.log(1.5), scale=2e-4)),
    ("table, edges: [1e-4, 2e-4, 4e-4], fractions: [30, 70]",
     lambda d: np.interp(d, [1e-4, 2e-4, 4e-4], [0, 0.3, 1])),
    ("table, diameters: [1e-4, 2e-4, 4e-4], cumulative: [0, 30, 100]",
     lambda d: np.interp(d, [1e-4, 2e-4, 4e-4], [0, 0.3, 1]))])
@pytest.mark.parametrize("basis, column", [("number", "weight"), ("mass", "mass")])
def test_sizes_and_what_parcels_stand_for(spindrift, sizes, below, basis, column):
    data = run(spindrift, f".diameter={{by: {basis}, distribution: {sizes}}}", ".count=3000",
               ".release.mass_flow=0.5")
    order = np.argsort(data["diameter"])
    shares = np.cumsum(data[column][order]) / data[column].sum()
    assert np.abs(shares - below(data["diameter"][order])).max() < 1.95 / np.sqrt(3000)
    assert data["mass"].sum() == approx(0.005)
    assert data["mass"] == approx(data["weight"] * 1000 * np.pi / 6 * data["diameter"]**3)


def test_a_rate_that_outlasts_the_run(spindrift):
    data = run(spindrift, ".count=", ".release={point: [0, 0, 0], rate: 500, start: 0.003, "
                                     "duration: 1}")
    assert data["release_time"] == approx([0.003, 0.005, 0.007, 0.009])
    assert np.isfinite(data["x"]).sum(1).tolist() == [0, 2, 4]
    assert "only 4 of its 500" in spindrift.stats()["warnings"][-1]


def test_a_file_takes_sizes_from_a_distribution(spindrift):
    spindrift.write("starts.csv", "x,y\n0.1,0\n0.2,0\n")
    data = run(spindrift, ".count=4", ".release={file: starts.csv, duration: 0.008}",
               ".diameter={distribution: uniform, by: number, min: 1e-4, max: 2e-4}")
    assert data["start_x"].tolist() == [0.1, 0.2] * 2 and len(set(data["diameter"])) == 4
    assert data["release_time"] == approx([0, 0.002, 0.004, 0.006])


def test_slip_and_shape_change_the_settling_speed(spindrift):
    falling = ("gravity=[0, -10, 0]", ".diameter=1e-6", ".tolerance=1e-7")
    stokes = 998.8 * 10 * 1e-12 / (18 * 1.2 * 1.5e-5)
    slipping = run(spindrift, *falling, ".drag=stokes", ".mean_free_path=5e-7")
    assert -slipping["end_v"][0] == approx(stokes * (2.257 + 0.4 * np.exp(-1.1)), rel=1e-4)
    speed = -run(spindrift, *falling, ".sphericity=0.5")["end_v"][0]
    a, b = np.exp(2.3288 - 6.4581 / 2 + 2.4486 / 4), 0.0964 + 0.5565 / 2
    assert speed * (1 + a * (speed * 1e-6 / 1.5e-5)**b) == approx(stokes, rel=1e-4)


def test_added_mass_and_lift_act(spindrift):
    bubble = run(spindrift, "flow={density: 1000, nu: 1e-6}", "gravity=[0, -10]", ".density=1e-3",
                 ".diameter=0.1", ".drag=stokes", ".added_mass=true", ".tolerance=1e-7")
    assert bubble["end_v"][0] == approx(2 * 10 * 0.01, rel=1e-3)
    lagging = ("flow.velocity=[1 + 100*y, 0, 0]", ".velocity=[0, 0, 0]")
    assert run(spindrift, *lagging)["end_y"][0] == 0
    assert run(spindrift, *lagging, ".lift=true")["end_y"][0] > 1e-6


def test_walls_take_speed_and_catch_the_slow(spindrift):
    throw = ("flow.density=1e-9", ".diameter=0.02", ".velocity=[10, -200, 0]")
    wall = "boundaries.ymin={normal_restitution: 0.5, tangential_restitution: 0.8, stick_below: %d}"
    bounced, caught = run(spindrift, *throw, wall % 199), run(spindrift, *throw, wall % 201)
    assert (bounced["end_u"][0], bounced["end_v"][0]) == approx((8, 100))
    assert (caught["fate"][0], caught["end_y"][0], caught["end_v"][0]) == approx((1, -0.99, -200))


def test_the_velocity_seen_is_the_sampled_field(spindrift):
    assert "seen_u" not in run(spindrift)
    turbulent = ("flow={velocity: [2, 0, 0], k: 1, epsilon: 10}", ".seen_velocity=true")
    data = run(spindrift, *turbulent)
    rows = np.column_stack([data[axis][:, 0] for axis in "xyz"] + [data["time"]])
    np.savetxt(spindrift.folder / "points.csv", rows, delimiter=",", header="x,y,z,t", comments="")
    field = spindrift.table("sample", "case.yaml", "--points", "points.csv", *words_of(turbulent))
    assert data["seen_u"][:, 0] == approx(2 + field["u"], abs=1e-3)
    assert data["seen_w"][:, 0] == approx(field["w"], abs=1e-3)


def test_the_stored_case_and_any_threads_give_the_same_result(spindrift):
    first = run(spindrift, "flow={velocity: [50, 0, 0], k: 1, epsilon: 10}", ".count=1500",
                ".release={domain: true, mass_flow: 1}", ".seen_velocity=true",
                ".diameter={distribution: rosin-rammler, by: mass, size: 1e-4, spread: 3}",
                "planes=[{point: [0, 0, 0], normal: [1, 0, 0]}]", "boundaries.ymin.stick_below=1")
    with h5py.File(spindrift.folder / "result.h5") as file:
        spindrift.run(file.attrs["case"], "--threads", "3", result="again.h5")
    np.testing.assert_equal(spindrift.datasets("again.h5", "particles/g"), first)
    assert len(first["planes/plane1/id"]) > 50


@pytest.mark.parametrize("setting, words", [
    (".diameter={distribution: uniform, min: 1, max: 2}", "'by: number' or 'by: mass'"),
    (".diameter={distribution: lognormal}", "did you mean 'log-normal'"),
    (".diameter={distribution: uniform, by: mass, min: 2, max: 1}", "larger than min"),
    (".diameter={distribution: rosin-rammler, by: mass, size: 5e-5, spread: 3, min: 10}", "metres"),
    (".diameter={distribution: table, by: mass, edges: [1, 2], fractions: [1, 1]}", "need 1"),
    (".diameter={distribution: table, by: mass, edges: [2, 1], fractions: [1]}", "larger than"),
    (".diameter={distribution: table, by: mass, edges: [1, 2], fractions: [0]}", "positive"),
    (".diameter={distribution: table, by: mass, edges: [1, 2], cumulative: [1, 2]}", "start at 0"),
    (".release={disc: {center: [0, 0], normal: [0, 0], radius: 1}}", "give a direction"),
    (".release={sphere: {center: [5, 0], radius: 1}}", "outside the flow"),
    (".release.rate=100", "keep one"),
    (".release.start=1", "from 0 to time.end"),
    (".release={point: [0, 0], mass: 1, mass_flow: 1}", "keep one"),
    (".release.weight=area", "only to a patch"),
    (".sphericity=1.5", "from 0.025 to 1"),
    ("boundaries.ymin={normal_restitution: 2}", "from 0 to 1"),
    ("boundaries.ymin={action: stick, stick_below: 2}", "use bounce"),
    ("planes=[{name: a, point: [0, 0], normal: [1, 0]}, {name: a}]", "no other plane"),
    ("statistics.partner=h", "unknown group 'h'")])
def test_mistakes(spindrift, setting, words):
    assert words in spindrift.refusal("run", spindrift.write("case.yaml", CASE),
                                      *words_of([setting]))
