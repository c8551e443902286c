"""From raw samples to notched ones at a lower rate, which is where cleaning and filtering both start."""

import math
from collections.abc import Iterable

import numpy as np

from restropy.arrays import Array
from restropy.ingest.fif_buffers import Block
from restropy.ingest.inspection import Inspection
from restropy.preprocess.filters import downsample, notch
from restropy.preprocess.rates import resampling_ratio
from restropy.settings.steps import Filtering

SHORTEST_STRETCH = 8


def downsampled(
    blocks: Iterable[Block], channels: int, inspection: Inspection, filtering: Filtering
) -> tuple[Array, list[int]]:
    """With each stretch's new length."""
    ratio = resampling_ratio(inspection.rate, filtering.rate)
    lengths = [math.ceil((stop - start) * ratio) for start, stop in inspection.stretches]
    lengths = [length if length >= SHORTEST_STRETCH else 0 for length in lengths]
    slow = np.empty((channels, sum(lengths)))
    for first, block, scales in blocks:
        position, rows = 0, slice(first, first + len(block))
        damaged = [row for row, defects in enumerate(inspection.defects[rows]) if defects]
        for (start, stop), length in zip(inspection.stretches, lengths, strict=True):
            if length:
                stretch = block[:, start:stop]
                if damaged and (filtering.notch or block.dtype.kind == "f"):
                    stretch = _mended(stretch, damaged)
                if filtering.notch:
                    stretch = notch(stretch, inspection.rate, filtering.notch)
                target = slow[rows, position : position + length]
                target[:] = downsample(stretch, inspection.rate, filtering.rate, filtering.band[1], scales)
            position += length
    return slow, lengths


def _mended(stretch: Array, damaged: list[int]) -> Array:
    """A copy that is safe to filter."""
    mended = stretch.astype(float)
    for row in damaged:
        x = mended[row]
        # A filter would spread a NaN far. The epochs with a bridge are rejected later.
        finite = np.isfinite(x)
        x[~finite] = np.interp(np.flatnonzero(~finite), np.flatnonzero(finite), x[finite]) if finite.any() else 0
        # A constant must come out as exactly zero: filtered rounding errors would pass for a signal.
        x -= x[0]
    return mended
