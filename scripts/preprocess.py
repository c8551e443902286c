from runpy import run_path

run_path(snakemake.config["library"])

from restropy.files.writing import whole_folder
from restropy.ingest.inspection import read_inspections
from restropy.jobs.frame import job
from restropy.preprocess.signal_path import preprocess_batch
from restropy.preprocess.spatial import read_cleanings
from restropy.settings.steps import Filtering

params = snakemake.params
with job(snakemake):
    inspections = read_inspections([snakemake.input.inspections])
    filtering, cleanings = Filtering(**params.filtering), read_cleanings(snakemake.input.cleaned)
    with whole_folder(snakemake.output[0]) as signals:
        preprocess_batch(params.files, params.reading, inspections, filtering, signals, cleanings)
