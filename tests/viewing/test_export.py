"""export and sample's images, as VTK's own readers and a CSV reader see them."""
import csv
import json
import os
import resource
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from readers import (FATE, GAPS, ID, MIXED, TIME, X, array, assert_same_lines, at_time,
                     lines_read, points_read, stored_lines)
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkIOHDF import vtkHDFReader
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader

READERS = {".vtp": vtkXMLPolyDataReader, ".hdf": vtkHDFReader, ".vti": vtkXMLImageDataReader}
both_cases = pytest.mark.parametrize("case", [GAPS, MIXED], ids=["gaps", "mixed"])


@pytest.fixture(autouse=True)
def vtk_has_no_complaint():
    window = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(window)
    yield
    assert not window.GetOutput()


def read(path):
    reader = READERS[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutputDataObject(0)


def export(spindrift, name, *words, **options):
    spindrift("export", "result.h5", "-o", name, *words, **options)
    return spindrift.folder / name


def steps(index):
    """The time and the file of each entry of a series."""
    if index.suffix == ".series":
        entries = [(step["time"], step["name"]) for step in json.loads(index.read_text())["files"]]
    else:
        entries = [(float(step.get("timestep")), step.get("file"))
                   for step in ElementTree.parse(index).iter("DataSet")]
    return [(time, index.parent / name) for time, name in entries]


def test_the_gaps_are_first_middle_and_last(spindrift):
    times, lines = stored_lines(spindrift.run(GAPS))
    assert [len(at_time(lines, time)) for time in times] == [0, 2, 2, 2, 1, 0, 3, 2, 1, 0, 0]
    assert [len(line) for line in lines] == [4, 3, 1, 3, 2]


@both_cases
def test_each_track_and_fiber_is_a_polyline_of_the_stored_points(spindrift, case):
    _, lines = stored_lines(spindrift.run(case))
    for name in ("lines.vtp", "lines.hdf"):
        assert_same_lines(lines_read(read(export(spindrift, name))), lines)


@both_cases
def test_animations_have_every_output(spindrift, case):
    times, lines = stored_lines(spindrift.run(case))
    for name in ("film.pvd", "film.hdf.series"):
        listed = steps(export(spindrift, name))
        assert [time for time, _ in listed] == times.tolist()
        for time, path in listed:
            np.testing.assert_array_equal(points_read(read(path)), at_time(lines, time))
    # Only ParaView has a reader for H5Part: see check_paraview.py.
    columns = "group id time x y z velocity_0 velocity_1 velocity_2 diameter fate".split()
    with h5py.File(export(spindrift, "film.h5part")) as file:
        assert len(file) == len(times)
        for number, time in enumerate(times):
            step = file[f"Step#{number}"]
            assert step.attrs["TimeValue"].tolist() == [time]
            np.testing.assert_array_equal(np.transpose([step[name] for name in columns]),
                                          at_time(lines, time))


def test_arrays_longer_than_a_block_and_a_batch(spindrift):
    cloud = "[{diameter: 0, count: 9000, release: {box: {min: [0, 0, 0], max: [1, 0.5, 0.5]}}}]"
    result = spindrift.run(GAPS, "--set", f"particles={cloud}", "--set", "time.end=0.9")
    rows = np.concatenate(stored_lines(result)[1])
    assert len(rows) > 40000
    for name in ("many.vtp", "many.hdf"):
        np.testing.assert_array_equal(points_read(read(export(spindrift, name))), rows)


def test_csv_has_the_columns_of_each_kind(spindrift):
    result = spindrift.run(MIXED)
    for name, header in [("quick", "group,id,t,x,y,z,u,v,w,diameter"),
                         ("web", "group,id,node,t,x,y,z,u,v,w,diameter,temperature,tension")]:
        rows = spindrift.table("export", result, "--group", name, "-o", "-")
        assert ",".join(rows.dtype.names) == header and set(rows["group"]) == {name}
        np.testing.assert_array_equal(
            np.transpose([rows[key] for key in ["id", "t", *"xyzuvw", "diameter"]]),
            np.concatenate(stored_lines(result, [name])[1])[:, ID:FATE])
    web = spindrift.datasets(result, "fibers/web")
    assert rows["tension"].tolist() == web["tension"].tolist()
    assert rows["temperature"].tolist() == web["temperature"].tolist()
    assert rows["node"].tolist() == [node for count in web["node_count"] for node in range(count)]
    together = list(csv.DictReader(export(spindrift, "all.csv").read_text().splitlines()))
    assert {row["group"] for row in together if row["node"] == row["tension"] == ""} == {
        "drops", "quick"}
    assert array(read(export(spindrift, "web.vtp", "--group=web")), "tension").tolist() == (
        web["tension"].tolist())


@pytest.mark.parametrize("words, keeps", [
    (["--stride", "2"], lambda row: row[ID] % 2 == 0),
    (["--fate", "stuck"], lambda row: row[ID] == 4),
    (["--fate", "Escaped,failed"], lambda row: row[ID] != 4),
    (["--fate", "broken"], lambda row: False),
    (["--time", "0.6"], lambda row: row[TIME] == 0.6),
    (["--time", "last"], lambda row: False),
    (["--time", "0.25:0.6"], lambda row: 0.25 < row[TIME] < 0.65),
    (["--time", ":0.2"], lambda row: row[TIME] < 0.25),
    (["--time", "0.1:", "--time-stride", "3"], lambda row: round(row[TIME] * 10) % 3 == 1),
])
def test_choices(spindrift, words, keeps):
    rows = np.concatenate(stored_lines(spindrift.run(GAPS))[1])
    np.testing.assert_array_equal(points_read(read(export(spindrift, "some.vtp", *words))),
                                  rows[[keeps(row) for row in rows]])


def test_choices_act_on_fibers(spindrift):
    times, lines = stored_lines(spindrift.run(MIXED))
    rows = np.concatenate(lines)
    found = points_read(read(export(spindrift, "a.hdf", "--stride=2", "--time-stride=2",
                                    "--fate=active,collected")))
    kept = (rows[:, ID] % 2 == 0) & np.isin(rows[:, TIME], times[::2]) & (rows[:, FATE] % 4 == 0)
    np.testing.assert_array_equal(found, rows[kept])
    landings = spindrift.datasets(group="fibers/web/landings")
    ends = spindrift.table("export", "result.h5", "--ends", "--group=web", "-o", "-")
    assert len(ends) > 10 and ends["y"].tolist() == landings["y"].tolist()
    assert ends["diameter"].tolist() == landings["diameter"].tolist()


def test_ends_are_the_wall_hits(spindrift):
    spindrift.run(GAPS)
    ends = points_read(read(export(spindrift, "ends.vtp", "--ends", "--fate=stuck")))
    np.testing.assert_allclose(ends[:, TIME:X + 3], [[0.75, 0.8, 1, 0.32]], atol=1e-9)


@pytest.mark.parametrize("words, message", [
    (["--fate", "stuk"], "did you mean 'stuck'"), (["--fate", ","], "empty"),
    (["--stride", "0"], "--stride"), (["--time", "2:3"], "run from 0 to 1 s"),
    (["--time", "a:1"], "FROM:TO"), (["--ends", "--time", "last"], "--ends"),
    (["--ends", "-o", "a.pvd"], "animation"), (["-o", "a.vtkhdf"], ".hdf"),
    (["-o", "nowhere/a.pvd"], "folder must exist"),
])
def test_bad_choices_are_refused(spindrift, words, message):
    spindrift.run(GAPS)
    output = [] if "-o" in words else ["-o", "a.vtp"]
    assert message in spindrift.refusal("export", "result.h5", *words, *output)


def test_names_stay_text(spindrift):
    name = '=é"<a>&amp;\', b'
    spindrift.run(GAPS, "--set", f"particles.0.name={json.dumps(name, ensure_ascii=False)}")
    for ending in (".pvd", ".hdf.series"):
        assert all(path.exists() for _, path in steps(export(spindrift, name + ending)))
    path = export(spindrift, "a.vtp")
    assert ElementTree.parse(path).getroot().get("type") == "PolyData"
    assert read(path).GetFieldData().GetAbstractArray("group_names").GetValue(0) == name
    with h5py.File(export(spindrift, "a.h5part")) as file:
        assert file.attrs["group_names"].tolist() == [name]
    rows = csv.DictReader(export(spindrift, "a.csv").read_text().splitlines())
    assert {row["group"] for row in rows} == {"'" + name}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["a.csv", "a.vtp", "a.hdf", "a.pvd", "a.hdf.series", "a.h5part"])
