"""Each statistic on tracks whose answer is known: exact motions, or ones written into a result."""
import re

import h5py
import numpy as np
import pytest
from pytest import approx

PARTS = {"xx": (0, 0), "yy": (1, 1), "zz": (2, 2), "xy": (0, 1), "xz": (0, 2), "yz": (1, 2)}

SHEAR = """
    flow: {velocity: [1 + y, 0, 0]}
    domain: {box: {min: [0, 0, 0], max: [9, 1, 1]}}
    particles:
      - {name: g, count: 2000, diameter: 0, release: {patch: xmin, weight: area}}
    time: {end: 2, output_every: 0.1}
"""


def stats_of(spindrift, *settings, group="g"):
    words = [word for setting in settings for word in ("--set", f"statistics.{setting}")]
    return spindrift.stats("result.h5", *words)["particles"][group]


def run(spindrift, case, *settings):
    spindrift.run(case, *[word for setting in settings for word in ("--set", setting)])
    return spindrift.datasets(group="particles/g")


def plant(spindrift, position, velocity=None, step=0.1, realizations="each"):
    """A result that holds these tracks, of shape (axis, time, particle)."""
    _, outputs, count = position.shape
    spindrift.run(f"""
        flow: {{nu: 1}}
        particles:
          - {{name: g, count: {count}, diameter: 0, realizations: {realizations},
             release: {{sphere: {{center: [0, 0, 0], radius: 1}}}}}}
        time: {{end: {step * (outputs - 1):.12g}, output_every: {step}}}
    """, "--force")
    with h5py.File(spindrift.folder / "result.h5", "r+") as file:
        for axis in range(3):
            file["particles/g"]["xyz"[axis]][...] = position[axis]
            if velocity is not None:
                file["particles/g"]["uvw"[axis]][...] = velocity[axis]


def agrees(block, key, expected, errors=4):
    value, error = (np.array(block[name], float) for name in (key, key + "_error"))
    return np.all(np.abs(value - expected) <= errors * error + 1e-12)


def straight(velocity, times):
    return velocity[:, None] * times[:, None], velocity[:, None] + 0 * times[:, None]


def test_straight_tracks_spread_as_their_velocities_do(spindrift):
    random, times = np.random.default_rng(1), np.arange(11) * 0.1
    velocity = random.normal(size=(3, 3)) @ random.normal(size=(3, 500)) + [[1e6], [0], [0]]
    position, velocities = straight(velocity, times)
    plant(spindrift, position + random.normal(size=(3, 1, 500)), velocities)
    found, covariance = stats_of(spindrift)["dispersion"], np.cov(velocity, bias=True)
    assert found["mean"]["x"] == approx(velocity[0].mean() * times)
    for key, part in PARTS.items():
        assert found["tensor"][key] == approx(covariance[part] * times**2, rel=1e-7)
        assert found["diffusivity"][key] == approx(covariance[part] * times, rel=1e-7)
    assert found["late_diffusivity"]["mean"] == approx(np.trace(covariance) / 3 * 0.75)


def test_errors_count_realizations_and_not_their_copies(spindrift):
    velocity = np.random.default_rng(2).normal(size=(3, 40))
    expected = velocity[0].std(ddof=1) / np.sqrt(40)
    for copies in (1, 25):
        plant(spindrift, *straight(np.tile(velocity, copies), np.arange(2.0)), 1, realizations=40)
        assert stats_of(spindrift)["dispersion"]["mean"]["x_error"][1] == approx(expected)
    plant(spindrift, *straight(velocity, np.arange(2.0)), 1, realizations=1)
    assert stats_of(spindrift)["dispersion"]["mean"]["x_error"] == [None, None]


