"""Fourier transforms of eight real signals at once, several times as fast as NumPy's.

A point holds four real parts and four imaginary ones, so each step is a whole vector, and no value changes its lane.
The spectrum comes out with the bits of each bin's number reversed. Filtering and summing power need no other order.
"""

from functools import cache
from typing import Any

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import inlined, kernel
from restropy.kernels.simd import FEW_LANES, aligned, load_few, store, total

SIGNALS = 2 * FEW_LANES
POINTS_IN_CACHE = 256


@cache
def bin_order(size: int) -> Array:
    """The frequency bin at each place of a transform, and likewise the place of each bin. `size` is a power of two."""
    return np.arange(size).reshape((2,) * (size.bit_length() - 1)).T.ravel()


@cache
def twiddles(size: int) -> Array:
    """For the k-th block of any pass, the three factors of its last three quarters."""
    angles = np.pi / 2 * bin_order(size // 4) / (size // 4)
    return np.exp(-1j * np.outer(angles, (1, 2, 3)))


@inlined
def _point(z: Array, at: int) -> Any:
    return load_few(z, SIGNALS * at), load_few(z, SIGNALS * at + FEW_LANES)


@inlined
def _put(z: Array, at: int, point: Any) -> None:
    store(z, SIGNALS * at, point[0])
    store(z, SIGNALS * at + FEW_LANES, point[1])


@inlined
def _times(point: Any, factor: complex) -> Any:
    return point[0] * factor.real - point[1] * factor.imag, point[0] * factor.imag + point[1] * factor.real


@inlined
def _butterfly(a: Any, b: Any) -> Any:
    return (a[0] + b[0], a[1] + b[1]), (a[0] - b[0], a[1] - b[1])


@kernel
def _split(z: Array, factors: Array, length: int, first: int, stop: int) -> None:
    """Turn each block of `length` points, between those two, into four that are a quarter as long."""
    quarter = length // 4
    for block in range(first // length, stop // length):
        one, two, three = factors[block, 0], factors[block, 1], factors[block, 2]
        for at in range(block * length, block * length + quarter):
            a, c = _butterfly(_point(z, at), _times(_point(z, at + 2 * quarter), two))
            b, d = _butterfly(_times(_point(z, at + quarter), one), _times(_point(z, at + 3 * quarter), three))
            a, b = _butterfly(a, b)
            _put(z, at, a)
            _put(z, at + quarter, b)
            _put(z, at + 2 * quarter, (c[0] + d[1], c[1] - d[0]))
            _put(z, at + 3 * quarter, (c[0] - d[1], c[1] + d[0]))


@kernel
def _join(z: Array, factors: Array, length: int, first: int, stop: int) -> None:
    """Undo `_split`, but for a factor of four."""
    quarter = length // 4
    for block in range(first // length, stop // length):
        one, two, three = factors[block, 0].conjugate(), factors[block, 1].conjugate(), factors[block, 2].conjugate()
        for at in range(block * length, block * length + quarter):
            a, b = _butterfly(_point(z, at), _point(z, at + quarter))
            c, d = _butterfly(_point(z, at + 2 * quarter), _point(z, at + 3 * quarter))
            a, c = _butterfly(a, c)
            _put(z, at, a)
            _put(z, at + quarter, _times((b[0] - d[1], b[1] + d[0]), one))
            _put(z, at + 2 * quarter, _times(c, two))
            _put(z, at + 3 * quarter, _times((b[0] + d[1], b[1] - d[0]), three))


@kernel
def _halve_if_needed(z: Array, size: int) -> int:
    """Give the blocks' length, a power of four. For other sizes that takes one pass of halves, its own inverse."""
    if size & 0x5555555555555555:
        return size
    for at in range(size // 2):
        low, high = _butterfly(_point(z, at), _point(z, at + size // 2))
        _put(z, at, low)
        _put(z, at + size // 2, high)
    return size // 2


@kernel
def transform(z: Array, factors: Array) -> None:
    """In place, for at least POINTS_IN_CACHE points."""
    size = 4 * len(factors)
    length = _halve_if_needed(z, size)
    while length > POINTS_IN_CACHE:
        _split(z, factors, length, np.int64(0), size)
        length //= 4
    for first in range(0, size, POINTS_IN_CACHE):
        for shift in range(0, 8, 2):
            _split(z, factors, POINTS_IN_CACHE >> shift, first, first + POINTS_IN_CACHE)


@kernel
def filter_spectrum(z: Array, factors: Array, gains: Array) -> None:
    """Multiply a transform by real gains, in its own order, and turn it back. The gains include 1 / size."""
    size = len(gains)
    for first in range(0, size, POINTS_IN_CACHE):
        for at in range(first, first + POINTS_IN_CACHE):
            real, imaginary = _point(z, at)
            _put(z, at, (real * gains[np.uint64(at)], imaginary * gains[np.uint64(at)]))
        for shift in range(6, -1, -2):
            _join(z, factors, POINTS_IN_CACHE >> shift, first, first + POINTS_IN_CACHE)
    length = 4 * POINTS_IN_CACHE
    while length <= size:
        _join(z, factors, length, np.int64(0), size)
        length *= 4
    _halve_if_needed(z, size)


@kernel
def power_sums(epochs: Array, means: Array, counts: Array, factors: Array) -> Array:
    """The summed power of the first counts[0] epochs, of the next counts[1], and so on, centred and padded.

    Real and imaginary parts add a term that is odd in frequency, so the mean of a bin and its mirror is the true sum.
    """
    size, n, first = 4 * len(factors), epochs.shape[1], 0
    sums, z = np.zeros((len(counts), size)), aligned(SIGNALS * size)
    for group, count in enumerate(counts):
        for start in range(first, first + count, SIGNALS):
            used = min(SIGNALS, first + count - start)
            for i in range(n):
                for lane in range(SIGNALS):
                    row = np.uint64(start + lane)
                    z[np.uint64(SIGNALS * i + lane)] = epochs[row, i] - means[row] if lane < used else 0.0
            for at in range(SIGNALS * n, len(z)):
                z[np.uint64(at)] = 0.0
            transform(z, factors)
            for at in range(size):
                real, imaginary = _point(z, at)
                sums[group, at] += total(real * real + imaginary * imaginary)
        first += count
    return sums
