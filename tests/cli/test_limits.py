"""Beyond each stated limit the refusal comes at once, under a cap on memory and processor time."""
import gzip
import resource

import pytest

pytestmark = pytest.mark.slow  # the sanitizers need more address space than the cap
CAP = {resource.RLIMIT_AS: 400 << 20, resource.RLIMIT_CPU: 2}

CASE = """\
flow: {k: 1, epsilon: 1}
time: {end: 1}
particles: [{count: 1, diameter: 0, release: {point: [0, 0, 0]}}]
"""
LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12))

TEXTS = {
    "size": (CASE + "# padding\n" * 500_000, "limit is 4 MB"),
    "brackets": ("flow: " + "[" * 1_000_000, "32 levels"),
    "indents": ("".join(" " * i + "a:\n" for i in range(2000)), "32 levels"),
    "depth by alias": ("a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n"
                                                 for i in range(99)), "32 levels"),
    "billion laughs": (LAUGHS, "100000 values"),
    "long text by alias": (f"a: &a {'x' * 1_000_000}\nb: [{'*a, ' * 900}]\n", "4 MB"),
    "alias of itself": ("flow: &a [*a]\n", "ends above it"),
    "aliases": (f"a: &a 1\nb: [{'*a, ' * 1001}]\n", "limit is 1000"),
    "anchors": ("".join(f"a{i}: &a{i} 1\n" for i in range(1001)), "limit is 1000"),
    "values": ("flow: [" + "1, " * 1_000_000 + "]\n", "100000 values"),
    "keys": ("".join(f"k{i}: 1\n" for i in range(200_000)), "4096"),
    "groups": (CASE.replace("[{", "[" + "{count: 1, diameter: 0, release: {patch: a}}, " * 1000
                            + "{"), "limit is 1000"),
    "sets": (CASE + "sample:\n" + "  - point: [0, 0]\n" * 1001, "limit is 1000"),
    "planes": (CASE + "planes:\n" + "".join(
        f"  - {{name: p{i}, point: [0, 0, 0], normal: [1, 0, 0]}}\n" for i in range(101)),
        "limit is 100"),
    "formula": (CASE.replace("k: 1", "k: " + "x+" * 100_000 + "1"), "4000"),
}


@pytest.mark.parametrize("name", TEXTS)
def test_case_text(spindrift, name):
    text, words = TEXTS[name]
    message = spindrift.refusal("run", spindrift.write("case.yaml", text), limits=CAP)
    assert "case.yaml" in message and words in message


def test_a_packed_or_endless_case(spindrift):
    (spindrift.folder / "case.yaml").write_bytes(gzip.compress(b"#" * 10_000_000) * 200)
    assert "limit is 4 MB" in spindrift.refusal("run", "case.yaml", limits=CAP)
    assert "/dev/zero" in spindrift.refusal("run", "/dev/zero", limits=CAP)


@pytest.mark.parametrize("settings, words", [
    (["particles.0.count=1e12"], "limit of 1000000000"),
    (["particles.0.count=1e9"], "limit is 4 TB"),
    (["particles.0.count=1e6", "time.output_every=2e-6"], "limit is 4 TB"),
    (["particles.0.realizations=1e30"], "limit of 1000000000"),
    (["time.output_every=1e-12"], "limit is 1000000"),
    (["time.end=1e300", "time.output_every=1e-300"], "limit is 1000000"),
    (["statistics.size_classes=101"], "limit of 100"),
    (["statistics.bins=1001"], "limit of 1000"),
    (["statistics.grid.cells=[1000, 1000, 2]"], "limit is 1000000"),
    (["turbulence.modes=1e9"], "limit of 1000000"),
    (["turbulence.window=1e6"], "limit is 1 GiB"),
    (["sample.box={min: [0, 0, 0], max: [1, 1, 1], points: 1e9}"], "limits are 1000000000"),
    (["sample.point=[0, 0]", "sample.times={to: 1, count: 1e9}"], "limit of 10000000"),
])
def test_counts(spindrift, settings, words):
    sets = [word for setting in settings for word in ("--set", setting)]
    assert words in spindrift.refusal("run", spindrift.write("case.yaml", CASE), *sets, limits=CAP)


@pytest.mark.parametrize("words", [
    ["--realizations", "1e12"], ["--threads", "1e6"],
    ["--realizations", "1e9", "--set", "sample.line={from: [0, 0], to: [1, 0], points: 1000}"]])
def test_options(spindrift, words):
    case = spindrift.write("case.yaml", CASE)
    assert "limit" in spindrift.refusal("sample", case, *words, limits=CAP)


def test_images(spindrift):
    case = spindrift.write("case.yaml", CASE + "sample: {box: {min: [0, 0, 0], max: [1, 1, 1], "
                           "points: 2}, times: {to: 1, count: 2e6}}")
    assert "limit is 1000000" in spindrift.refusal("sample", case, "-o", "a.pvd", limits=CAP)


def test_the_paper_scheme_on_real_data_points_to_adaptive(spindrift):
    assert "adaptive" in spindrift.refusal("run", spindrift.root / "cases/slot-die.yaml", "-o",
                                           "out.h5", "--set", "turbulence.scheme=paper", limits=CAP)
