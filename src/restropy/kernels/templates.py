"""Count matching templates, for sample and approximate entropy.

After one sort, the samples within r of a given sample form an interval of ranks. That is the only place where
floats are compared, by the very subtraction of the definition, so ties at exactly r come out right. From there:

- `_count_by_bitsets`: the samples in a rank interval are the XOR of two "rank below k" bitsets over time. Templates
  match where successive samples' bitsets, shifted into line, all have a bit: a thousand pairs per step, for any m.
- `_count_by_sweep`: for m = 1 in N log N, where an epoch is too long for `followers`. A sample and its follower are a
  point in rank space, and its matches fill a rectangle.
- `_count_by_scan`: for templates too long to shift within a 64-bit word.

`short[i]` and `long[i]` are how many templates of length m and m + 1 match the one at i, itself included.
"""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.order import rank_intervals, sort_order
from restropy.kernels.simd import (
    LANES,
    aligned,
    bit_at,
    count_bits,
    filled,
    load,
    store,
    total,
)

LONGEST_SHIFT = 32


@kernel
def _count_by_bitsets(order: Array, lower: Array, upper: Array, m: int, short: Array, long: Array) -> None:
    n = len(order)
    stride = 64 - m  # a word's last m bits repeat the next word's first, so shifts stay within a word
    span = LANES * stride + m
    below = aligned((min(n, span) + 1) * LANES).view(np.int64)
    row_of_rank = np.empty(n + 1, np.uint32)
    low_row, high_row = np.empty(n, np.uint32), np.empty(n, np.uint32)
    word_starts = load(np.arange(LANES) * stride, 0)
    own_bits = filled(np.int64(-1)) >> m
    for first in range(0, n - m + 1, LANES * stride):
        bits, row = filled(np.int64(0)), 0
        store(below, 0, bits)
        row_of_rank[0] = 0
        for rank in range(n):
            column = np.int64(order[rank]) - first
            bits = bits | bit_at(filled(column) - word_starts)
            row += LANES if np.uint64(column) < np.uint64(span) else 0
            store(below, row, bits)
            row_of_rank[rank + 1] = row
        for i in range(n):
            low_row[i], high_row[i] = row_of_rank[lower[i]], row_of_rank[upper[i]]
        for i in range(n - m + 1):
            matches = own_bits
            for k in range(m):
                at = np.uint64(i + k)
                matches = matches & ((load(below, high_row[at]) ^ load(below, low_row[at])) >> k)
            counts = count_bits(matches)
            if i + m < n:
                at = np.uint64(i + m)
                matches = matches & ((load(below, high_row[at]) ^ load(below, low_row[at])) >> m)
                counts = counts + (count_bits(matches) << 32)  # both counts share one sum over lanes
            both = total(counts)
            short[i] += both & 0xFFFFFFFF
            long[i] += both >> 32


