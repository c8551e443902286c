version: 1
cohorts:
  clinic:
    recordings: data/{subject}.edf        # or a BIDS folder, which brings its own participants.tsv
    participants: data/diagnoses.xlsx
    groups: {column: Diagnosis, patient: AD, control: HC}
    diagnosis: AD
    reference: average

studies:
  clinic-hornero2008:
    cohort: clinic
    protocol: hornero2008                 # a built-in name, or the path of a YAML file
  clinic-sampen:
    cohort: clinic
    protocol: abasolo2006
    measures: [sampen]                    # overrides
    correction: holm
    alpha: 0.05
    robustness: {m: [1, 2], r: [0.15, 0.25]}
