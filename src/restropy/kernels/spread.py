"""How much each row varies, in one pass where NumPy needs several."""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.simd import LANES, filled, load, magnitude, total


@kernel
def varies(rows: Array) -> Array:
    """Whether each row is finite and not constant."""
    result, whole = np.empty(len(rows), np.bool_), rows.shape[1] // LANES * LANES
    for row in range(len(rows)):
        x, lanes = rows[row], filled(0.0)
        for at in range(0, whole, LANES):
            lanes = lanes + magnitude(load(x, at) - x[0])
        distance = total(lanes)
        for at in range(whole, len(x)):
            distance += abs(x[at] - x[0])
        result[row] = 0 < distance < np.inf
    return result


@kernel
def deviations(rows: Array) -> Array:
    """Each row's standard deviation, with N - 1."""
    result, n = np.empty(len(rows)), rows.shape[1]
    whole = n // LANES * LANES
    for row in range(len(rows)):
        x, sums, squares = rows[row], filled(0.0), filled(0.0)
        for at in range(0, whole, LANES):
            sums = sums + load(x, at)
        mean = (total(sums) + x[whole:].sum()) / n
        for at in range(0, whole, LANES):
            squares = squares + (load(x, at) - mean) * (load(x, at) - mean)
        square = total(squares)
        for at in range(whole, n):
            square += (x[at] - mean) * (x[at] - mean)
        result[row] = np.sqrt(square / (n - 1))
    return result
