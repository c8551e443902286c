version: 1
title: Bruña et al. 2010
paper:
  name: bruna2010
  citation: >-
    Bruña R, Poza J, Gómez C, Fernández A, Hornero R (2010). Analysis of spontaneous MEG activity in mild cognitive
    impairment using spectral entropies and disequilibrium measures.
  modality: meg
  diagnosis: MCI
  patients: 18
  controls: 24
  sensors: 148

rate: 169.55
band: [1, 70]
notch: true
drop_outer_ring: true
epochs: {seconds: 10, samples: 1696}

measures: [sse, tse, rse, ed, wd]
parameters:
  tse: {q: 2}
  rse: {q: 3.5}
spectrum: region

sites: regions
test: mixed_anova
log_transform: true
correction: none
alpha: 0.05
age_test: mannwhitney

classifiers:
  - {kind: threshold, significant_only: true}
headline: best_threshold

tables:
  - {number: I, kind: means, significant_only: true}
  - {number: II, kind: classification, validation: loo, columns: [accuracy, auc_training]}
figures:
  - {number: 1, kind: roc, panels: one}
