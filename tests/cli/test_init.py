"""init, and its templates."""
import yaml


def test_list_names_every_shipped_case(spindrift):
    listed = dict(line.split(None, 1) for line in spindrift("init").stdout.splitlines())
    cases = spindrift.root / "cases"
    assert set(listed) == {str(path.relative_to(cases))[:-5] for path in cases.rglob("*.yaml")}
    assert listed["dispersion"].endswith("study to start from, with the common keys explained")


def test_a_template_brings_its_data_and_runs(spindrift):
    spindrift("init", "dispersion", "my étude/one")
    folder = spindrift.folder / "my étude/one"
    assert (folder / "case.yaml").read_text().startswith("# ")
    case = yaml.safe_load(spindrift("check", folder, "--filled").stdout)
    assert case["flow"]["file"].startswith(str(folder.resolve()))
    spindrift("run", folder, "--set", "particles.0.count=5")
    assert spindrift.stats(folder / "case.h5")["particles"]["droplets"]["released"] == 5


def test_a_case_is_not_overwritten(spindrift):
    spindrift.write("case.yaml", "mine\n")
    assert "--force" in spindrift.refusal("init", "dispersion")
    assert "did you mean 'dispersion'" in spindrift.refusal("init", "dispresion", "new")
    assert (spindrift.folder / "case.yaml").read_text() == "mine\n"
