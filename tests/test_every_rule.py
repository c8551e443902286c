"""A simulated run that reaches every rule, and then each of its jobs again in nothing but its conda file's packages."""

import ast
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support import ROOT, command, run, table, table_bytes, write_config

from restropy import InputError
from restropy.planning.code import pinned_versions
from restropy.planning.plan import make_plan
from restropy.settings.config import load_config

ENVIRONMENTS = {path.stem: yaml.safe_load(path.read_text()) for path in (ROOT / "envs").glob("*.yaml")}
RULES = {
    script: environment
    for path in (ROOT / "workflow").glob("*.smk")
    for environment, script in re.findall(r"envs/(\w+)\.yaml.*?scripts/(\w+)\.py", path.read_text(), re.DOTALL)
}


def simulated(seed):
    groups = {"patients": {"n": 7, "slowing": 2, "mmse": [20, 4]}, "controls": {"n": 6}}
    return {"simulate": {"sensors": "eeg19", "sampling_rate": 256, "seconds": 21, "seed": seed, **groups}}


def config(**second):
    shared = {
        "protocol": "bruna2010",
        "measures": ["sse", "sampen_alpha"],
        "epochs": {"seconds": 4},
        "permutations": 30,
    }
    shared["classifiers"] = [{"kind": "threshold"}, {"kind": "stepwise"}]
    first = {"cohort": "a", "robustness": {"m": [2], "band": [[1, 40]]}, "correlate": ["MMSE"]}
    return {
        "cohorts": {"a": simulated(1), "b": simulated(2)},
        "studies": {"s": shared | first, "t": shared | {"cohort": "b", "score_models": ["s"]} | second},
        "subjects_per_job": 100,
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("every-rule")
    write_config(folder, config())
    run(folder, "--skip-script-cleanup")
    return folder


def test_everything_from_a_simulated_cohort_says_so(folder):
    files = [path for kind in ("html", "svg", "md", "tex") for path in (folder / "results").rglob(f"*.{kind}")]
    assert len(files) > 60
    assert [path for path in files if "simulated" not in path.read_text().lower()] == []
    assert table(folder, "published_comparison").verdict.isna().all()


def test_simulated_files_say_so_under_any_config(folder):
    own = {"recordings": str(folder / "simulated/a"), "groups": {"patient": "patient", "control": "control"}}
    settings = {"cohorts": {"c": own}, "studies": {"s": {"cohort": "c", "protocol": "gomez2013"}}}
    assert make_plan(load_config(overrides=settings), remember_headers=False).studies["s"].facts.simulated


def test_the_specification_curve_holds_the_studys_own_result(folder):
    curve = table(folder, "specification_curve")
    assert curve.groupby("measure").size().to_dict() == {"sse": 2, "sampen_alpha": 4}
    assert curve.hedges_g.nunique() == 6
    import pingouin

    values = (
        table(folder, "region_features")
        .query("measure == 'sse' and region == 'global'")
        .set_index("group")
        .value.transform("log")
    )
    expected = pingouin.compute_effsize(values["patient"], values["control"], eftype="hedges")
    assert curve.query("primary and measure == 'sse'").hedges_g.item() == pytest.approx(expected, rel=1e-3)


def test_a_saved_threshold_scores_the_other_cohort(folder):
    own = (
        table(folder, "classification")
        .query("model == 'sse' and site == 'anterior' and validation == 'apparent'")
        .iloc[0]
    )
    other = table(folder, "region_features", "t").query("measure == 'sse' and region == 'anterior'")
    called = other.value < own.threshold if own.direction == "lower" else other.value > own.threshold
    scored = table(folder, "external_validation", "t").query("model == 'sse' and site == 'anterior'")
    assert scored.accuracy.item() == pytest.approx((called == (other.group == "patient")).mean())


@pytest.mark.parametrize("source", ["s", "results/s/models/sse-anterior.json"])
@pytest.mark.parametrize(
    ("difference", "message"), [({"band": [1, 40]}, "band is"), ({"spectrum": "epoch"}, "sse has")]
)
def test_models_are_refused_on_other_features(folder, monkeypatch, source, difference, message):
    monkeypatch.chdir(folder)
    with pytest.raises(InputError, match=f"not comparable: {message}"):
        make_plan(load_config(overrides=config(score_models=[source], **difference)))


def requirements(environment):
    specs = [spec.split("=") for spec in ENVIRONMENTS[environment]["dependencies"] if not spec.startswith("python=")]
    return {name.removesuffix("-base"): version for name, version in specs}


@pytest.mark.parametrize("environment", ENVIRONMENTS)
def test_conda_files_parse_and_keep_to_the_list_of_versions(environment):
    from rattler import MatchSpec

    assert ENVIRONMENTS[environment]["channels"] == ["conda-forge", "bioconda", "nodefaults"]
    assert all(MatchSpec(spec).version for spec in ENVIRONMENTS[environment]["dependencies"])
    assert requirements(environment).items() <= pinned_versions().items()


def recorded_jobs(folder):
    """From the scripts that Snakemake wrote for this test's own run, in the order in which they started."""
    for script in sorted(folder.glob(".snakemake/scripts/*.py"), key=lambda path: path.stat().st_mtime_ns):
        job = pickle.loads(ast.literal_eval(re.search(r"pickle\.loads\((b['\"].*['\"])\);from", script.read_text())[1]))
        lists = {
            name: [list(getattr(job, name)), dict(getattr(job, name).items())]
            for name in ("input", "output", "log", "wildcards")
        }
        script_path = str(ROOT / "scripts" / f"{job.rule}.py")
        yield lists | {
            "rule": job.rule,
            "threads": 1,
            "config": job.config,
            "given": vars(job.params.given),
            "script": script_path,
        }


@pytest.mark.deployment
def test_each_conda_file_is_enough_for_its_rules(folder, tmp_path):
    for name in ENVIRONMENTS:
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / name], check=True)
        pip = [
            sys.executable,
            "-m",
            "pip",
            "--python",
            tmp_path / name / "bin/python",
            "install",
            "--quiet",
            "--no-compile",
        ]
        command(
            tmp_path,
            "-c",
            ROOT / "envs/versions.txt",
            *(f"{n}=={v}" for n, v in requirements(name).items()),
            program=pip,
        )
    (place := tmp_path / "run").mkdir()
    jobs = list(recorded_jobs(folder))
    assert {job["rule"] for job in jobs} == set(RULES) == {path.stem for path in (ROOT / "scripts").glob("*.py")}
    for job in jobs:
        python = tmp_path / RULES[job["rule"]] / "bin/python"
        command(place, program=[python, "-I", Path(__file__).with_name("replay.py")], stdin=None, input=json.dumps(job))
    assert table_bytes(place) == table_bytes(folder)
    # Under conda the Snakefile itself gets the ingest environment.
    check = (
        f"import sys; sys.path.insert(0, {str(ROOT / 'src')!r}); import restropy.planning.running,"
        " restropy.planning.briefs"
    )
    command(place, "-I", "-c", check, program=[tmp_path / "ingest/bin/python"])
