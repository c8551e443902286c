rule simulate:
    """Write a simulated cohort as a BIDS folder."""
    input:
        RECORDS,
    output:
        directory(SIMULATED),
    log:
        "logs/{cohort}/simulate.log",
    conda:
        "../envs/ingest.yaml"
    resources:
        **requests(PLAN, "simulate"),
    params:
        **BRIEFS.params("simulate"),
    script:
        "../scripts/simulate.py"
