from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.facts import Enrolment
from restropy.common.job import job
from restropy.common.tables import read_table, write_table
from restropy.regions.averaging import assign_regions, average_regions

given = snakemake.params.given
with job(snakemake):
    regions = assign_regions(read_table(snakemake.input.sensors), given.regions)
    enrolment = Enrolment.model_validate_json(given.enrolment) if given.enrolment else None
    features = average_regions(read_table(snakemake.input.channel_features), regions, enrolment)
    write_table(regions, snakemake.output.regions)
    write_table(features, snakemake.output.region_features)
