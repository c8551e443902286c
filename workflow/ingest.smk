rule ingest:
    """Read each recording, and find dead channels and damaged spans on its raw samples."""
    input:
        simulated_recordings,
        RECORDS,
    output:
        INGESTED,
    log:
        "logs/{cohort}/ingest-{batch}.log",
    group:
        "subjects"
    conda:
        "../envs/ingest.yaml"
    resources:
        **requests(PLAN, "ingest"),
    params:
        **BRIEFS.params("ingest"),
    script:
        "../scripts/ingest.py"
