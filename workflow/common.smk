# Load the library, check the settings, and name the files that the rules share.

import sys
from importlib.util import find_spec
from pathlib import Path

# A checkout uses its own library. A module fetched from a host such as GitHub, and the wheel, use the installed one.
CHECKOUT = Path(str(workflow.current_basedir)).resolve().parent.joinpath("src")
if CHECKOUT.joinpath("restropy").is_dir():
    sys.path.insert(0, str(CHECKOUT))
elif not find_spec("restropy"):
    sys.exit("This workflow needs the restropy package beside Snakemake. Install the same version with pip.")

from restropy.common.locations import PACKAGE
from restropy.planning import console, running
from restropy.planning.briefs import Briefs
from restropy.planning.resources import requests
from restropy.settings.config import NAME

PLAN = running.start(workflow, config)
RECORDS = running.records_marker(workflow)
RECOMPUTE = running.forces_subjects()
BRIEFS = Briefs(
    PLAN, uses_conda=any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)
)
config = {"library": str(PACKAGE / "locate.py")}

SIMULATED = "simulated/{cohort}"
INGESTED = "work/{cohort}/{batch}/ingested.txt"
SIGNALS = "work/{cohort}/{batch}/signals"
SELECTED = "work/{cohort}/{batch}/selected.txt"
MEASURED = "work/{cohort}/{batch}/measured.txt"
SUBJECTS_DONE = "work/{study}/measured-{key}.txt"
FEATURE_TABLES = ["subjects", "channel_features", "regions", "region_features"]


wildcard_constraints:
    study=NAME,
    cohort=NAME,
    batch=r"\d+of\d+",


def tables(*names, study="{study}"):
    return {name: f"results/{study}/tables/{name}.tsv" for name in names}


def shown(name, category):
    """A table that `snakemake --report` shows too."""
    labels = {"study": "{study}", "table": name}
    return {name: report(tables(name)[name], caption=f"captions/{name}.rst", category=category, labels=labels)}


def optional_tables(wildcards):
    planned = PLAN.studies[wildcards.study]
    wanted = {"specification_curve": planned.variants, "external_validation": planned.study.protocol.score_models}
    return tables(*(name for name in wanted if wanted[name]), study=wildcards.study)


def measured_batches(wildcards):
    cohort = PLAN.studies[wildcards.study].study.cohort
    return expand(MEASURED, cohort=cohort, batch=PLAN.batches[cohort])


def subjects_done(wildcards):
    return [SUBJECTS_DONE.format(study=wildcards.study, key=PLAN.studies[wildcards.study].store_key), RECORDS]


def unfinished_keys():
    """A pattern for the keys of the studies that still wait for a batch.

    For any other study no rule makes SUBJECTS_DONE, so Snakemake takes that file as given, and the study is left
    alone when a batch that it shares runs for another. ancient() would not do: it hides changed params downstream.
    """
    show_all = RECOMPUTE or {"--dag", "--rulegraph", "--filegraph"} & set(sys.argv)
    files = {
        planned.store_key: Path(SUBJECTS_DONE.format(study=name, key=planned.store_key))
        for name, planned in PLAN.studies.items()
    }
    return "|".join(key for key, file in files.items() if show_all or not file.exists()) or "none"


def simulated_recordings(wildcards):
    return SIMULATED.format(cohort=wildcards.cohort) if PLAN.config.cohorts[wildcards.cohort].simulate else []


def models_to_score(wildcards):
    sources = PLAN.studies[wildcards.study].study.protocol.score_models
    return [
        f"results/{source}/models" if source in PLAN.studies else str(Path(source).expanduser()) for source in sources
    ]


def threads_per_batch():
    """Cores that the batches cannot fill go to their kernels."""
    cores = workflow.resource_settings.cores or 1
    return max(1, min(8, cores // sum(map(len, PLAN.batches.values()))))


def figure_targets():
    """The studies behind each target `figures_<protocol>`."""
    targets = {}
    for name, planned in PLAN.studies.items():
        targets.setdefault(f"figures_{planned.study.protocol_name}", []).append(f"results/{name}/figures")
    return targets
