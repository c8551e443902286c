"""The real workflow on a small cohort: what reruns and what does not, and the pages in a browser."""

import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile

import pytest
import yaml
from faults import RUN
from support import (
    ROOT,
    command,
    config_of,
    eeg,
    make_cohort,
    planned_jobs,
    planned_rules,
    run,
    save,
    table,
    table_bytes,
    write_config,
)

SUBJECTS = ["007", "7", "=1+1", "<b>x", "$(x)", "Muñoz", "P 01", "NA"]
PER_SUBJECT = {"ingest", "preprocess", "select_epochs", "features"}
UP_TO_THE_TESTS = ["results/s/tables/region_features.tsv"]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workflow") / "mi estudio é"
    folder.mkdir()
    cohort = make_cohort(folder, subjects=SUBJECTS) | {"blind_ids": False}
    write_config(folder, config_of(cohort, measures=["mf", "apen"], permutations=50) | {"subjects_per_job": 6})
    said = run(folder).stderr
    assert "s/report.html" in said
    assert "[" + "#" * 30 + "]" in said
    assert "rule " not in said
    shutil.copytree(folder, folder.with_name("kept"), ignore=shutil.ignore_patterns("data"))
    return folder


@pytest.fixture
def study(finished):
    """The finished study, put back as it was after each test. The recordings stay, since a copy counts as changed."""
    yield finished
    for path in finished.iterdir():
        if path.name != "data":
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    shutil.copytree(finished.with_name("kept"), finished, dirs_exist_ok=True)


def change(folder, **overrides):
    config = yaml.safe_load((folder / "my.yaml").read_text())
    config["studies"]["s"] |= overrides
    write_config(folder, config)


def stored_features(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("work/**/features-*.npz")}


def test_a_second_run_does_nothing_even_without_intermediate_files(study):
    assert re.search("Nothing to be done.*results/index.html", run(study).stderr, re.DOTALL)
    assert not list(study.glob("work/**/signals"))
    shutil.rmtree(study / "work")
    assert planned_rules(study) == set()


def test_a_changed_test_or_figure_recomputes_no_feature(study):
    change(study, figures=[{"number": 1, "kind": "group_maps"}])
    assert planned_rules(study) == {"figures", "compare_published", "report", "index"}
    assert planned_rules(study, "figures_hornero2008") == {"figures", "figures_hornero2008"}
    change(study, alpha=0.2)
    rules = planned_rules(study)
    assert "group_tests" in rules
    assert not rules & {*PER_SUBJECT, "channel_features"}
    change(study, parameters={"apen": {"m": 2}})
    assert "features" in planned_rules(study)
    change(study, parameters={})
    assert planned_rules(study, "--forcerun", "features") >= {"features", "channel_features"}


def test_further_studies_share_steps_and_leave_the_first_alone(study):
    config = yaml.safe_load((study / "my.yaml").read_text())
    config["studies"]["t"] = config["studies"]["s"] | {"alpha": 0.2}
    config["studies"]["u"] = config["studies"]["s"] | {"band": [2, 30]}
    config["studies"]["v"] = config["studies"]["u"] | {"measures": ["lzc"]}
    write_config(study, config)
    jobs = planned_jobs(study)
    assert [jobs[rule] for rule in ("ingest", "preprocess", "select_epochs", "features")] == [0, 2, 2, 4]
    planned = run(study, "--dry-run").stdout
    assert "study=t" in planned
    assert "study=s" not in planned
    change(study, alpha=0.2)
    assert "results/s/tables/anova.tsv" in run(study, "--dry-run").stdout


@pytest.mark.parametrize("options", ["-R features", "-R preprocess", "-Fk"])
def test_forcing_recomputes_and_ends_in_the_same_tables(study, options):
    tables, features = table_bytes(study), stored_features(study)
    assert "rule features:" in run(study, "--show-jobs", *UP_TO_THE_TESTS, *options.split()).stderr
    assert all(date > features[path] for path, date in stored_features(study).items())
    assert table_bytes(study) == tables


