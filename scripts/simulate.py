from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.job import job
from restropy.settings.cohort import Simulation
from restropy.simulate.writing import write_cohort

given = snakemake.params.given
with job(snakemake):
    write_cohort(Simulation(**given.simulate), snakemake.output[0])
