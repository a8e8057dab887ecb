"""Asking for the flow as bodies meet it, and meshes with walls."""
import numpy as np

from meshes import FoamCase, as_hexahedra, lattice, sample, side_of

NU = 2e-5  # of a FoamCase


def carried(spindrift, flow, points, times=0.0, turbulence="{scheme: none}"):
    """The carrying flow's velocity and the whole table at the points."""
    return sample(spindrift, flow, points, times, turbulence, "--carrying")


def verdict(spindrift, flow):
    """What `check` says of a case with a tracer."""
    spindrift.write("case.yaml", f"""
        flow: {flow}
        turbulence: {{scheme: none}}
        particles: [{{name: a, count: 1, diameter: 0, release: {{domain: true}}}}]
        time: {{end: 1}}
        """)
    return " ".join(spindrift("check", "case.yaml").stdout.split())


def solved(spindrift, name):
    return f"{{file: {spindrift.root}/cases/flows/{name}}}"


def grid(xs, ys, zs):
    return np.stack(np.meshgrid(xs, ys, zs, indexing="ij"), -1).reshape(-1, 3)


def middles(low, high, count):
    return low + (high - low) * (np.arange(count) + 0.5) / count


def duct(folder, counts=(8, 6, 3), shape=as_hexahedra, types=None, **options):
    """The unit cube, by default with walls at y = 0 and 1 and planes of symmetry across z."""
    points, hexes = lattice(*[np.linspace(0, 1, n + 1) for n in counts])
    types = {"ymin": "wall", "ymax": "wall", "zmin": "symmetry", "zmax": "symmetry",
             "rest": "wall", **(types or {})}
    return FoamCase(folder / "foam", points, shape(hexes), side_of(points), types, **options)


def annulus(folder, radii, facets):
    """A ring about z, one cell thick, with a wall outside and a patch inside."""
    points, hexes = lattice(radii, np.arange(facets + 1), [0, 0.1])
    number = np.arange(len(points)).reshape(len(radii), facets + 1, 2)
    number[:, -1] = number[:, 0]
    radius, angle = points[:, 0], 2 * np.pi * points[:, 1] / facets
    bent = np.c_[radius * np.cos(angle), radius * np.sin(angle), points[:, 2]]
    name = side_of(points)

    def patch_of(face):
        return "caps" if name(face)[0] == "z" else name(face)

    return FoamCase(folder / "foam", bent, as_hexahedra([number.ravel()[h] for h in hexes]),
                    patch_of, {"caps": "empty", "xmax": "wall", "xmin": "symmetry"})
