"""Run, not imported, at the top of every workflow script: makes this very copy of restropy importable.

A rule's conda environment does not have restropy, and Snakemake clears PYTHONPATH there. Adding the folder above
to sys.path would not do, since for an installed package it holds another environment's libraries.
"""

import os
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

# Jobs start their own threads, as many as their rule has. Serial algebra also sums in one order on any machine size.
for variable in ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR"):
    os.environ[f"{variable}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

spec = spec_from_file_location("restropy", Path(__file__).with_name("__init__.py"))
if spec and spec.loader and "restropy" not in sys.modules:
    sys.modules["restropy"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["restropy"])
