"""The Python package, and the picture of the flow that it reads from a result."""
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from matplotlib.figure import Figure

import spindrift as package
from spindrift import plots
from spindrift.units import quantity

pytestmark = pytest.mark.slow  # a sanitized library cannot be loaded into Python

GAPS, MIXED = (Path(__file__).with_name(name) for name in ("gaps.yaml", "mixed.yaml"))
FORMULAS = """
    flow: {velocity: [2*y, 0, 0], k: 1 + x/2, epsilon: 3, nu: 1e-4}
    domain: {box: {min: [0, 0, 0], max: [1, 1, 1]}}
    turbulence: {seed: 5, modes: 200}
"""


def new_axes():
    return Figure().add_subplot()


def test_the_version_is_the_programs(spindrift):
    assert spindrift("--version").stdout.split()[-1] == package.__version__


def test_xarray_gets_the_stored_coordinates_and_times(spindrift):
    stored = spindrift.datasets(spindrift.run(GAPS), "particles/tracers")
    with package.open(spindrift.folder / "result.h5") as result:
        ours = result["tracers"].to_xarray()
        part = result["tracers"].to_xarray(trajectory=slice(1, None, 2))
        assert result["tracers"].fates().tolist() == ["escaped"] * 4 + ["stuck"]
        np.testing.assert_array_equal(result["tracers"].positions()[..., 2], stored["z"])
    with xarray.open_dataset(spindrift.folder / "result.h5", group="particles/tracers") as direct:
        xarray.testing.assert_equal(ours, direct)
    assert ours.x.dims == ("time", "trajectory") and ours.x.units == "m"
    assert ours.time.values.tolist() == stored["time"].tolist()
    assert ours.x.count("trajectory").values.tolist() == [0, 2, 2, 2, 1, 0, 3, 2, 1, 0, 0]
    np.testing.assert_array_equal(part.x, stored["x"][:, 1::2])
    assert part.trajectory.values.tolist() == [1, 3]


def test_fibers_come_frame_by_frame(spindrift):
    path = spindrift.run(MIXED)
    rows = spindrift.table("export", path, "--group=web", "--time=last", "-o", "-")
    jets = spindrift.table("export", path, "--group=quick", "--time=0.0004", "-o", "-")
    with package.open(path) as result, xarray.open_dataset(path, group="fibers/web") as direct:
        assert [group.kind for group in result.groups.values()] == [
            "particles", "filament", "melt", "reduced"]
        assert result["web"].frame()["y"].tolist() == rows["y"].tolist()
        assert result["quick"].positions([1])[0, :, 0].tolist() == jets["x"].tolist()
        xarray.testing.assert_equal(result["web"].to_xarray(), direct)
        assert result["web"].landings.to_xarray().diameter.dims == ("landing",)
        assert result.stats == spindrift.stats()
        with pytest.raises(KeyError, match="thread"):
            result["thred"]


@pytest.mark.parametrize("attribute, value, message", [
    ("complete", 0, "unfinished"), ("format_version", 99, "newer"), ("format_version", 0, "not a")])
def test_what_is_no_whole_result_is_refused(spindrift, attribute, value, message):
    with h5py.File(spindrift.run(GAPS), "r+") as file:
        file.attrs[attribute] = value
    with pytest.raises(package.InputError, match=message):
        package.open(spindrift.folder / "result.h5")


def test_field_is_the_one_that_sample_gives(spindrift):
    case = spindrift.folder / spindrift.write("case.yaml", FORMULAS)
    given = np.random.default_rng(1).uniform(0, 1.1, (40, 4))
    np.savetxt(spindrift.folder / "points.csv", given, delimiter=",", header="x,y,z,t", comments="")
    rows = spindrift.table("sample", case, "--points=points.csv", "--first-realization=3",
                           "--gradient", "--flow")
    points, times = given[:, :3], given[:, 3]
    expected = np.transpose([rows[name] for name in "uvw"])
    assert 0 < np.isnan(expected[:, 0]).sum() < 20
    by_keywords = package.Field(velocity=["2*y", 0, 0], k="1 + x/2", epsilon=np.float64(3), nu=1e-4,
                                seed=5, turbulence={"modes": 200},
                                domain={"box": {"min": np.zeros(3), "max": (1, 1, 1)}})
    for field in (package.Field(case), by_keywords):
        np.testing.assert_allclose(field(points, times, realization=3), expected, atol=1e-4)
        np.testing.assert_array_equal(field.gradient(points, times, 3)[:, 0, 1], rows["dudy"])
        mean = field.mean(points, times)
        np.testing.assert_array_equal([mean["velocity"][:, 0], mean["k"], mean["nu"]],
                                      [rows["mean_u"], rows["k"], rows["nu"]])
    assert not np.allclose(package.Field(case, seed=6)([0.5, 0.5]), field([0.5, 0.5]))


def test_field_broadcasts_and_threads_change_nothing():
    settings = dict(k=1.5, epsilon=1, nu=1e-3, modes=100, temperature=350)
    points = np.random.default_rng(2).uniform(0, 300, (15000, 3))
    times = np.array([[0.0], [7.0], [3.0]])
    values = package.Field(threads=3, **settings)(points, times)
    field = package.Field(threads=1, **settings)
    assert values.shape == (3, 15000, 3) and field(np.zeros((0, 3))).shape == (0, 3)
    np.testing.assert_array_equal(values, field(points, times))
    np.testing.assert_allclose(values[1, 77], field(points[77], 7), atol=1e-4)
    assert field.mean([0, 0])["temperature"] == 350 and np.isnan(field([np.nan, 0, 0])).all()


