"""A result of each format version still opens, whole."""
import gzip
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

STORED = Path(__file__).resolve().parents[1] / "data" / "results"


def test_version_1(spindrift):
    result = spindrift.folder / "stored.h5"
    result.write_bytes(gzip.decompress((STORED / "version-1.h5.gz").read_bytes()))
    stats = spindrift.stats(result)
    # Drops start every 2 ms and need 7.5 ms for the box.
    assert stats["particles"]["drops"]["fates"] == {"active": 2, "stuck": 0, "escaped": 2,
                                                    "failed": 0}
    assert stats["fibers"]["web"]["diameter"]["median"] == pytest.approx(4e-4, rel=0.01)

    drops = spindrift.table("export", result, "--group", "drops", "-o", "-")
    assert len(drops) == 1 + 3 + 2
    assert_allclose(drops["x"], 2 * (drops["t"] - 0.002 * drops["id"]), atol=1e-7)
    beam = spindrift.table("export", result, "--group", "beam", "--time", "last", "-o", "-")
    assert_allclose(beam["y"], [0, 0.00025, 0.0005, 0.00075, 0.001], atol=1e-7)
    web = spindrift.table("export", result, "--group", "web", "-o", "-")
    assert_allclose(web["u"], 0.5, rtol=0.01)
