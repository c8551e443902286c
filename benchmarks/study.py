"""Whole studies, from files on disk to reports, on two cores. It needs about 12 GB in FOLDER.

python benchmarks/study.py FOLDER [full] [baseline] [long] [many]
"""

import json
import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path
from time import perf_counter, sleep

import psutil
import yaml
from timing import machine, print_table

from restropy.files.locations import PACKAGE
from restropy.files.tables import read_table
from restropy.settings.cohort import Simulation
from restropy.settings.config import load_config
from restropy.simulate.writing import write_cohort

CORES = 2
PAPERS = ("hornero2008", "gomez2007")
# By rule: what its script imports at the top, and after the bar what it loads later.
LATE = {
    "ingest": "import mne; mne.io.read_raw_fif",
    "preprocess": "import restropy.preprocess.filters as f|f.band_pass(np.ones(99), 9, (1, 2))",
    "features": "import numba|x = np.arange(99.0); restropy.sample_entropy(x)",
    "group_tests": "import pandas|import scipy.stats, statsmodels.stats.diagnostic, statsmodels.stats.multitest",
    "classification": "import restropy.classification.study|restropy.classify(np.arange(6), np.arange(6) < 3)",
    "figures": "import matplotlib.figure, fontTools.subset|import matplotlib.backends.backend_pdf",
    "audit_papers": "import pandas|import scipy.stats",
}


def simulate(folder, **changes):
    if not folder.exists():
        settings = load_config().cohorts["simulated-ad-meg"].simulate.model_dump()
        write_cohort(Simulation(**settings | changes), folder)
    return folder


def configure(folder, recordings, study=None, **settings):
    folder.mkdir(parents=True, exist_ok=True)
    cohort = {"recordings": str(recordings), "groups": {"patient": "patient", "control": "control"}, **settings}
    studies = {paper: {"cohort": "meg", "protocol": paper, **(study or {})} for paper in PAPERS}
    (folder / "my.yaml").write_text(yaml.safe_dump({"cohorts": {"meg": cohort}, "studies": studies}))


def size(folder):
    """Bytes, without the review pages that work/ shares with the results."""
    total = 0
    for root, _, names in os.walk(folder):
        for name in names:
            try:
                state = Path(root, name).stat()
            except FileNotFoundError:
                continue
            total += state.st_size * (state.st_nlink == 1)
    return total


class Run:
    """One `restropy run`, watched from outside: each job's lifetime and peak memory, and the intermediate files."""

    def __init__(self, folder, *options):
        command = [sys.executable, "-m", "restropy", "run", "my.yaml", "--cores", str(CORES), *options]
        jobs, self.disk, polls, others, start = {}, 0, 0, set(psutil.pids()), perf_counter()
        with (folder / "output.txt").open("w") as output:
            process = psutil.Popen(command, cwd=folder, stdout=output, stderr=output)
            while process.poll() is None:
                # Asking psutil for the children each time would take a tenth of a core from the run.
                for pid in set(psutil.pids()) - others:
                    try:
                        name = Path(f"/proc/{pid}/cmdline").read_text().split("\0")
                        if "python" in name[0] and (rule := re.search(r"\.(\w+)\.py$", name[-2])):
                            peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
                            first = jobs.get(pid, (None, perf_counter()))[1]
                            jobs[pid] = (rule[1], first, perf_counter() + 0.05, int(peak[1]) / 1024)
                    except (OSError, IndexError, TypeError):
                        pass  # a job ended while it was being looked at
                if (polls := polls + 1) % 20 == 0:
                    self.disk = max(self.disk, size(folder / "work"))
                sleep(0.1)
        self.seconds, self.jobs = perf_counter() - start, list(jobs.values())
        self.peak = max((peak for *_, peak in self.jobs), default=0)
        if process.returncode:
            sys.exit((folder / "output.txt").read_text()[-3000:])


def fresh(folder, recordings, **settings):
    shutil.rmtree(folder, ignore_errors=True)
    configure(folder, recordings, **settings)
    return Run(folder)


@cache
def late_start_up(code):
    """Seconds for what a job imports or loads only once its work has begun, timed in a process like a job's."""
    before = f"import runpy, time; runpy.run_path({str(PACKAGE / 'jobs/start.py')!r}); import numpy as np, restropy"
    first, _, late = code.rpartition("|")
    program = f"{before}; {first or 'pass'}; t = time.time(); {late or 'pass'}; print(time.time() - t)"
    return float(subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout)


