# restropy: entropy analysis of resting EEG and MEG. Settings are described in config/README.md.

from snakemake.utils import min_version

min_version("9.27")


# Headers are checked before any job starts, so under conda Snakemake itself needs the readers.
conda: "envs/ingest.yaml"


report: "workflow/captions/workflow.rst"


include: "workflow/common.smk"


rule all:
    default_target: True
    input:
        "results/index.html",


# Per batch of subjects, blind to group
include: "workflow/simulate.smk"
include: "workflow/ingest.smk"
include: "workflow/preprocess.smk"
include: "workflow/epochs.smk"
include: "workflow/features.smk"
# Per study
include: "workflow/regions.smk"
include: "workflow/statistics.smk"
include: "workflow/classification.smk"
include: "workflow/published.smk"
include: "workflow/figures.smk"
include: "workflow/report.smk"


onstart:
    running.clear_stale(workflow, PLAN, RECOMPUTE)
    console.say_start(workflow, PLAN)


onsuccess:
    console.say_where(PLAN)


onerror:
    console.repeat_failures()
