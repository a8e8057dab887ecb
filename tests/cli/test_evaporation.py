"""Single droplets and solid particles, against closed forms, a second model and measurements."""
import json
import random
import sys

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import droplet_model as model
from conftest import ROOT

sys.path.insert(0, str(ROOT / "studies" / "validation"))
from comparison import Runs  # noqa: E402
from drops import evaporation  # noqa: E402

ROOM = model.air(293.15, 0.5)
ETHANOL = {"density": 789, "molar_mass": 0.04607, "latent_heat": 9.2e5, "heat_capacity": 2440,
           "vapour_pressure": "1e5*10^(5.37229 - 1670.409/(T - 40.191))", "diffusivity": 1.2e-5}


def fly(spindrift, flow, end, *groups, outputs=20, **sections):
    """The datasets of each group. A group is one water droplet at rest unless it says otherwise."""
    usual = {"count": 1, "liquid": "water", "density": 1000, "release": {"point": [0, 0, 0]},
             "velocity": [0, 0, 0]}
    particles = [{key: value for key, value in {"name": f"g{i}", **usual, **group}.items()
                  if value is not None} for i, group in enumerate(groups)]
    case = {"flow": flow, "time": {"end": end, "output_every": end / outputs},
            "particles": particles, **sections}
    (spindrift.folder / "result.h5").unlink(missing_ok=True)
    spindrift.run(json.dumps(case) + "\n", "--threads", 1)
    return [spindrift.datasets(group=f"particles/g{i}") for i in range(len(groups))]


def shrinking(drop):
    """[m^2/s] over the second half of the run."""
    half = len(drop["time"]) // 2
    return -np.polyfit(drop["time"][half:], drop["current_diameter"][half:, 0] ** 2, 1)[0]


@pytest.mark.parametrize("temperature, humidity, pressure", [
    (283.15, 0.7, 101325), (293.15, 0, 101325), (293.15, 0.5, 101325), (293.15, 0.5, 75000),
    (313.15, 0.95, 101325), (350, 0.1, 101325), (400, 0, 101325), (500, 0, 101325),
    (293.15, 1.05, 101325)])
def test_d_squared_law_and_wet_bulb(spindrift, temperature, humidity, pressure):
    flow = model.air(temperature, humidity, pressure)
    wet_bulb, rate = model.steady(flow, 1e-3)
    drop, = fly(spindrift, flow, 0.5e-6 / abs(rate), {"diameter": 1e-3, "temperature": 295})
    assert shrinking(drop) == pytest.approx(rate, rel=0.01)
    assert temperature - drop["temperature"][-1, 0] == pytest.approx(temperature - wet_bulb,
                                                                     rel=0.01)
    assert np.ptp(np.diff(drop["current_diameter"][10:, 0] ** 2)) < 2e-3 * 0.5e-6 / 20


def test_a_falling_droplet_ends_where_and_when_it_should(spindrift):
    drop, = fly(spindrift, ROOM, 30, {"diameter": 1e-4}, gravity=[0, 0, -9.81])
    time, depth = model.fall(ROOM, 1e-4, 293.15, 9.81)
    assert (drop["end_time"][0], -drop["end_z"][0]) == pytest.approx((time, depth), rel=0.01)
    assert drop["fate"] == 4 and drop["end_patch"] == -1
    assert drop["end_diameter"] == 0 and drop["end_mass"] == 0
    assert (np.isnan(drop["current_diameter"][:, 0]) == (drop["time"] > time)).all()


@pytest.mark.slow
def test_measured_drops(tmp_path):
    outcome = evaporation(Runs(tmp_path, threads=1))
    assert len(outcome.rows) == 8 and outcome.misses == []


def test_a_liquid_of_formulas_follows_maxwell_and_stefan(spindrift):
    """Without latent heat it stays as warm as the air, and water in the air is nothing to it."""
    liquid = {**ETHANOL, "latent_heat": 1e-3, "diffusivity": "1.2e-5 + 0*T"}
    drop, = fly(spindrift, model.air(330, 0.5), 5,
                {"diameter": 1e-3, "liquid": liquid, "density": None})
    share = 1e5 * 10 ** (5.37229 - 1670.409 / (330 - 40.191)) / 101325
    rate = -8 * 1.2e-5 * 101325 * 0.04607 / (model.GAS * 330 * 789) * np.log(1 - share)
    assert share > 0.3 and shrinking(drop) == pytest.approx(rate, rel=1e-3)


def test_a_liquid_in_its_own_saturated_vapour_stays(spindrift):
    kept, lost = fly(spindrift, model.air(300, 1), 1, *(
        {"diameter": 2e-5, "liquid": {**ETHANOL, "in_air": in_air}, "density": None}
        for in_air in (True, False)))
    assert kept["end_diameter"] == pytest.approx(2e-5, rel=1e-6) and lost["fate"] == 4


