rule simulate:
    """Write a simulated cohort as a BIDS folder."""
    output:
        directory(SIMULATED),
    log:
        "logs/{cohort}/simulate.log",
    resources:
        **requests(PLAN, "simulate"),
    params:
        **BRIEFS.params("simulate"),
    conda:
        "../envs/ingest.yaml"
    script:
        "../scripts/simulate.py"
