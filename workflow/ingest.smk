rule ingest:
    """Read each recording, and find dead channels and damaged spans on its raw samples."""
    input:
        simulated_recordings,
    output:
        INGESTED,
    log:
        "logs/{cohort}/ingest-{batch}.log",
    group:
        "subjects"
    resources:
        **requests(PLAN, "ingest"),
    params:
        **BRIEFS.params("ingest"),
    conda:
        "../envs/ingest.yaml"
    script:
        "../scripts/ingest.py"
