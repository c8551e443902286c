rule select_epochs:
    """Cut epochs, select them per channel, and make each subject's review page."""
    input:
        signals=SIGNALS,
    output:
        SELECTED,
    log:
        "logs/{cohort}/select_epochs-{batch}.log",
    # Later stages go first, so that few batches of signals are on disk at once.
    priority: 1
    group:
        "subjects"
    conda:
        "../envs/tables.yaml"
    resources:
        **requests(PLAN, "select_epochs"),
    params:
        **BRIEFS.params("select_epochs"),
    script:
        "../scripts/select_epochs.py"


rule review_pages:
    """Gather a study's review pages."""
    input:
        subjects_done,
    output:
        directory("results/{study}/qc"),
    log:
        "logs/{study}/review_pages.log",
    localrule: True
    conda:
        "../envs/tables.yaml"
    params:
        **BRIEFS.params("review_pages"),
    script:
        "../scripts/review_pages.py"
