"""The formats of MEG systems."""

import re
import struct
import warnings
from collections.abc import Collection
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from restropy.errors import FileFault
from restropy.ingest.devices import COPY_AGAIN, EVOKED, beside, source_of_epochs, source_of_raw
from restropy.ingest.fif_buffers import stored_samples
from restropy.ingest.source import Source


def open_fif(path: Path) -> Source:
    import mne

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            raw = mne.io.read_raw_fif(path, allow_maxshield="yes", verbose="warning")
            source = source_of_raw(raw, path)
            source.stored = partial(stored_samples, raw, path)
        except ValueError as error:
            if "No raw data" not in str(error):
                raise
            if mne.what(path) == "evoked":
                raise FileFault(EVOKED) from None
            source = source_of_epochs(mne.read_epochs(path, proj=False, verbose="error"), path)
    if any(re.search("Invalid tag|next tag|does not exist", str(warning.message)) for warning in caught):
        raise FileFault(f"is truncated: it ends in the middle of its data. {COPY_AGAIN}")
    return source


def open_4d(path: Path) -> Source:
    import mne

    if path.is_dir():
        runs = sorted(file for file in path.iterdir() if is_4d_name(file.name))
        if len(runs) != 1:
            raise FileFault(f"holds {len(runs)} 4D data files. Name the one to read, such as c,rfDC, in the pattern.")
        path = runs[0]
    config = beside(path, "config")
    raw, renamed = (
        mne.io.read_raw_bti(path.absolute(), config.absolute(), None, rename_channels=rename, verbose="error")
        for rename in (False, True)
    )
    source = source_of_raw(raw, path, (config,))
    source.aliases = dict(zip(renamed.ch_names, raw.ch_names, strict=True))  # mne-bids writes MNE's names
    return source


def is_4d_name(name: str) -> bool:
    return bool(re.match(r"[a-z]{1,3}[,_]rf", name))


def open_ctf(path: Path) -> Source:
    import mne

    raw = mne.io.read_raw_ctf(path.absolute(), verbose="error")
    source = source_of_raw(raw, path, tuple(sorted(file for file in path.iterdir() if file.is_file())))
    source.files.remove(path)
    # MNE reads these fields of the resource file, and makes no use of them.
    with next(path.glob("*.res4")).open("rb") as file:
        head = file.read(1320)
    (averaged,), (trial,), (before_trigger,) = (
        struct.unpack_from(*field) for field in ((">h", head, 776), (">i", head, 1288), (">i", head, 1316))
    )
    if averaged > 1:
        raise FileFault(EVOKED)
    if before_trigger:
        source.joins += range(0, source.n_samples, trial)
    return source


def open_kit(path: Path) -> Source:
    import mne
    from mne.io.kit.constants import KIT
    from mne.io.kit.kit import get_kit_info

    with mne.use_log_level("error"):
        stated = get_kit_info(path, False, False)[1]
    if stated["acq_type"] == KIT.EVOKED:
        raise FileFault(EVOKED)
    if stated["acq_type"] == KIT.EPOCHS:
        events = np.array([[number, 0, 1] for number in range(stated["n_epochs"])])
        return source_of_epochs(mne.read_epochs_kit(path, events, verbose="error"), path)
    # Without a synthesised trigger channel, MNE need not read the samples to open the file.
    return source_of_raw(mne.io.read_raw_kit(path, stim=None, verbose="error"), path)


def continuations(paths: Collection[Path]) -> set[Path]:
    """Those that are later parts of a split FIF file among them. MNE reads these with its first part."""
    later = set()
    for first in {
        path.with_name(re.sub(r"-1(?=\.fif)", "", path.name).replace("split-02", "split-01"))
        for path in paths
        if re.search(r"(-1|split-02.*)\.fif", path.name)
    } & set(paths):
        with suppress(Exception):  # whatever is wrong with the file is said when it is read
            later |= {file.resolve() for file in open_fif(first).files[1:]}
    return {path for path in paths if later and path.resolve() in later}
