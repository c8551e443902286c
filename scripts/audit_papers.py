from runpy import run_path

run_path(snakemake.config["library"])

from restropy.common.job import job
from restropy.common.tables import write_table
from restropy.published.audit import audit
from restropy.settings.protocol import Protocol

given = snakemake.params.given
with job(snakemake):
    papers = [(Protocol(**paper["protocol"]), paper["printed"]) for paper in given.papers]
    write_table(audit(papers), snakemake.output[0])