@pytest.mark.slow
def test_ornstein_uhlenbeck_tracks_give_their_time_and_diffusivity(spindrift):
    random, step, count = np.random.default_rng(3), 0.1, 4000
    sigma, scale = np.array([[1], [2], [0.5]]), np.array([[1], [0.5], [2]])
    kept = np.exp(-step / scale)
    velocity = np.empty((3, 201, count))
    velocity[:, 0] = sigma * random.normal(size=(3, count))
    for i in range(200):
        kicks = sigma * np.sqrt(1 - kept**2) * random.normal(size=(3, count))
        velocity[:, i + 1] = kept * velocity[:, i] + kicks
    velocity += np.linspace(30, 0, 201)[:, None]  # a mean that changes is no correlation
    position = step * (np.cumsum(velocity, axis=1) - (velocity + velocity[:, :1]) / 2)
    plant(spindrift, position, velocity)
    found = stats_of(spindrift)
    correlation = found["autocorrelation"]
    assert agrees(correlation, "energy", (sigma**2).sum() / 2)
    for axis, key in enumerate("xyz"):
        s, t = sigma[axis, 0], scale[axis, 0]
        assert agrees(correlation["curve"], key, np.exp(-np.arange(201) * step / t))
        assert agrees(correlation["integral_time"], key, t)
        assert correlation["integral_time"][key + "_error"] < 0.05 * t
        assert agrees(found["dispersion"]["late_diffusivity"], key * 2, s * s * t)
    variance = found["dispersion"]["tensor"]
    assert variance["xx_error"][-1] / variance["xx"][-1] == approx(np.sqrt(2 / count), rel=0.3)


def test_a_continuous_release_is_pooled_by_age(spindrift):
    data = run(spindrift, SHEAR, "particles.g.release.duration=0.77")
    found, speed = stats_of(spindrift)["dispersion"], 1 + data["start_y"]
    ages = np.arange(13) * 0.1
    assert found["mean"]["count"][:13] == [2000] * 13 and found["mean"]["count"][-1] == 1
    assert found["mean"]["x"][:13] == approx(speed.mean() * ages)
    assert found["tensor"]["xx"][:13] == approx(speed.var() * ages**2)


def test_residence_times_in_shear_flow(spindrift):
    data = run(spindrift, SHEAR, "domain.box.max=[1, 1, 1]", "particles.g.release.start=0.3")
    found, times = stats_of(spindrift), 1 / (1 + data["start_y"])
    escaped = found["residence"]["escaped"]
    assert (escaped["mean"], escaped["sd"]) == approx((times.mean(), times.std()))
    assert agrees(escaped, "mean", np.log(2))
    for key, share in {"p10": 0.1, "median": 0.5, "p90": 0.9}.items():
        assert escaped[key] == approx(np.quantile(times, share), rel=1e-3)
        assert agrees(escaped, key, 1 / (2 - share))
    assert escaped["histogram"]["fraction"] == approx(np.histogram(times, 20)[0] / 2000)
    assert found["deposition"]["patches"]["xmax"]["residence_time"] == approx(times.mean())


def test_deposition_in_a_settling_chamber(spindrift):
    """In plug flow the share that reaches the floor is the settling speed times L/(U H)."""
    data = run(spindrift, """
        flow: {velocity: [0.01, 0, 0]}
        domain: {box: {min: [0, 0, 0], max: [1, 1, 1]}}
        boundaries: {ymin: stick}
        gravity: [0, -10, 0]
        particles:
          - name: g
            count: 1500
            diameter: {distribution: table, by: number, diameters: [5e-6, 10e-6, 15e-6],
                       fractions: [1, 1, 1]}
            density: 1000
            drag: stokes
            release: {patch: xmin}
        time: {end: 101, output_every: 101}
    """)
    sizes = np.array([5e-6, 10e-6, 15e-6])
    shares = 998.8 * 10 * sizes**2 / (18 * 1.2 * 1.5e-5) * 100
    found = stats_of(spindrift)
    deposition, stuck, cubes = found["deposition"], data["fate"] == 1, data["diameter"]**3
    assert deposition["by_size"]["diameter"] == approx(sizes)
    assert agrees(deposition["by_size"], "efficiency", shares)
    assert agrees(deposition["patches"]["xmax"]["by_size"], "escaped", 1 - shares)
    assert deposition["efficiency"] == found["fractions"]["stuck"] == approx(stuck.mean())
    assert deposition["efficiency_error"] == approx(stuck.std() / np.sqrt(1500), rel=0.3)
    assert deposition["patches"]["ymin"]["mass_stuck"] == approx(cubes[stuck].sum() / cubes.sum())
    assert found["sizes"]["d32"] == approx(cubes.sum() / (data["diameter"]**2).sum())
    merged = stats_of(spindrift, "size_classes=[0, 12e-6, 1]")["deposition"]["by_size"]
    assert merged["efficiency"][0] == approx(stuck[data["diameter"] < 12e-6].mean())


