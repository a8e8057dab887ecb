"""sample: its rows, its sets and its formats."""
import h5py
import numpy as np
import pytest

FLOW = """\
flow: {velocity: [-y, x, 0], k: 1 + x^2, epsilon: 2, nu: 0.01}
domain: {box: {min: [-2, -2, -2], max: [2, 2, 2]}}
"""

SETS = FLOW + """\
sample:
  - {name: axis, line: {from: [0, 0, 0], to: [2, 0, 0], points: 5}, times: [0, 1]}
  - {name: sheet, plane: {origin: [0, 0, 1], edges: [[1, 0, 0], [0, 2, 0]], points: [3, 2]}}
  - {name: cube, box: {min: [0, 0, 0], max: [1, 1, 1], points: [2, 3, 4]}, times: 0.5}
  - {name: orbit, pathline: [1, 0, 0], times: {to: 3, count: 7}}
  - {name: pair, points: [[0, 0, 0], [0, 0, 0.25]], pathline: [1, 0, 0], times: [0, 3]}
"""


@pytest.fixture
def points(spindrift):
    spindrift.write("case.yaml", FLOW)
    spindrift.write("points.csv", "t,y,x\n0.5,0.2,1\n0,0,3\n-7,-0.1,0.30000000000000004\n")
    return ["sample", "case.yaml", "--points", "points.csv"]


def test_rows_follow_realizations_and_points(spindrift, points):
    rows = spindrift.table(*points, "--realizations", 2, "--flow", "--gradient")
    assert ",".join(rows.dtype.names) == (
        "realization,t,x,y,z,u,v,w,mean_u,mean_v,mean_w,k,epsilon,nu,"
        "dudx,dudy,dudz,dvdx,dvdy,dvdz,dwdx,dwdy,dwdz")
    assert rows["realization"].tolist() == [0, 0, 0, 1, 1, 1]
    assert rows["x"].tolist() == [1, 3, 0.1 + 0.2] * 2 and rows["t"].tolist() == [0.5, 0, -7] * 2
    assert [rows[name][0] for name in ("mean_u", "mean_v", "k", "nu")] == [-0.2, 1, 2, 0.01]
    assert np.isnan(rows["u"]).tolist() == np.isnan(rows["k"]).tolist() == [False, True, False] * 2
    assert rows["u"][0] != rows["u"][3]


def test_points_outside_give_one_warning(spindrift, points):
    (warning,) = spindrift(*points, "--realizations", 50).stderr.splitlines()
    assert "1 of 3 points" in warning


def test_a_realization_is_the_same_however_it_is_asked_for(spindrift, points):
    outputs = {spindrift(*points, "--realizations", 300, "--threads", n).stdout for n in (1, 2, 7)}
    assert len(outputs) == 1
    alone = spindrift(*points, "--first-realization", 299).stdout
    assert alone.splitlines()[1:] == outputs.pop().splitlines()[-3:]


def test_a_tracer_starts_with_the_sampled_velocity(spindrift, points):
    rows = spindrift.table("sample", "case.yaml", "--set", "sample={point: [1, 0, 0]}",
                           "--realizations", 4, "--flow")
    result = spindrift.run("case.yaml", "--set", "turbulence.well_mixed=false", "--set",
                           "particles={count: 4, diameter: 0, release: {point: [1, 0, 0]}}",
                           "--set", "time.end=0.001")
    np.testing.assert_allclose(spindrift.datasets(result)["particles/particles/v"][0],
                               rows["v"] + rows["mean_v"], atol=1e-4)


def test_gradient_columns_are_in_their_order(spindrift, points):
    step, centre = 1e-3, np.array([0.5, 0.2, 0.1])
    places = np.vstack([centre, centre + step * np.eye(3), centre - step * np.eye(3)])
    rows = spindrift.table("sample", "case.yaml", "--gradient", "--set",
                           f"sample.points={places.tolist()}")
    for name in "uvw":
        np.testing.assert_allclose([rows[f"d{name}d{axis}"][0] for axis in "xyz"],
                                   (rows[name][1:4] - rows[name][4:]) / (2 * step), atol=0.05)


def test_hdf5_holds_the_table_and_each_set_in_its_shape(spindrift):
    words = ["sample", spindrift.write("case.yaml", SETS), "--realizations", 2, "--flow"]
    rows = spindrift.table(*words)
    spindrift(*words, "-o", "sample.h5")
    stored = spindrift.datasets("sample.h5")
    for name in rows.dtype.names:
        np.testing.assert_array_equal(stored[name], rows[name])
    assert stored["sets/axis/x"].tolist() == [[0, 0.5, 1, 1.5, 2]] * 2
    assert stored["sets/sheet/y"].tolist() == [[[0, 0, 0], [2, 2, 2]]]
    assert stored["sets/cube/u"].shape == (2, 1, 4, 3, 2)
    np.testing.assert_array_equal(stored["sets/cube/u"].reshape(2, -1),
                                  rows["u"].reshape(2, -1)[:, 16:40])
    times = stored["sets/orbit/time"]
    np.testing.assert_allclose(stored["sets/orbit/x"] + 1j * stored["sets/orbit/y"],
                               np.exp(1j * times), atol=1e-8)
    np.testing.assert_allclose(stored["sets/pair/x"][1], np.cos(3), atol=1e-8)
    assert stored["sets/pair/z"][1].tolist() == [0, 0.25]
    with h5py.File(spindrift.folder / "sample.h5") as file:
        assert [axis[0].name.split("/")[-1] for axis in file["sets/sheet/u"].dims] == [
            "realization", "time", "j", "i"]


def test_bad_points_are_refused_with_their_line(spindrift, points):
    spindrift.write("points.csv", "x,y\n0,0\n1,abc\n")
    assert "points.csv:3" in spindrift.refusal(*points, "-o", "out.csv")
    spindrift.write("points.csv", "x,y\n0.5,0\n5,0\n")
    message = spindrift.refusal(*points, "--set", "domain=", "--set", "flow.k=2-x", "-o", "out.h5")
    assert "points.csv:3" in message and "k is -3" in message
