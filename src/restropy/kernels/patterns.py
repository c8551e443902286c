"""Counts of ordinal and dispersion patterns, and Higuchi's curve lengths, for each row of epochs."""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.simd import LANES, filled, load, magnitude, store


@kernel
def _shannon(counts: Array, total: int) -> float:
    entropy = 0.0
    for count in counts:
        if count:
            entropy -= count / total * np.log(count / total)
    return entropy


@kernel
def _tally(codes: Array, possible: int) -> Array:
    if possible <= 4 * len(codes):
        counts = np.zeros(possible, np.int64)
        for code in codes:
            counts[np.uint64(code)] += 1
        return counts
    ordered, counts, kind = np.sort(codes), np.zeros(len(codes), np.int64), 0
    for i in range(len(codes)):
        kind += i > 0 and ordered[i] != ordered[i - 1]
        counts[kind] += 1
    return counts


@kernel
def _triples(first: Array, second: Array, third: Array) -> Array:
    """The six patterns' counts, from five sums that the compiler vectorises."""
    rises = rise_twice = rise_then = ends_higher = peak_ends_higher = 0
    for i in range(len(third)):
        a, b, c = first[i] <= second[i], second[i] <= third[i], first[i] <= third[i]
        rises += a
        rise_then += b
        rise_twice += a & b
        ends_higher += c
        peak_ends_higher += a & c & (not b)
    peaks, troughs = rises - rise_twice, rise_then - rise_twice
    trough_ends_higher = ends_higher - rise_twice - peak_ends_higher
    fall_twice = len(third) - rise_twice - peaks - troughs
    return np.array(
        [
            rise_twice,
            fall_twice,
            peak_ends_higher,
            peaks - peak_ends_higher,
            trough_ends_higher,
            troughs - trough_ends_higher,
        ]
    )


@kernel
def ordinal_entropies(rows: Array, order: int, delay: int, possible: int) -> Array:
    count, entropies = rows.shape[1] - (order - 1) * delay, np.empty(len(rows))
    for row, x in enumerate(rows):
        if order == 3:
            entropies[row] = _shannon(_triples(x, x[delay:], x[2 * delay :]), count)
            continue
        # Lehmer's code: for each place, how many later samples lie below it.
        codes = np.zeros(count, np.int64)
        for place in range(order - 1):
            codes *= order - place
            for later in range(place + 1, order):
                codes += x[later * delay :][:count] < x[place * delay :][:count]
        entropies[row] = _shannon(_tally(codes, possible), count)
    return entropies


@kernel
def dispersion_entropies(rows: Array, limits: Array, m: int) -> Array:
    """`limits` has each row's borders between classes. A sample on a border belongs to the upper one."""
    count, classes, entropies = rows.shape[1] - m + 1, limits.shape[1] + 1, np.empty(len(rows))
    for row, x in enumerate(rows):
        levels, codes = np.zeros(len(x), np.int64), np.zeros(count, np.int64)
        for limit in limits[row]:
            for i in range(len(x)):
                levels[i] += x[i] >= limit
        for place in range(m):
            shifted = levels[place:]
            for i in range(count):
                codes[i] = codes[i] * classes + shifted[i]
        entropies[row] = _shannon(_tally(codes, classes**m), count)
    return entropies


@kernel
def curve_lengths(rows: Array, kmax: int) -> Array:
    """Rows × k: the mean, over its k starts, of the normalised length of the curve through every k-th sample."""
    n, lengths = rows.shape[1], np.zeros((len(rows), kmax))
    sums = np.empty(kmax * LANES)
    for row in range(len(rows)):
        x = rows[row]
        for k in range(1, kmax + 1):
            # In strides of k vectors, each lane stays with one start.
            width = k * LANES
            whole = (n - k) // width * width
            for first in range(0, width, LANES):
                lanes = filled(0.0)
                for at in range(first, whole, width):
                    lanes = lanes + magnitude(load(x, at + k) - load(x, at))
                store(sums, first, lanes)
            earlier, later = x[whole:], x[whole + k :]
            for i in range(len(later)):
                sums[i] += abs(later[i] - earlier[i])
            for start in range(k):
                length = 0.0
                for lane in range(LANES):
                    length += sums[np.uint64(start + lane * k)]
                lengths[row, k - 1] += length * (n - 1) / ((n - start - 1) // k * k**3)
    return lengths
