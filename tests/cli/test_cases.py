"""Every shipped case runs, shortened, and accounts for all that it releases."""
from pathlib import Path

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


@pytest.mark.parametrize("path", [
    pytest.param(path, id=str(path.relative_to(FOLDER)),
                 marks=[] if path.name == "step.yaml" else pytest.mark.slow) for path in CASES])
def test_case_runs(spindrift, path):
    text = path.read_text()
    assert text.startswith("# "), "a case opens with what it shows"
    case = yaml.safe_load(text)
    if "particles" not in case and "fibers" not in case:
        spindrift("check", path)
        spindrift.write("points.csv", "x,y\n0.5,0.5\n")
        assert len(spindrift.table("sample", path, "--points", "points.csv")) == 1
        return
    stats = spindrift.stats(spindrift.run(path, *shortened(case)))
    for section in MOST_ITEMS:
        assert list(stats.get(section, {})) == [group["name"] for group in case.get(section, [])]
    for group in stats.get("particles", {}).values():
        assert group["fates"]["failed"] == 0
        assert sum(group["fates"].values()) == group["released"] > 0