def breakdown(run, folder):
    """Work is what each job logs, less its late imports. The rest of the cores' time is overhead or idleness."""
    work, alive, peaks, counts = defaultdict(float), defaultdict(float), defaultdict(float), defaultdict(int)
    for log in folder.glob("logs/**/*.log"):
        rule, text = log.stem.split("-")[0], log.read_text()
        seconds = float(re.search(r"finished after ([\d.]+) s", text)[1])
        work[rule] += max(seconds - late_start_up(LATE.get(rule, "")), 0)
        counts[rule] += 1
    for rule, first, last, peak in run.jobs:
        alive[rule] += last - first
        peaks[rule] = max(peaks[rule], peak)
    rows = [
        [rule, counts[rule], f"{work[rule]:.1f}", f"{max(alive[rule] - work[rule], 0):.1f}", f"{peaks[rule]:.0f}"]
        for rule in alive
    ]
    print_table(["Rule", "Jobs", "Work, s", "Start-up and imports, s", "Peak MB"], rows)
    available = CORES * run.seconds
    starting, idle = sum(alive.values()) - sum(work.values()), available - sum(alive.values())
    print(
        f"Start-up and imports {starting / available:.0%}, Snakemake and idle cores {idle / available:.0%} of the wall"
        " time."
    )


def full(root):
    recordings, folder = simulate(root / "full-cohort", seconds=300), root / "full"
    # The kernels are compiled once on a machine, and that is not what is timed.
    fresh(folder, simulate(root / "tiny-cohort", seconds=40, patients={"n": 3}, controls={"n": 3}))
    run = fresh(folder, recordings)
    print(f"Full run: {run.seconds:.1f} s, largest job {run.peak:.0f} MB.")
    print(
        f"Recordings {size(recordings) / 1e6:.0f} MB; work/ {run.disk / 1e6:.0f} MB at most,"
        f" {size(folder / 'work') / 1e6:.0f} MB after."
    )
    breakdown(run, folder)
    (root / "full-seconds.txt").write_text(str(run.seconds))
    # The subject is taken out, and comes back as a file that restropy has not seen.
    configure(folder, recordings, exclude_subjects=["sub-041"])
    Run(folder)
    next(recordings.glob("sub-041/meg/*.fif")).touch()
    for label, study in (
        ("Adding one subject", None),
        ("Changing alpha", {"alpha": 0.05}),
        ("Nothing to do", {"alpha": 0.05}),
    ):
        configure(folder, recordings, study)
        again = Run(folder)
        print(
            f"{label}: {again.seconds:.1f} s, {again.seconds / run.seconds:.0%} of the full run, {len(again.jobs)}"
            " jobs."
        )


def baseline(root):
    """One subject on each core at once, scaled to all 41. Statistics and figures are not even counted."""
    files = sorted((root / "full-cohort").glob("sub-*/meg/*.fif"))
    command, one_thread = (
        [sys.executable, Path(__file__).with_name("baseline.py")],
        {"OMP_NUM_THREADS": "1", "RAYON_NUM_THREADS": "1"},
    )
    running = [
        subprocess.Popen([*command, file], stdout=subprocess.PIPE, env=os.environ | one_thread)
        for file in files[:CORES]
    ]
    results = [json.loads(process.communicate()[0]) for process in running]
    ours = {}
    for paper in PAPERS:
        table = read_table(root / f"full/results/{paper}/tables/region_features.tsv").query("region == 'global'")
        ours |= table.set_index(["subject", "measure"]).value.to_dict()
    gap = max(
        abs(value / ours[file.parts[-3], name] - 1)
        for file, r in zip(files, results, strict=False)
        for name, value in r["values"].items()
    )
    each = sum(result["seconds"] for result in results) / len(results)
    scaled = each * len(files) / CORES
    ratio = scaled / float((root / "full-seconds.txt").read_text())
    print(
        f"Baseline: {each:.0f} s a subject, {scaled:.0f} s scaled; restropy is {ratio:.1f}× faster. Values differ by"
        f" {gap:.1e} at most."
    )


def long(root):
    few = {"patients": {"n": 3}, "controls": {"n": 3}}
    short, longer = (
        fresh(root / f"{seconds}s", simulate(root / f"{seconds}s-cohort", seconds=seconds, **few))
        for seconds in (300, 3000)
    )
    stages = ("ingest", "preprocess", "select_epochs", "features")
    jobs = [sum(last - first for rule, first, last, _ in run.jobs if rule in stages) for run in (short, longer)]
    print(
        f"Six subjects, ten times as long: {short.seconds:.0f} s to {longer.seconds:.0f} s; per-subject jobs alone "
        f"{jobs[1] / jobs[0]:.1f}×; largest job {longer.peak:.0f} MB."
    )


def many(root):
    for n in (250, 1000):
        sizes = {"patients": {"n": n // 2, "slowing": 0.5}, "controls": {"n": n // 2}}
        recordings = simulate(root / f"{n}-cohort", sensors="eeg19", sampling_rate=256, seconds=40, **sizes)
        shutil.rmtree(folder := root / str(n), ignore_errors=True)
        configure(folder, recordings)
        dry, run = Run(folder, "--dry-run"), Run(folder)
        print(f"{n} subjects of 19 channels and 40 s: first dry run {dry.seconds:.1f} s, run {run.seconds:.0f} s.")
        breakdown(run, folder)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print(machine())
    parts = {part.__name__: part for part in (full, baseline, long, many)}
    for name in sys.argv[2:] or parts:
        parts[name](Path(sys.argv[1]).absolute())
