channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - edfio>=0.4,<=0.4.18
  - mne-base>=1.13,<=1.13.2
  - mne-bids>=0.19,<=0.20.0
  - numba>=0.62,<=0.68.1
  - numpy>=2.2,<=2.4.6
  - openpyxl>=3.1,<=3.1.5
  - pydantic>=2.12,<=2.14.4
  - pymatreader>=1.1,<=1.3.2
  - pyyaml>=6.0,<=6.0.5
  - scipy>=1.16,<=1.17.1