STREAM = """
    flow: {velocity: [2, 0, 0]}
    particles:
      - name: g
        count: 3000
        diameter: 0
        release: {disc: {center: [0, 0, 0], normal: [1, 0, 0], radius: 0.5}, mass_flow: 6}
    planes:
      - {name: ahead, point: [1.0005, 0, 0], normal: [3, 0, 0]}
      - {name: reversed, point: [1.0005, 0.25, 0], normal: [-1, 0, 0]}
      - {name: behind, point: [-1, 0, 0], normal: [1, 0, 0]}
    statistics: {from: 1, bins: 4}
    time: {end: 3, output_every: 1}
"""


def test_a_steady_stream_gives_its_flux_and_concentration(spindrift):
    run(spindrift, STREAM)
    found = stats_of(spindrift, "grid={box: {min: [0.001, -0.3, -0.3], max: [1.801, 0.3, 0.3]}, "
                                "cells: [3, 2, 1]}")
    planes, area = found["planes"], np.pi * 0.25
    ahead = planes["ahead"]
    assert (ahead["forward"], ahead["backward"]) == (2000, 0)
    assert (ahead["mass_flow"], ahead["number_flow"], ahead["speed"]) == approx((6, 1000, 2))
    assert agrees(ahead["radial"]["profile"], "mass_flux", 6 / area)
    assert agrees(ahead["radial"], "mean", 1 / 3) and agrees(ahead["second"], "sd", 0.25)
    assert planes["reversed"]["mass_flow"] == approx(-6)
    assert agrees(planes["reversed"]["first"], "mean", -0.25)
    assert planes["behind"]["forward"] == planes["behind"]["mass_flow"] == 0
    assert agrees(found["concentration"], "mass", [6 / (2 * area)] * 6)


def test_crossings_are_recorded_between_outputs_and_both_ways(spindrift):
    data = run(spindrift, """
        flow: {velocity: [-y, x, 0]}
        particles: [{name: g, count: 1, diameter: 0, release: {point: [1, 0, 0]}, tolerance: 1e-9}]
        planes: [{name: p, point: [0, 0, 0], normal: [1, 0, 0]}]
        time: {end: 9, output_every: 9}
    """)
    assert data["planes/p/time"] == approx(np.pi * np.array([0.5, 1.5, 2.5]), rel=1e-5)
    assert data["planes/p/y"] == approx([1, -1, 1], rel=1e-5)
    plane = stats_of(spindrift)["planes"]["p"]
    assert (plane["forward"], plane["backward"], plane["fraction"]) == (1, 2, -1)


def test_the_grid_is_a_histogram_of_the_periodic_cell(spindrift):
    data = run(spindrift, SHEAR, "domain.box.max=[0.7, 1, 1]", "boundaries.xmin=periodic")
    found = stats_of(spindrift, "grid.cells=[4, 3, 2]")["concentration"]
    edges = [np.array(found["edges"][axis]) for axis in "xyz"]
    assert edges[0] == approx(np.linspace(0, 0.7, 5)) and found["from"] == found["to"] == 2
    counts = np.histogramdd([data["x"][-1] % 0.7, data["y"][-1], data["z"][-1]], edges)[0]
    volume = np.prod([edge[1] - edge[0] for edge in edges])
    assert np.reshape(found["number"], found["shape"]) == approx(counts / volume)
    assert found["profiles"]["y"]["relative"] == approx(counts.sum((0, 2)) * 3 / 2000)


