"""Deposition from fully developed flow in a smooth duct."""
from typing import NamedTuple

import numpy as np

from comparison import MU, NU, Case, Outcome, Runs, is_within

HEIGHT = 0.15  # [m]
FRICTION = {"duct-2-coarse": 0.119, "duct-5-coarse": 0.261, "duct-9-coarse": 0.426,
            "duct-9-resolved": 0.430}  # u_tau [m/s]
ALONG_WALL, ONTO_FLOOR = [0, 0, -9.81], [0, -9.81, 0]


class DuctTest(NamedTuple):
    number: int
    flow: str
    diameter: float  # [m]
    density: float  # [kg/m^3]
    wall: float  # V+, the geometric mean of two samples
    floor: float


# Sippola and Nazaroff (2004), steel duct, as NIST's collection of fire experiments lists them.
TESTS = [DuctTest(1, "duct-2-coarse", 1.0e-6, 1350, 1.12e-5, 3.55e-4),
         DuctTest(3, "duct-2-coarse", 5.2e-6, 1210, 2.68e-4, 1.10e-2),
         DuctTest(5, "duct-2-coarse", 16e-6, 950, 1.73e-3, 7.15e-2),
         DuctTest(7, "duct-5-coarse", 1.0e-6, 1350, 2.49e-5, 2.00e-4),
         DuctTest(9, "duct-5-coarse", 5.2e-6, 1210, 3.35e-4, 8.19e-3),
         DuctTest(11, "duct-5-coarse", 16e-6, 950, 1.47e-2, 7.15e-2),
         DuctTest(13, "duct-9-coarse", 3.1e-6, 1170, 1.15e-4, 1.15e-3),
         DuctTest(15, "duct-9-coarse", 8.7e-6, 1030, 3.54e-3, 2.60e-2)]

# Below this V+ too few particles of a whole duct reach a wall. The core is then evenly mixed, so
# only the layer is computed, up to that many wall units.
RARE, LAYER = 3e-3, 100.0
MOST_WORK = 1.2e8  # particles times wall times in one run


class Rate(NamedTuple):
    velocity: float  # V+
    hits: int

    def __str__(self) -> str:
        return f"{self.velocity:.2g} ± {100 / np.sqrt(max(self.hits, 1)):.0f} %"


def response_time(flow: str, diameter: float, density: float) -> float:
    """In wall units, without slip."""
    return density * diameter ** 2 / (18 * MU) * FRICTION[flow] ** 2 / NU


def layer_case(speed: float, depth: float, wall: str) -> Case:
    """Reichardt's profile over a wall at y = 0, under a mirror `depth` wall units above it."""
    length = NU / speed
    y = f"(y/{length!r})"
    profile = f"ln(1 + 0.41*{y})/0.41 + 7.8*(1 - exp(-{y}/11) - {y}/11*exp(-{y}/3))"
    return {"flow": {"velocity": [f"{speed}*({profile})", 0, 0], "k": speed ** 2 / 0.3,
                     "epsilon": f"{speed ** 3 / 0.41 / length!r}/({y} + 20)"},
            "domain": {"box": {"min": ["-inf", 0, "-inf"], "max": ["inf", depth * length, "inf"]}},
            "boundaries": {"ymin": wall, "ymax": "bounce"}}


def rate_in_layer(runs: Runs, test: DuctTest, gravity: list[float], expected: float) -> Rate:
    speed = FRICTION[test.flow]
    length, span = NU / speed, min(0.3 * LAYER / expected, 4e4)
    end = span * length / speed
    case = {**layer_case(speed, LAYER, "stick"), "gravity": gravity,
            "time": {"end": end, "output_every": end / 40}}
    wanted = 600 if gravity[1] else 150  # hits; a floor has the narrower target
    data = runs.particles(case, count=runs.count(min(wanted * LAYER / expected, MOST_WORK) / span),
                          diameter=test.diameter, density=test.density, brownian=True,
                          release={"box": {"min": [0, test.diameter, 0],
                                           "max": [0, LAYER * length, 0]}})
    hits = int(((data["fate"] == 1) & (data["end_time"] > end / 4)).sum())
    outer = (data["y"][10:] > 0.6 * LAYER * length).sum(axis=1).mean() / (0.4 * LAYER)
    return Rate(hits / (outer * 0.75 * span), hits)


def rate_in_duct(runs: Runs, flow: str, diameter: float, density: float, gravity: list[float],
                 expected: float, hits: int = 200) -> Rate:
    """The flux over the mean concentration, once the layer has had 1000 wall times to settle."""
    speed, settling, span = FRICTION[flow], 1000, 5000
    walls = ["floor"] if gravity[1] else ["floor", "ceiling"]
    start, end = (time * NU / speed ** 2 for time in (settling, settling + span))
    case = {"flow": {"file": runs.flow(flow)}, "gravity": gravity,
            "boundaries": {"floor": "stick", "ceiling": "stick"},
            "time": {"end": end, "output_every": end}}
    share = expected * speed * (end - start) * len(walls) / HEIGHT
    data = runs.particles(case, count=runs.count(hits / share), diameter=diameter, density=density,
                          brownian=True, release="domain")
    found = int((np.isin(data["patch"], walls) & (data["end_time"] > start)).sum())
    exposure = np.maximum(data["end_time"] - start, 0).sum()
    return Rate(found / len(walls) * HEIGHT / exposure / speed, found)


