"""Quick versions of the comparisons of studies/validate, and the wall layer in other flows."""
import sys

import numpy as np
import pytest

from conftest import ROOT

sys.path.insert(0, str(ROOT / "studies" / "validation"))
import bends  # noqa: E402
import chamber  # noqa: E402
import ducts  # noqa: E402
import wall_layer  # noqa: E402
from comparison import NU, Runs  # noqa: E402

FLOWS = ROOT / "cases/flows"


@pytest.mark.slow
@pytest.mark.parametrize("compare, effort, choice", [
    (ducts.measured_duct, 0.15,
     [[test for test in ducts.TESTS if test.number in (5, 11, 15)]]),
    (ducts.sizes_and_meshes, 0.2, [(16.5, 28, 50)]),
    (wall_layer.wall_layer, 0.04, []),
    (bends.turbulent_bend, 0.15, [{key: bends.TURBULENT[key] for key in (0.03, 0.3, 1.2)}]),
    (bends.laminar_bend, 0.25, [{0.28: bends.LAMINAR[0.28]}]),
], ids=lambda value: getattr(value, "__name__", ""))
def test_a_comparison_meets_its_target(tmp_path, compare, effort, choice):
    outcome = compare(Runs(tmp_path, effort), *choice)
    assert outcome.rows and outcome.misses == []


@pytest.mark.slow
def test_a_rooms_particles_end_on_its_floor(tmp_path):
    shares = {row[0]: row[2] for row in chamber.chamber(Runs(tmp_path, 0.03)).rows}
    assert float(shares["share that ends on the walls and ceiling"].rstrip(" %")) < 5
    assert float(shares["share that ends on the floor"].rstrip(" %")) > 50


@pytest.mark.parametrize("flow", ["step", pytest.param("bend", marks=pytest.mark.slow)])
def test_tracers_stick_only_without_the_layer(tmp_path, flow):
    case = {"flow": {"file": str(FLOWS / flow)}, "boundaries": {"walls": "stick"},
            "time": {"end": 0.1, "output_every": 0.1}}
    stuck = [(Runs(tmp_path).particles({**case, "turbulence": {"wall_layer": layer}}, count=count,
                                       diameter=0, release={"patch": "inlet"})["fate"] == 1).mean()
             for layer, count in ((True, 500), (False, 150))]
    assert stuck[0] < 0.002 and stuck[1] > 0.01


def test_sample_gives_the_field_without_the_layer(spindrift):
    spindrift.write("case.yaml", f"""
        flow: {{file: {FLOWS / "step"}}}
        sample: {{line: {{from: [0.3, 1e-5, 0], to: [0.3, 1e-3, 0], points: 5}}}}
        """)
    tables = [spindrift("sample", "case.yaml", "--set", f"turbulence.wall_layer={layer}").stdout
              for layer in ("true", "false")]
    assert tables[0] == tables[1] and len(tables[0].splitlines()) == 6


def test_a_wall_that_bounces_is_swept_nothing(tmp_path):
    case = {**ducts.layer_case(0.3, 60, "bounce"), "gravity": [0, 0, -9.81], "time": {"end": 0.5}}
    group = {"count": 30, "diameter": 16e-6, "density": 1000,
             "release": {"point": [0, 30 * NU / 0.3, 0]}}
    assert (Runs(tmp_path).particles(case, **group)["fate"] == 0).all()
    case["boundaries"]["ymin"] = "stick"
    data = Runs(tmp_path).particles(case, **group)
    assert (data["fate"] == 1).any()
    np.testing.assert_allclose(data["end_y"][data["fate"] == 1], 8e-6, rtol=1e-6)


@pytest.mark.slow
def test_short_filaments_stay_mixed_in_the_layer_and_resume(spindrift):
    length, count = NU / 0.4, 60
    case = {**ducts.layer_case(0.4, 60, "bounce"), "time": {"end": 500 * length / 0.4},
            "fibers": [{"name": "f", "kind": "filament", "count": count, "nodes": 2,
                        "diameter": 1e-6, "length": 2e-5, "density": 1000, "youngs_modulus": 1e6,
                        "tolerance": 0.01,
                        "release": {"box": {"min": [0, length, 0], "max": [0, 59 * length, 0]}}}]}
    near = {}
    for mixed in (False, True):
        result = Runs(spindrift.folder).run({**case, "turbulence": {"well_mixed": mixed}})
        heights = spindrift.datasets(result, "fibers/f")["y"].reshape(count, -1)[:, 100:]
        near[mixed] = (heights < 15 * length).mean()
    assert near[True] == pytest.approx(0.25, abs=0.13) and near[False] > 0.5
    spindrift.survives_kills(result.with_suffix(".yaml"), "--set", "fibers.0.count=4", "--set",
                             "fibers.0.tolerance=2e-5")


def test_the_thermophoretic_drift_at_a_wall_follows_kaders_law(spindrift):
    """A wall function's cell holds a straight line, 3.4 times too flat at the wall here."""
    sys.path.insert(0, str(ROOT / "tests/field/flow"))
    import meshes
    speed, centre = 0.4, 60 * NU / 0.4
    points, hexes = meshes.lattice([0, 0.1, 0.2], 2 * centre * np.arange(5), [0, 0.01])
    empty = {"zmin": "empty", "zmax": "empty"}
    free = {**empty, "xmin": "zeroGradient", "xmax": "zeroGradient", "ymax": "zeroGradient"}
    case = meshes.FoamCase(spindrift.folder / "flow", points, meshes.as_hexahedra(hexes),
                           meshes.side_of(points), {**empty, "ymin": "wall"})
    case.field("U", lambda p: [speed * np.log(max(9.8 * p[1] * speed / NU, 1)) / 0.41, 0, 0], free)
    case.field("T", lambda p: 300 + 20 * (p[1] > 0), free)
    data = spindrift.datasets(spindrift.run(f"""
        flow: {{file: flow, nu: {NU}, k: {speed ** 2 / 0.3}, epsilon: 70}}
        particles: [{{name: p, count: 1, diameter: 1e-9, density: 1000, thermophoresis: true,
                     release: {{point: [0.05, {0.05 * NU / speed}, 0]}}}}]
        time: {{end: 1e-5}}
        """), "particles/p")
    slope = 20 / (2.12 * np.log(61) + 3.83) * 0.71 * speed / NU
    assert data["end_v"][0] == pytest.approx(-0.55 * NU * slope / 300, rel=0.1)
