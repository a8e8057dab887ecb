"""The command line and the case file: what is accepted, and how the rest is refused."""
import pytest
import yaml

CASE = """\
flow:
  velocity: [1, 0, 0]
  k: 0.1
  epsilon: 1
  nu: 1.5e-5
domain:
  box: {min: [0, 0, 0], max: [1, 1, 1]}
boundaries:
  ymin: stick
particles:
  - name: drops
    count: 10
    diameter: 20e-6
    density: 1000
    release: {point: [0.5, 0.5, 0.5]}
time: {end: 0.1, output_every: 0.05}
"""


def filled(spindrift, *settings, text=CASE):
    words = [word for setting in settings for word in ("--set", setting)]
    case = spindrift.write("case.yaml", text)
    return yaml.safe_load(spindrift("check", case, "--filled", *words).stdout)


@pytest.mark.parametrize("old, new, line, words", [
    ("epsilon:", "epsilom:", 4, ["unknown key 'epsilom'", "did you mean 'epsilon'"]),
    ("particles:", "particle:", 10, ["did you mean 'particles'"]),
    ("  nu:", "  k:", 5, ["duplicate key 'k'", "case.yaml:3"]),
    ("ymin: stick", "ymim: stick", 9, ["unknown patch 'ymim'", "did you mean 'ymin'"]),
    ("stick", "stik", 9, ["did you mean 'stick'"]),
    ("ymin: stick", "ymin: periodic\n  ymax: stick", 9, ["partner 'ymax' is stick"]),
    ("20e-6", "-20e-6", 13, ["particles[0].diameter is -20e-6", "0 (a tracer) or more"]),
    ("20e-6", "20 um", 13, ["without the unit"]),
    ("20e-6", "0,00002", 13, ["decimal point"]),
    ("20e-6", ".nan", 13, ["must be a number"]),
    ("count: 10", "count: 2.5", 12, ["whole number"]),
    ("    density: 1000\n", "", 11, ["lacks 'density'"]),
    ("k: 0.1", "k: 1 + sin(q)", 3, ["flow.k", "q"]),
    ("k: 0.1", "k: -1", 3, ["flow.k is -1"]),
    ("k: 0.1", "k: x - 0.5", 3, ["k is"]),
    ("[1, 0, 0]", "[1, 0, 0, 0]", 2, ["list of 4"]),
    ("[1, 0, 0]", "[1, 0, 0", 3, ["not valid YAML", "line 2"]),
    ("  k:", "\tk:", 3, ["tabs"]),
    ("max: [1, 1, 1]", "max: [1, 0, 1]", 7, ["min must be below max"]),
    ("[0.5, 0.5, 0.5]", "[2, 0.5, 0.5]", 15, ["outside"]),
    ("{point: [0.5, 0.5, 0.5]}", "{patch: xmim}", 15, ["did you mean 'xmin'"]),
    ("{point: [0.5, 0.5, 0.5]}", "{file: nowhere.csv}", 15, ["nowhere.csv", "cannot be read"]),
    ("{point:", "{patch: xmin, point:", 15, ["both"]),
    ("name: drops", "name: a/b", 11, ["without '/'"]),
    ("end: 0.1", "end: -1", 16, ["time.end is -1"]),
    ("end: 0.1", "end:0.1", 16, ["space after the colon"]),
    ("time: {end: 0.1, output_every: 0.05}\n", "", 1, ["lacks 'time'"]),
])
def test_mistake_is_refused_with_its_place(spindrift, old, new, line, words):
    assert old in CASE
    message = spindrift.refusal("run", spindrift.write("case.yaml", CASE.replace(old, new, 1)))
    for expected in [f"case.yaml:{line}: ", *words]:
        assert expected in message


