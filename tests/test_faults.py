"""Interruptions, a full disk, and two runs in one folder."""

import subprocess
import time

import faults
import pytest
from support import run


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    return folder, *faults.undisturbed(folder)


def test_interrupted_runs_resume_to_the_same_tables(study):
    faults.interrupt(*study, times=3)


def test_a_folder_in_use_is_refused(study):
    folder = study[0]
    with subprocess.Popen(faults.RUN, cwd=folder, stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as first:
        while first.poll() is None and not (folder / "logs").exists():
            time.sleep(0.05)
        assert "Another run is using" in run(folder, succeeds=False).stderr
    assert first.returncode == 0
    faults.forget(folder)


@pytest.mark.skipif(not faults.can_mount(), reason="a small file system can only be mounted as root")
def test_a_full_disk_is_named_and_the_run_resumes(study):
    faults.fill_disk(study[0], study[1], [1000])
