"""Water drops that hang in air."""
import numpy as np
from matplotlib.axes import Axes

from comparison import Array, Case, Group, Outcome, Runs

# Ranz and Marshall 1952, as NIST transcribed them in the repository firemodels/exp: the diameter
# [um], dry air's temperature [C], pressure [Pa] and speed [m/s], and the rate [1e-9 m^2/s].
RANZ_MARSHALL = """
954 19.9 99059 2.46 5.24; 954 24.6 98659 2.1 5.95; 954 24.9 98659 1.723 5.56;
954 25.3 98659 1.532 5.19; 954 25.4 98659 1.197 4.73; 954 24.3 98392 0.952 4.28;
954 24.4 98392 0.762 3.93; 954 24.5 98392 0.571 3.7; 954 24.5 98392 0.571 3.66;
954 24.6 98392 0.285 3.03; 954 24.7 98392 0.1513 2.52; 954 24.8 98392 0.1718 2.46;
954 24.9 98392 0.0841 2.24; 954 25 98392 0.0337 1.97; 954 23.2 98392 2.86 6.14;
954 23.6 99459 2.67 6.16; 954 23.7 99459 2.28 5.79; 954 24 99459 3.06 6.58;
954 24.9 98792 0 1.39; 950 90 98792 2.3 19.7; 950 77.5 98792 1.1 12.1; 950 78.7 98792 1.1 12.2;
950 78.7 98792 1.1 12.2; 950 84 98792 1.83 20.9; 950 82.5 98792 1.14 15.5;
950 83 98792 1.14 15.7; 950 66.4 98792 0.55 9.77; 950 71.4 98792 0.176 8.29;
850 115 98792 1.84 26.3; 710 115 98792 1.84 20.7; 560 85 98792 0.188 8.9;
460 85 98792 0.188 7.1; 960 221 98792 1.84 53; 580 221 98792 1.84 42; 880 193 98792 0.77 33;
600 193 98792 0.77 32; 1010 125 98792 0.21 15.6"""

# Fujita, Kurose and Komori's drops, from the same place: by Re and humidity, d^2 over its start
# every 5 s.
FUJITA = {(60, 0.3): [1, 0.993, 0.981, 0.969, 0.95, 0.938, 0.92],
          (150, 0.3): [1, 0.986, 0.973, 0.947, 0.934, 0.914, 0.908],
          (60, 0): [1, 0.98, 0.955, 0.942, 0.924, 0.911, 0.881],
          (150, 0): [1, 0.974, 0.955, 0.929, 0.916, 0.885, 0.848]}
PLATEAU_KELVIN = 291.17  # measured of the first, from 15 s on

# Taflin and others' levitated droplets, likewise: dry air's temperature [C], the first and the
# last diameter [um], and the time between them [s].
TAFLIN = [(20, 43.9, 20.5, 1.408), (10, 56.6, 35.43, 2.461)]

# A speck so heavy that the air cannot move its drop, which thus hangs as on a thread.
THREAD = {"share": 1e-9, "density": 1e19, "heat_capacity": 1e-12}


def air(kelvin: float, humidity: float, pressure: float) -> Case:
    """An ideal gas with Sutherland's viscosity."""
    density = pressure / (287.05 * kelvin)
    return {"temperature": kelvin, "relative_humidity": humidity, "density": density,
            "nu": 1.458e-6 * kelvin ** 1.5 / (kelvin + 110.4) / density}


def hang(runs: Runs, flow: Case, speed: float, end: float, diameter: float, kelvin: float,
         thread: Case = THREAD) -> Group:
    case = {"flow": {**flow, "velocity": [speed, 0, 0]},
            "time": {"end": end, "output_every": end / 6}}
    return runs.particles(case, count=1, liquid="water", density=1000, diameter=diameter,
                          temperature=kelvin, residue=thread, velocity=[0, 0, 0],
                          release={"point": [0, 0, 0]})


