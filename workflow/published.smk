rule compare_published:
    """Set the paper's printed numbers beside this study's."""
    input:
        **tables("subjects", "regions", "group_tests", "classification", "confounds"),
        design=DESIGN,
    output:
        **tables("departures"),
        **shown("published_comparison", "Against the papers"),
    log:
        "logs/{study}/compare_published.log",
    localrule: True
    conda:
        "../envs/tables.yaml"
    params:
        protocol=protocol(),
        info=study_info(for_readers=True),
        printed=lambda wildcards: study_of(wildcards).printed,
        code=code_digest("compare_published"),
    script:
        "../scripts/compare_published.py"


rule audit_papers:
    """Recompute what the papers' printed numbers imply."""
    output:
        report("results/paper_audit.tsv", caption="captions/paper_audit.rst", category="Against the papers"),
    log:
        "logs/audit_papers.log",
    # It needs nothing, and would otherwise be left to run alone at the end.
    priority: 1
    localrule: True
    conda:
        "../envs/statistics.yaml"
    params:
        papers=lambda wildcards: papers(),
        code=code_digest("audit_papers"),
    script:
        "../scripts/audit_papers.py"
