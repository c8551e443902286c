"""FIR filters with symmetric taps, for rows that continue past each end as their reflection about that end."""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.fourier import SIGNALS, filter_spectrum, transform
from restropy.kernels.simd import FEW_LANES, LANES, aligned, filled, load, load_few, multiply_add, total

OUTPUTS_IN_CACHE = 512


@kernel
def _excerpt(x: Array, start: int, offset: float, out: Array) -> None:
    """Fill `out` from `start` on, less the offset. Where the reflections end, zeros follow, as in MNE."""
    last = len(x) - 1
    first, stop = min(max(-start, 0), len(out)), max(min(len(x) - start, len(out)), 0)
    for i in range(first, stop):
        out[np.uint64(i)] = x[np.uint64(start + i)] - offset
    for edge, outside in ((0, range(first)), (last, range(max(first, stop), len(out)))):
        for i in outside:
            mirror = 2 * edge - start - i
            out[i] = 2 * (x[edge] - offset) - (x[mirror] - offset) if 0 <= mirror <= last else 0.0


@kernel
def decimate(x: Array, scales: Array, taps: Array, factor: int) -> Array:
    """Every `factor`-th sample of each filtered row, less its mean and times its scale. The taps must sum to one."""
    half, length = len(taps) // 2, -(-len(taps) // FEW_LANES) * FEW_LANES
    weights, tile = np.zeros(length), aligned(OUTPUTS_IN_CACHE * factor + max(length, half + LANES))
    for i in range(len(taps)):
        weights[i] = taps[i]
    result, outputs = np.empty((len(x), -(-x.shape[1] // factor))), np.empty(OUTPUTS_IN_CACHE)
    for row in range(len(x)):
        # Taking off the first sample keeps a constant exactly zero, and a large offset out of the sums.
        offset, own, sums, rest = np.float64(x[row, 0]), result[row], filled(0.0), 0.0
        for first in range(0, len(own), OUTPUTS_IN_CACHE):
            _excerpt(x[row], first * factor - half, offset, tile)
            inside = min(OUTPUTS_IN_CACHE * factor, x.shape[1] - first * factor)
            for at in range(0, inside - LANES + 1, LANES):
                sums = sums + load(tile, half + at)
            for at in range(inside // LANES * LANES, inside):
                rest += tile[half + at]
            for k in range(0, OUTPUTS_IN_CACHE, 4):
                a = b = c = d = load_few(weights, 0) * 0.0
                for tap in range(0, length, FEW_LANES):
                    weight, at = load_few(weights, tap), k * factor + tap
                    a = multiply_add(load_few(tile, at), weight, a)
                    b = multiply_add(load_few(tile, at + factor), weight, b)
                    c = multiply_add(load_few(tile, at + 2 * factor), weight, c)
                    d = multiply_add(load_few(tile, at + 3 * factor), weight, d)
                outputs[k], outputs[k + 1], outputs[k + 2], outputs[k + 3] = total(a), total(b), total(c), total(d)
            for k in range(min(OUTPUTS_IN_CACHE, len(own) - first)):
                own[np.uint64(first + k)] = outputs[k]
        mean, scale = (total(sums) + rest) / x.shape[1], scales[row]
        for k in range(len(own)):
            own[k] = (own[k] - mean) * scale
    return result


@kernel
def convolve(x: Array, half: int, factors: Array, gains: Array) -> Array:
    """Filter each row in overlapping pieces. Two pieces of one row share a transform, so that rows never mix."""
    rows, n = x.shape
    size = len(gains)
    step, pairs = size - 2 * half, -(-n // (2 * (size - 2 * half)))
    result, z = np.empty((rows, n)), aligned(SIGNALS * size)
    pieces = np.zeros((SIGNALS, size + 8))  # rows a power of two apart would crowd each other out of the cache
    for first in range(0, rows * pairs, FEW_LANES):
        places = [
            (lane + part * FEW_LANES, (first + lane) // pairs, (2 * ((first + lane) % pairs) + part) * step)
            for lane in range(min(FEW_LANES, rows * pairs - first))
            for part in range(2)
        ]
        for lane, row, start in places:
            _excerpt(x[row], start - half, 0.0, pieces[lane])
        for i in range(size):
            for lane in range(SIGNALS):
                z[np.uint64(SIGNALS * i + lane)] = pieces[lane, i]
        transform(z, factors)
        filter_spectrum(z, factors, gains)
        for i in range(step):
            for lane in range(SIGNALS):
                pieces[lane, i] = z[np.uint64(SIGNALS * (half + i) + lane)]
        for lane, row, start in places:
            for i in range(min(step, n - start)):
                result[row, np.uint64(start + i)] = pieces[lane, i]
    return result