@kernel
def _count_by_sweep(order: Array, lower: Array, upper: Array, short: Array, long: Array) -> None:
    n = len(order)
    rank_of = np.empty(n, np.uint32)
    for rank in range(n):
        rank_of[order[rank]] = rank
    # Per rank: the rank and the interval of the sample that follows in time. The last sample has none.
    follower = np.zeros((n, 3), np.uint32)
    for i in range(n - 1):
        follower[rank_of[i], 0], follower[rank_of[i], 1], follower[rank_of[i], 2] = (
            rank_of[i + 1],
            lower[i + 1],
            upper[i + 1],
        )
    last = rank_of[n - 1]
    starts, ends = np.full(n + 1, n + 1, np.uint32), np.full(n + 1, n + 1, np.uint32)
    for i in range(n):
        starts[rank_of[i]], ends[rank_of[i]] = lower[i], upper[i]

    # The followers swept so far are bits, under a 16-way tree whose entries count the bits of earlier siblings.
    words = np.zeros(n // 64 + 1, np.uint64)
    levels = 1
    while LANES**levels < len(words):
        levels += 1
    width = len(words) + LANES
    tree = np.zeros(levels * width, np.int32)
    ramp = (np.arange(2 * LANES) >= LANES).astype(np.int32)

    def swept_below(rank: int) -> np.int64:
        node = np.int64(rank) >> 6
        count = np.int64(count_bits(words[np.uint64(node)] & ~(np.uint64(0xFFFFFFFFFFFFFFFF) << np.uint64(rank & 63))))
        for level in range(levels):
            count += tree[np.uint64(level * width + node)]
            node >>= 4
        return count

    inside = np.zeros(n, np.int64)
    opening = closing = np.uint32(0)
    for rank in range(n + 1):
        while starts[opening] == rank:
            inside[opening] -= swept_below(follower[opening, 2]) - swept_below(follower[opening, 1])
            opening = np.uint32(opening + 1)
        while ends[closing] == rank:
            inside[closing] += swept_below(follower[closing, 2]) - swept_below(follower[closing, 1])
            closing = np.uint32(closing + 1)
        if rank < n and rank != last:
            node = np.int64(follower[rank, 0]) >> 6
            words[np.uint64(node)] |= np.uint64(1) << np.uint64(follower[rank, 0] & 63)
            for level in range(levels):
                siblings = level * width + (node & -LANES)
                store(tree, siblings, load(tree, siblings) + load(ramp, LANES - 1 - (node & (LANES - 1))))
                node >>= 4
    for i in range(n):
        short[i], long[i] = np.int64(upper[i]) - np.int64(lower[i]), inside[rank_of[i]]


@kernel
def _count_by_scan(
    x: Array, order: Array, lower: Array, upper: Array, m: int, r: float, short: Array, long: Array
) -> None:
    n = len(x)
    for i in range(n - m + 1):
        for rank in range(lower[i], upper[i]):
            j, length = int(order[rank]), 1
            while length <= m and max(i, j) + length < n and abs(x[i + length] - x[j + length]) <= r:
                length += 1
            short[i] += length >= m
            long[i] += length > m


@kernel
def count_matches(x: Array, tolerance: float, m: int) -> tuple[Array, Array]:
    """`short` and `long` for the N - m + 1 templates of finite samples. The last has no long form, and counts 0."""
    n = len(x)
    short, long = np.zeros(n - m + 1, np.int64), np.zeros(n - m + 1, np.int64)
    order, ordered = sort_order(x)
    starts, ends = rank_intervals(ordered, tolerance)
    lower, upper = np.empty(n, np.uint32), np.empty(n, np.uint32)
    for rank in range(n):
        lower[order[rank]], upper[order[rank]] = starts[rank], ends[rank]
    if m == 1:
        _count_by_sweep(order, lower, upper, short, long)
    elif m <= LONGEST_SHIFT:
        _count_by_bitsets(order, lower, upper, m, short, long)
    else:
        _count_by_scan(x, order, lower, upper, m, tolerance, short, long)
    return short, long


@kernel
def log_match_sums(epochs: Array, tolerances: Array, m: int, logs: Array) -> Array:
    """2 × epochs: the sums of logs[0, short] and of logs[1, long]."""
    sums = np.empty((2, len(epochs)))
    for row in range(len(epochs)):
        short, long = count_matches(epochs[row], tolerances[row], m)
        of_short = of_long = 0.0
        for i in range(len(short)):
            of_short += logs[0, np.uint64(short[i])]
            of_long += logs[1, np.uint64(long[i])]
        sums[0, row], sums[1, row] = of_short, of_long
    return sums


@kernel
def block_means(x: Array, scale: int) -> Array:
    """Summed in NumPy's order, up to scale 15, so that ties fall as they do there."""
    if scale == 1:
        return x
    means = np.empty(len(x) // scale)
    for block in range(len(means)):
        at = np.uint64(block * scale)
        added, done = x[at], 1
        if scale >= 8:
            y = x[at:]
            added, done = ((y[0] + y[1]) + (y[2] + y[3])) + ((y[4] + y[5]) + (y[6] + y[7])), 8
        for position in range(done, scale):
            added += x[at + np.uint64(position)]
        means[block] = added / scale
    return means


@kernel
def count_pairs(epochs: Array, tolerances: Array, m: int, scales: int) -> Array:
    """2 × epochs × scales: the ordered pairs of the first N - m templates of block means that match at m and m + 1."""
    pairs = np.empty((2, len(epochs), scales), np.int64)
    for row in range(len(epochs)):
        for scale in range(1, scales + 1):
            x = block_means(epochs[row], scale)
            short, long = count_matches(x, tolerances[row], m)
            all_short, all_long, of_last = short.sum(), long.sum(), short[-1]
            # The last short template has no long form, so its matches, seen from either side, do not count.
            pairs[0, row, scale - 1] = all_short - (2 * of_last - 1) - (len(x) - m)
            pairs[1, row, scale - 1] = all_long - (len(x) - m)
    return pairs
