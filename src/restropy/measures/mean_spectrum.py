"""The mean of many epochs' spectra, without transforming each at its own length."""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.fourier import POINTS_IN_CACHE, bin_order, power_sums, twiddles
from restropy.measures.spectral import bins_in_band


def mean_power_spectrum(
    epochs: Array, kept: Array, sampling_rate: float, band: tuple[float, float]
) -> tuple[Array, Array]:
    """For channels × epochs × samples, each channel's mean `power_spectrum` over its `kept` epochs.

    2N - 1 is often prime, which makes its transform slow. Averaging the autocorrelations first needs it only once.
    """
    n, counts = epochs.shape[-1], kept.sum(axis=1)
    frequencies, inside = bins_in_band(n, sampling_rate, band)
    size = max(POINTS_IN_CACHE, 1 << (2 * n - 2).bit_length())
    chosen = epochs[kept].astype(float, copy=False)
    sums = power_sums(chosen, chosen.mean(axis=1), counts, twiddles(size))
    places, bins = bin_order(size), np.arange(size // 2 + 1)
    means = (sums[:, places[bins]] + sums[:, places[-bins]]) / np.where(counts, 2 * counts, np.nan)[:, np.newaxis]
    lags = np.fft.irfft(means, size)[:, :n]
    power = 2 * np.fft.rfft(lags, 2 * n - 1).real[:, inside] - lags[:, :1]
    return frequencies, np.maximum(power, 0) * (2 / (n * sampling_rate))