def test_the_finest_droplets_feel_kelvin_and_knudsen(spindrift):
    """In saturated air only curvature drives them, and their film is rarefied."""
    liquid = {**ETHANOL, "latent_heat": 1e-3, "diffusivity": "1.2e-5 + 0*T", "in_air": True,
              "vapour_pressure": 10, "surface_tension": 0.022}
    drop, = fly(spindrift, model.air(300, 1), 10,
                {"diameter": 1e-7, "liquid": liquid, "density": None})
    per_mass = model.GAS * 300 / 0.04607

    def slowness(size):
        knudsen = 6 * 1.2e-5 / np.sqrt(8 * per_mass / np.pi) / size
        rarefied = (1 + knudsen) / (1 + 1.71 * knudsen + 4 / 3 * knudsen ** 2)
        excess = 10 * np.expm1(4 * 0.022 / (789 * per_mass * size))
        return 789 * size * per_mass / (4 * 1.2e-5 * rarefied * excess)

    assert drop["end_time"] == pytest.approx(quad(slowness, 1e-9, 1e-7)[0], rel=2e-3)


def test_a_residue_flies_on_as_a_dry_particle(spindrift):
    residue = {"share": 0.001, "density": 2160}
    drop, solid = fly(spindrift, ROOM, 4,
                      {"diameter": 1e-5, "residue": residue, "cunningham": True},
                      {"diameter": 1e-6, "density": 2160, "liquid": None, "cunningham": True},
                      gravity=[0, 0, -9.81])
    assert drop["fate"] == 0 and drop["current_diameter"][2:] == pytest.approx(1e-6, rel=1e-12)
    assert drop["end_w"] == pytest.approx(solid["end_w"], rel=1e-5)
    assert drop["end_mass"] == pytest.approx(solid["mass"], rel=1e-9)
    assert drop["end_temperature"] == pytest.approx(293.15, abs=1e-3)


def test_a_residue_diffuses_and_touches_walls_at_its_dry_size(spindrift):
    group = {"diameter": 2e-6, "residue": 0.001, "brownian": True, "count": 1000}
    dry, solid = fly(spindrift, ROOM, 5, group,
                     {**group, "diameter": 2e-7, "liquid": None, "residue": None}, outputs=1)
    spreads = [np.mean([g[f"end_{axis}"] ** 2 for axis in "xyz"]) for g in (dry, solid)]
    assert spreads[0] == pytest.approx(spreads[1], rel=0.12)
    landed, = fly(spindrift, ROOM, 100, {"diameter": 2e-5, "residue": 0.125},
                  gravity=[0, 0, -9.81], boundaries={"zmin": "stick"},
                  domain={"box": {"min": [-1, -1, -0.1], "max": [1, 1, 1]}})
    assert landed["fate"] == 1 and landed["end_z"] + 0.1 == pytest.approx(5e-6, rel=1e-3)


def test_a_dry_residue_grows_again_in_supersaturated_air(spindrift):
    flow = {**ROOM, "relative_humidity": "t < 1 ? 0.5 : t < 2 ? 1.05 : 0.5"}
    drop, = fly(spindrift, flow, 4, {"diameter": 1e-5, "residue": 0.001}, outputs=4)
    grown = np.sqrt(-model.steady(model.air(293.15, 1.05), 1e-5)[1])
    assert drop["current_diameter"][1:, 0] == pytest.approx([1e-6, grown, 1e-6, 1e-6], rel=0.05)


@pytest.mark.parametrize("share", [0.01, 1])
@pytest.mark.parametrize("humidity", [0, 0.5, 0.95])
def test_a_solute_keeps_the_water_that_koehler_says(spindrift, humidity, share):
    dry = 5e-6 * share ** (1 / 3)
    drop, = fly(spindrift, model.air(293.15, humidity), 20,
                {"diameter": 5e-6, "residue": {"share": share, "hygroscopicity": 1.2}})

    def excess(size):
        kelvin = np.exp(4 * 0.0727 * model.WATER / (1000 * model.GAS * 293.15 * size))
        return kelvin * (size ** 3 - dry ** 3) / (size ** 3 + 0.2 * dry ** 3) - humidity

    assert drop["end_diameter"] == pytest.approx(brentq(excess, dry, 10 * dry), rel=1e-3)


