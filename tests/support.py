"""Small cohorts to test on, and two ways to analyse them: in this process, and through the real workflow."""

import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
import scipy.io
import yaml
from scipy.signal import lfilter

from restropy.classification.added_value import yardsticks
from restropy.classification.all_groups import all_groups_tables
from restropy.classification.study import classification_tables, fit_classifiers
from restropy.cleaning.decompose import clean_batch
from restropy.design.table import TWO_GROUPS, Design
from restropy.epochs.batch import select_batch
from restropy.features.inclusion import include
from restropy.features.measuring import measure_batch
from restropy.features.tables import study_tables
from restropy.figures.results import Results
from restropy.files.batch_arrays import save_batch
from restropy.files.tables import read_table, read_tables, write_tables
from restropy.ingest.inspection import write_inspections
from restropy.ingest.raw_pass import inspect_batch
from restropy.planning.plan import make_plan
from restropy.preprocess.signal_path import preprocess_batch
from restropy.published.comparison import compare
from restropy.published.departures import departures
from restropy.regions.averaging import assign_regions, average_regions
from restropy.settings.config import load_config
from restropy.simulate.writing import write_cohort
from restropy.statistics.omnibus import omnibus_tables
from restropy.statistics.paired import paired_tables
from restropy.statistics.study import statistics_tables

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the real recordings in ../shared are not here")
SITES = ["Fp1", "Fp2", "F7", "F8", "T3", "T4", "Cz", "O1", "O2"]
RATE = 200


def eeg(seed, seconds=40, rate=RATE, channels=None):
    """Coloured noise of about 15 µV."""
    noise = np.random.default_rng(seed).normal(size=(channels or len(SITES), round(seconds * rate)))
    return 5e-6 * lfilter([1], [1, -1.5, 0.62 + seed % 7 / 100], noise)


def raw_of(data, rate=RATE, labels=None, types="eeg"):
    return mne.io.RawArray(data, mne.create_info(labels or SITES, rate, types), verbose="error")


def save(path, data, rate=RATE, labels=None):
    labels = labels or SITES
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".fif":
        raw_of(data, rate, labels).save(path, fmt="double", overwrite=True, verbose="error")
    elif path.suffix == ".edf":
        rows = zip(data * 1e6, labels, strict=True)
        edfio.Edf([edfio.EdfSignal(x, rate, label=label, physical_dimension="uV") for x, label in rows]).write(path)
    elif path.suffix == ".npy":
        np.save(path, data)
    elif path.suffix == ".mat":
        scipy.io.savemat(path, {"eeg": data})
    elif path.suffix == ".txt":
        np.savetxt(path, data.T * 1e6, "%.6f", "\t", header="\t".join(labels), comments="")
    else:
        mne.export.export_raw(path, raw_of(data, rate, labels), overwrite=True, verbose="error")
    return path


def write_participants(folder, subjects):
    rows = [(subject, ["AD", "HC"][index % 2], 60 + index * 7 % 13) for index, subject in enumerate(subjects)]
    pd.DataFrame(rows, columns=["participant_id", "group", "Age"]).to_csv(folder / "people.csv", index=False)


def make_cohort(folder, suffix=".fif", subjects=None, seconds=40):
    """Patients and controls in turn. Returns the cohort's settings, for a run in `folder`."""
    subjects = subjects or [f"s{number}" for number in range(6)]
    for seed, subject in enumerate(subjects):
        save(folder / "data" / f"{subject}{suffix}", eeg(seed, seconds))
    write_participants(folder, subjects)
    groups = {"column": "group", "patient": "AD", "control": "HC"}
    return {"recordings": f"data/{{subject}}{suffix}", "participants": "people.csv", "groups": groups}


def config_of(cohort, /, protocol="hornero2008", **overrides):
    return {"cohorts": {"c": cohort}, "studies": {"s": {"cohort": "c", "protocol": protocol, **overrides}}}


def plan_of(cohort, /, protocol="hornero2008", **overrides):
    return make_plan(load_config(overrides=config_of(cohort, protocol, **overrides)))


