channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - mne-base=1.13.2
  - numba=0.68.1
  - numpy=2.4.6
  - pydantic=2.14.4
  - scipy=1.17.1