def test_a_full_disk_leaves_the_earlier_export(spindrift, name):
    spindrift.run(MIXED)
    export(spindrift, name, "--group=drops")
    before = contents(spindrift.folder)
    done = spindrift("export", "result.h5", "-o", name, status=1,
                     limits={resource.RLIMIT_FSIZE: 6000},
                     env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
    assert "cannot write" in done.stderr and contents(spindrift.folder) == before


def test_a_shorter_series_replaces_the_steps_and_nothing_else(spindrift):
    spindrift.run(GAPS)
    folder = steps(export(spindrift, "a.pvd"))[0][1].parent
    (folder / "step_1.png").write_text("mine")
    listed = steps(export(spindrift, "a.pvd", "--time-stride=5"))
    assert [time for time, _ in listed] == [0, 0.5, 1]
    assert set(folder.iterdir()) == {folder / "step_1.png", *(path for _, path in listed)}


def sampled(spindrift, sets, *words):
    spindrift.write("field.yaml", "flow: {velocity: [1, 0, 0], k: 1 + x*x, epsilon: 1, nu: 1e-3}\n"
                                  f"turbulence: {{modes: 100}}\nsample: {sets}\n")
    return spindrift.table("sample", "field.yaml", *words)


def assert_image_has(image, rows, arrays):
    places = [image.GetPoint(i) for i in range(image.GetNumberOfPoints())]
    np.testing.assert_allclose(places, np.transpose([rows[axis] for axis in "xyz"]), atol=1e-14)
    assert vtk_to_numpy(image.GetFieldData().GetArray("TimeValue")).tolist() == [rows["t"][0]]
    for name, columns in arrays.items():
        np.testing.assert_array_equal(array(image, name).reshape(len(rows), -1),
                                      np.transpose([rows[column] for column in columns]))


@pytest.mark.parametrize("shape", [
    "box: {min: [0, -1, 2], max: [1, 1, 3], points: [20, 19, 18]}",
    "plane: {origin: [1, 2, 3], edges: [[2, 0, 0], [0, 0, 1]], points: [5, 4]}",
    "plane: {origin: [1, 2, 3], edges: [[0, 0, 1], [-2, 0, 0]], points: [5, 4]}",
    "plane: {origin: [1, 2, 3], edges: [[1, 1, 0], [0, 1, 2]], points: [3, 6]}",
    "line: {from: [0, 0, 0], to: [1, 2, -1], points: 7}",
])
def test_an_image_has_the_samples_at_their_places(spindrift, shape):
    rows = sampled(spindrift, f"{{{shape}, times: 0.25}}", "--flow", "--gradient")
    spindrift("sample", "field.yaml", "--flow", "--gradient", "-o", "a.vti")
    assert_image_has(read(spindrift.folder / "a.vti"), rows, {
        "fluctuation": "uvw", "mean_velocity": ["mean_u", "mean_v", "mean_w"], "k": "k",
        "nu": ["nu"], "gradient": [f"d{u}d{x}" for u in "uvw" for x in "xyz"]})


def test_several_images_make_a_series(spindrift):
    plane = "plane: {origin: [0, 0, 0], edges: [[1, 0, 0], [0, 1, 0]], points: 3}, times: [0, 2]"
    rows = sampled(spindrift, f"[{{name: '<a>', {plane}}}, {{pathline: [0, 0, 1], {plane}}}]",
                   "--realizations=2")
    assert ".pvd" in spindrift.refusal("sample", "field.yaml", "-o", "a.vti")
    spindrift("sample", "field.yaml", "--realizations=2", "-o", "a.pvd")
    listed = steps(spindrift.folder / "a.pvd")
    assert [time for time, _ in listed] == [0, 2] * 4
    for (_, path), part in zip(listed, np.split(rows, 8)):
        assert_image_has(read(path), part, {"fluctuation": "uvw"})


def test_a_list_is_no_image(spindrift):
    sampled(spindrift, "{points: [[0, 0, 0], [1, 0, 0]]}")
    assert "needs a grid" in spindrift.refusal("sample", "field.yaml", "-o", "a.vti")
    assert "needs a grid" in spindrift.refusal("sample", "field.yaml", "--points",
                                               GAPS.with_suffix(".csv"), "-o", "a.vti")
