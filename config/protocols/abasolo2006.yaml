version: 1
title: Abásolo et al. 2006
paper:
  name: abasolo2006
  citation: >-
    Abásolo D et al. (2006). Entropy analysis of the EEG background activity in Alzheimer's disease patients.
    Physiol Meas 27:241.
  modality: eeg
  diagnosis: AD
  patients: 11
  controls: 11
  sensors: 19
  reference: chin

rate: 256
band: [0.5, 40]
drop_channels: [Fz, Cz, Pz]
epochs: {seconds: 5, samples: 1280}

measures: [specen, sampen]
parameters:
  sampen: {m: 1, r: 0.25}
spectrum: epoch

sites: channels
test: student
correction: none
alpha: 0.01

classifiers:
  - {kind: threshold, significant_only: true}
headline: best_threshold

tables:
  - {number: 1, kind: means, measures: [specen]}
  - {number: 2, kind: means, measures: [sampen]}
  - {number: 3, kind: classification, columns: [threshold, sensitivity, specificity, accuracy, auc]}
figures:
  - {number: 1, kind: roc, panels: each}
