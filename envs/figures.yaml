channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - matplotlib-base>=3.10,<=3.11.2
  - numpy>=2.2,<=2.4.6
  - pandas>=2.3,<=3.1.2
  - pydantic>=2.12,<=2.14.4
