"""Digests of the code behind each rule. Snakemake watches a rule's script, but not what the script imports."""

import hashlib
import re
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from restropy.common.files import digest
from restropy.common.locations import PACKAGE, WORKFLOW_ROOT

LIBRARIES = {
    "edfio": "edfio",
    "jinja2": "jinja2",
    "matplotlib": "matplotlib",
    "mne": "mne",
    "mne_bids": "mne-bids",
    "numba": "numba",
    "numpy": "numpy",
    "openpyxl": "openpyxl",
    "pandas": "pandas",
    "pydantic": "pydantic",
    "pymatreader": "pymatreader",
    "scipy": "scipy",
    "statsmodels": "statsmodels",
    "yaml": "pyyaml",
}
_IMPORT = re.compile(r"^\s*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
# The catalogue reaches measures by name, which no import statement shows.
_HIDDEN_IMPORTS = {"features": "measures"}


@cache
def imports_of(file: Path) -> tuple[frozenset[Path], frozenset[str]]:
    """The files of restropy that a file imports or loads, and its other libraries."""
    text = file.read_text(encoding="utf-8") if file.suffix == ".py" else ""
    files, libraries = set(), set()
    for origin, names, plain in _IMPORT.findall(text):
        top, *parts = (origin or plain).split(".")
        if top in LIBRARIES:
            libraries.add(LIBRARIES[top])
        elif top == "restropy" and parts:
            base = PACKAGE.joinpath(*parts)
            files |= {base.with_suffix(".py"), *(base / f"{name}.py" for name in re.findall(r"\w+", names))}
    if '"templates"' in text:
        files |= set(file.parent.glob("templates/*"))
    return frozenset(filter(Path.is_file, files)), frozenset(libraries)


@cache
def installed_version(library: str) -> str | None:
    try:
        return version(library)
    except PackageNotFoundError:
        return None


def pinned_versions() -> dict[str, str]:
    lines = (WORKFLOW_ROOT / "envs" / "versions.txt").read_text(encoding="utf-8").splitlines()
    return dict(line.split("==") for line in lines if "==" in line and not line.startswith("#"))


def _content_digest(files: set[Path]) -> str:
    return digest(sorted(hashlib.sha256(file.read_bytes()).hexdigest() for file in files))


@cache
def code_digest(script: str) -> str:
    pending = {WORKFLOW_ROOT / "scripts" / f"{script}.py"}
    if script in _HIDDEN_IMPORTS:
        pending |= set((PACKAGE / _HIDDEN_IMPORTS[script]).rglob("*.py"))
    seen: set[Path] = set()
    libraries: set[str] = set()
    while pending:
        seen.add(file := pending.pop())
        files, others = imports_of(file)
        pending |= files - seen
        libraries |= others
    return digest(_content_digest(seen), {library: installed_version(library) for library in libraries})


@cache
def whole_code_digest() -> str:
    """The same for a checkout and for a wheel built from it."""
    sources = {file for file in PACKAGE.rglob("*.py") if "bundled" not in file.relative_to(PACKAGE).parts}
    return _content_digest(sources | set((WORKFLOW_ROOT / "scripts").glob("*.py")))
