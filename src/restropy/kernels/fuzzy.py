"""Sum the similarity exp(-d^n / r) over all pairs of templates, for fuzzy entropy.

Each pair is visited once, sixteen at a time. Templates are stored as 32-bit integers, so their differences lose
nothing to cancellation, and the exponential is a single-precision polynomial. Its errors are near 1e-7 and of both
signs. Where few pairs carry the sum, and errors would not average out, the plain double-precision loop runs instead.
"""

import math
from typing import Any

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.simd import (
    LANES,
    bits_of_float32,
    filled,
    float32_from_bits,
    load,
    magnitude,
    maximum,
    multiply_add,
    to_float32,
    total,
)

FEWEST_TEMPLATES = 100
SMALLEST_MEAN_SIMILARITY = 2e-3
_INTEGER_RANGE = 2.0**29
_ROUNDER = 12582912.0 + 127  # adding 1.5 * 2^23 leaves the rounded value in the low bits; 127 is the exponent's bias
_BLOCK = 64 * LANES  # single-precision sums stay this short


@kernel
def _power_of_two(exponent: Any) -> Any:
    """2^exponent, for exponents up to 0."""
    exponent = maximum(exponent, -100.0)
    shifted = exponent + _ROUNDER
    fraction = exponent - (shifted - _ROUNDER)
    # The polynomial of degree 5 with the least relative error on [-0.5, 0.5] that is exact at 0.
    series = multiply_add(fraction, 0.00132647291, 0.00967151264)
    series = multiply_add(series, fraction, 0.0555073374)
    series = multiply_add(series, fraction, 0.240222421)
    series = multiply_add(series, fraction, 0.693146978)
    series = multiply_add(series, fraction, 1.0)
    return series * float32_from_bits(bits_of_float32(shifted) << 23)


@kernel
def _centred_templates(x: Array, length: int, count: int) -> Array:
    """Coordinates × templates. A centred pair is (d, -d), so one coordinate gives its distances."""
    coordinates = np.empty((1 if length == 2 else length, count))
    for i in range(count):
        mean = 0.0
        for k in range(length):
            mean += x[i + k]
        for k in range(len(coordinates)):
            coordinates[k, i] = x[i + k] - mean / length
    return coordinates


@kernel
def _plain_sum(templates: Array, n: float, r: float) -> float:
    dimensions, count = templates.shape
    result = 0.0
    for i in range(count):
        for j in range(i + 1, count):
            distance = 0.0
            for k in range(dimensions):
                distance = max(distance, abs(templates[k, i] - templates[k, j]))
            result += math.exp(-(distance**n) / r)
    return result


@kernel
def _vector_sum(templates: Array, n: int, r: float, largest: float) -> float:
    dimensions, count = templates.shape
    width = count + LANES
    # One step of the integers is 2^-k on the scale where the similarity is 2^-(d^n), so rescaling is exact.
    scale = (math.log2(math.e) / r) ** (1 / n)
    step = 2.0 ** math.ceil(math.log2(largest * scale / _INTEGER_RANGE))
    factor = np.float32(-(step**n))
    fixed = np.zeros(dimensions * width, np.int32)
    for k in range(dimensions):
        for i in range(count):
            fixed[k * width + i] = round(templates[k, i] * scale / step)
    present = (np.arange(width) < count).astype(np.float32)

    result = 0.0
    for i in range(count - 1):
        # Up to three coordinates stay in registers, which covers the usual m = 2.
        first = filled(fixed[i])
        second = filled(fixed[min(1, dimensions - 1) * width + i])
        third = filled(fixed[min(2, dimensions - 1) * width + i])
        for block in range(i + 1, count, _BLOCK):
            sums = filled(np.float32(0))
            for j in range(block, min(block + _BLOCK, count), LANES):
                largest_gap = magnitude(load(fixed, j) - first)
                if dimensions > 1:
                    largest_gap = maximum(largest_gap, magnitude(load(fixed, width + j) - second))
                    largest_gap = maximum(largest_gap, magnitude(load(fixed, 2 * width + j) - third))
                    for k in range(3, dimensions):
                        gap = magnitude(load(fixed, k * width + j) - fixed[np.uint64(k * width + i)])
                        largest_gap = maximum(largest_gap, gap)
                distance = to_float32(largest_gap)
                exponent = distance * factor
                if n > 1:
                    exponent = exponent * distance
                if n > 2:
                    exponent = exponent * distance
                sums = multiply_add(_power_of_two(exponent), load(present, j), sums)
            result += total(sums)
    return result


@kernel
def _similarity_sum(x: Array, length: int, count: int, n: float, r: float) -> float:
    templates = _centred_templates(x, length, count)
    pairs = count * (count - 1) / 2
    largest = np.abs(templates).max()
    if largest == 0:
        return pairs
    # The bounds on the largest exponent keep the integers fine enough, and their powers within single precision.
    if count >= FEWEST_TEMPLATES and n in (1.0, 2.0, 3.0) and 0.05 < largest / r ** (1 / n) < 50:
        result = _vector_sum(templates, int(n), r, largest)
        if result >= SMALLEST_MEAN_SIMILARITY * pairs:
            return result
    return _plain_sum(templates, n, r)


@kernel
def similarity_sums(epochs: Array, m: int, n: float, r: float) -> Array:
    """Per standardised row, the summed similarity of the first N - m templates of length m, and of m + 1."""
    sums = np.empty((len(epochs), 2))
    for row in range(len(epochs)):
        for extra in range(2):
            sums[row, extra] = _similarity_sum(epochs[row], m + extra, epochs.shape[1] - m, n, r)
    return sums
