"""Digests of the code behind each rule. Snakemake watches a script and its params, but not what it imports."""

import re
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import restropy
from restropy.files.digests import checksum, digest
from restropy.files.locations import PACKAGE, WORKFLOW_ROOT

BASE = "errors.py arrays.py channels.py files jobs"
# Each rule's own source and libraries. What an earlier rule lists reruns this one anyway.
CODE = {
    "ingest": (
        "ingest settings/base.py settings/cohort.py settings/groups.py settings/cleaning.py",
        "mne numpy scipy pymatreader",
    ),
    "clean": (
        "cleaning preprocess kernels settings/cleaning.py settings/steps.py",
        "numba pyprep mne-icalabel python-picard",
    ),
    "export_cleaned": ("cleaning", "eeglabio"),
    "preprocess": ("preprocess kernels settings/steps.py", "numba"),
    "select_epochs": ("epochs cleaning/reviews.py", ""),
    "review_pages": ("epochs", ""),
    "features": ("features/measuring.py features/coupling.py measures", ""),
    "channel_features": ("features design wording.py", "pandas"),
    "region_features": ("regions", ""),
    "group_tests": ("statistics settings", "statsmodels"),
    "paired_tests": ("statistics", ""),
    "robustness": ("statistics settings regions features design wording.py", "statsmodels pandas"),
    "classification": ("classification", "scikit-learn"),
    "omnibus": ("classification", ""),
    "score_models": ("classification", "scikit-learn"),
    "compare_published": ("published", ""),
    "audit_papers": ("published settings wording.py", "scipy"),
    "figures": ("figures", "matplotlib"),
    "report": ("report", "jinja2"),
    "index": ("report", "jinja2"),
    "simulate": (
        "simulate regions/layout.py ingest settings/base.py settings/cohort.py settings/groups.py settings/cleaning.py",
        "numpy scipy edfio",
    ),
}


def installed_version(library: str) -> str | None:
    try:
        return version(library)
    except PackageNotFoundError:
        return None


def _source_digest(names: str) -> str:
    files = {file for name in names.split() for file in (PACKAGE / name, *(PACKAGE / name).rglob("*"))}
    sources = (file for file in files if file.suffix in (".py", ".html"))
    return digest(sorted(checksum(file) for file in sources if "bundled" not in file.relative_to(PACKAGE).parts))


@cache
def code_digest(rule: str) -> str:
    sources, libraries = CODE[rule]
    return digest(_source_digest(f"{BASE} {sources}"), [installed_version(name) for name in libraries.split()])


def software(uses_conda: bool) -> dict[str, Any]:
    """For the record of provenance. Conda chooses within a range, and each job's log has what it chose."""
    specs = "".join(path.read_text(encoding="utf-8") for path in (WORKFLOW_ROOT / "envs").glob("*.yaml"))
    ranges = dict(re.findall(r"- ([\w-]+?)(?:-base)?(>=\S+)", specs))
    packages = {name: ranges[name] if uses_conda else installed_version(name) for name in sorted(ranges)}
    packages["snakemake"] = installed_version("snakemake")
    return {"restropy": restropy.__version__, "code": _source_digest("."), "packages": packages}
