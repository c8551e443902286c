"""Interrupt runs, resume them with the same command, and compare their tables with an undisturbed run's.

The tests do this a few times. For the long version:  python tests/faults.py FOLDER 20
"""

import os
import random
import shutil
import signal
import subprocess
import sys
from itertools import cycle
from pathlib import Path
from time import perf_counter

from support import config_of, make_cohort, run, table_bytes, write_config

RUN = [sys.executable, "-m", "restropy", "run", "my.yaml"]
INTERRUPTIONS = {
    "kill -9 of everything": lambda pid: os.killpg(pid, signal.SIGKILL),
    "kill -9 of Snakemake alone": lambda pid: os.kill(pid, signal.SIGKILL),
    "Ctrl-C": lambda pid: os.killpg(pid, signal.SIGINT),
}


def undisturbed(folder):
    """A small study's tables and the seconds that it takes. Leaves only its inputs behind."""
    write_config(folder, config_of(make_cohort(folder), measures=["mf", "apen"], permutations=50))
    start = perf_counter()
    run(folder)
    seconds, tables = perf_counter() - start, table_bytes(folder)
    forget(folder)
    return tables, seconds


def forget(folder):
    for name in ("results", "work", "logs", ".snakemake"):
        shutil.rmtree(folder / name)


def check_whole(folder, tables):
    for name, content in tables.items():
        assert not (folder / name).exists() or (folder / name).read_bytes() == content, name


def interrupt(folder, tables, seconds, times, seed=0):
    delays, kinds, done = random.Random(seed), cycle(INTERRUPTIONS), 0
    while done < times:
        with (folder / "output.txt").open("w") as output:
            process = subprocess.Popen(RUN, cwd=folder, stdout=output, stderr=output, start_new_session=True)
        delay = delays.uniform(0.05, 0.6) * seconds
        try:
            assert process.wait(delay) == 0, (folder / "output.txt").read_text()
        except subprocess.TimeoutExpired:
            INTERRUPTIONS[kind := next(kinds)](process.pid)
            process.wait()
            check_whole(folder, tables)
            done += 1
            print(f"{kind} after {delay:.1f} s", flush=True)
        else:
            assert table_bytes(folder) == tables
            print("resumed to the same tables", flush=True)
            forget(folder)
    run(folder)
    assert table_bytes(folder) == tables
    forget(folder)


def can_mount():
    return (
        bool(shutil.which("unshare"))
        and subprocess.run(["unshare", "--mount", "true"], capture_output=True).returncode == 0
    )


def fill_disk(folder, tables, rooms_kb):
    """Run on a file system of its own that is too small, again after each growth, and last with room enough."""
    (folder / "small").mkdir()
    attempts = "".join(
        f'mount -o remount,size={room}k . && if "$@" >../full-{room}.txt 2>&1; then echo "{room} kB sufficed"; exit 1;'
        " fi\n"
        for room in rooms_kb
    )
    script = (
        "set -e; mount -t tmpfs tmpfs small; cd small; ln -s ../data ../people.csv ../my.yaml .\n"
        f'{attempts}mount -o remount,size=500m . && "$@" && cp -r results ../results'
    )
    done = subprocess.run(
        ["unshare", "--mount", "bash", "-c", script, "-", *RUN], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert table_bytes(folder) == tables
    for room in rooms_kb:
        said = (folder / f"full-{room}.txt").read_text()
        assert "disk is full" in said or "No space left" in said, said
        assert "Traceback" not in said, said


if __name__ == "__main__":
    place = Path(sys.argv[1]).absolute()
    place.mkdir()
    expected, duration = undisturbed(place)
    interrupt(place, expected, duration, int(sys.argv[2]))
    fill_disk(place, expected, [20, 100, 1000, 2000, 3000])
    print("Every run resumed to the same tables.")