@pytest.mark.parametrize("speed, emissivity", [(0, 0), (2, 0), (0, 0.9)])
def test_a_solid_cools_exponentially(spindrift, speed, emissivity):
    flow = {**model.air(300, speed=speed), "conductivity": 0.026}
    nusselt = 2 + 0.6 * np.sqrt(speed * 1e-3 / flow["nu"]) * 0.71 ** (1 / 3)
    rate = 6 * (nusselt * 0.026 / 1e-3 + 4 * emissivity * 5.67e-8 * 300 ** 3) / (2e6 * 1e-3)
    solid, = fly(spindrift, flow, 2 / rate,
                 {"diameter": 1e-3, "liquid": None, "density": 1e12, "heat_capacity": 2e-6,
                  "temperature": 301, "emissivity": emissivity})
    assert solid["temperature"][:, 0] - 300 == pytest.approx(np.exp(-rate * solid["time"]),
                                                             abs=2e-3)
    assert "current_diameter" not in solid


@pytest.mark.parametrize("humidity", ["abs(x - 7) < 0.005 ? 0 : 1", "abs(t - 7) < 0.005 ? 0 : 1"])
def test_no_step_passes_over_a_thin_dry_layer(spindrift, humidity):
    group = {"diameter": 2e-5, "velocity": "flow",
             "liquid": {**ETHANOL, "in_air": True, "latent_heat": 1e-3}, "density": None}
    flow = model.air(293.15, humidity, speed=1)
    crossed, = fly(spindrift, flow, 10, group, outputs=1)
    exposed, = fly(spindrift, {**flow, "relative_humidity": 0}, 0.01, group, outputs=1)
    assert exposed["end_diameter"] < 1.7e-5
    assert crossed["end_diameter"] == pytest.approx(exposed["end_diameter"], rel=2e-3)


def sweep(spindrift, seed):
    chance = random.Random(seed)
    temperature = chance.choice([250, 600, chance.uniform(250, 373), chance.uniform(250, 600)])
    flow = model.air(temperature, chance.choice([0, 1, chance.random(), chance.random() ** 6]),
                     speed=chance.choice([0, 30 * chance.random()]))
    if chance.random() < 0.5:
        flow.update(k=10 ** chance.uniform(-3, 0), epsilon=10 ** chance.uniform(-3, -1))
    residues = [0, 10 ** chance.uniform(-6, 0),
                {"share": 10 ** chance.uniform(-5, 0), "hygroscopicity": chance.uniform(0.01, 1.3)}]
    groups = [{"diameter": size, "residue": residue, "brownian": chance.random() < 0.3,
               "temperature": chance.choice([None, chance.uniform(274, 372)]),
               "release": {"point": [0, 0, 0], "start": chance.choice([0, 1])}}
              for residue in residues
              for size in (1e-7, 5e-3, *(10 ** chance.uniform(-7, -2.3) for _ in range(4)))]
    drops = fly(spindrift, flow, 10 ** chance.uniform(0.1, 1.5), *groups,
                gravity=[0, 0, chance.choice([0, -9.81])])
    for group, drop in zip(groups, drops):
        assert drop["fate"] in ((0, 4) if group["residue"] == 0 else (0,)), (flow, group)
        flying = np.isfinite(drop["x"])
        assert (drop["current_diameter"][flying] > 0).all(), (flow, group)
        warmth = np.append(drop["temperature"][flying], drop["end_temperature"])
        assert 230 < warmth.min() and warmth.max() < max(temperature, 372) + 25, (flow, group)
    for group in spindrift.stats()["particles"].values():
        assert abs(group["liquid"]["mass"]["imbalance"]) < 1e-9


@pytest.mark.parametrize("seed", [
    pytest.param(seed, marks=pytest.mark.slow if seed >= 6 else ()) for seed in range(30)])
def test_every_droplet_in_any_air_ends_well(spindrift, seed):
    sweep(spindrift, seed)


@pytest.mark.parametrize("temperature, humidity", [(293.15, 0.5), (293.15, 0.98), (600, 0.008)])
def test_among_eddies_the_usual_tolerance_is_enough(spindrift, temperature, humidity):
    flow = {**model.air(temperature, humidity), "k": 0.1, "epsilon": 1}
    usual, fine = fly(spindrift, flow, 5, *({"diameter": 6e-6, "count": 20, "tolerance": tolerance,
                                             "velocity": "flow"} for tolerance in (None, 1e-4)))
    assert (usual["fate"] == 4).all()
    assert usual["end_time"].mean() == pytest.approx(fine["end_time"].mean(), rel=0.01)


@pytest.mark.parametrize("residue", [0.001, {"share": 3e-5, "hygroscopicity": 1}])
def test_fine_droplets_come_to_rest_in_steam(spindrift, residue):
    sizes = {"distribution": "log-normal", "by": "number", "median": 2e-6, "geometric_sd": 3}
    drops, = fly(spindrift, {**model.air(446, 1, speed=5), "k": 0.24, "epsilon": 0.0015}, 15,
                 {"diameter": sizes, "count": 40, "residue": residue, "brownian": True})
    assert drops["end_temperature"] == pytest.approx(446, abs=0.2)
