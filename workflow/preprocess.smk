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
    resources:
        **requests(PLAN, "preprocess"),
    params:
        **BRIEFS.params("preprocess"),
    conda:
        "../envs/ingest.yaml"
    script:
        "../scripts/preprocess.py"
