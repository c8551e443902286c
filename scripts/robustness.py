from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.job import job
from restropy.common.tables import write_table
from restropy.settings.protocol import Protocol
from restropy.statistics.robustness import specification_curve

given = snakemake.params.given
with job(snakemake):
    write_table(specification_curve(given.variants, Protocol(**given.protocol), given.details), snakemake.output[0])
