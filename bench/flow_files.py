"""One duct of hexahedra, written in each binary format that the program reads."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass
class Duct:
    points: Array
    hexahedra: Array
    quads: Array  # the inner faces first, then those of each patch
    owners: Array
    neighbours: Array
    patches: dict[str, slice]
    fields: dict[str, Array]


def graded_duct(side: int) -> Duct:
    corners = np.arange((side + 1) ** 3, dtype="<i4").reshape((side + 1,) * 3)
    cells = np.arange(side ** 3, dtype="<i4").reshape((side,) * 3)
    inner, outer, neighbours = [], [], []
    for axis in range(3):
        order = np.roll([0, 1, 2], -axis)
        p, c = corners.transpose(order), cells.transpose(order)
        quads = np.stack([p[:, :-1, :-1], p[:, 1:, :-1], p[:, 1:, 1:], p[:, :-1, 1:]], axis=-1)
        if axis == 0:
            hexahedra = np.concatenate([quads[:-1], quads[1:]], axis=-1).reshape(-1, 8)
        inner.append((quads[1:-1], c[:-1]))
        neighbours.append(c[1:].ravel())
        outer += [(quads[0, ..., ::-1], c[0]), (quads[-1], c[-1])]
    line = np.linspace(0, 1, side + 1)
    x, y, z = np.meshgrid(line, line ** 1.3, line, indexing="ij")
    ends = 3 * side ** 2 * (side - 1) + side ** 2 * np.array([0, 1, 2, 6])
    wave = 1.5 + np.sin(cells.ravel() / side ** 2)
    return Duct(np.stack([x, y + 0.2 * x ** 2, z], axis=-1).reshape(-1, 3), hexahedra,
                np.concatenate([quads.reshape(-1, 4) for quads, _ in inner + outer]),
                np.concatenate([owner.ravel() for _, owner in inner + outer]),
                np.concatenate(neighbours),
                dict(zip(["inlet", "outlet", "walls"], map(slice, ends, ends[1:]))),
                {"U": np.outer(wave, [5, 1, 0]), "k": wave, "epsilon": 30 * wave})


def listed(values: Array) -> bytes:
    return b"%d\n(%s)\n" % (len(values), values.tobytes())


def write_foam_file(path: Path, body: bytes, kind: str = "any") -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    header = (f'FoamFile {{ version 2.0; format binary; class {kind}; object {path.name}; '
              'arch "LSB;label=32;scalar=64"; }\n')
    path.write_bytes(header.encode() + body)


def write_openfoam(folder: Path, duct: Duct) -> Path:
    def write(name: str, body: bytes, kind: str = "any") -> None:
        write_foam_file(folder / name, body, kind)

    write("constant/polyMesh/points", listed(duct.points))
    write("constant/polyMesh/faces", listed(4 * np.arange(len(duct.quads) + 1, dtype="<i4")) +
          listed(duct.quads.ravel()), "faceCompactList")
    write("constant/polyMesh/owner", listed(duct.owners))
    write("constant/polyMesh/neighbour", listed(duct.neighbours))
    write("constant/polyMesh/boundary", b"3(%s)" % "".join(
        f"{name} {{ type {'wall' if name == 'walls' else 'patch'}; startFace {faces.start}; "
        f"nFaces {faces.stop - faces.start}; }}" for name, faces in duct.patches.items()).encode())
    for name, values in duct.fields.items():
        write(f"1/{name}", b"internalField nonuniform List<%s> %s; boundaryField {}" %
              (b"vector" if name == "U" else b"scalar", listed(values)))
    return folder


def write_fluent(folder: Path, duct: Duct) -> Path:
    def section(group: h5py.Group, name: str, values: Array) -> None:
        group.create_dataset(name, data=values, compression=1).attrs.update(minId=1,
                                                                            maxId=len(values))

    def zones(group: h5py.Group, names: str, types: list[int], ends: list[int]) -> None:
        group.update(id=np.arange(len(types)) + 10 * types[0], zoneType=types, maxId=ends,
                     minId=np.add([0, *ends[:-1]], 1), name=np.bytes_(names))

    with h5py.File(folder / "duct.cas.h5", "w") as file:
        mesh = file.create_group("meshes/1")
        mesh.attrs.update(dimension=3, nodeCount=len(duct.points), faceCount=len(duct.quads),
                          cellCount=len(duct.hexahedra))
        section(mesh, "nodes/coords/1", duct.points)
        section(mesh, "faces/c0/1", duct.owners + 1)
        section(mesh, "faces/c1/1", duct.neighbours + 1)
        section(mesh, "faces/nodes/1/nnodes", np.full(len(duct.quads), 4, "i2"))
        section(mesh, "faces/nodes/1/nodes", duct.quads[:, ::-1].ravel() + 1)
        mesh["faces/nodes/1"].attrs.update(minId=1, maxId=len(duct.quads))
        zones(mesh.create_group("cells/zoneTopology"), "air", [1], [len(duct.hexahedra)])
        zones(mesh.create_group("faces/zoneTopology"), ";".join(["inside", *duct.patches]),
              [2, 10, 5, 3], [len(duct.neighbours), *(at.stop for at in duct.patches.values())])
        file["settings/Rampant Variables"] = np.bytes_("(37 ((case-config ((rp-ke? . #t)))))")
    with h5py.File(folder / "duct.dat.h5", "w") as file:
        for name, values in zip("UVWKD", np.column_stack(list(duct.fields.values())).T):
            section(file, f"results/1/phase-1/cells/SV_{name}/1", values)
    return folder / "duct.cas.h5"


def write_ensight(folder: Path, duct: Duct) -> Path:
    def packed(*items: Any) -> bytes:
        return b"".join(item.encode().ljust(80) if isinstance(item, str) else np.asarray(
            item, "f4" if np.asarray(item).dtype.kind == "f" else "i4").tobytes() for item in items)

    parts = [packed("C Binary", "", "", "node id off", "element id off", "part", 1, "air",
                    "coordinates", len(duct.points), duct.points.T, "hexa8", len(duct.hexahedra),
                    duct.hexahedra + 1)]
    for number, (name, faces) in enumerate(duct.patches.items(), 2):
        used, corners = np.unique(duct.quads[faces], return_inverse=True)
        parts.append(packed("part", number, name, "coordinates", len(used), duct.points[used].T,
                            "quad4", corners.size // 4, corners + 1))
    (folder / "geo").write_bytes(b"".join(parts))
    case = "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: geo\nVARIABLE\n"
    for name, values in duct.fields.items():
        (folder / name).write_bytes(packed(name, "part", 1, "hexa8", values.T))
        case += f"{'vector' if name == 'U' else 'scalar'} per element: {name} {name}\n"
    (folder / "duct.case").write_text(case)
    return folder / "duct.case"


def cgns_node(parent: h5py.Group, name: str, label: str, value: Any = None) -> h5py.Group:
    """As libcgns maps a node to HDF5."""
    group = parent.create_group(name)
    data = np.frombuffer(value.encode(), "i1") if isinstance(value, str) else np.asarray(value)
    kind = {"i1": "C1", "i4": "I4", "i8": "I8", "f8": "R8"}.get(data.dtype.str[1:], "MT")
    group.attrs.update(name=np.array(name, "S33"), label=np.array(label, "S33"),
                       type=np.array(kind, "S3"), flags=np.array([1], "i4"))
    if value is not None:
        group[" data"] = data
    return group


def write_cgns(folder: Path, duct: Duct, as_polyhedra: bool = False) -> Path:
    def section(name: str, kind: int, first: int, lists: Array) -> None:
        group = cgns_node(zone, name, "Elements_t", [kind, 0])
        cgns_node(group, "ElementRange", "IndexRange_t", [first + 1, first + len(lists)])
        cgns_node(group, "ElementConnectivity", "DataArray_t", lists.ravel().astype("i4") + 1)
        if as_polyhedra:
            cgns_node(group, "ElementStartOffset", "DataArray_t",
                      np.arange(len(lists) + 1, dtype="i4") * lists.shape[1])

    with h5py.File(folder / "duct.cgns", "w") as file:
        file.attrs.update(name=np.array("HDF5 MotherNode", "S33"), type=np.array("MT", "S3"),
                          label=np.array("Root Node of HDF5 File", "S33"))
        zone = cgns_node(cgns_node(file, "Base", "CGNSBase_t", [3, 3]), "air", "Zone_t",
                         [[len(duct.points)], [len(duct.hexahedra)], [0]])
        cgns_node(zone, "ZoneType", "ZoneType_t", "Unstructured")
        grid = cgns_node(zone, "GridCoordinates", "GridCoordinates_t")
        for axis, values in zip("XYZ", duct.points.T):
            cgns_node(grid, "Coordinate" + axis, "DataArray_t", values)
        if as_polyhedra:
            faces = np.argsort(np.concatenate([duct.owners, duct.neighbours])) % len(duct.quads)
            section("Faces", 22, 0, duct.quads)
            section("Cells", 23, len(duct.quads), faces.reshape(-1, 6))
        else:
            section("Faces", 7, len(duct.neighbours), duct.quads[len(duct.neighbours):])
            section("Cells", 17, 0, duct.hexahedra)
        conditions = cgns_node(zone, "ZoneBC", "ZoneBC_t")
        for (name, at), kind in zip(duct.patches.items(), ["BCInflow", "BCOutflow", "BCWall"]):
            condition = cgns_node(conditions, name, "BC_t", kind)
            cgns_node(condition, "GridLocation", "GridLocation_t", "FaceCenter")
            cgns_node(condition, "PointRange", "IndexRange_t", [[at.start + 1], [at.stop]])
        solution = cgns_node(zone, "Solution", "FlowSolution_t")
        cgns_node(solution, "GridLocation", "GridLocation_t", "CellCenter")
        for name, values in zip(["VelocityX", "VelocityY", "VelocityZ", "k", "epsilon"],
                                np.column_stack(list(duct.fields.values())).T):
            cgns_node(solution, name, "DataArray_t", values)
    return folder / "duct.cgns"


def write_vtkhdf(folder: Path, duct: Duct) -> Path:
    count = len(duct.hexahedra)
    with h5py.File(folder / "duct.vtkhdf", "w") as file:
        grid = file.create_group("VTKHDF")
        grid.attrs.update(Version=[2, 0], Type=np.bytes_("UnstructuredGrid"))
        grid.update(NumberOfPoints=[len(duct.points)], NumberOfCells=[count], Points=duct.points,
                    NumberOfConnectivityIds=[8 * count], Offsets=8 * np.arange(count + 1),
                    Connectivity=duct.hexahedra.ravel().astype("i8"),
                    Types=np.full(count, 12, "u1"))
        grid.create_group("CellData").update(duct.fields)
    return folder / "duct.vtkhdf"
