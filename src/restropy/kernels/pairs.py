"""Sums over time of Im(zᵢ z̄ⱼ), for every pair of channels. Rows are padded with zeros to whole lanes."""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.simd import LANES, filled, load, magnitude, sign, total

CHANNELS_IN_CACHE = 8


@kernel
def _pairs(channels: int) -> list[tuple[int, int]]:
    """In an order that meets each channel with a few others before it moves on."""
    return [
        (i, j)
        for first in range(0, channels, CHANNELS_IN_CACHE)
        for j in range(first + 1, channels)
        for i in range(first, min(first + CHANNELS_IN_CACHE, j))
    ]


@kernel
def lag_sums(real: Array, imaginary: Array, weighted: bool) -> Array:
    """2 × channels × channels: the size of the sum of the products, or of their signs, and the sum of their sizes."""
    channels, n = real.shape
    sums = np.zeros((2, channels, channels))
    for i, j in _pairs(channels):
        signed, sizes = filled(0.0), filled(0.0)
        for t in range(0, n, LANES):
            a, b = i * n + t, j * n + t
            product = load(imaginary, a) * load(real, b) - load(real, a) * load(imaginary, b)
            signed, sizes = signed + (product if weighted else sign(product)), sizes + magnitude(product)
        sums[0, i, j] = sums[0, j, i] = abs(total(signed))
        sums[1, i, j] = sums[1, j, i] = total(sizes)
    return sums


@kernel
def orthogonal_sums(real: Array, imaginary: Array, inverse: Array) -> Array:
    """At [:, i, j], for the envelope o of zᵢ's part at right angles to zⱼ: Σ o, Σ o² and Σ o |zⱼ|."""
    channels, n = real.shape
    sums = np.zeros((3, channels, channels))
    for i, j in _pairs(channels):
        sizes = of_i = of_j = squares_of_i = squares_of_j = filled(0.0)
        for t in range(0, n, LANES):
            a, b = i * n + t, j * n + t
            size = magnitude(load(imaginary, a) * load(real, b) - load(real, a) * load(imaginary, b))
            own, other = size * load(inverse, b), size * load(inverse, a)
            sizes, of_i, of_j = sizes + size, of_i + own, of_j + other
            squares_of_i, squares_of_j = squares_of_i + own * own, squares_of_j + other * other
        sums[0, i, j], sums[1, i, j] = total(of_i), total(squares_of_i)
        sums[0, j, i], sums[1, j, i] = total(of_j), total(squares_of_j)
        sums[2, i, j] = sums[2, j, i] = total(sizes)
    return sums
