"""The start of a Snakemake run: settings in, the folder claimed, and stale results out."""

import errno
import fcntl
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from restropy.common.errors import InputError
from restropy.common.files import PARTIAL, remove, write_text
from restropy.common.job import FAILURES, JOBS_LOCK, STATE
from restropy.common.store import WORK
from restropy.planning.plan import Plan, make_plan
from restropy.settings.config import load_config

SETTINGS_FILE = "settings_file"
_held: list[IO[str]] = []


def start(workflow: Any, config: dict[str, Any]) -> Plan:
    """Check everything and plan the run, or end it with a plain message."""
    is_own = workflow.modifier.is_main_snakefile()
    given = dict(workflow.config_settings.config if is_own else config)
    given.pop("library", None)
    # Snakemake has read these too, but in a way that turns the group NO into False and the ID 007 into 7.
    files = [Path(file) for file in workflow.config_settings.configfiles] if is_own else []
    files = [Path(given.pop(SETTINGS_FILE)), *files] if SETTINGS_FILE in given else files
    try:
        if is_own and workflow.is_main_process and not workflow.output_settings.dryrun:
            _claim_folder()
        plan = make_plan(load_config(files, given))
    except InputError as error:
        sys.exit(f"\nrestropy cannot start. {error}\n")
    except OSError as error:
        sys.exit(f"\nrestropy cannot start in {Path.cwd()}: {error}. It needs a writable folder with free space.\n")
    return plan


def _claim_folder() -> None:
    """The system frees this lock when its process dies in any way, so whoever gets it may clear Snakemake's own."""
    STATE.mkdir(parents=True, exist_ok=True)
    if _held:
        return
    lock = (STATE / "run.lock").open("a+")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise InputError(
                f"Another run is using {Path.cwd()}. Wait for it to end, or work in another folder."
            ) from None
        return  # a file system without locks: Snakemake's own then stand
    _held.append(lock)
    with JOBS_LOCK.open("a+") as jobs:
        try:
            fcntl.flock(jobs, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for the last jobs of an interrupted run to end ...", file=sys.stderr, flush=True)
            fcntl.flock(jobs, fcntl.LOCK_EX)
    shutil.rmtree(STATE.parent / "locks", ignore_errors=True)
    FAILURES.unlink(missing_ok=True)


def records_marker(workflow: Any) -> str:
    """A file as old as Snakemake's records. As an input, it reruns what they no longer vouch for once they are lost."""
    marker = STATE / "records.txt"
    if not marker.exists():
        with suppress(OSError):
            write_text("", marker)
    # A module's prefix would be put in front of a relative path.
    return str(marker if workflow.modifier.is_main_snakefile() else marker.absolute())


def forces_subjects() -> bool:
    """Whether the user has forced the per-subject rules, and so expects the store to be passed over too."""
    # Snakemake sets its own record of these options only after it has read the Snakefile.
    words = {part for word in sys.argv for part in word.split("=")}
    stages = {"ingest", "preprocess", "select_epochs", "features"}
    return bool(words & {"-F", "--forceall"} or (words & {"-R", "--forcerun"} and words & stages))


def clear_stale(workflow: Any, plan: Plan, recompute: bool) -> None:
    """Remove the results that this run is about to replace, so that a failure leaves none that look current."""
    jobs = [] if workflow.touch else list(workflow.dag.needrun_jobs())
    for output in (Path(output) for job in jobs for output in job.output):
        if output.parts[0] == "results":
            remove(output)
    for job in (job for job in jobs if recompute and job.rule.name == "features"):
        for task in plan.batches[job.wildcards.cohort][job.wildcards.batch].tasks:
            remove(task.result)
            for _, selecting in task.selections():
                for path in (selecting.result, selecting.page, *(each.result for each in selecting.measurings)):
                    remove(path)
    for pattern in ("results/", "results/*/", "results/*/tables/", "simulated/", f"{WORK}/*/*/", f"{WORK}/store/*/*/"):
        for leftover in Path().glob(f"{pattern}.*{PARTIAL}"):
            remove(leftover)
