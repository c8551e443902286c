"""Template matches for m = 1 at the length of an epoch, which is what the papers ask for.

Two samples match if the rank of one lies in the other's interval of ranks, and they match at length 2 if the same holds
for their followers in time. Ranks fit 16 bits, so a vector tests sixteen pairs in three steps.
"""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.order import STEPS, rank_intervals, sort_order
from restropy.kernels.simd import LANES, filled, largest, less, load, smallest, store
from restropy.kernels.templates import block_means

SIGN = -(2**15)  # flipping it makes a signed comparison an unsigned one


@kernel
def _follower_matches(order: Array, starts: Array, ends: Array, firsts: Array) -> Array:
    """By rank k: the samples of ranks firsts[k] to ends[k] - 1 whose followers match its own follower."""
    n = len(order)
    by_time, followers = np.empty(n + 1, np.uint64), np.empty(n, np.uint64)
    for rank in range(n):
        by_time[order[rank]] = rank | np.int64(starts[rank]) << 16 | np.int64(ends[rank]) << 32
    by_time[n] = n  # the last sample's follower lies beyond every interval, and has none itself
    for rank in range(n):
        followers[rank] = by_time[order[rank] + np.uint64(1)]
    # The ranks lie in the middle, since masked lanes read beyond them.
    room = np.empty((6, n + 2 * LANES), np.int16)
    lows, widths, ranks, nearest, farthest, counts = room[0], room[1], room[2], room[3], room[4], room[5]
    for rank in range(n):
        follower = np.int64(followers[rank])
        ranks[rank], lows[rank] = follower, (follower >> 16) ^ SIGN
        widths[rank] = ((follower >> 32) - (follower >> 16)) ^ SIGN
    for rank in range(n):
        nearest[rank], farthest[rank] = np.int64(firsts[rank]) - rank, np.int64(ends[rank]) - rank
    nearest[n:] = farthest[n:] = 1
    # Sixteen neighbours in rank look the same distance away at once. Only their intervals' edges need a mask.
    for at in range(0, n, LANES):
        low, width, near, far = load(lows, at), load(widths, at), load(nearest, at), load(farthest, at)
        away, all_from, all_until, until = np.int64(smallest(near)), largest(near), smallest(far), largest(far)
        count = filled(np.int16(0))
        while away < until:
            if away >= all_from and away + STEPS <= all_until:
                for step in range(STEPS):
                    count = count - less(load(ranks, at + away + step) - low, width)
            else:
                place, span = (filled(np.int16(away)) - near) ^ SIGN, (far - near) ^ SIGN
                for step in range(STEPS):
                    count = count - (less(load(ranks, at + away + step) - low, width) & less(place + step, span))
            away += STEPS
        store(counts, at, count)
    return counts[:n]


@kernel
def log_match_sums(epochs: Array, tolerances: Array, m: int, logs: Array) -> Array:
    """As in `templates`, for m = 1."""
    sums = np.empty((2, len(epochs)))
    for row in range(len(epochs)):
        order, ordered = sort_order(epochs[row])
        starts, ends = rank_intervals(ordered, tolerances[row])
        long, of_short, of_long = _follower_matches(order, starts, ends, starts), 0.0, 0.0
        for rank in range(len(order)):
            of_short += logs[0, np.uint64(ends[rank] - starts[rank])]
            of_long += logs[1, np.uint64(long[rank])]
        sums[0, row], sums[1, row] = of_short, of_long
    return sums


@kernel
def count_pairs(epochs: Array, tolerances: Array, m: int, scales: int) -> Array:
    """As in `templates`, for m = 1. Each pair is seen from its lower sample only, and counts twice."""
    pairs, above = np.empty((2, len(epochs), scales), np.int64), np.empty(epochs.shape[1], np.uint32)
    for rank in range(len(above)):
        above[rank] = rank + 1
    for row in range(len(epochs)):
        for scale in range(1, scales + 1):
            x, tolerance = block_means(epochs[row], scale), tolerances[row]
            order, ordered = sort_order(x)
            starts, ends = rank_intervals(ordered, tolerance)
            long, all_short, all_long = _follower_matches(order, starts, ends, above), 0, 0
            # The last sample has no follower, so its matches do not count.
            for i in range(len(x) - 1):
                all_short += ends[i] - above[i] - (abs(x[i] - x[len(x) - 1]) <= tolerance)
                all_long += long[i]
            pairs[0, row, scale - 1], pairs[1, row, scale - 1] = 2 * all_short, 2 * all_long
    return pairs
