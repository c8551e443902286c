channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - matplotlib-base=3.11.2
  - numpy=2.4.6
  - pandas=3.1.2
  - pydantic=2.14.4
  - scipy=1.17.1
