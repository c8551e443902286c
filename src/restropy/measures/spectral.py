"""The power spectrum and the measures of its shape.

Each measure takes power with frequency as its last axis, as `power_spectrum` returns it, and scales it to sum to
one: p, over M bins. Leading axes are kept. A spectrum with a NaN or without power gives NaN.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from restropy.arrays import Array
from restropy.errors import InputError
from restropy.measures.batches import as_result, as_samples, positive_number

BANDS = {
    "delta": (1.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 13.0),
    "beta": (13.0, 30.0),
    "gamma": (30.0, math.inf),
}
PEAK_SEARCH = (6.0, 13.0)  # starts below the alpha band, because disease slows the rhythm out of it
PEAK_SMOOTHING_HZ = 0.25


def power_spectrum(x: ArrayLike, sampling_rate: float, band: tuple[float, float] | None = None) -> tuple[Array, Array]:
    """The Fourier transform of each mean-removed epoch's biased autocorrelation, over its 2N - 1 lags.

    Returns the frequencies with low ≤ f ≤ high, and the one-sided density there in unit² / Hz.

    Parameters
    ----------
    x : array_like, shape (..., N)
    sampling_rate : float
    band : (low, high), optional
        Both in Hz.

    References
    ----------
    Hornero R et al. (2008). IEEE Trans Biomed Eng 55:1658–1665.

    Examples
    --------
    >>> frequencies, power = power_spectrum(np.sin(2 * np.pi * 10 * np.arange(1280) / 256), 256, band=(0.5, 40))
    >>> round(median_frequency(frequencies, power), 1)
    10.0
    """
    samples = as_samples(x, 2)
    n = samples.shape[-1]
    frequencies, inside = bins_in_band(n, sampling_rate, band)
    with np.errstate(invalid="ignore"):
        transform = np.fft.rfft(_centred(samples), 2 * n - 1)[..., inside]
    return frequencies, (transform.real**2 + transform.imag**2) * (2 / (n * sampling_rate))


def scaled(power: ArrayLike) -> Array:
    """Power as fractions of its sum."""
    values = as_samples(power, 2)
    if (values < 0).any():
        raise InputError("power has negative values. Pass a spectrum from power_spectrum(), not a signal or decibels.")
    with np.errstate(invalid="ignore"):
        return values / values.sum(axis=-1, keepdims=True)


def median_frequency(frequencies: ArrayLike, power: ArrayLike) -> Any:
    """The lowest frequency at which the running sum of p reaches one half.

    Parameters
    ----------
    frequencies, power : array_like
        As `power_spectrum` gives them. Scaled to sum to one, the power is p.

    References
    ----------
    Hornero R et al. (2008). IEEE Trans Biomed Eng 55:1658–1665.

    Examples
    --------
    >>> median_frequency([8, 9, 10, 11], [1, 1, 4, 2])
    10.0
    """
    axis, p = with_frequencies(frequencies, power)
    running = p.cumsum(axis=-1)
    # The allowance keeps rounding from moving a sum of exactly one half to the next bin.
    return as_result(np.where(np.isnan(running[..., -1]), np.nan, axis[(running >= 0.5 - 1e-14).argmax(axis=-1)]))


def spectral_entropy(power: ArrayLike) -> Any:
    """Shannon spectral entropy, -Σ p ln p / ln M: 0 for one tone and 1 for a flat spectrum.

    Parameters
    ----------
    power : array_like, shape (..., M)
        Scaled to sum to one, it is p.

    References
    ----------
    Inouye T et al. (1991). Electroencephalogr Clin Neurophysiol 79:204–210.

    Examples
    --------
    >>> spectral_entropy([3, 3, 0, 0])
    0.5
    """
    p = scaled(power)
    return as_result(0.0 - (p * np.log(np.where(p > 0, p, 1))).sum(axis=-1) / math.log(p.shape[-1]))


def tsallis_entropy(power: ArrayLike, q: float = 2) -> Any:
    """Tsallis spectral entropy, (1 - Σ p^q) / (1 - M^(1-q)). At q = 1 it is `spectral_entropy`.

    Parameters
    ----------
    power : array_like, shape (..., M)
        Scaled to sum to one, it is p.
    q : float

    References
    ----------
    Tsallis C (1988). J Stat Phys 52:479–487.

    Examples
    --------
    >>> round(tsallis_entropy([3, 3, 0, 0]), 4)
    0.6667
    """
    if positive_number("q", q) == 1:
        return spectral_entropy(power)
    p = scaled(power)
    return as_result((1 - (p**q).sum(axis=-1)) / (1 - p.shape[-1] ** (1.0 - q)))


def renyi_entropy(power: ArrayLike, q: float = 3.5) -> Any:
    """Rényi spectral entropy, ln Σ p^q / ((1 - q) ln M). At q = 1 it is `spectral_entropy`.

    Parameters
    ----------
    power : array_like, shape (..., M)
        Scaled to sum to one, it is p.
    q : float

    References
    ----------
    Rényi A (1961). Proc 4th Berkeley Symp Math Stat Probab 1:547–561.

    Examples
    --------
    >>> round(renyi_entropy([3, 3, 0, 0]), 4)
    0.5
    """
    if positive_number("q", q) == 1:
        return spectral_entropy(power)
    p = scaled(power)
    return as_result(np.log((p**q).sum(axis=-1)) / ((1 - q) * math.log(p.shape[-1])))


def euclidean_disequilibrium(power: ArrayLike) -> Any:
    """Squared distance from a flat spectrum, Σ (p - 1/M)² · M / (M - 1).

    Parameters
    ----------
    power : array_like, shape (..., M)
        Scaled to sum to one, it is p.

    References
    ----------
    López-Ruiz R, Mancini HL, Calbet X (1995). Phys Lett A 209:321–326.

    Examples
    --------
    >>> round(euclidean_disequilibrium([3, 3, 0, 0]), 4)
    0.3333
    """
    p = scaled(power)
    bins = p.shape[-1]
    return as_result(((p - 1 / bins) ** 2).sum(axis=-1) * bins / (bins - 1))


def wootters_disequilibrium(power: ArrayLike) -> Any:
    """Wootters' distance from a flat spectrum, arccos Σ √(p/M) / arccos √(1/M).

    Parameters
    ----------
    power : array_like, shape (..., M)
        Scaled to sum to one, it is p.

    References
    ----------
    Wootters WK (1981). Phys Rev D 23:357–362.

    Examples
    --------
    >>> round(wootters_disequilibrium([3, 3, 0, 0]), 4)
    0.75
    """
    p = scaled(power)
    bins = p.shape[-1]
    return as_result(np.arccos(np.minimum(np.sqrt(p / bins).sum(axis=-1), 1)) / math.acos(math.sqrt(1 / bins)))


def relative_power(frequencies: ArrayLike, power: ArrayLike, band: tuple[float, float]) -> Any:
    """The share of all power in a band, Σ p at low ≤ f < high. NaN if no bin lies there.

    Parameters
    ----------
    frequencies, power : array_like
        As `power_spectrum` gives them. Scaled to sum to one, the power is p.
    band : (low, high)

    References
    ----------
    Jeong J (2004). Clin Neurophysiol 115:1490–1505.

    Examples
    --------
    >>> relative_power([6, 8, 10, 13], [1, 1, 4, 2], (8, 13))
    0.625
    """
    axis, p = with_frequencies(frequencies, power)
    inside = (axis >= band[0]) & (axis < band[1])
    return as_result(p[..., inside].sum(axis=-1) if inside.any() else np.full(p.shape[:-1], np.nan))


def alpha_theta_ratio(frequencies: ArrayLike, power: ArrayLike) -> Any:
    """Power at 8–13 Hz over power at 4–8 Hz.

    Parameters
    ----------
    frequencies, power : array_like
        As `power_spectrum` gives them. Scaled to sum to one, the power is p.

    References
    ----------
    Schmidt MT et al. (2013). Arq Neuropsiquiatr 71:774–779.

    Examples
    --------
    >>> alpha_theta_ratio([6, 8, 10, 13], [1, 1, 4, 2])
    5.0
    """
    alpha, theta = (np.asarray(relative_power(frequencies, power, BANDS[name])) for name in ("alpha", "theta"))
    return as_result(alpha / np.where(theta > 0, theta, np.nan))


def peak_alpha_frequency(frequencies: ArrayLike, power: ArrayLike) -> Any:
    """The highest local maximum between 6 and 13 Hz, after Gaussian smoothing (SD 0.25 Hz). NaN if there is none.

    Parameters
    ----------
    frequencies, power : array_like
        As `power_spectrum` gives them. Scaled to sum to one, the power is p.

    References
    ----------
    Klimesch W (1999). Brain Res Rev 29:169–195.

    Examples
    --------
    >>> peak_alpha_frequency([6, 7, 8, 9, 10], [2, 1, 4, 2, 1])
    8.0
    """
    axis, p = with_frequencies(frequencies, power)
    near = (axis >= PEAK_SEARCH[0] - 1) & (axis <= PEAK_SEARCH[1] + 1)
    centres = axis[near]
    if len(centres) < 3:
        return as_result(np.full(p.shape[:-1], np.nan))
    smooth = p @ _smoothing(axis.tobytes(), centres.tobytes())
    middle, centres = smooth[..., 1:-1], centres[1:-1]
    peaks = (middle > smooth[..., :-2]) & (middle >= smooth[..., 2:])
    peaks &= (centres >= PEAK_SEARCH[0]) & (centres <= PEAK_SEARCH[1])
    return as_result(np.where(peaks.any(axis=-1), centres[np.where(peaks, middle, -1).argmax(axis=-1)], np.nan))


@lru_cache(2)
def _smoothing(axis: bytes, centres: bytes) -> Array:
    weights = np.exp(-0.5 * (np.subtract.outer(np.frombuffer(axis), np.frombuffer(centres)) / PEAK_SMOOTHING_HZ) ** 2)
    weights[weights < 1e-100] = 0  # or products fall below the normal numbers, where arithmetic is slow
    return weights / weights.sum(axis=0)


def _centred(samples: Array) -> Array:
    # Taking off the first sample makes a constant epoch exactly zero, where its mean may be off by rounding.
    shifted = samples - samples[..., :1]
    return shifted - shifted.mean(axis=-1, keepdims=True)


def bins_in_band(n: int, sampling_rate: float, band: tuple[float, float] | None) -> tuple[Array, Array]:
    rate = positive_number("sampling_rate", sampling_rate)
    low, high = (0.0, rate / 2) if band is None else band
    frequencies = np.arange(n) * rate / (2 * n - 1)
    inside = (frequencies >= low) & (frequencies <= high)
    if low < 0 or high > rate / 2 or inside.sum() < 2:
        raise InputError(
            f"The band {low:g}–{high:g} Hz must lie within 0–{rate / 2:g} Hz and hold at least two frequency bins. "
            "Change the band, or use longer epochs."
        )
    return frequencies[inside], inside


def with_frequencies(frequencies: ArrayLike, power: ArrayLike) -> tuple[Array, Array]:
    axis, p = np.asarray(frequencies, np.float64), scaled(power)
    if axis.shape != p.shape[-1:]:
        raise InputError(f"There are {axis.size} frequencies for {p.shape[-1]} bins. Pass both from power_spectrum().")
    return axis, p