def computed_rate(runs: Runs, row: str) -> list[float]:
    """The air's temperature [C], and the measured and the computed rate [m^2/s]."""
    microns, celsius, pressure, speed, rate = map(float, row.split())
    size, rate, flow = microns * 1e-6, rate * 1e-9, air(celsius + 273.15, 0, pressure)
    # One drop finds the wet bulb. A second starts there, and has the size in mid-run.
    wet_bulb = hang(runs, flow, speed, 0.3 * size ** 2 / rate, size, 290)["end_temperature"][0]
    drop = hang(runs, flow, speed, 0.04 * size ** 2 / rate, size * 1.02 ** 0.5, float(wet_bulb))
    return [celsius, rate, -np.polyfit(drop["time"], drop["current_diameter"][:, 0] ** 2, 1)[0]]


def compare_rates(runs: Runs, outcome: Outcome, axes: Axes) -> None:
    celsius, measured, found = np.transpose([computed_rate(runs, row)
                                             for row in RANZ_MARSHALL.split(";")])
    errors = found / measured - 1
    worst = np.abs(errors).argmax()
    outcome.add(f"the rate of {len(errors)} drops",
                f"{100 * np.abs(errors).mean():.1f} % on average",
                f"{100 * errors[worst]:+.0f} %, at {celsius[worst]:.0f} °C",
                holds=np.abs(errors).mean() < 0.1 and abs(errors[worst]) < 0.2)
    span = np.array([1e-9, 7e-8])
    axes.fill_between(span, 0.9 * span, 1.1 * span, color="0.9", label="within 10 %")
    axes.loglog(measured, found, "o", markersize=4)
    axes.set(title="Ranz and Marshall", xlabel="measured fall of d² [m²/s]", ylabel="computed")
    axes.legend()


def add_history(outcome: Outcome, name: str, drop: Group, measured: list[float]) -> Array:
    history: Array = (drop["current_diameter"][:, 0] / 1.2e-3) ** 2
    errors = (measured - history)[1:] / (1 - measured[-1])
    spread, worst = np.sqrt(np.mean(errors ** 2)), np.abs(errors).argmax()
    outcome.add(name, f"{100 * spread:.1f} % of the whole loss (rms)",
                f"{100 * errors[worst]:+.0f} %, at {5 * (worst + 1)} s",
                holds=spread < 0.1 and abs(errors[worst]) < 0.2)
    return history


def compare_histories(runs: Runs, outcome: Outcome, axes: Axes) -> None:
    for (reynolds, humidity), measured in FUJITA.items():
        flow, name = air(303.15, humidity, 101325), f"Re {reynolds}, {100 * humidity:.0f} %"
        speed = reynolds * flow["nu"] / 1.2e-3
        drop = hang(runs, flow, speed, 30, 1.2e-3, 288.15)
        history = add_history(outcome, f"the history at {name} humidity", drop, measured)
        line, = axes.plot(drop["time"], history, label=name)
        axes.plot(drop["time"], measured, "s", markersize=4, color=line.get_color())
        if (reynolds, humidity) == (60, 0.3):
            held = hang(runs, flow, speed, 30, 1.2e-3, PLATEAU_KELVIN,
                        {**THREAD, "heat_capacity": 1e3})
            add_history(outcome, "the same, held at its measured temperature", held, measured)
    axes.set(title="Fujita, Kurose and Komori", xlabel="time [s]", ylabel="d² over its start")
    axes.legend(title="squares: measured")


def compare_droplets(runs: Runs, outcome: Outcome) -> None:
    for celsius, first, last, seconds in TAFLIN:
        kelvin = celsius + 273.15
        drop = hang(runs, air(kelvin, 0, 101325), 0, seconds, first * 1e-6, kelvin)
        error = (last ** 2 - (1e6 * drop["end_diameter"][0]) ** 2) / (first ** 2 - last ** 2)
        outcome.add(f"a droplet of {first:.0f} µm at {celsius} °C",
                    f"{100 * error:+.0f} % of the loss", "", holds=abs(error) < 0.2)


def evaporation(runs: Runs) -> Outcome:
    outcome = Outcome(["measurement", "error", "the worst"])
    left, right = outcome.figure.subplots(1, 2)
    compare_rates(runs, outcome, left)
    compare_histories(runs, outcome, right)
    compare_droplets(runs, outcome)
    return outcome
