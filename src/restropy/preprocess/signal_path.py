"""The signal path from raw samples to filtered ones: notch, downsample, clean or re-reference, band-pass."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from restropy.ingest.fif_buffers import Block, StoredSamples
from restropy.ingest.inspection import Inspection
from restropy.jobs.frame import logged
from restropy.preprocess.downsampling import downsampled
from restropy.preprocess.filters import filter_stretches
from restropy.preprocess.rates import reached_rate
from restropy.preprocess.signals import Signal, signal_path
from restropy.preprocess.spatial import Decomposition, subtract_average
from restropy.settings.steps import Filtering


def preprocess_batch(
    files: dict[str, list[Any]],
    reading: dict[str, Any],
    inspections: dict[str, Inspection],
    filtering: Filtering,
    folder: Path,
    cleanings: dict[str, Decomposition],
) -> None:
    for subject in logged(subject for subject in files if not inspections[subject].error):
        blocks = _raw_blocks(files[subject], reading, inspections[subject], folder)
        preprocess(blocks, inspections[subject], filtering, signal_path(folder, subject), cleanings.get(subject))


def _raw_blocks(parts: list[Any], reading: dict[str, Any], inspection: Inspection, scratch: Path) -> Iterable[Block]:
    if inspection.stored:
        return StoredSamples(**inspection.stored).channel_blocks()
    from restropy.ingest.recording import OpenRecording
    from restropy.settings.cohort import Reading

    return OpenRecording(parts, Reading(**reading)).channel_blocks(scratch)


def preprocess(
    blocks: Iterable[Block],
    inspection: Inspection,
    filtering: Filtering,
    path: Path,
    cleaning: Decomposition | None = None,
) -> Signal:
    slow, lengths = downsampled(blocks, len(inspection.labels), inspection, filtering)
    # All steps are linear and alike for every channel, so the cheaper order gives the same result.
    if cleaning:
        cleaning.apply(slow)
    elif filtering.reference == "average":
        subtract_average(slow, ~np.array(inspection.dead))
    signal = Signal(path, reached_rate(inspection.rate, filtering.rate), filtering.band, inspection.labels, lengths)
    signal.write(filter_stretches(slow[rows], lengths, signal.rate, filtering.band) for rows in signal.blocks())
    return signal
