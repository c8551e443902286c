"""An argsort that is several times faster than NumPy's.

NumPy sorts plain integers with vector instructions. So each sample becomes one integer, its rounded value above
its index. Rounding keeps the order except among near ties, which one pass of insertion sort puts right.
"""

import numpy as np

from restropy.common.arrays import Array
from restropy.common.compiled import kernel

LONGEST_IN_32_BITS = 2048


def sort_order(epochs: Array) -> Array:
    """Per row of finite samples, the indices that sort it."""
    n = epochs.shape[1]
    index_bits = (n - 1).bit_length()
    keys = np.empty(epochs.shape, np.int32 if n <= LONGEST_IN_32_BITS else np.int64)
    lowest = epochs.min(axis=1)
    spread = np.maximum(epochs.max(axis=1) - lowest, 1e-280)
    _pack(epochs, lowest, 2.0 ** (8 * keys.itemsize - 2 - index_bits) / spread, index_bits, keys)
    keys.sort(axis=1)
    order = (keys & (2**index_bits - 1)).astype(np.uint32)
    _settle_near_ties(epochs, order)
    return order


@kernel
def _pack(epochs: Array, lowest: Array, scales: Array, index_bits: int, keys: Array) -> None:
    for row in range(len(epochs)):
        x, out, low, scale = epochs[row], keys[row], lowest[row], scales[row]
        for i in range(len(x)):
            out[i] = (np.int64((x[i] - low) * scale) << index_bits) | i


@kernel
def _settle_near_ties(epochs: Array, orders: Array) -> None:
    for row in range(len(epochs)):
        x, order = epochs[row], orders[row]
        highest = -np.inf
        for rank in range(len(x)):
            index = order[rank]
            if x[index] >= highest:
                highest = x[index]
                continue
            place = rank
            while place > 0 and x[order[place - 1]] > x[index]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = index
