"""The signal path from raw samples to filtered ones: notch, downsample, re-reference, band-pass."""

import math
from collections import defaultdict
from pathlib import Path

import numpy as np

from restropy.common.arrays import Array
from restropy.common.inspected import Inspection, inspection_of
from restropy.common.tasks import Filtering, SubjectTask
from restropy.ingest.recording import OpenRecording
from restropy.preprocess.filters import band_pass, downsample, notch
from restropy.preprocess.rates import reached_rate, resampling_ratio
from restropy.preprocess.signals import Signal, split_stretches

SHORTEST_STRETCH = 8
FILTERED_AT_ONCE = 3_000_000  # values; MNE designs the filter anew in every call


def preprocess_subject(task: SubjectTask, folder: Path) -> None:
    needed = [filtering for filtering in task.filterings if filtering.is_needed()]
    if needed and not (inspection := inspection_of(task)).error:
        preprocess(OpenRecording(list(map(Path, task.files)), task.reading), inspection, needed, folder)


def preprocess(opened: OpenRecording, inspection: Inspection, filterings: list[Filtering], folder: Path) -> None:
    """Write a Signal into `folder` for each filtering. Those that differ only in the band's low edge share the rest."""
    alike = defaultdict(list)
    for filtering in filterings:
        alike[filtering.reference, filtering.notch, filtering.rate, filtering.band[1]].append(filtering)
    for group in alike.values():
        slow, lengths = _downsampled(opened, inspection, group[0], folder)
        if group[0].reference == "average":
            # All steps are linear and alike for every channel, so the cheaper order gives the same result.
            _subtract_average(slow, inspection.dead)
        for filtering in group:
            signal = Signal(folder / filtering.key, reached_rate(opened.rate, filtering.rate), len(slow), lengths)
            signal.write(
                filter_stretches(slow[rows], lengths, signal.rate, filtering.band)
                for rows in signal.blocks(FILTERED_AT_ONCE)
            )
        del slow


def filter_stretches(x: Array, lengths: list[int], rate: float, band: tuple[float, float]) -> Array:
    filtered = [band_pass(stretch, rate, band) for stretch in split_stretches(x, lengths)]
    return filtered[0] if len(filtered) == 1 else np.concatenate(filtered or [x], axis=-1)


def _downsampled(
    opened: OpenRecording, inspection: Inspection, filtering: Filtering, scratch: Path
) -> tuple[Array, list[int]]:
    ratio = resampling_ratio(opened.rate, filtering.rate)
    lengths = [math.ceil((stop - start) * ratio) for start, stop in inspection.stretches]
    lengths = [length if length >= SHORTEST_STRETCH else 0 for length in lengths]
    slow = np.empty((len(opened.labels), sum(lengths)))
    for first, block in opened.channel_blocks(scratch):
        position = 0
        for (start, stop), length in zip(inspection.stretches, lengths, strict=True):
            if length:
                stretch = block[:, start:stop]
                for channel, defects in zip(stretch, inspection.defects[first:], strict=False):
                    if defects:
                        _mend(channel)
                if filtering.notch:
                    stretch = notch(stretch, opened.rate, filtering.notch)
                target = slow[first : first + len(block), position : position + length]
                target[:] = downsample(stretch, opened.rate, filtering.rate, filtering.band[1])
            position += length
    return slow, lengths


def _mend(x: Array) -> None:
    """Make a damaged channel's stretch safe to filter."""
    # A filter would spread a NaN far. The epochs with a bridge are rejected later.
    finite = np.isfinite(x)
    x[~finite] = np.interp(np.flatnonzero(~finite), np.flatnonzero(finite), x[finite]) if finite.any() else 0
    # A constant must come out as exactly zero: filtered rounding errors would pass for a signal.
    x -= x[0]


def _subtract_average(x: Array, dead: list[bool]) -> None:
    alive = [row for row, is_dead in zip(x, dead, strict=True) if not is_dead]
    if alive:
        x -= sum(alive) / len(alive)
