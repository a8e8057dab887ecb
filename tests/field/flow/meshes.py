"""Small meshes of awkward cells, and writers for them that share no code with the readers."""
import functools
import itertools

import numpy as np

HEX = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
SIDES = [axis + end for axis in "xyz" for end in ("min", "max")]


def lattice(xs, ys, zs):
    """The points, and each hexahedron's eight with x running fastest."""
    number = np.arange(len(xs) * len(ys) * len(zs)).reshape(len(xs), len(ys), len(zs))
    hexes = [number[i:i + 2, j:j + 2, k:k + 2].ravel(order="F")
             for i, j, k in np.ndindex(*(n - 1 for n in number.shape))]
    return np.array(list(itertools.product(xs, ys, zs)), float), hexes


def as_hexahedra(hexes):
    return [[tuple(h[list(face)]) for face in HEX] for h in hexes]


def as_prisms(hexes):
    return [[(a, c, b), (d, e, f), (a, b, e, d), (b, c, f, e), (c, a, d, f)] for h in hexes
            for a, b, c, d, e, f in (h[[0, 1, 3, 4, 5, 7]], h[[0, 3, 2, 4, 7, 6]])]


def as_tetrahedra(hexes):
    ring = [1, 3, 2, 6, 4, 5, 1]
    return [[(a, c, b), (a, b, d), (b, c, d), (c, a, d)] for h in hexes
            for a, b, c, d in (h[[0, p, q, 7]] for p, q in zip(ring, ring[1:]))]


def merged(cells, group_of):
    """Joins cells; the faces stay as they were, so neighbours get hanging nodes."""
    groups = {}
    for index, cell in enumerate(cells):
        faces = groups.setdefault(group_of(index), {})
        for face in cell:
            if faces.pop(frozenset(face), None) is None:
                faces[frozenset(face)] = face
    return [list(faces.values()) for faces in groups.values()]


def face_centre(corners):
    hub = corners.mean(axis=0)
    following = np.roll(corners, -1, axis=0)
    areas = np.cross(corners - hub, following - hub)
    return np.average((corners + following + hub) / 3, axis=0, weights=areas @ areas.sum(axis=0))


def centroid(points, cell):
    volumes, centres = [], []
    for face in cell:
        corners = points[list(face)]
        hub = face_centre(corners)
        for a, b in zip(corners, np.roll(corners, -1, axis=0)):
            volumes.append(np.dot(np.cross(a, b), hub))
            centres.append((a + b + hub) / 4)
    return np.average(centres, axis=0, weights=volumes)


def side_of(points):
    """Names a boundary face by the side of the points' box on which it lies."""
    def name(face):
        for side, level in zip(SIDES, np.c_[points.min(axis=0), points.max(axis=0)].ravel()):
            if np.allclose(points[list(face), "xyz".index(side[0])], level):
                return side
        return "rest"
    return name


