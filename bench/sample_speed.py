"""The cost of a mode through `spindrift sample` on one thread, as a whole process that writes HDF5.

The baseline and the count of modes in the time kernel's support come from build/bench/mode_sum,
which evaluates the same points. The two take turns, and each time is the mean of all rounds:
the least would favour the shorter of the two.
"""
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from harness import Case, parser_for, run_case

FLOWS: dict[str, Case] = {"uniform": {"k": 1, "velocity": [0, 0, 0]},
                          "varying": {"k": "1 + x", "velocity": [5, 0, 0]}}
MODES_IN_RUN = 1.5e9  # for about a second, of which starting the process is a twentieth


def time_sample(program: Path, scenario: list[str]) -> float:
    """[ns] for each mode."""
    scheme, setting, flow, path, modes = scenario
    points = int(MODES_IN_RUN / float(modes))
    case = {"flow": {**FLOWS[flow], "epsilon": 1, "nu": 1e-3},
            "turbulence": {"scheme": scheme, "modes": int(setting), "simd": path},
            "sample": {"line": {"from": [0, 0.3, 0.7], "to": [1, 0.3, 0.7], "points": points},
                       "times": 0.13}}
    with tempfile.TemporaryDirectory() as folder:
        seconds = run_case(program, "sample", case, Path(folder), "--threads=1")
    return 1e9 * seconds / (points * float(modes))


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    rounds = []
    for _ in range(options.repeats):
        table = subprocess.run([options.program.parent / "bench" / "mode_sum"], check=True,
                               text=True, stdout=subprocess.PIPE).stdout.splitlines()
        rows = [line.split() for line in table[1:]]
        rounds.append([[float(row[5]), float(row[6]), float(row[8]),
                        time_sample(options.program, row[:5])] for row in rows])
    print(f"{'ns for each mode':30}   modes    libm     sum  ratio  sample  ratio  draw+sum")
    for row, (libm, summed, drawn, sampled) in zip(rows, np.mean(rounds, axis=0)):
        print(f"{' '.join(row[:4]):30} {row[4]:>7} {libm:7.2f} {summed:7.3f} {libm / summed:6.1f} "
              f"{sampled:7.3f} {libm / sampled:6.1f} {drawn:9.2f}")


if __name__ == "__main__":
    main()
