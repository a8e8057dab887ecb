"""The cost of a mode through `spindrift sample` on one thread, as a whole process that writes HDF5.

The baseline and the count of modes in the time kernel's support come from build/bench/mode_sum,
which evaluates the same points.
"""
import subprocess
import tempfile
from pathlib import Path

from harness import Case, parser_for, run_case

FLOWS: dict[str, Case] = {"uniform": {"k": 1, "velocity": [0, 0, 0]},
                          "varying": {"k": "1 + x", "velocity": [5, 0, 0]}}


def main() -> None:
    program = parser_for(__doc__).parse_args().program
    table = subprocess.run([program.parent / "bench" / "mode_sum"], check=True, text=True,
                           stdout=subprocess.PIPE).stdout.splitlines()
    print(f"{table[0]} {'sample':>8} {'ratio':>6}")
    for line in table[1:]:
        scheme, setting, flow, path, modes, libm = line.split()[:6]
        points = int(1e9 / float(modes))
        case = {"flow": {**FLOWS[flow], "epsilon": 1, "nu": 1e-3},
                "turbulence": {"scheme": scheme, "modes": int(setting), "simd": path},
                "sample": {"line": {"from": [0, 0.3, 0.7], "to": [1, 0.3, 0.7], "points": points},
                           "times": 0.13}}
        with tempfile.TemporaryDirectory() as folder:
            seconds = min(run_case(program, "sample", case, Path(folder), "--threads=1")
                          for _ in range(2))
        each = 1e9 * seconds / (points * float(modes))
        print(f"{line} {each:8.3f} {float(libm) / each:6.1f}", flush=True)


if __name__ == "__main__":
    main()
