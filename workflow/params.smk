# The params that depend on the plan. A job is told only its own settings, so that only they rerun it.

from dataclasses import asdict
from functools import cache

from restropy.files.digests import checksum
from restropy.planning.shared_steps import epochs_name
from restropy.published.numbers import printed_numbers
from restropy.settings.config import built_in_protocols, load_protocol

TESTING = {"test", "covariates", "log_transform", "correction", "family", "alpha", "age_test", "correlate"}
SHUFFLING = {"permutations", "seed"}
MEASURING = {"parameters", "spectrum", "epochs"}
CLASSIFYING = {"classifiers", "headline", "stepwise", "log_transform", "folds", "repeats"}


def protocol(*sections):
    """These sections of the study's protocol, or else all of it."""
    wanted = {"rate", "band", "measures", "untested", "sites", "paired"}.union(*sections) if sections else None
    return lambda wildcards: study_of(wildcards).protocol.model_dump(mode="json", include=wanted)


def study_info(for_readers=False):
    hidden = () if for_readers else ("cohort_settings", "overrides", "warnings", "guesses", "reviewed")
    return lambda wildcards: {key: value for key, value in vars(study_of(wildcards).info).items() if key not in hidden}


def batch_files(wildcards):
    return batch_of(wildcards).files


def exported_batches(wildcards):
    batches = PLAN.batches[wildcards.cohort]
    return [
        (batches[names["batch"]].files, batches[names["batch"]].reading.model_dump(), names["condition"])
        for names in PLAN.steps.own[exporting_study(wildcards.cohort)]
    ]


def conditions(wildcards):
    return [names["condition"] for names in PLAN.steps.own[wildcards.study]]


def page_names(wildcards):
    pages = [each.pages for each in study_of(wildcards).reviewing.values()]
    return {subject: [names[subject] for names in pages] for subject in pages[0]}


def reading(wildcards):
    return batch_of(wildcards).reading.model_dump()


def recording_versions(wildcards):
    """Dates alone would miss a recording that is replaced by an older file."""
    return [entry.header.version for entry in batch_of(wildcards).entries]


def model_versions(wildcards):
    return list(map(checksum, model_files(wildcards)))


def enrolled(wildcards):
    return asdict(study_of(wildcards).design)


def criteria(wildcards):
    return asdict(study_of(wildcards).criteria)


def study_passes(wildcards):
    return list(map(asdict, study_of(wildcards).analysis.passes))


def variants(wildcards):
    return [
        {
            "settings": variant.settings,
            "primary": variant.is_primary,
            "measures": variant.protocol.measures,
            "passes": list(map(asdict, analysis.passes)),
            "files": epochs_name(analysis),
        }
        for variant, analysis in study_of(wildcards).variants
    ]


@cache
def papers():
    protocols = (load_protocol(name, name) for name in built_in_protocols())
    return [(each.model_dump(mode="json"), printed_numbers(each.paper)) for each in protocols if each.paper]
