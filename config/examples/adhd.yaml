# Bare .mat matrices, which state neither their rate nor their channels.
cohorts:
  adhd:
    recordings: ../shared/data/adhd-eeg/{group}/{subject}.mat
    participants: ../shared/data/adhd-eeg/participants.csv
    groups: {column: group, patient: ADHD, control: Control}
    diagnosis: ADHD
    reference: average
    sampling_rate: 128
    channels: [Fp1, Fp2, F3, F4, C3, C4, P3, P4, O1, O2, F7, F8, T7, T8, P7, P8, Fz, Cz, Pz]
    note: >-
      Recordings and diagnoses: Nasrabadi, Allahverdy, Samavati and Mohammadi, IEEE DataPort, doi 10.21227/rzfh-zn36.
      The children did a visual attention task and were not at rest, and the groups' recording conditions differed.

studies:
  adhd-gomez2013: {cohort: adhd, protocol: gomez2013}
  adhd-extended: {cohort: adhd, protocol: extended, correlate: []}