class FoamCase:
    """`patch_of` names a boundary face; an inner one for which `is_baffle` holds becomes two."""

    def __init__(self, folder, points, cells, patch_of, types=None, is_baffle=lambda face: False,
                 binary=None):
        self.folder, self.points, self.binary = folder, points, binary
        sides = {}
        for index, cell in enumerate(cells):
            for face in cell:
                sides.setdefault(frozenset(face), []).append((face, index))
        inner = [s for s in sides.values() if len(s) == 2 and not is_baffle(s[0][0])]
        self.patches = {}
        for side in sides.values():
            for face, cell in side if len(side) == 1 or is_baffle(side[0][0]) else []:
                self.patches.setdefault(patch_of(face), []).append((face, cell))
        owned = [s[0] for s in inner] + sum(self.patches.values(), [])
        self.cells = cells
        faces = [face for face, _ in owned]
        self.write("constant/polyMesh/points", self.numbers(points))
        if binary:
            self.write("constant/polyMesh/faces", self.labels(np.cumsum([0, *map(len, faces)])) +
                       self.labels(sum(faces, ())), "faceCompactList")
        else:
            self.write("constant/polyMesh/faces", b"%d(%s)" % (len(faces), b"\n".join(
                map(self.labels, faces))))
        self.write("constant/polyMesh/owner", self.labels([cell for _, cell in owned]))
        self.write("constant/polyMesh/neighbour", self.labels([s[1][1] for s in inner]))
        text, start = f"{len(self.patches)}(\n", len(inner)
        for name, faces in self.patches.items():
            text += (f"{name} {{ type {(types or {}).get(name, 'patch')}; nFaces {len(faces)}; "
                     f"startFace {start}; }}\n")
            start += len(faces)
        self.write("constant/polyMesh/boundary", text + ")")
        self.write("constant/transportProperties", "nu [0 2 -1 0 0 0 0] 2e-5;")

    @functools.cached_property
    def centres(self):
        return np.array([centroid(self.points, cell) for cell in self.cells])

    def write(self, name, body, kind="any"):
        order, label, scalar = self.binary or ("<", 4, 8)
        header = (f"FoamFile {{ format {'binary' if self.binary else 'ascii'}; class {kind}; arch "
                  f"\"{'LSB' if order == '<' else 'MSB'};label={8 * label};scalar={8 * scalar}\"; "
                  "}\n")
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(header.encode() + (body.encode() if isinstance(body, str) else body))

    def labels(self, values):
        body = (np.array(values, f"{self.binary[0]}i{self.binary[1]}").tobytes() if self.binary
                else " ".join(map(str, values)).encode())
        return b"%d(%s)\n" % (len(values), body)

    def numbers(self, values):
        form = "%s" if values.ndim == 1 else "(%s)"
        body = (values.astype(f"{self.binary[0]}f{self.binary[2]}").tobytes() if self.binary else
                "\n".join(form % " ".join(map(str, np.ravel(v))) for v in values).encode())
        return b"%d\n(%s)" % (len(values), body)

    def field(self, name, function, conditions=None, time=1):
        """Patches that are not in `conditions` get the function's values."""
        def values(places):
            array = np.array([function(p) for p in places], float)
            kind = {1: b"scalar", 3: b"vector", 6: b"symmTensor"}[array[0].size]
            return b"nonuniform List<%s> %s;\n" % (kind, self.numbers(array))

        body = b"internalField " + values(self.centres) + b"boundaryField {\n"
        for patch, faces in self.patches.items():
            given = (conditions or {}).get(patch)
            body += patch.encode() + b" { type " + (
                given.encode() + b";" if given else b"fixedValue; value " +
                values([face_centre(self.points[list(f)]) for f, _ in faces])) + b" }\n"
        self.write(f"{time}/{name}", body + b"}\n")
        return self


def velocity(p):
    """The linear fields of most tests, here and in tests/data/flows."""
    p = np.asarray(p)
    return np.array([3, 0.5, -1]) + p @ np.array([[1, 2, 0.5], [-1, 0.5, 1], [2, -1, -1.5]])


def energy(p):
    return 4 + np.asarray(p) @ [1, -0.5, 0.25]


def sample(spindrift, flow, points, times=0.0, turbulence="{scheme: none}", which="--flow", *more):
    """The mean velocity and the whole table at the points, for a `flow:` section."""
    spindrift.write("case.yaml", f"flow: {flow}\nturbulence: {turbulence}\n")
    rows = np.c_[points, np.broadcast_to(times, len(points))]
    np.savetxt(spindrift.folder / "points.csv", rows, "%.17g", ",", header="x,y,z,t", comments="")
    table = spindrift.table("sample", "case.yaml", "--points", "points.csv", which, *more)
    return np.c_[table["mean_u"], table["mean_v"], table["mean_w"]], table


def check(spindrift, flow):
    spindrift.write("case.yaml", f"flow: {flow}\nturbulence: {{scheme: none}}\n")
    done = spindrift("check", "case.yaml")
    return " ".join((done.stdout + done.stderr).split())


def refusal(spindrift, flow, **options):
    return spindrift.refusal("check", spindrift.write("case.yaml", f"flow: {flow}\n"), **options)


def cube(folder, n=3, **options):
    """The unit cube with the linear fields."""
    points, hexes = lattice(*[np.linspace(0, 1, n + 1)] * 3)
    case = FoamCase(folder, points, as_hexahedra(hexes), side_of(points), **options)
    return case.field("U", velocity).field("k", energy).field("epsilon", energy)


def inside(count=200, low=0.0, high=1.0):
    return np.random.default_rng(1).uniform(low, high, (count, 3))
