from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.job import job
from restropy.common.tables import read_tables, write_tables
from restropy.settings.protocol import Protocol
from restropy.statistics.study import statistics_tables

given = snakemake.params.given
with job(snakemake):
    tables = statistics_tables(read_tables(snakemake.input), Protocol(**given.protocol), given.details)
    write_tables(tables, snakemake.output)
