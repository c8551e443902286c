"""Sort order, median and neighbours, without the unpredictable branches that make comparing samples slow.

Samples are rounded to whole numbers, which keeps their order except among near ties, and those numbers are tallied.
Only the near ties are then compared, so the results are exact.
"""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.simd import LANES, at_most, filled, load, maximum, store

STEPS = 8  # of a loop between two looks at its end, which are hard to predict


@kernel
def _levels(x: Array, count: int) -> Array:
    """Each finite sample's place in its range, from 0 to count - 1."""
    highs, lows = filled(x[0]), filled(-x[0])
    whole = len(x) // LANES * LANES
    for start in range(0, whole, LANES):
        highs, lows = maximum(highs, load(x, start)), maximum(lows, load(x, start) * -1.0)
    extremes = np.empty(2 * LANES)
    store(extremes, 0, highs)
    store(extremes, LANES, lows * -1.0)
    lowest = highest = x[0]
    for values in (extremes, x[whole:]):
        for value in values:
            lowest, highest = min(lowest, value), max(highest, value)
    scale = (count - 1) / max(highest - lowest, 1e-280)
    levels = np.empty(len(x), np.uint32)
    for i in range(len(x)):
        levels[i] = np.int32((x[i] - lowest) * scale)
    return levels


@kernel
def sort_order(x: Array) -> tuple[Array, Array]:
    """The indices that sort x, and the sorted samples with a vector of infinities after them.

    A radix sort of two digits, then one pass of insertion sort.
    """
    n, bits = len(x), np.uint64(7)
    while 4 << bits < n and bits < 15:
        bits += np.uint64(1)
    levels, digit = _levels(x, 1 << 2 * np.int64(bits)), np.uint64((1 << bits) - 1)
    low_starts, high_starts = np.zeros(1 << bits, np.uint32), np.zeros(1 << bits, np.uint32)
    for level in levels:
        low_starts[level & digit] += 1
        high_starts[level >> bits] += 1
    low_total = high_total = 0
    for value in range(1 << bits):
        low_starts[value], low_total = low_total, low_total + low_starts[value]
        high_starts[value], high_total = high_total, high_total + high_starts[value]
    by_low_digit, order = np.empty(n, np.uint64), np.empty(n, np.uint32)
    for i in range(n):
        low, high = levels[i] & digit, levels[i] >> bits
        place = low_starts[low]
        low_starts[low], by_low_digit[place] = place + 1, high << np.uint64(32) | np.uint64(i)
    for entry in by_low_digit:
        place = high_starts[entry >> np.uint64(32)]
        high_starts[entry >> np.uint64(32)], order[place] = place + 1, np.uint32(entry)

    ordered, highest = np.empty(n + LANES), -np.inf
    ordered[n:] = np.inf
    for rank in range(n):
        index = order[rank]
        ordered[rank] = value = x[index]
        if value >= highest:
            highest = value
            continue
        gap = rank
        while gap > 0 and ordered[gap - 1] > value:
            order[gap], ordered[gap] = order[gap - 1], ordered[gap - 1]
            gap -= 1
        order[gap], ordered[gap] = index, value
    return order, ordered


@kernel
def upper_median(x: Array) -> float:
    """The sample at rank N // 2, found among those of its level alone."""
    count = len(x) // 2 + 1
    levels, tally = _levels(x, count), np.zeros(count, np.uint32)
    for level in levels:
        tally[level] += 1
    middle, rank = 0, len(x) // 2
    while rank >= tally[middle]:
        rank -= tally[middle]
        middle += 1
    candidates, found = np.empty(tally[middle]), 0
    for i in range(len(x)):
        if levels[i] == middle:
            candidates[found] = x[i]
            found += 1
    return sort_order(candidates)[1][rank]


@kernel
def rank_intervals(ordered: Array, tolerance: float) -> tuple[Array, Array]:
    """The sample of rank k is within the tolerance of exactly those with ranks starts[k] to ends[k] - 1."""
    n, tolerance = len(ordered) - LANES, min(tolerance, 1.7e308)  # an infinite one would match the padding too
    ends, starts, end = np.empty(n + LANES, np.int64), np.zeros(n + 1, np.uint32), 0
    # Sixteen neighbours in rank end close together, so all are tested against the few samples from the last end on.
    for at in range(0, n, LANES):
        own, highest, counts = load(ordered, at), ordered[np.uint64(min(at + LANES, n) - 1)], filled(end)
        while ordered[np.uint64(end)] - highest <= tolerance:
            for step in range(STEPS):
                counts = counts - at_most(filled(ordered[np.uint64(end + step)]) - own, tolerance)
            end += STEPS
        store(ends, at, counts)
        end = ends[np.uint64(at + LANES - 1)]
    for rank in range(n):
        starts[np.uint64(ends[rank])] += 1
    # Matching is mutual: an interval starts after all the samples whose own intervals end before it.
    start = np.uint32(0)
    for rank in range(n):
        starts[rank] = start = np.uint32(start + starts[rank])
    return starts, ends
