"""What a run says on the screen."""

import logging
import shutil
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any

from restropy.common.errors import listed
from restropy.common.job import FAILURES
from restropy.planning.plan import Plan

_CHATTER = ("Select jobs to execute", "Removing temporary output", "RuleException:\nCalledProcessError")


def say_start(workflow: Any, plan: Plan) -> None:
    """Give the warnings and guesses. Under `restropy run`, also turn Snakemake's account into one line per job."""
    studies = defaultdict(list)
    for name, planned in plan.studies.items():
        for message in (*planned.facts.warnings, *planned.facts.guesses):
            studies[message].append(name)
    for message, concerned in studies.items():
        print(f"{listed(concerned, 3)}: {message}", file=sys.stderr)
    if {quietness.name for quietness in workflow.output_settings.quiet or ()} != {"RULES", "HOST"}:
        return
    jobs, started = workflow.dag.needrun_jobs(), monotonic()
    names = {job.jobid: " ".join([job.rule.name, *job.wildcards]) for job in jobs}
    finished = []

    def condense(record: logging.LogRecord) -> bool:
        event = getattr(getattr(record, "event", None), "name", None)
        if event == "JOB_FINISHED":
            finished.append(names.get(getattr(record, "job_id", None), ""))
            minutes, seconds = divmod(round(monotonic() - started), 60)
            print(f"[{len(finished)}/{len(names)}, {minutes}:{seconds:02}] {finished[-1]}", file=sys.stderr, flush=True)
        return event not in ("JOB_FINISHED", "JOB_STARTED", "PROGRESS") and not str(record.msg).startswith(_CHATTER)

    for handler in logging.getLogger("snakemake.logging").handlers:
        if not isinstance(handler, logging.FileHandler) and isinstance(handler, logging.StreamHandler):
            handler.addFilter(condense)


def say_where(plan: Plan) -> None:
    pages = {name: Path("results", name, "report.html") for name in plan.studies} | {
        "All studies": Path("results", "index.html")
    }
    lines = [f"  {name}: {path.resolve()}" for name, path in pages.items() if path.exists()]
    print(
        "\nDone. Open in a browser:\n" + "\n".join(lines) if lines else f"\nDone. See {Path('results').resolve()}.",
        file=sys.stderr,
    )


def repeat_failures() -> None:
    """Snakemake's own account of a failure is long, and would push the cause off the screen."""
    with suppress(OSError):
        if shutil.disk_usage(".").free < 10**6:
            print(
                "\nThe disk is full. Free some space and run the same command: finished work is kept.", file=sys.stderr
            )
        causes = dict.fromkeys(FAILURES.read_text(encoding="utf-8").splitlines())
        print("\nrestropy stopped, and has kept the finished work.\n" + "\n".join(causes), file=sys.stderr)
