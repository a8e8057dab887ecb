"""Every shipped case runs, shortened, and accounts for all that it releases."""
import json
from pathlib import Path

import numpy as np
import pytest
import yaml

FOLDER = Path(__file__).resolve().parents[2] / "cases"
CASES = sorted(FOLDER.rglob("*.yaml"))
MOST_ITEMS = {"particles": 20, "fibers": 2}
SHARE_OF_TIME = {"particles": 0.2, "fibers": 0.01}


def shortened(case):
    settings, share = [], 1
    for section, most in MOST_ITEMS.items():
        for index, group in enumerate(case.get(section, [])):
            share = min(share, SHARE_OF_TIME[section])
            if float(group.get("count", 0)) > most:
                settings.append(f"{section}.{index}.count={most}")
    settings.append(f"time.end={float(case['time']['end']) * share}")
    return [word for setting in settings for word in ("--set", setting)]


def coarse(value):
    """A sample section with two points along each grid's axes, and two times in each range."""
    if isinstance(value, list):
        return [coarse(item) for item in value]
    if not isinstance(value, dict):
        return value
    is_grid = bool({"to", "edges", "max"} & set(value))
    return {key: 2 if is_grid and key in ("points", "count") else coarse(item)
            for key, item in value.items()}


@pytest.mark.parametrize("path", [
    pytest.param(path, id=str(path.relative_to(FOLDER)),
                 marks=[] if path.name == "step.yaml" else pytest.mark.slow) for path in CASES])
def test_case_runs(spindrift, path):
    text = path.read_text()
    assert text.startswith("# "), "a case opens with what it shows"
    case = yaml.safe_load(text)
    if "particles" not in case and "fibers" not in case:
        sets = json.dumps(coarse(case["sample"]))
        rows = spindrift.table("sample", path, "--set", f"sample={sets}")
        assert len(rows) > 0 and np.isfinite(rows["u"]).all()
        return
    stats = spindrift.stats(spindrift.run(path, *shortened(case)))
    for section in MOST_ITEMS:
        assert list(stats.get(section, {})) == [group["name"] for group in case.get(section, [])]
    for group in stats.get("particles", {}).values():
        assert group["fates"]["failed"] == 0
        assert sum(group["fates"].values()) == group["released"] > 0
