from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.facts import Facts
from restropy.common.job import job
from restropy.common.tables import read_tables
from restropy.figures.gallery import draw_figures
from restropy.figures.study import Results
from restropy.settings.protocol import Protocol

given = snakemake.params.given
with job(snakemake):
    results = Results(Protocol(**given.protocol), Facts(**given.facts), read_tables(snakemake.input))
    draw_figures(results, snakemake.output[0])