def test_ctrl_c_in_a_forced_run(study):
    tables, (log, _) = table_bytes(study), study.glob("logs/c/*/ingest.log")
    log.unlink()
    with subprocess.Popen([*RUN, "--forceall"], cwd=study, stderr=subprocess.DEVNULL, start_new_session=True) as forced:
        while forced.poll() is None and not any(study.glob("work/**/signals")):
            time.sleep(0.05)
        os.killpg(forced.pid, signal.SIGINT)
    assert not (study / "results/s/report.html").exists()
    run(study)
    assert table_bytes(study) == tables


def test_summary_touch_and_deleting_all_output(study):
    summary = run(study, "--detailed-summary").stdout
    assert any("inspections.json" in line and "data/007.fif" in line for line in summary.splitlines())
    assert any(line.startswith("results/s/design.json") and "people.csv" in line for line in summary.splitlines())
    tables = table_bytes(study)
    (study / "people.csv").write_text((study / "people.csv").read_text() + "\n")
    assert "channel_features" in planned_rules(study)
    run(study, "--touch")
    assert planned_rules(study) == set()
    assert table_bytes(study) == tables
    run(study, "--delete-all-output")
    assert [path for name in ("results", "work") for path in (study / name).rglob("*") if path.is_file()] == []
    assert len(list(study.glob("data/*"))) == len(SUBJECTS)


def test_a_newcomer_costs_one_batch(study):
    save(newcomer := study / "data/new.fif", eeg(50))
    with (study / "people.csv").open("a") as people:
        people.write("new,AD,70\n")
    jobs = planned_jobs(study)
    newcomer.unlink()
    assert {jobs[rule] for rule in PER_SUBJECT} == {1}
    assert len(stored_features(study)) == 2


def test_the_released_target_of_all_work_on_subjects(study):
    assert planned_rules(study, "subjects_measured", "--forceall") == PER_SUBJECT | {"subjects_measured"}


def test_lost_records_do_not_make_old_results_look_current(study):
    shutil.rmtree(study / ".snakemake")
    change(study, test="welch")
    assert "group_tests" in planned_rules(study)


def test_changed_library_code_reruns_what_imports_it(study, tmp_path):
    for name in ("Snakefile", "workflow", "scripts", "envs", "config", "src"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy2)(ROOT / name, tmp_path / name)
    for edited, reruns, stays in [
        ("statistics/effects.py", "group_tests", "features"),
        ("kernels/order.py", "features", "ingest"),
    ]:
        with (tmp_path / "src/restropy" / edited).open("a") as file:
            file.write("# edited\n")
        rules = planned_rules(study, "--snakefile", tmp_path / "Snakefile")
        assert reruns in rules
        assert stays not in rules


def test_tables_do_not_depend_on_cores_batches_row_order_or_launcher(study, tmp_path):
    shutil.copytree(study / "data", tmp_path / "data")
    header, *rows = (study / "people.csv").read_text().splitlines()
    (tmp_path / "people.csv").write_text("\n".join([header, *rows[::-1]]))
    write_config(tmp_path, yaml.safe_load((study / "my.yaml").read_text()) | {"subjects_per_job": 8})
    options = ["-s", ROOT / "Snakefile", "-d", tmp_path, "--configfile", tmp_path / "my.yaml", "--cores", 1]
    command(ROOT, *options, program=[sys.executable, "-m", "snakemake"])
    assert table_bytes(tmp_path) == table_bytes(study)
    assert [path.name for path in (tmp_path / "results").iterdir() if path.is_dir()] == ["s"]


def test_outputs_and_provenance(study):
    results = study / "results/s"
    assert sorted(table(study, "subjects").subject) == sorted(SUBJECTS)
    for png in results.glob("figures/*.png"):
        assert "<text" in png.with_suffix(".svg").read_text()
        assert b"/FontFile2" in png.with_suffix(".pdf").read_bytes()
        assert png.with_suffix(".tsv").stat().st_size
    assert {"figure1.png", "figure2.png", "scalp_mf.png"} <= set(os.listdir(results / "figures"))  # noqa: PTH208
    assert r"\toprule" in (results / "manuscript/tableI.tex").read_text()
    assert "4 patients (aged" in (results / "methods.md").read_text()
    checksums = json.loads((results / "provenance.json").read_text())["inputs_sha256"]
    for name in ("data/007.fif", "people.csv"):
        assert checksums[name] == hashlib.sha256((study / name).read_bytes()).hexdigest()


