"""What an export must hold, taken from the result with h5py alone, and what a reader found.

Both are tables with a row for each point. ParaView's check uses this too.
"""
from pathlib import Path

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList

GAPS = Path(__file__).with_name("gaps.yaml")
MIXED = Path(__file__).with_name("mixed.yaml")
GROUP, ID, TIME, X, U, DIAMETER, FATE = 0, 1, 2, 3, 6, 9, 10
WIDTH = 11
VERTEX, LINE, POLYLINE = 1, 3, 4


def stored_lines(result, names=None):
    """The output times, and a table for each track and for each unbroken stretch of a fiber."""
    lines = []
    with h5py.File(result) as file:
        groups = [group for section in ("particles", "fibers")
                  for name, group in file.get(section, {}).items() if not names or name in names]
        times = groups[0]["time"][()]
        for index, group in enumerate(groups):
            data = {name: item[()] for name, item in group.items()
                    if isinstance(item, h5py.Dataset)}
            for member, fate in enumerate(data["fate"]):
                for line in lines_of(data, group.attrs.get("kind"), member):
                    ids = np.tile([index, member], (len(line), 1))
                    lines.append(np.column_stack([ids, line, np.full(len(line), fate)]))
    return times, [line for line in lines if len(line)]


def lines_of(data, kind, member):
    times = data["time"]
    if "node_start" not in data:
        track = np.column_stack([times, *(data[name][:, member] for name in "xyzuvw"),
                                 np.full(len(times), data["diameter"][member])])
        return [track[~np.isnan(track[:, 1])]]
    pieces = []
    for frame, time in enumerate(times, member * len(times)):
        nodes = data["node_start"][frame] + np.arange(data["node_count"][frame])
        rows = np.column_stack([np.full(len(nodes), time),
                                *(data[name][nodes] for name in [*"xyzuvw", "diameter"])])
        pieces += np.split(rows, np.flatnonzero(data["length"][nodes] == 0) + 1)
    return [np.concatenate(pieces)] if kind == "reduced" else pieces


def at_time(lines, time):
    rows = np.concatenate(lines)
    return rows[rows[:, TIME] == time]


def array(data_set, name):
    arrays = data_set.GetPointData()
    return vtk_to_numpy(arrays.GetArray(name) or arrays.GetArray(name + "_v"))


def points_read(data_set):
    if data_set.GetNumberOfPoints() == 0:
        return np.zeros((0, WIDTH))
    group, id, time, velocity, diameter, fate, speed = (array(data_set, name) for name in (
        "group", "id", "time", "velocity", "diameter", "fate", "speed"))
    np.testing.assert_allclose(speed, np.linalg.norm(velocity, axis=1), rtol=1e-14)
    positions = vtk_to_numpy(data_set.GetPoints().GetData())
    return np.column_stack([group, id, time, positions, velocity, diameter, fate])


def lines_read(data_set):
    """A table for each cell, in the order of the points."""
    points, cells, ids = points_read(data_set), [], vtkIdList()
    for cell in range(data_set.GetNumberOfCells()):
        data_set.GetCellPoints(cell, ids)
        cells.append([ids.GetId(i) for i in range(ids.GetNumberOfIds())])
        assert data_set.GetCellType(cell) in ([VERTEX] if len(cells[-1]) == 1 else [LINE, POLYLINE])
    return [points[cell] for cell in sorted(cells)]


def assert_same_lines(found, expected):
    assert [len(line) for line in found] == [len(line) for line in expected]
    for one, other in zip(found, expected):
        np.testing.assert_array_equal(one, other)