def test_field_reads_a_mesh_by_its_path(spindrift):
    step = package.Field(file=spindrift.root / "cases" / "flows" / "step")
    inlet, in_the_step = step.mean([[-0.099, 0.05, 0], [-0.05, 0.01, 0]])["velocity"][:, 0]
    assert inlet == pytest.approx(10, rel=0.01) and np.isnan(in_the_step)


@pytest.mark.parametrize("attempt, message", [
    (lambda: package.Field(k=1, epsilom=1, nu=1), "did you mean 'epsilon'"),
    (lambda: package.Field(k=-1, epsilon=1, nu=1), "flow.k"),
    (lambda: package.Field("no such case.yaml"), "no such case.yaml"),
    (lambda: package.Field(), "needs a case"),
    (lambda: package.Field(k=1, epsilon=1, nu=1e-3)(np.zeros((3, 5))), "last axis"),
    (lambda: package.Field(k=1, epsilon=1, nu=1e-3)([0, 0], realization=-1), "realization"),
])
def test_field_words_its_refusals(attempt, message):
    with pytest.raises(package.InputError, match=message):
        attempt()


def outline_length(flow, name):
    section = flow.overview
    chosen = section.outline[section.outline_patch == [n for n, _ in flow.patches].index(name)]
    return np.linalg.norm(chosen[:, 1] - chosen[:, 0], axis=1).sum()


def test_the_stored_outline_is_the_steps(spindrift):
    path = spindrift.run(spindrift.root / "cases" / "step.yaml", "--set", "particles.0.count=5")
    with package.open(path) as result:
        flow = result.flow
    lengths = [outline_length(flow, name) for name in ("inlet", "outlet", "walls")]
    np.testing.assert_allclose(lengths, [0.05, 0.075, 2 * 0.7 + 0.025], rtol=1e-4)
    a, b = np.meshgrid(flow.overview.a, flow.overview.b)
    inside = (a > -0.1) & (a < 0.6) & (b > np.where(a < 0, 0.025, 0)) & (b < 0.075)
    np.testing.assert_array_equal(np.isfinite(flow.overview.speed), inside)


def test_the_section_holds_the_flow_where_the_particles_went(spindrift):
    path = spindrift.run("""
        flow: {velocity: [0, 0, -1 - x], nu: 1.5e-5}
        turbulence: {scheme: none}
        domain: {box: {min: [0, 0, -1], max: [10, 10, 10]}}
        particles: [{count: 1, diameter: 0, release: {point: [2, 3, 4]}}]
        time: {end: 0.5, output_every: 0.1}
    """)
    with package.open(path) as result:
        near = result.flow.closeup
    assert near.axes.tolist() == [[1, 0, 0], [0, 0, 1]] and near.origin.tolist() == [0, 3, 0]
    assert 1 < near.b[0] < 2.5 and 4 < near.b[-1] < 5.5
    np.testing.assert_allclose(near.velocity[1], np.tile(-1 - near.a, (len(near.b), 1)), rtol=1e-6)


def test_tracks_are_wrapped_at_periodic_faces(spindrift):
    path = spindrift.run(GAPS, "--set", "boundaries={xmin: periodic, xmax: periodic}")
    with package.open(path) as result:
        positions = result["tracers"].positions([-1])[0, :4]
        wrapped = result.flow.wrap(positions)
        ax = plots.tracks(result["tracers"], new_axes())
    np.testing.assert_allclose(wrapped[:, 0], [0.55, 0.6, 0.35, 0.15])
    np.testing.assert_array_equal(wrapped[:, 1:], positions[:, 1:])
    assert ax.get_xlim()[1] < 1.1


def test_charts_show_the_statistics_with_units(spindrift):
    with package.open(spindrift.run(MIXED)) as result:
        web, stats = result["web"], spindrift.stats()["fibers"]["web"]
        curve = plots.attenuation(web, new_axes())
        histogram = plots.diameters(web, new_axes())
        lay_down = plots.lay_down(web, new_axes())
        spread = plots.dispersion(result["drops"], new_axes())
        tensor = result["drops"].stats["dispersion"]["tensor"]
    drawn = spread.lines[1].get_ydata()
    assert len(drawn) > 2 and drawn[:3].tolist() == tensor["yy"][:3]
    assert curve.lines[0].get_ydata().tolist() == stats["profile"]["diameter"]
    assert curve.get_xlabel().endswith("[mm]")
    assert curve.xaxis.get_major_formatter()(0.015) == "15"
    assert histogram.patches[0].get_data().values.tolist() == (
        stats["diameter"]["histogram"]["fraction"])
    for ax in (curve, histogram, lay_down, spread):
        assert re.search(r"\[.+\]$", ax.get_xlabel()) and re.search(r"\[.+\]$", ax.get_ylabel())


def test_quantities_are_worded_in_their_multiples():
    assert [quantity(2e-5, "m"), quantity(0.0431, "%", 0.00021), quantity(1234567), quantity(None),
            quantity(0, "%"), quantity(2.5e-7, "m²")] == [
        "20 µm", "4.310 ± 0.021 %", "1,234,567", "–", "0 %", "250000 µm²"]