def test_snakemakes_own_report_and_lint(study):
    run(study, "--report", "all.zip")
    assert any(name.endswith("figure1.png") for name in zipfile.ZipFile(study / "all.zip").namelist())
    assert (
        "good condition"
        in command(study, "-s", ROOT / "Snakefile", "--lint", program=[sys.executable, "-m", "snakemake"]).stderr
    )


@pytest.mark.parametrize("name", ["index.html", "s/report.html", "s/qc/index.html", "s/qc/007.html"])
def test_pages_in_a_browser(study, browser, name):
    page, requests, errors = browser.new_page(viewport={"width": 1280, "height": 720}), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((study / "results" / name).as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert errors == []
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate(
        "[...document.querySelectorAll('html, .table, pre')].every(e => e.scrollWidth <= e.clientWidth)"
    )
    assert page.locator("b", has_text="x").filter(has_not_text="Figure").count() == 0
    for link in page.evaluate("[...document.links].map(a => decodeURIComponent(a.pathname))"):
        assert os.path.exists(link)  # noqa: PTH110


def test_flip_an_epoch_save_and_rerun(study, browser):
    (path,) = study.glob("results/s/qc/_1_1-*.html")
    before, features = (
        table(study, "channel_features").set_index(["subject", "measure", "channel"]),
        stored_features(study),
    )
    page = browser.new_page()
    page.goto(path.as_uri())
    assert "=1+1" in page.inner_text("h1")
    assert not any(word in page.inner_text("body") for word in ("AD", "HC", "patient", "control", "data/"))
    page.locator("#map tbody tr", has_text="O1").locator("td").nth(1).click()
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(study / "reviews/s" / download.value.suggested_filename)
    run(study)
    after = table(study, "channel_features").set_index(["subject", "measure", "channel"])
    changed = after[after.value != before.value]
    assert ("=1+1", "apen", "O1") in changed.index
    assert {(subject, channel) for subject, _, channel in changed.index} == {("=1+1", "O1")}
    assert set(changed.n_epochs) == {3}
    assert features.items() <= stored_features(study).items()
    assert len(stored_features(study)) == len(features) + 1
    page.goto(path.as_uri())
    assert page.locator("td.flipped").count() == 1


def test_dates_alone_notice_a_replaced_table_and_recording(study):
    """Near the end, since it changes a recording."""
    before = table(study, "channel_features")
    people = study / "people.csv"
    people.write_text(people.read_text().replace("007,AD", "007,HC"))
    assert "channel_features" in planned_rules(study, "--rerun-triggers", "mtime")
    save(study / "data/7.fif", eeg(98))
    run(study, *UP_TO_THE_TESTS, "--rerun-triggers", "mtime")
    after = table(study, "channel_features")
    assert set(after.subject[after.value != before.value]) == {"7"}
    assert set(after.subject[after.group != before.group]) == {"007"}


def test_a_recording_replaced_by_an_older_one_and_a_removed_subject(study):
    """Last, since it changes a recording."""
    before = table(study, "region_features").set_index(["subject", "measure", "region"]).value
    dated = (study / "data/007.fif").stat()
    save(study / "data/7.fif", eeg(99))
    os.utime(study / "data/7.fif", ns=(dated.st_atime_ns, dated.st_mtime_ns))
    (study / "people.csv").write_text("".join((study / "people.csv").read_text().splitlines(keepends=True)[:-1]))
    run(study)
    after = table(study, "region_features").set_index(["subject", "measure", "region"]).value
    assert set(after[after != before[after.index]].index.get_level_values("subject")) == {"7"}
    assert "NA" not in set(table(study, "predictions").subject)
    assert not (study / "results/s/qc/NA.html").exists()
    assert table(study, "exclusions").subject.tolist() == ["NA"]

    save(study / "data/7.fif", 1000 * eeg(0))
    assert "same recording is filed under" in run(study, succeeds=False).stderr.partition("restropy stopped")[2]
    assert not (study / "results/s/report.html").exists()
