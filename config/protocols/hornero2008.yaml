version: 1
title: Hornero et al. 2008
paper:
  name: hornero2008
  citation: >-
    Hornero R, Escudero J, Fernández A, Poza J, Gómez C (2008). Spectral and nonlinear analyses of MEG background
    activity in patients with Alzheimer's disease. IEEE Trans Biomed Eng 55:1658–1665.
  modality: meg
  diagnosis: AD
  patients: 20
  controls: 21
  sensors: 148

rate: 169.55
band: [1.5, 40]
epochs: {seconds: 10, samples: 1695}

measures: [mf, specen, apen, lzc]
parameters:
  apen: {m: 1, r: 0.25}
spectrum: channel

sites: global
test: ancova
covariates: [age]
correction: none
alpha: 0.01

classifiers:
  - {kind: lda}
  - {kind: stepwise}
headline: stepwise

tables:
  - {number: I, kind: classification, validation: loo, columns: [auc, sensitivity, specificity, accuracy]}
figures:
  - {number: 1, kind: boxplots}
  - {number: 2, kind: roc, panels: [[mf, specen, stepwise], [apen, lzc, stepwise]]}
