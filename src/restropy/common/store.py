"""Per-subject intermediate results, each under a key made of everything it depends on.

Starting Python costs more than one subject's arithmetic, so a job handles a batch of subjects. The store lets it
skip the ones that are done: an item that exists is current. Items are named by key, never by subject or group.
"""

from pathlib import Path
from typing import Any

from restropy.common.errors import InputError
from restropy.common.files import whole

WORK = Path("work")


def item(stage: str, key: str, suffix: str) -> Path:
    return WORK / "store" / stage / key[:2] / f"{key}{suffix}"


def existing(path: Path) -> Path:
    if not path.exists():
        raise InputError(f"The intermediate file {path} is gone. Delete the whole folder {WORK}/ and run again.")
    return path


def save_arrays(arrays: dict[str, Any], path: Path) -> None:
    import numpy as np

    with whole(path) as scratch, scratch.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)


def load_arrays(path: Path) -> dict[str, Any]:
    import numpy as np

    with np.load(existing(path), allow_pickle=False) as arrays:
        return dict(arrays)
