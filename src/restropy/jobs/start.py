"""Run, not imported, at the top of every workflow script: makes this copy of restropy importable.

A rule's environment may have no restropy, or another version. Putting this package's folder first in sys.path would
not do, since for an installed package it holds another environment's libraries.
"""

import ctypes
import gc
import os
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

# Jobs start their own threads, as many as their rule has. Serial algebra also sums in one order on any machine size.
for variable in ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR"):
    os.environ[f"{variable}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

# glibc hands every freed array back to the system, and the next one then pays for its pages again.
if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
    M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3
    mallopt(M_TRIM_THRESHOLD, 2**28)
    if not mallopt(M_MMAP_THRESHOLD, 2**27):
        mallopt(M_MMAP_THRESHOLD, 2**25)  # the most that older versions take

# Imports create millions of objects and no garbage, and collecting among them is a third of a job's start.
gc.set_threshold(200_000)

spec = spec_from_file_location("restropy", Path(__file__).parents[1] / "__init__.py")
if spec and spec.loader and "restropy" not in sys.modules:
    sys.modules["restropy"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["restropy"])
