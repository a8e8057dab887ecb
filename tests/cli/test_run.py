"""run, and the result as stats, export and other programs read it."""
import csv
import io
import shutil

import h5py
import numpy as np
import pytest

# Stokes drag in still air, with a relaxation time of exactly 0.01 s.
THROWN = """
    flow: {nu: 1e-5, density: 1}
    turbulence: {scheme: none}
    domain: {box: {min: [-1, -1, -1], max: [0.01, 1, 1]}}
    boundaries: {xmax: stick}
    particles:
      - {name: slow, count: 3, diameter: 3e-5, density: 2000, drag: stokes, tolerance: 1e-8,
         release: {point: [0, 0.5, 0]}, velocity: [0.5, 0, 0]}
      - {name: fast, count: 2, diameter: 3e-5, density: 2000, drag: stokes, tolerance: 1e-8,
         release: {point: [0, 0, 0]}, velocity: [2, 0, 0]}
    time: {end: 0.01, output_every: 0.003}
    """

TURBULENT = """
    flow: {velocity: [1, 0, 0], k: 0.5 + y, epsilon: 5, nu: 1e-3}
    domain: {box: {min: [0, 0, 0], max: [0.3, 0.1, 0.1]}}
    boundaries: {ymin: stick, ymax: bounce, zmin: periodic}
    particles:
      - {name: drops, count: 600, diameter: 3e-4, density: 1000, release: {patch: xmin}}
      - {name: tracers, count: 30, diameter: 0, release: {patch: xmin}, realizations: 4}
    time: {end: 0.05, output_every: 0.01}
    """


def test_result_holds_the_closed_form(spindrift):
    result = spindrift.run(THROWN)
    slow = spindrift.datasets(result, "particles/slow")
    assert slow["time"].tolist() == [0, 0.003, 0.006, 0.009, 0.01]
    decay = np.exp(-slow["time"] / 0.01)[:, None] * np.ones(3)
    np.testing.assert_allclose(slow["u"], 0.5 * decay, rtol=1e-4)
    np.testing.assert_allclose(slow["x"], 0.005 * (1 - decay), rtol=1e-4)
    assert (slow["y"] == 0.5).all() and slow["trajectory"].tolist() == [0, 1, 2]

    fast = spindrift.datasets(result, "particles/fast")
    touching = 0.01 - 3e-5 / 2
    np.testing.assert_allclose(fast["end_time"], -0.01 * np.log(1 - touching / 0.02), rtol=1e-4)
    assert np.isnan(fast["x"][:, 0]).tolist() == [False, False, False, True, True]
    with h5py.File(result) as file:
        assert file.attrs["complete"] == 1 and file.attrs["format_version"] == 1
        for name, meaning in [("fate", "stuck"), ("end_patch", "xmax")]:
            codes = file["particles/fast"][name]
            names = dict(zip(codes.attrs["flag_values"], codes.attrs["flag_meanings"].split()))
            assert names[codes[0]] == meaning


@pytest.mark.slow
def test_xarray_opens_the_result(spindrift):
    import xarray
    with xarray.open_dataset(spindrift.run(THROWN), group="particles/slow") as tracks:
        assert tracks.x.dims == ("time", "trajectory") and tracks.fate.dims == ("trajectory",)
        assert tracks.time.dtype == float and tracks.x.units == "m"
        assert float(tracks.u.sel(time=0, trajectory=2)) == 0.5


def test_stats_count_the_fates(spindrift):
    groups = spindrift.stats(spindrift.run(THROWN))["particles"]
    assert list(groups) == ["slow", "fast"] and groups["slow"]["released"] == 3
    assert groups["slow"]["fates"] == {"active": 3, "stuck": 0, "escaped": 0, "failed": 0}
    assert groups["fast"]["fates"] == {"active": 0, "stuck": 2, "escaped": 0, "failed": 0}
    table = spindrift("stats", "result.h5", "--group", "fast").stdout
    assert ["stuck", "2"] in [line.split() for line in table.splitlines()]


def test_export_has_a_row_for_each_particle_in_flight(spindrift):
    fast = spindrift.datasets(spindrift.run(THROWN), "particles/fast")
    rows = spindrift.table("export", "result.h5", "-o", "-")
    assert ",".join(rows.dtype.names) == "group,id,t,x,y,z,u,v,w,diameter"
    assert len(rows) == 3 * 5 + 2 * 3
    track = rows[(rows["group"] == "fast") & (rows["id"] == 1)]
    assert track["x"].tolist() == fast["x"][:3, 1].tolist()
    assert set(spindrift.table("export", "result.h5", "--time", "last", "-o", "-")["t"]) == {0.01}
    chosen = spindrift.table("export", "result.h5", "--time=0.006", "--group=fast", "-o", "-")
    assert chosen["u"].tolist() == fast["u"][2].tolist()
    assert "0.006" in spindrift.refusal("export", "result.h5", "--time", "0.005", "-o", "a.csv")
    assert "slow, fast" in spindrift.refusal("export", "result.h5", "--group", "x", "-o", "a.csv")
    assert ".csv" in spindrift.refusal("export", "result.h5", "-o", "a.xyz")


