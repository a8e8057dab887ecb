"""How even a cloud of tracers stays between two walls, with and without `well_mixed`."""
from typing import Optional

import numpy as np

from harness import FLOWS, Case, mean_and_error, parser_for, tracks

# Of y from 0 to 1 m.
STUDIES: dict[str, Optional[Case]] = {
    "`channel`": None,
    "k = 10^y, k/ε = 0.25": {"k": "10^y", "epsilon": "4*10^y"},
    "k = 1, k/ε = 10^−y": {"k": 1, "epsilon": "10^y"},
    "k = 10^y, k/ε = 0.5 × 10^−y": {"k": "10^y", "epsilon": "2*100^y"},
    "k = 10^y, k/ε = 0.125 × 10^y": {"k": "10^y", "epsilon": 8},
}
CHANNEL_HALF_HEIGHT, FRICTION_VELOCITY = 0.025, 0.360


def case_for(formulas: Optional[Case], count: int) -> Case:
    """The channel if there are no formulas."""
    if formulas:
        low, high, end = 0.0, 1.0, 10.0
        case: Case = {"flow": {**formulas, "nu": 2e-3},
                      "domain": {"box": {"min": [-1e3, 0, -1e3], "max": [1e3, 1, 1e3]}},
                      "boundaries": {"ymin": "bounce", "ymax": "bounce"}}
    else:
        low, high = -CHANNEL_HALF_HEIGHT, CHANNEL_HALF_HEIGHT
        end = 20 * CHANNEL_HALF_HEIGHT / FRICTION_VELOCITY
        case = {"flow": {"file": str(FLOWS / "channel")}}
    release = {"box": {"min": [0, low, 0], "max": [0.1, high, 0]}}
    return {**case, "time": {"end": end, "output_every": end / 100},
            "particles": [{"name": "tracers", "count": count, "diameter": 0, "release": release}]}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--count", type=int, default=20000, help="tracers; a quarter if not mixed")
    options = parser.parse_args()
    print("| flow | `well_mixed: true` | `well_mixed: false` |\n|---|---|---|")
    for name, formulas in STUDIES.items():
        cells = []
        for well_mixed in (True, False):
            case = case_for(formulas, options.count // (1 if well_mixed else 4))
            case["turbulence"] = {"well_mixed": well_mixed}
            (y,), _ = tracks(options.program, case, "y")
            across = y[50:] if formulas else 1 - np.abs(y[50:]) / CHANNEL_HALF_HEIGHT
            tenth = np.minimum((10 * across).astype(int), 9)
            shares = np.array([10 * (tenth == i).mean(axis=0) for i in range(10)])
            mean, error = mean_and_error(shares)
            cells.append(f"{mean.min():.3f} to {mean.max():.3f} (± {error.max():.3f})")
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
