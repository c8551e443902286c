"""Lempel–Ziv complexity."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from restropy.common.arrays import Array
from restropy.measures.batches import as_samples, per_epoch
from restropy.measures.kernels.phrases import count_phrases


def lempel_ziv_complexity(x: ArrayLike, *, threads: int = 1) -> Any:
    """Normalised Lempel–Ziv complexity, c · log₂(N) / N (Lempel and Ziv 1976).

    A sample becomes 1 where it is at least the epoch's median, else 0, and c counts the phrases of that sequence.
    Time is the last axis of `x`, and leading axes are kept. An epoch gives NaN if it holds a NaN or is constant.

    Examples
    --------
    >>> lempel_ziv_complexity([1, 0, 0, 1, 1, 1, 1, 0, 1, 1, 0, 0, 0, 0, 1, 0])
    1.5
    """

    def measure(rows: Array) -> Array:
        n = rows.shape[1]
        # No sample lies between the two middle ones, so the upper one splits them as the median does.
        median = np.partition(rows, n // 2, axis=1)[:, n // 2, np.newaxis]
        return count_phrases((rows >= median).view(np.uint8)) * math.log2(n) / n

    return per_epoch(measure, as_samples(x, 2), threads)