def test_a_name_stays_text(spindrift):
    name = 'é "a", <b>\\'
    spindrift.run(THROWN, "--set", f"particles.0.name='{name}'")
    assert name in spindrift.stats()["particles"]
    rows = csv.DictReader(io.StringIO(spindrift("export", "result.h5", "-o", "-").stdout))
    assert {row["group"] for row in rows} == {name, "fast"}


def test_release_file_gives_the_starts(spindrift):
    spindrift.write("starts.csv", "y,x,z,t,u,v,w,diameter\n0.1,0,0,0,0,1,0,3e-5\n"
                                  "0.2,0,0,0.005,0,0,1,6e-5\n")
    group = "{name: listed, density: 2000, release: {file: starts.csv}}"
    listed = spindrift.datasets(spindrift.run(THROWN, "--set", f"particles=[{group}]"),
                                "particles/listed")
    assert listed["diameter"].tolist() == [3e-5, 6e-5]
    assert listed["release_time"].tolist() == [0, 0.005]
    assert (listed["y"][0, 0], listed["v"][0, 0]) == (0.1, 1)
    assert np.isnan(listed["y"][:2, 1]).all() and (listed["y"][2:, 1] == 0.2).all()


def test_threads_do_not_change_a_byte(spindrift):
    results = [spindrift.run(TURBULENT, "--threads", n, result=f"{n}.h5") for n in (1, 2, 7)]
    assert len({result.read_bytes() for result in results}) == 1


def test_a_track_ignores_other_particles(spindrift):
    few = spindrift.run(TURBULENT, "--set", "particles.drops.count=5", "--set",
                        "particles.tracers.name=other", result="few.h5")
    many = spindrift.datasets(spindrift.run(TURBULENT), "particles/drops")
    np.testing.assert_array_equal(spindrift.datasets(few, "particles/drops")["v"],
                                  many["v"][:, :5])


def test_many_batches_keep_their_order(spindrift):
    starts = np.linspace(-0.9, 0.9, 9001)
    np.savetxt(spindrift.folder / "starts.csv", np.c_[0 * starts, starts], delimiter=",",
               header="x,y", comments="")
    spindrift.run(THROWN, "--set", "particles=[{diameter: 0, release: {file: starts.csv}}]",
                  "--set", "time={end: 1e-3, output_every: 1}")
    rows = spindrift.table("export", "result.h5", "--time", "last", "-o", "-")
    assert rows["id"].tolist() == list(range(9001)) and rows["y"].tolist() == starts.tolist()


def test_the_stored_case_runs_again_from_elsewhere(spindrift):
    spindrift.write("starts.csv", "x,y,z\n0.1,0.05,0.05\n")
    first = spindrift.run(TURBULENT, "--set", "particles.0.release={file: starts.csv}",
                          "--set", "particles.0.count=10")
    (spindrift.folder / "elsewhere").mkdir()
    with h5py.File(first) as file:
        spindrift.write("elsewhere/case.yaml", file.attrs["case"])
    spindrift("run", "elsewhere")
    np.testing.assert_equal(spindrift.datasets("elsewhere/case.h5"), spindrift.datasets(first))


def test_a_result_is_replaced_only_with_force(spindrift):
    result = spindrift.run(THROWN)
    before = result.read_bytes()
    again = ["run", "case.yaml", "-o", "result.h5", "--set", "particles.0.count=4"]
    assert "--force" in spindrift.refusal(*again)
    spindrift.refusal(*again, "--force", "--set", "time.end=-1")
    assert result.read_bytes() == before
    done = spindrift(*again, "--force", "--quiet")
    assert done.stdout == done.stderr == ""
    assert spindrift.stats()["particles"]["slow"]["released"] == 4
    assert sorted(path.name for path in spindrift.folder.iterdir()) == ["case.yaml", "result.h5"]


def test_a_failed_particle_does_not_stop_the_rest(spindrift):
    spindrift.write("starts.csv", "x,y\n0,0\n1.99,0\n0.5,0\n")
    case = spindrift.write("case.yaml", """
        flow: {velocity: [1, sqrt(2 - x), 0]}
        turbulence: {scheme: none}
        particles: [{name: p, diameter: 0, release: {file: starts.csv}}]
        time: {end: 0.1}
        """)
    assert "1 failed" in spindrift("run", case, "-o", "result.h5", status=1).stderr
    group = spindrift.stats()["particles"]["p"]
    assert group["fates"] == {"active": 2, "stuck": 0, "escaped": 0, "failed": 1}
    (failure,) = group["solver"]["first_failures"]
    assert failure["id"] == 1 and failure["cause"]
    spindrift("run", case, "-o", "result.h5", "--resume", status=1)


@pytest.mark.parametrize("attribute, value, words", [
    ("complete", 0, "unfinished"), ("format_version", 99, "newer spindrift")])
def test_a_result_that_cannot_be_trusted_is_refused(spindrift, attribute, value, words):
    with h5py.File(spindrift.run(THROWN), "r+") as file:
        file.attrs[attribute] = value
    assert words in spindrift.refusal("stats", "result.h5")
    assert words in spindrift.refusal("export", "result.h5", "-o", "out.csv")


def test_a_truncated_result_is_refused(spindrift):
    with open(shutil.copy(spindrift.run(THROWN), spindrift.folder / "cut.h5"), "r+b") as file:
        file.truncate(5000)
    assert "cut short" in spindrift.refusal("stats", "cut.h5")