@pytest.mark.parametrize("words, expected", [
    ([], "usage: spindrift"),
    (["rnu"], "did you mean 'run'"),
    (["run"], "missing"),
    (["run", "absent.yaml"], "absent.yaml"),
    (["run", "case.yaml", "extra"], "unexpected argument 'extra'"),
    (["run", "case.yaml", "--froce"], "did you mean '--force'"),
    (["run", "case.yaml", "--threads", "0"], "--threads is '0'"),
    (["run", "case.yaml", "-o"], "needs a value"),
    (["run", "case.yaml", "-o", "absent/result.h5"], "the folder must exist"),
    (["run", "case.yaml", "-o", "case.yaml", "--force"], "is an input"),
    (["run", "case.yaml", "--set", "time.end"], "key.path=value"),
    (["run", "case.yaml", "--set", "time.edn=1"], "--set time.edn=1: unknown key"),
    (["run", "case.yaml", "--set", "particles.dust.count=1"], "no item 'dust'"),
    (["sample", "case.yaml"], "no points"),
    (["stats", "case.yaml"], "not an HDF5 file"),
    (["export", "absent.h5", "-o", "out.csv"], "absent.h5"),
])
def test_bad_usage_is_refused(spindrift, words, expected):
    spindrift.write("case.yaml", CASE)
    assert expected in spindrift.refusal(*words)


def test_help_and_version(spindrift):
    assert spindrift("--version").stdout.startswith("spindrift 0.")
    for command in ["run", "sample", "check", "stats", "export"]:
        assert f"  {command} " in spindrift("--help").stdout
        assert spindrift(command, "--help").stdout.startswith(f"usage: spindrift {command} ")


@pytest.mark.parametrize("path", ["particles.0", "particles[0]", "particles.drops"])
def test_set_reaches_list_items(spindrift, path):
    assert filled(spindrift, f"{path}.count=1e4")["particles"][0]["count"] == 10000


def test_set_takes_yaml_values_and_adds_sections(spindrift):
    case = filled(spindrift, "gravity=[0, -9.81, 0]", "turbulence.seed=18446744073709551615",
                  "particles.0.release={patch: xmin}", "flow.velocity.1=x/2", "boundaries.ymin=",
                  "particles.1={count: 1_000, diameter: 0, release: {patch: ymax}}")
    assert case["gravity"] == [0, -9.81, 0] and case["turbulence"]["seed"] == 2**64 - 1
    assert case["flow"]["velocity"] == [1, "x/2", 0]
    assert case["boundaries"]["ymin"] == "escape"
    first, second = case["particles"]
    assert first["release"]["patch"] == "xmin" and second["count"] == 1000


def test_defaults_are_filled_in(spindrift):
    case = filled(spindrift)
    drops = case["particles"][0]
    assert drops["diameter"] == 20e-6 and drops["drag"] == "schiller-naumann"
    assert (drops["velocity"], drops["realizations"]) == ("flow", "each")
    assert case["flow"]["density"] == 1.2 and case["gravity"] == [0, 0, 0]
    assert case["turbulence"]["scheme"] == "adaptive" and case["turbulence"]["modes"] > 0
    assert len(case["boundaries"]) == 6


def test_periodic_patch_takes_its_partner_along(spindrift):
    rules = filled(spindrift, "boundaries.xmax=periodic")["boundaries"]
    assert (rules["xmin"], rules["xmax"], rules["zmin"]) == ("periodic", "periodic", "escape")


def test_formula_with_a_comma_survives_brackets(spindrift):
    case = filled(spindrift, text=CASE.replace("[1, 0, 0]", "[max(y, 0.5), 0, 0]"))
    assert case["flow"]["velocity"] == ["max(y, 0.5)", 0, 0]


def test_groups_share_keys_by_anchor(spindrift):
    text = CASE.replace("  - name", "  - &base\n    name").replace(
        "time:", "  - {<<: *base, name: large, diameter: 1e-4}\ntime:")
    small, large = filled(spindrift, text=text)["particles"]
    assert large == {**small, "name": "large", "diameter": 1e-4}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_case_as_windows_saves_it(spindrift, encoding):
    text = CASE.replace("drops", "Tröpfchen")
    (spindrift.folder / "saved.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert yaml.safe_load(spindrift("check", "saved.yaml", "--filled").stdout) == filled(
        spindrift, text=text)


def test_case_pasted_with_no_break_spaces(spindrift):
    assert filled(spindrift, text=CASE.replace(" ", "\u00a0")) == filled(spindrift)


def test_check_shows_what_it_read_and_writes_nothing(spindrift):
    shown = spindrift("check", spindrift.write("case.yaml", CASE)).stdout
    lines = [" ".join(line.split()) for line in shown.splitlines()]
    assert "k/epsilon 0.1 s" in lines and "epsilon nu/k^2 0.0015" in lines
    assert any(line.startswith("ymin stick") for line in lines)
    assert any(line.startswith("run time about") for line in lines)
    assert [path.name for path in spindrift.folder.iterdir()] == ["case.yaml"]
