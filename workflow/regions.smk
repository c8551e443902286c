rule region_features:
    """Average each measure over the channels of every region."""
    input:
        subjects_done,
        **tables("channel_features", "sensors"),
    output:
        **tables("regions", "region_features"),
    log:
        "logs/{study}/region_features.log",
    group:
        "study"
    conda:
        "../envs/tables.yaml"
    resources:
        **requests(PLAN, "region_features"),
    params:
        **BRIEFS.params("region_features"),
    script:
        "../scripts/region_features.py"
