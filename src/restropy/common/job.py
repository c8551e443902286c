"""The frame around every workflow script: a log, progress, and errors that reach the user's screen."""

import errno
import fcntl
import gc
import logging
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

from restropy.common.errors import InputError

STATE = Path(".snakemake") / "restropy"
JOBS_LOCK = STATE / "jobs.lock"
FAILURES = STATE / "failures.txt"
SECONDS_BETWEEN_UPDATES = 5
Item = TypeVar("Item")
log = logging.getLogger("restropy")


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    name = " ".join([snakemake.rule, *snakemake.wildcards])
    started = monotonic()
    try:
        handler = logging.FileHandler(snakemake.log[0], "w", encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        for logger in (log, logging.getLogger("py.warnings")):
            logger.addHandler(handler)
            logger.setLevel(logging.INFO)
            logger.propagate = False
        logging.captureWarnings(True)
        logging.raiseExceptions = False
        STATE.mkdir(parents=True, exist_ok=True)
        with JOBS_LOCK.open("a+") as lock:
            with suppress(OSError):  # some cluster file systems have no locks
                fcntl.flock(lock, fcntl.LOCK_SH)
            log.info("%s started", name)
            yield
        log.info("finished after %.2f s", monotonic() - started)
        gc.freeze()  # spares the interpreter a last search through every imported module
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        message = _explain(error, name, snakemake.log[0])
        log.error("%s", message if isinstance(error, InputError) else traceback.format_exc())
        print(f"\n{message}\n", file=sys.stderr)
        with suppress(OSError), FAILURES.open("a", encoding="utf-8") as failures:
            failures.write(f"{message}\n")
        sys.exit(1)


def _explain(error: Exception, name: str, log_path: str) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"The disk is full, so {name} stopped. Free some space and run the same command: finished work is kept."
    if isinstance(error, MemoryError):
        return f"{name} ran out of memory. Run again with fewer --cores, or on a larger machine."
    return f"{name} failed: {type(error).__name__}: {error}. The details are in {log_path}."


def with_progress(items: Sequence[Item], doing: str) -> Iterator[Item]:
    """Go through a batch, saying now and then how far it is."""
    last = monotonic()
    for done, entry in enumerate(items):
        if monotonic() - last > SECONDS_BETWEEN_UPDATES:
            print(f"  {doing}: {done} of {len(items)} subjects in this batch", file=sys.stderr, flush=True)
            last = monotonic()
        yield entry
        log.info("%s: %d of %d", doing, done + 1, len(items))
