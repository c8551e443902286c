from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.facts import Facts
from restropy.common.job import job
from restropy.common.tables import read_tables, write_table
from restropy.published.comparison import compare, departures
from restropy.settings.protocol import Protocol

given = snakemake.params.given
with job(snakemake):
    tables, protocol, facts = read_tables(snakemake.input), Protocol(**given.protocol), Facts(**given.facts)
    write_table(compare(given.printed, protocol, facts, tables), snakemake.output.published_comparison)
    write_table(departures(protocol, facts, tables), snakemake.output.departures)
