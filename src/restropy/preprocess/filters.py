"""The filters, each for channels × samples of one contiguous stretch."""

from functools import lru_cache

import numpy as np

from restropy.arrays import Array
from restropy.kernels.filtering import convolve, decimate
from restropy.kernels.fourier import POINTS_IN_CACHE, bin_order, twiddles
from restropy.preprocess.rates import resampling_ratio
from restropy.preprocess.taps import anti_alias_taps, band_pass_taps, notch_taps


def notch(x: Array, rate: float, mains: float) -> Array:
    """Remove the mains frequency and its harmonics below Nyquist, with MNE's default design."""
    # MNE refuses a notch whose edge passes Nyquist.
    harmonics = [frequency for frequency in np.arange(mains, rate / 2, mains) if frequency * 1.0025 + 0.5 < rate / 2]
    return _convolve(x, notch_taps(rate, *harmonics)) if harmonics else x


def band_pass(x: Array, rate: float, band: tuple[float, float]) -> Array:
    """A zero-phase Hamming FIR, as MNE designs it by default."""
    return _convolve(x, band_pass_taps(rate, *band))


def _convolve(x: Array, taps: Array) -> Array:
    rows = np.require(x, float, ["C", "W"]).reshape(-1, x.shape[-1])
    # A piece of about four times the filter's length wastes little on overlap, and still fits into the cache.
    size = max(POINTS_IN_CACHE, 1 << (min(3 * len(taps), len(taps) + x.shape[-1] // 2) - 1).bit_length())
    return convolve(rows, len(taps) // 2, twiddles(size), _gains(taps.tobytes(), size)).reshape(x.shape)


@lru_cache(16)
def _gains(taps: bytes, size: int) -> Array:
    centred = np.frombuffer(taps)
    centred = np.roll(np.pad(centred, (0, size - len(centred))), -(len(centred) // 2))
    return np.fft.fft(centred).real[bin_order(size)] / size


def filter_stretches(x: Array, lengths: list[int], rate: float, band: tuple[float, float]) -> Array:
    """Band-pass stretches that lie end to end, each on its own."""
    stretches = np.split(x, np.cumsum(lengths)[:-1], axis=-1)
    filtered = [band_pass(stretch, rate, band) for stretch in stretches if stretch.shape[-1]]
    return filtered[0] if len(filtered) == 1 else np.concatenate(filtered or [x], axis=-1)


def downsample(x: Array, rate: float, target: float, highest: float, scales: Array | None = None) -> Array:
    """Bring the rate down, flat up to `highest` Hz. The result has lost its mean, and has each channel's scale."""
    ratio, rows = resampling_ratio(rate, target), x.reshape(-1, x.shape[-1])
    scales = np.ones(len(rows)) if scales is None else scales
    taps = np.ones(1) if ratio == 1 else anti_alias_taps(rate, ratio, highest)
    if ratio.numerator == 1 and x.shape[-1] > len(taps) // 2:
        slow = decimate(np.require(rows, requirements=["C", "W"]), scales, taps, ratio.denominator)
    else:
        from scipy.signal import resample_poly

        # An offset would leak through the polyphase branches' unequal gains, and ring at the ends.
        centred = (rows - rows[:, :1].astype(float)) * scales[:, np.newaxis]
        centred -= centred.mean(axis=1, keepdims=True)
        slow = resample_poly(centred, ratio.numerator, ratio.denominator, axis=1, window=taps, padtype="antireflect")
    return slow.reshape(*x.shape[:-1], -1)
