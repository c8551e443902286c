"""Count the phrases of the 1976 Lempel–Ziv parsing of a binary sequence.

A phrase is the longest stretch that also starts at an earlier position, plus one symbol.

- `_count_by_windows`: pack the 32 bits from each position into an integer. The longest earlier match is then the
  smallest XOR with an earlier integer, a minimum that vectorises. It wins at the length of an epoch.
- `_count_by_automaton`: walk a suffix automaton of the text so far. Linear time, for long or repetitive sequences.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from restropy.arrays import Array
from restropy.kernels.compiling import kernel
from restropy.kernels.order import upper_median
from restropy.kernels.simd import LANES, filled, largest, load, maximum

AUTOMATON_FROM = 16_000
WINDOW = 32


@kernel
def _count_by_windows(bits: Array) -> int:
    n = len(bits)
    padded = np.empty(LANES + n, np.int32)
    windows = padded[LANES:].view(np.uint32)
    window = np.uint32(0)
    for i in range(n - 1, -1, -1):
        window = np.uint32((window >> np.uint32(1)) | (np.uint32(bits[i]) << np.uint32(WINDOW - 1)))
        windows[i] = window
    padded[:LANES] = padded[LANES]
    phrases, start = 1, np.int64(1)
    while start < n:
        # Inverted bits, with the sign flipped, make the longest match the largest signed number.
        probe = np.int32(windows[start] ^ np.uint32(0x7FFFFFFF))
        best = filled(np.int32(-(2**31)))
        for earlier in range(0, start, LANES):
            # The last step overlaps the one before, and at the very start it reaches into the padding.
            best = maximum(best, load(padded, min(earlier + LANES, start)) ^ probe)
        nearest = np.uint32(largest(best)) ^ np.uint32(0x7FFFFFFF)
        length = int(leading_zeros(np.uint32(nearest)))
        if length == WINDOW:
            length = _longest_match(windows, start)
        phrases += 1
        start += length + 1
    return phrases


@kernel
def _longest_match(windows: Array, start: int) -> int:
    """The slow case, where a whole window matches: follow each such match to its end."""
    n, longest = len(windows), 0
    for earlier in range(start):
        if start + longest >= n:
            break
        if windows[earlier] == windows[start]:
            length = 0
            while start + length < n and windows[earlier + length] == windows[start + length]:
                length += WINDOW
            while start + length < n and (windows[earlier + length] ^ windows[start + length]) >> (WINDOW - 1) == 0:
                length += 1
            longest = max(longest, length)
    return longest


@kernel
def _count_by_automaton(bits: Array) -> int:
    n = len(bits)
    step = np.full((2 * n + 1, 2), -1, np.int32)
    link = np.full(2 * n + 1, -1, np.int32)
    depth = np.zeros(2 * n + 1, np.int32)
    states, last = 1, 0
    phrases, matched = 0, 0  # `matched` is the state of the phrase being read
    for i in range(n):
        bit = bits[i]
        matched = step[matched, bit]
        if matched < 0:
            phrases, matched = phrases + 1, 0
        new, states = states, states + 1
        depth[new], link[new] = i + 1, 0
        state = last
        while state >= 0 and step[state, bit] < 0:
            step[state, bit] = new
            state = link[state]
        if state >= 0:
            target = step[state, bit]
            link[new] = target
            if depth[target] != depth[state] + 1:
                # The clone gets the target's steps, so a phrase that sits on either reads on correctly.
                clone, states = states, states + 1
                step[clone, 0], step[clone, 1] = step[target, 0], step[target, 1]
                depth[clone], link[clone] = depth[state] + 1, link[target]
                link[target] = link[new] = clone
                while state >= 0 and step[state, bit] == target:
                    step[state, bit] = clone
                    state = link[state]
        last = new
    return phrases + (matched != 0)


@kernel
def count_phrases(epochs: Array) -> Array:
    """The number of phrases in each row, split at its median. An unfinished last phrase counts."""
    counts = np.empty(len(epochs), np.int64)
    for row in range(len(epochs)):
        # No sample lies between the two middle ones, so the upper one splits them as the median does.
        bits = (epochs[row] >= upper_median(epochs[row])).view(np.uint8)
        counts[row] = _count_by_windows(bits) if len(bits) < AUTOMATON_FROM else _count_by_automaton(bits)
    return counts
