rule preprocess:
    """Re-reference, downsample and filter. The signals are deleted once they are measured."""
    input:
        INGESTED,
        simulated_recordings,
    output:
        temp(directory(SIGNALS)),
    log:
        "logs/{cohort}/preprocess-{batch}.log",
    group:
        "subjects"
    conda:
        "../envs/ingest.yaml"
    resources:
        **requests(PLAN, "preprocess"),
    params:
        **BRIEFS.params("preprocess"),
    script:
        "../scripts/preprocess.py"
