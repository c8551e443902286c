# The default run: the five papers, each on a simulated cohort with its group sizes, ages, sensors and rate.
# The cohorts and studies of your own config replace these. See config/README.md.
version: 1
simulated_seconds: 60

# `slowing` is the only thing that a diagnosis does to a signal: it is set large enough that every figure has
# something to show, and says nothing about the diseases.
cohorts:
  simulated-ad-eeg:
    diagnosis: AD
    simulate:
      sensors: eeg19
      sampling_rate: 256
      patients: {n: 11, men: 5, age: [72.5, 8.3], mmse: [13.1, 5.9], slowing: 1.2}
      controls: {n: 11, men: 7, age: [72.8, 6.1], mmse: [30, 0]}
      seed: 1
  simulated-ad-meg:
    diagnosis: AD
    simulate:
      sensors: meg148
      sampling_rate: 678.17
      patients: {n: 20, men: 9, age: [73.10, 9.71], mmse: [17.7, 3.9], slowing: 1.2}
      controls: {n: 21, men: 9, age: [70.19, 6.96], mmse: [29.1, 1.0]}
      seed: 2
  simulated-mci-meg:
    diagnosis: MCI
    simulate:
      sensors: meg148
      sampling_rate: 678.17
      patients: {n: 18, men: 8, age: [75.4, 5.5], mmse: [25.7, 1.8], slowing: 0.6}
      controls: {n: 24, men: 9, age: [71.7, 6.5], mmse: [28.9, 1.2]}
      seed: 3
  simulated-adhd-meg:
    diagnosis: ADHD
    simulate:
      sensors: meg148
      sampling_rate: 678.17
      patients: {n: 14, age: [9.64, 1.04], slowing: 1.0}
      controls: {n: 14, age: [10.36, 1.48]}
      seed: 4

studies:
  simulated-abasolo2006: {cohort: simulated-ad-eeg, protocol: abasolo2006}
  simulated-gomez2007: {cohort: simulated-ad-meg, protocol: gomez2007}
  simulated-hornero2008: {cohort: simulated-ad-meg, protocol: hornero2008}
  simulated-bruna2010: {cohort: simulated-mci-meg, protocol: bruna2010}
  simulated-gomez2013: {cohort: simulated-adhd-meg, protocol: gomez2013}
