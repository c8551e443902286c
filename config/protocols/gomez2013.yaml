version: 1
title: Gómez et al. 2013
paper:
  name: gomez2013
  citation: >-
    Gómez C, Poza J, Fernández A, Bachiller A, Gómez J, Hornero R (2013). Entropy analysis of MEG background
    activity in attention-deficit/hyperactivity disorder.
  modality: meg
  diagnosis: ADHD
  patients: 14
  controls: 14
  sensors: 148

rate: 169.55
band: [0.5, 40]
epochs: {seconds: 5, samples: 848}

measures: [fuzzyen]
parameters:
  fuzzyen: {m: 2, n: 2, r: 0.2}

sites: regions
test: student
correction: bonferroni
alpha: 0.01

classifiers:
  - {kind: threshold}
headline: best_threshold

tables:
  - {number: I, kind: classification, validation: loo, columns: [sensitivity, specificity, accuracy, auc, p]}
figures:
  - {number: 1, kind: group_maps}
