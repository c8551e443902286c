from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.job import job
from restropy.epochs.review_folder import gather_pages

given = snakemake.params.given
with job(snakemake):
    gather_pages(given.pages, given.simulated, snakemake.output[0])
