"""Against `tolerance` and `modes`: the error in a cloud's width, and the share of the CPU time,
both beside a converged run."""
from typing import Optional

import numpy as np

from harness import FLOWS, Case, mean_and_error, parser_for, tracks

CONVERGED = (1e-3, 2560)
SETTINGS = [(0.3, 640), (0.1, 640), (0.03, 640), (0.01, 640), (0.03, 160), (0.03, 320),
            (0.03, 1280)]
STUDIES = {"tracers, ζ = 1e-2": 1e-2, "tracers, ζ = 1e-4": 1e-4, "droplets, step": None}


def case_for(zeta: Optional[float], tolerance: float, modes: int, count: int) -> Case:
    """Tracers for two eddy times in uniform turbulence, or without `zeta` the droplets."""
    group: Case = {"name": "cloud", "count": count, "tolerance": tolerance}
    if zeta:
        return {"flow": {"k": 1, "epsilon": 1, "nu": zeta}, "turbulence": {"modes": modes},
                "particles": [{**group, "diameter": 0, "release": {"point": [0, 0, 0]}}],
                "time": {"end": 2, "output_every": 2}}
    return {"flow": {"file": str(FLOWS / "step")}, "turbulence": {"modes": modes},
            "particles": [{**group, "diameter": 20e-6, "density": 1000,
                           "release": {"patch": "inlet"}}],
            "time": {"end": 0.1, "output_every": 0.1}}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--count", type=int, default=30000, help="tracers of each run")
    parser.add_argument("--droplets", type=int, default=300000,
                        help="of each run; more, as they spread along one axis only")
    options = parser.parse_args()
    print("| `tolerance` | `modes` |", " | ".join(STUDIES), "|\n" + "|---" * 5 + "|")
    converged: dict[str, tuple[float, float]] = {}
    for tolerance, modes in [CONVERGED, *SETTINGS]:
        cells = []
        for study, zeta in STUDIES.items():
            case = case_for(zeta, tolerance, modes, options.count if zeta else options.droplets)
            columns = ["end_x", "end_y", "end_z"] if zeta else ["end_z"]
            ends, seconds = tracks(options.program, case, *columns)
            mean, error = mean_and_error(np.mean(np.square(ends), axis=0))
            spread, cost = converged.setdefault(study, (float(mean**0.5), seconds))
            cells.append(f"{100 * (mean**0.5 / spread - 1):+.1f} ± {50 * error / mean:.1f} %, "
                         f"{seconds / cost:.2f}")
        print(f"| {tolerance} | {modes} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