@pytest.mark.parametrize("setting, pairs", [("release.pair_separation=0.01", np.s_[::2]),
                                            ("realizations=1000", np.s_[:1000])])
def test_pairs_part_linearly_in_shear(spindrift, setting, pairs):
    data = run(spindrift, SHEAR, f"particles.g.{setting}")
    start = np.array([data[f"start_{axis}"] for axis in "xyz"])
    apart = np.delete(start, pairs, axis=1) - start[:, pairs]
    squares = (apart[0] + np.outer(data["time"], apart[1]))**2 + apart[1]**2 + apart[2]**2
    found = stats_of(spindrift)["pairs"]
    assert found["count"] == 1000
    assert found["separation"]["mean_square"] == approx(squares.mean(1))
    assert found["separation"]["mean"] == approx(np.sqrt(squares).mean(1))


def test_two_groups_can_be_paired(spindrift):
    run(spindrift, SHEAR, "particles.g.release={point: [0, 0.2, 0.5]}", "particles.g.count=3",
        "particles.1={name: h, count: 2, diameter: 0, release: {point: [0, 0.7, 0.5]}}")
    found = stats_of(spindrift, "partner=h")["partner"]["pairs"]
    assert found["count"] == 2 and found["separation"]["mean"][-1] == approx(0.5 * np.sqrt(5))


@pytest.mark.slow
@pytest.mark.parametrize("dimensions", [3, 2])
def test_radial_distribution_of_even_and_of_clustered_points(spindrift, dimensions):
    """Gaussian clusters about even centres (a Thomas process) have a Gaussian excess of pairs."""
    random, fields, centres, members, width = np.random.default_rng(4), 20, 300, 4, 0.02
    points = np.zeros((3, 2, members * centres * fields))
    settings = ("radial_distribution={box: {min: [0, 0], max: [1, 1]}, distances: [0.01, 0.3]}",
                "bins=40")
    for clustered in (False, True):
        places = random.random((dimensions, 1 if clustered else members, centres * fields))
        scatter = random.normal(scale=width, size=(dimensions, members, centres * fields))
        points[:dimensions, 1] = ((places + scatter) % 1).reshape(dimensions, -1)
        plant(spindrift, points, realizations=fields)
        curve = stats_of(spindrift, *settings)["radial_distribution"]["curve"]
        gauss = np.exp(-np.square(curve["radius"]) / (4 * width**2))
        excess = (1 - 1 / members) / centres * gauss / (4 * np.pi * width**2)**(dimensions / 2)
        assert agrees(curve, "g", 1 + clustered * excess, errors=4.5)
        assert max(curve["g_error"][-10:]) < 0.03


def test_two_groups_in_one_field_have_a_joint_radial_distribution(spindrift):
    run(spindrift, SHEAR, "flow.velocity=[0, 0, 0]", "particles.g.realizations=10",
        "particles.1={name: h, count: 4000, diameter: 0, realizations: 10, release: {patch: xmin}}")
    curve = stats_of(spindrift, "partner=h", "bins=3")["partner"]["radial_distribution"]["curve"]
    assert agrees(curve, "g", 1) and curve["g_error"][-1] < 0.05


def test_the_table_shows_errors_and_bad_settings_are_refused(spindrift):
    run(spindrift, STREAM)
    assert re.search(r"mass_flow +6 ±\S+ kg/s", spindrift("stats", "result.h5").stdout)
    for setting, words in {"time.end=2": "only keys under 'statistics'",
                           "statistics.bin=2": "did you mean 'bins'",
                           "statistics.to=0.5": "no earlier than 'from'",
                           "statistics.partner=h": "no group 'h'",
                           "statistics.grid.cells=[1000, 1000, 2]": "the limit is"}.items():
        assert words in spindrift.refusal("stats", "result.h5", "--set", setting)
