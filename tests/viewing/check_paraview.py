"""Opens every export in ParaView, which chooses the reader, and compares it with the result.

    pvpython tests/viewing/check_paraview.py build/spindrift

It is not among the tests, since Debian's ParaView and VTK cannot be installed together.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from paraview import simple
from readers import (GAPS, MIXED, array, assert_same_lines, at_time, lines_read, points_read,
                     stored_lines)

FIELD = """
flow: {k: 1, epsilon: 1, nu: 1e-3}
sample: {plane: {origin: [1, 2, 3], edges: [[1, 1, 0], [0, 0, 2]], points: [4, 3]}, times: %s}
"""


def spindrift(*words):
    subprocess.run([sys.argv[1], *map(str, words), "--quiet"], check=True)


def opened(path):
    reader = simple.OpenDataFile(str(path))
    print(f"{path.name}: {reader.GetXMLName()}")
    return reader


def data_at(reader, time=None):
    reader.UpdatePipeline(time)
    return reader.GetClientSideObject().GetOutputDataObject(0)


def check_exports(case, folder):
    result = folder / f"{case.stem}.h5"
    spindrift("run", case, "-o", result)
    times, lines = stored_lines(result)
    for ending in (".vtp", ".hdf", ".pvd", ".hdf.series", ".h5part", ".csv"):
        path = folder / f"{case.stem} <&é>{ending}"
        spindrift("export", result, "-o", path)
        reader = opened(path)
        if ending == ".csv":
            columns = data_at(reader).GetRowData()
            found = [[columns.GetArray(name).GetTuple1(row) for name in "txyz"]
                     for row in range(columns.GetNumberOfTuples())]
            np.testing.assert_array_equal(found, np.concatenate(lines)[:, 2:6])
        elif ending in (".vtp", ".hdf"):
            assert_same_lines(lines_read(data_at(reader)), lines)
        else:
            assert list(reader.TimestepValues) == times.tolist()
            for time in [*times, *times[::-1]]:
                np.testing.assert_array_equal(points_read(data_at(reader, time)),
                                              at_time(lines, time))


def check_images(folder):
    for name, times in (("plane.vti", [0.5]), ("planes.pvd", [0.0, 0.5])):
        (folder / "field.yaml").write_text(FIELD % times)
        for output in (name, "field.csv"):
            spindrift("sample", folder / "field.yaml", "-o", folder / output)
        rows = np.loadtxt(folder / "field.csv", delimiter=",", skiprows=1)
        reader = opened(folder / name)
        assert np.ravel(reader.TimestepValues).tolist() == times
        for time in times:
            image, expected = data_at(reader, time), rows[rows[:, 1] == time]
            np.testing.assert_allclose([image.GetPoint(i) for i in range(12)], expected[:, 2:5])
            np.testing.assert_array_equal(array(image, "fluctuation"), expected[:, 5:8])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check_exports(GAPS, Path(scratch))
        check_exports(MIXED, Path(scratch))
        check_images(Path(scratch))
    print(simple.GetParaViewSourceVersion(), "reads them all")
