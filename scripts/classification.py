from runpy import run_path

run_path(snakemake.config["library"])

from restropy.classification.added_value import added_value
from restropy.classification.study import classification_tables, fit_classifiers
from restropy.classification.transfer import save_models
from restropy.common.facts import Facts
from restropy.common.job import job
from restropy.common.tables import read_tables, write_table, write_tables
from restropy.settings.protocol import Protocol

given = snakemake.params.given
with job(snakemake):
    tables, protocol = read_tables(snakemake.input), Protocol(**given.protocol)
    classifiers = fit_classifiers(tables, protocol)
    write_tables(classification_tables(classifiers), snakemake.output)
    write_table(added_value(tables, protocol), snakemake.output.added_value)
    save_models(classifiers, tables, Facts(**given.facts), protocol, snakemake.output.models)
