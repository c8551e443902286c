"""The mean of many epochs' spectra, without transforming each at its own length."""

import numpy as np

from restropy.arrays import Array
from restropy.kernels.fourier import POINTS_IN_CACHE, bin_order, power_sums, twiddles
from restropy.measures.spectral import bins_in_band


def mean_power_spectrum(
    epochs: Array, counts: Array, sampling_rate: float, band: tuple[float, float]
) -> tuple[Array, Array]:
    """The mean `power_spectrum` of the first counts[0] rows of epochs, of the next counts[1], and so on.

    2N - 1 is often prime, which makes its transform slow. Averaging the autocorrelations first needs it only once.
    """
    n = epochs.shape[-1]
    frequencies, inside = bins_in_band(n, sampling_rate, band)
    size = max(POINTS_IN_CACHE, 1 << (2 * n - 2).bit_length())
    sums = power_sums(epochs, epochs.mean(axis=1), counts, twiddles(size))
    places, bins = bin_order(size), np.arange(size // 2 + 1)
    means = (sums[:, places[bins]] + sums[:, places[-bins]]) / np.where(counts, 2 * counts, np.nan)[:, np.newaxis]
    lags = np.fft.irfft(means, size)[:, :n]
    power = 2 * _cosine_sums(lags, np.flatnonzero(inside)) - lags[:, :1]
    return frequencies, np.maximum(power, 0) * (2 / (n * sampling_rate))


def _cosine_sums(lags: Array, bins: Array) -> Array:
    """`rfft(lags, 2N - 1).real[:, bins]`, by Bluestein's convolution, which for these few bins is much shorter."""
    n, count = lags.shape[1], bins[-1] + 1
    size = -(-(n + count) // 512) * 512
    chirp = np.exp(-1j * np.pi * (np.arange(n) ** 2 % (4 * n - 2)) / (2 * n - 1))
    wave = np.concatenate([chirp[:count], np.zeros(size - n - count + 1), chirp[:0:-1]]).conj()
    return (np.fft.ifft(np.fft.fft(lags * chirp, size) * np.fft.fft(wave))[:, bins] * chirp[bins]).real
