from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.files import whole_folder
from restropy.common.job import job, with_progress
from restropy.common.tasks import load_tasks
from restropy.preprocess.path import preprocess_subject

given = snakemake.params.given
with job(snakemake), whole_folder(snakemake.output[0]) as signals:
    for task in with_progress(load_tasks(given.tasks), f"filtering {snakemake.wildcards.cohort}"):
        preprocess_subject(task, signals)
