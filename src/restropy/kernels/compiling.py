"""Compile kernels with numba, into a cache that unlike machines can share."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import numba.extending
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111 (Path's can raise)
    yield Path(tempfile.gettempdir())


@cache
def _cache_folder(source_folder: Path) -> str | None:
    """A writable folder of this user's, for this processor and this source.

    numba keeps all processors in one index, which two nodes that compile at once can cross, and it overlooks
    changes to a kernel's helpers in other files. A folder for each combination avoids both.
    """
    processor = (
        numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name(),
        numba.config.CPU_FEATURES or llvmlite.binding.get_host_cpu_features().flatten(),
    )
    digest = hashlib.sha256(repr((processor, numba.__version__)).encode())
    for source in sorted(source_folder.glob("*.py")):
        digest.update(source.read_bytes())
    user = os.getuid() if hasattr(os, "getuid") else 0
    for root in _cache_roots():
        own = root / f"restropy-{user}"
        folder = own / digest.hexdigest()[:16]
        try:
            own.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(exist_ok=True)
            if own.stat().st_uid == user and os.access(folder, os.W_OK):
                return str(folder)
        except OSError:
            continue
    return None


class _QuickCache(FunctionCache):
    """Before it loads a kernel, numba imports all that compiling could need, which is half of a job's start."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)  # machine code needs only the memory manager
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, with exact floating point and without the interpreter lock."""
    compiled: Any = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    if folder := _cache_folder(Path(function.__code__.co_filename).parent):
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            compiled._cache = _QuickCache(function)
        finally:
            numba.config.CACHE_DIR = before
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """A few lines that become part of the kernels that call them."""
    return numba.extending.register_jitable(forceinline=True, error_model="numpy")(function)
