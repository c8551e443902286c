rule features:
    """Measure every kept epoch, and average per channel."""
    input:
        signals=SIGNALS,
        selected=SELECTED,
    output:
        MEASURED,
    log:
        "logs/{cohort}/features-{batch}.log",
    priority: 2
    group:
        "subjects"
    conda:
        "../envs/features.yaml"
    threads: threads_per_batch()
    resources:
        **requests(PLAN, "features"),
    params:
        **BRIEFS.params("features"),
    script:
        "../scripts/features.py"


rule subjects_measured:
    """Mark that the store holds everything that a study needs of its subjects."""
    input:
        measured_batches,
    output:
        touch(SUBJECTS_DONE),
    wildcard_constraints:
        key=unfinished_keys(),
    localrule: True


rule channel_features:
    """Join the subjects of a study, who meet their groups here, and record all that was left out."""
    input:
        subjects_done,
    output:
        **tables("channel_features", "slowing_features", "spectra", "subjects", "sensors", "rejected_epochs"),
        **shown("exclusions", "Exclusions"),
    log:
        "logs/{study}/channel_features.log",
    group:
        "study"
    conda:
        "../envs/tables.yaml"
    resources:
        **requests(PLAN, "channel_features"),
    params:
        **BRIEFS.params("channel_features"),
    script:
        "../scripts/channel_features.py"
