from pathlib import Path
from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.job import job, with_progress
from restropy.common.tasks import load_tasks, mark_done
from restropy.epochs.subject import select_subject

given = snakemake.params.given
with job(snakemake):
    tasks = load_tasks(given.tasks)
    for task in with_progress(tasks, f"selecting epochs of {snakemake.wildcards.cohort}"):
        select_subject(task, Path(snakemake.input.signals))
    mark_done(tasks, snakemake.output[0])
