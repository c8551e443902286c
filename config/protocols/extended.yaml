# What the papers left for later. Each setting has its reason beside it, and none was chosen by its result.
version: 1
title: Extended analysis

rate: 169.55            # that of four papers, so that values are comparable with theirs
band: [1, 40]           # the whole delta band, and below both mains frequencies
epochs: {seconds: 10}   # ten cycles of the slowest rhythm, and over 200 samples at scale 8

# Every measure, with its paper's parameters. sse is specen by another name, and ed is 1 - tse.
measures: [
  mf, specen, sse, tse, rse, ed, wd,
  sampen, apen, fuzzyen, lzc,
  mse_slope_small, mse_slope_large, mse_1, mse_2, mse_3, mse_4, mse_5, mse_6, mse_7, mse_8,
  sampen_delta, sampen_theta, sampen_alpha, sampen_beta, sampen_gamma,
  specen_delta, specen_theta, specen_alpha, specen_beta, specen_gamma,
  delta_power, theta_power, alpha_power, beta_power, gamma_power, alpha_theta_ratio, peak_alpha,
]
untested: [sse, ed, mse_1, mse_2, mse_3, mse_4, mse_5, mse_6, mse_7, mse_8]  # repeats, and what the slopes sum up
spectrum: channel

sites: regions
test: welch             # patients usually vary more than controls, and it needs no covariate
correction: max_t       # the measures are strongly correlated, which this allows for
family: study           # nothing was singled out beforehand, so all tests are one family
alpha: 0.05
correlate: [MMSE]

classifiers:
  - {kind: stepwise}    # all measures in all regions, in one model
  - {kind: lda, sites: global}
headline: stepwise

tables:
  - {number: 1, kind: means, significant_only: true}
  - {number: 2, kind: classification, validation: loo}
figures:
  - {number: 1, kind: boxplots, measures: [sampen_delta, sampen_theta, sampen_alpha, sampen_beta, sampen_gamma, sampen, mf, alpha_theta_ratio]}
  - {number: 2, kind: mse_profile}
