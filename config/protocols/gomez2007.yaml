version: 1
title: Gómez et al. 2007
paper:
  name: gomez2007
  citation: >-
    Gómez C, Hornero R, Abásolo D, Fernández A, Escudero J (2007). Analysis of MEG recordings from Alzheimer's
    disease patients with sample and multiscale entropies.
  modality: meg
  diagnosis: AD
  patients: 20
  controls: 21
  sensors: 148

rate: 169.55
band: [0.5, 40]
epochs: {seconds: 10, samples: 1696}

measures: [sampen, mse_slope_small, mse_slope_large, mse_1, mse_2, mse_3, mse_4, mse_5, mse_6, mse_7, mse_8]
parameters:
  sampen: {m: 1, r: 0.25}
  mse: {small: [1, 4], large: [4, 8]}

sites: channels
untested: [mse_1, mse_2, mse_3, mse_4, mse_5, mse_6, mse_7, mse_8]
test: student
correction: bonferroni
alpha: 0.01

classifiers:
  - {kind: threshold, sites: global}
headline: best_threshold

# The paper has no tables: these two hold the numbers of its text.
tables:
  - {number: S1, kind: significant_counts}
  - {number: S2, kind: classification, columns: [threshold, sensitivity, specificity, accuracy, auc]}
figures:
  - {number: 1, kind: mse_profile}
  - {number: 2, kind: roc, panels: each, mark_optimum: true}