def rate_of(runs: Runs, test: DuctTest, gravity: list[float], expected: float) -> Rate:
    if expected < RARE:
        return rate_in_layer(runs, test, gravity, expected)
    return rate_in_duct(runs, test.flow, test.diameter, test.density, gravity, expected)


def measured_duct(runs: Runs, tests: list[DuctTest] = TESTS) -> Outcome:
    outcome = Outcome(["test", "d, µm", "τ+", "wall: measured V+", "computed", "ratio",
                       "floor: measured V+", "computed", "ratio"])
    panels, ratios = outcome.figure.subplots(1, 2), []
    for test in tests:
        tau = response_time(test.flow, test.diameter, test.density)
        cells, holds = [], True
        for axes, gravity, measured, factor in ((panels[0], ALONG_WALL, test.wall, 3),
                                                (panels[1], ONTO_FLOOR, test.floor, 1.5)):
            rate = rate_of(runs, test, gravity, measured)
            ratios.append(rate.velocity / measured)
            holds &= is_within(ratios[-1], factor, max(rate.hits, 1))
            cells += [f"{measured:.2g}", str(rate), f"{ratios[-1]:.2f}"]
            axes.errorbar(measured, rate.velocity, rate.velocity / np.sqrt(max(rate.hits, 1)),
                          fmt="o", color="C0")
            axes.annotate(str(test.number), (measured, rate.velocity), (5, -9),
                          textcoords="offset points")
        outcome.add(str(test.number), f"{test.diameter * 1e6:g}", f"{tau:.2g}", *cells, holds=holds)
    wall, floor = np.exp(np.log(np.reshape(ratios, (-1, 2))).mean(axis=0))
    outcome.add("geometric mean", *[""] * 4, f"{wall:.2f}", "", "", f"{floor:.2f}",
                holds=0.5 < wall < 2)
    for axes, name, factor, span in ((panels[0], "vertical wall", 3, np.array([5e-6, 3e-2])),
                                     (panels[1], "floor", 1.5, np.array([1e-4, 0.15]))):
        axes.fill_between(span, span / factor, span * factor, color="0.9",
                          label=f"within a factor {factor}")
        axes.plot(span, span, "k-", linewidth=0.8)
        axes.set(xscale="log", yscale="log", title=name, xlabel="measured V+", ylabel="computed V+")
        axes.legend()
    return outcome


def mccoy_hanratty(tau: float) -> float:
    return min(3.5e-4 * tau ** 2, 0.17) if tau < 22.9 else 0.17


def sizes_and_meshes(runs: Runs,
                     microns: tuple[float, ...] = (5, 8, 12, 16.5, 20, 28, 50)) -> Outcome:
    outcome = Outcome(["d, µm", "τ+", "correlation", "wall functions", "resolved wall",
                       "resolved over wall functions"])
    axes, points = outcome.figure.subplots(), []
    for diameter in 1e-6 * np.array(microns):
        tau = response_time("duct-9-coarse", diameter, 1000)
        known = mccoy_hanratty(tau)
        rates = [rate_in_duct(runs, flow, diameter, 1000, ALONG_WALL, known + 2.5e-4,
                              hits=30 if tau < 2 else 100 if tau < 5 else 500)
                 for flow in ("duct-9-coarse", "duct-9-resolved")]
        ratio = rates[1].velocity / rates[0].velocity
        holds = is_within(ratio, 1.5, min(rate.hits for rate in rates) / 2) and all(
            tau < 10 or is_within(rate.velocity / known, 2, rate.hits) for rate in rates)
        outcome.add(f"{diameter * 1e6:g}", f"{tau:.3g}", f"{known:.2g}", *map(str, rates),
                    f"{ratio:.2f}", holds=holds)
        points.append([tau, *(rate.velocity for rate in rates)])
    taus, (at, coarse, resolved) = np.geomspace(0.7, 120, 200), np.transpose(points)
    axes.loglog(taus, [mccoy_hanratty(tau) for tau in taus], "k-", label="McCoy and Hanratty")
    axes.loglog(at, coarse, "o", label="wall functions, first cell at y+ 53")
    axes.loglog(at, resolved, "x", label="resolved wall, first cell at y+ 0.55")
    axes.set(xlabel="response time τ+", ylabel="deposition velocity V+", title="vertical wall")
    axes.legend()
    return outcome