def analyse(cohort, /, protocol="hornero2008", pages=None, **overrides):
    """The stages up to the regions, called as the scripts call them, in the working directory."""
    plan = plan_of(cohort, protocol, **overrides)
    if simulation := plan.config.cohorts["c"].simulate:
        write_cohort(simulation, "simulated/c")
    study, files = plan.studies["s"], defaultdict(list)
    passes, work = study.analysis.passes, Path(tempfile.mkdtemp(dir="."))
    for names in plan.steps.own["s"]:
        batch, folder = plan.batches["c"][names["batch"]], work / names["batch"]
        folder.mkdir()
        found = inspect_batch(batch.files, batch.reading, folder)
        filtering, cleaned = plan.steps.filterings[names["filtering"]], {}
        if cleaning := plan.steps.cleanings.get(filtering.cleaning):
            cleaned = clean_batch(batch.files, batch.reading, found, study.cleaning, cleaning["choices"], folder)
            save_batch({subject: vars(each) for subject, each in cleaned.items()}, folder / "cleaned.npz")
        write_inspections(found, folder / "inspections.json")
        preprocess_batch(batch.files, batch.reading.model_dump(), found, filtering, folder, cleaned)
        choice = vars(plan.steps.selections["c", names["batch"], names["selection"]])
        selections = select_batch(folder, found, folder=Path(pages or folder), cleanings=cleaned, **choice)
        save_batch({subject: vars(selection) for subject, selection in selections.items()}, folder / "epochs.npz")
        save_batch(measure_batch(folder, folder / "epochs.npz", passes, 1), folder / "measured.npz")
        for name in ("inspections.json", "epochs.npz", "measured.npz", *["cleaned.npz"] * bool(cleaning)):
            files[Path(name).stem].append(folder / name)
    conditions, protocol = [names["condition"] for names in plan.steps.own["s"]], study.protocol
    samples = include(study.design, files["inspections"], files["epochs"], conditions, study.criteria)
    measured, sample = files["measured"], samples[conditions[0]]
    tables = study_tables(samples, measured, files["cleaned"], conditions, passes, protocol.measures, protocol.band)
    tables["regions"] = assign_regions(tables["sensors"], study.regions)
    tables["region_features"] = average_regions(
        tables["channel_features"], tables["regions"], measured, passes, conditions=conditions
    )
    shutil.rmtree(work)
    return tables | {"design": sample.design}


def design_of(is_patient, numbers=None, categories=None):
    groups = [TWO_GROUPS[int(label)] for label in is_patient]
    subjects = [f"s{number}" for number in range(len(groups))]
    return Design(TWO_GROUPS, subjects, groups, numbers or {}, categories or {})


def values_of(tables, subject=None):
    values = tables["channel_features"].set_index(["subject", "measure", "channel"]).value
    return values if subject is None else values[subject]


def write_config(folder, config):
    (folder / "my.yaml").write_text(yaml.safe_dump(config, allow_unicode=True, sort_keys=False), encoding="utf-8")


def command(folder, *words, program=(sys.executable, "-m", "restropy"), succeeds=True, **options):
    options = {"stdin": subprocess.DEVNULL, "timeout": 900} | options
    done = subprocess.run([*program, *map(str, words)], cwd=folder, capture_output=True, text=True, **options)
    assert (done.returncode == 0) == succeeds, done.stdout[-3000:] + done.stderr[-5000:]
    assert "Traceback" not in done.stderr, done.stderr[-5000:]
    return done


def run(folder, *words, **options):
    return command(folder, "run", "my.yaml", *words, **options)


def planned_jobs(folder, *words):
    """How many jobs of each rule a run would start."""
    said = run(folder, "--dry-run", *words).stdout
    return Counter(re.findall(r"^\s*(?:local)?rule (\w+):", said, re.MULTILINE))


def planned_rules(folder, *words):
    return set(planned_jobs(folder, *words)) - {"all"}


def table(folder, name, study="s"):
    return read_table(folder / "results" / study / "tables" / f"{name}.tsv")


def table_bytes(folder):
    tables = {str(path.relative_to(folder)): path.read_bytes() for path in folder.glob("results/*/tables/*")}
    assert tables
    return tables


def results_of(tables, study):
    """The stages from the features to the comparison with the paper. Tables pass through files, as in a run."""
    design, protocol, info = tables.pop("design"), study.protocol, study.info
    tables = through_files(tables)
    tables |= through_files(statistics_tables(tables, design, protocol, info.reference))
    tables |= classification_tables(fit_classifiers(tables, design, protocol), design) | yardsticks(
        tables, design, protocol
    )
    if design.conditions:
        tables |= paired_tables(tables, design, protocol)
    if len(design.levels) > 2:
        tables |= omnibus_tables(tables, design, protocol) | all_groups_tables(tables, design, protocol)
    tables = through_files(tables)
    against = {"published_comparison": compare(study.printed, protocol, info, design, tables)}
    return Results(
        protocol,
        info,
        design,
        tables | through_files(against | {"departures": departures(protocol, info, design, tables)}),
    )


def through_files(tables):
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: f"{folder}/{name}.tsv" for name in tables}
        write_tables(tables, paths)
        return read_tables(paths)


def report_of(cohort, /, protocol="hornero2008", **overrides):
    overrides = {"permutations": 0} | overrides
    return results_of(analyse(cohort, protocol, **overrides), plan_of(cohort, protocol, **overrides).studies["s"])
