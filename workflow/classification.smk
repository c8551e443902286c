rule classification:
    """Fit, validate and save the classifiers."""
    input:
        **tables(*FEATURE_TABLES, "slowing_features", "group_tests"),
    output:
        **tables("roc", "stepwise_steps", "predictions", "added_value"),
        **shown("classification", "Statistics"),
        models=directory("results/{study}/models"),
    log:
        "logs/{study}/classification.log",
    group:
        "study"
    conda:
        "../envs/classification.yaml"
    resources:
        **requests(PLAN, "classification"),
    params:
        **BRIEFS.params("classification"),
    script:
        "../scripts/classification.py"


rule score_models:
    """Score other studies' saved models on this cohort."""
    input:
        **tables(*FEATURE_TABLES),
        models=models_to_score,
    output:
        **tables("external_validation"),
    log:
        "logs/{study}/score_models.log",
    localrule: True
    conda:
        "../envs/classification.yaml"
    params:
        **BRIEFS.params("score_models"),
    script:
        "../scripts/score_models.py"
