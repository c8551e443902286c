"""Run a measure's kernel over many epochs: skip the undefined ones, and split the work over threads."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from restropy.arrays import Array
from restropy.kernels.spread import varies
from restropy.measures.batches import as_result, whole_number

CHUNK_SAMPLES = 2**16  # so that a chunk stays in the processor's cache from step to step
THREADED_CHUNK_SAMPLES = 2**20  # threads wait for each other between a chunk's steps, so theirs are larger


def per_epoch(measure: Callable[[Array], Array], samples: Array, threads: int, shape: tuple[int, ...] = ()) -> Any:
    """Apply `measure` to contiguous rows of finite, non-constant epochs. All other epochs get NaN."""
    threads = whole_number("threads", threads)
    epochs = samples.reshape(-1, samples.shape[-1])
    values = np.full((len(epochs), *shape), np.nan)
    rounds = max(1, math.ceil(epochs.size / threads / (CHUNK_SAMPLES if threads == 1 else THREADED_CHUNK_SAMPLES)))
    size = max(1, math.ceil(len(epochs) / (rounds * threads)))

    def measure_chunk(start: int) -> None:
        chunk = epochs[start : start + size]
        if not chunk.flags.carray:
            chunk = chunk.copy()  # the kernels see one kind of array, and so are compiled once
        defined = varies(chunk)
        with np.errstate(all="ignore"):
            if defined.all():
                values[start : start + size] = measure(chunk)
            elif defined.any():
                values[start : start + size][defined] = measure(chunk[defined])

    starts = range(0, len(epochs), size)
    if threads == 1 or len(starts) < 2:
        for start in starts:
            measure_chunk(start)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(measure_chunk, starts))
    values[np.isinf(values)] = np.nan
    return as_result(values.reshape(*samples.shape[:-1], *shape) if samples.ndim > 1 else values[0])
