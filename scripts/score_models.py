from runpy import run_path

run_path(snakemake.config["library"])

from restropy.classification.transfer import score_models
from restropy.common.facts import Facts
from restropy.common.job import job
from restropy.common.tables import read_tables, write_table
from restropy.settings.protocol import Protocol

given = snakemake.params.given
with job(snakemake):
    tables = read_tables(snakemake.input)
    scores = score_models(list(snakemake.input.models), tables, Facts(**given.facts), Protocol(**given.protocol))
    write_table(scores, snakemake.output[0])
