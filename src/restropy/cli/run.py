"""restropy run: hand over to Snakemake, with the workflow that belongs to this library."""

import json
import os
import sys
from pathlib import Path

from restropy.common.locations import WORKFLOW_ROOT

_ONLY_LOOKING = {"-n", "--dry-run", "--dryrun", "--verbose", "-p", "--printshellcmds"}


def run(words: list[str]) -> None:
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *snakemake_options(words)])


def snakemake_options(words: list[str]) -> list[str]:
    words = [
        part
        for word in words
        for part in (word.split("=", 1) if word.startswith(("--profile=", "--config=")) else [word])
    ]
    if words and not words[0].startswith("-") and _is_config(words[0]):
        # restropy reads the file itself: Snakemake's reader refuses UTF-16, and can evaluate code.
        setting = f"settings_file={json.dumps(str(Path(words.pop(0)).absolute()), ensure_ascii=False)}"
        flag = next((index for index, word in enumerate(words) if word in ("--config", "-C")), None)
        words = [*words, "--config", setting] if flag is None else [*words[: flag + 1], setting, *words[flag + 1 :]]
    defaults = [] if _ONLY_LOOKING & set(words) else ["--quiet", "rules", "host"]
    if "--profile" not in words:
        defaults += ["--cores", "all"]
    elif words[(position := words.index("--profile") + 1) :][:1] == ["slurm"]:
        words[position] = str(WORKFLOW_ROOT / "workflow" / "profiles" / "slurm")
    # The default scheduler solves an integer program before every job, which takes longer than it saves.
    return [
        *defaults,
        "--scheduler",
        "greedy",
        "--snakefile",
        str(WORKFLOW_ROOT / "Snakefile"),
        "--rerun-incomplete",
        *words,
    ]


def _is_config(word: str) -> bool:
    is_target = word.startswith(("results/", "work/", "simulated/"))
    return not is_target and (word.lower().endswith((".yaml", ".yml", ".json")) or Path(word).is_file())
