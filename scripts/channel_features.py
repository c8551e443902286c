from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.facts import Enrolment
from restropy.common.job import job
from restropy.common.tables import write_tables
from restropy.features.collection import study_tables

given = snakemake.params.given
with job(snakemake):
    write_tables(study_tables(Enrolment.model_validate_json(given.enrolment)), snakemake.output)
