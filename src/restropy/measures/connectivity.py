"""Coupling between channels that volume conduction cannot give, since it has no lag."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from restropy.arrays import Array
from restropy.errors import InputError
from restropy.kernels.pairs import lag_sums, orthogonal_sums
from restropy.kernels.simd import LANES
from restropy.measures.batches import as_samples, whole_number

ROUNDING = 1e-7  # of two signals' sizes: less than this at right angles is one signal twice, stored in 32 bits


def analytic(x: Array) -> Array:
    """x plus i times its Hilbert transform, along the last axis."""
    spectrum = -1j * np.fft.rfft(x)
    return x + 1j * np.fft.irfft(spectrum, x.shape[-1])


def phase_lag_index(z: ArrayLike, weighted: bool = False, *, threads: int = 1) -> Array:
    """The phase lag index, |mean sign Im(zᵢ z̄ⱼ)|, or its weighted form, |mean Im(zᵢ z̄ⱼ)| / mean |Im(zᵢ z̄ⱼ)|.

    Returns (..., channels, channels), with NaN on the diagonal and for a channel that is constant or holds a NaN. Two
    multiples of one signal give 0.

    Parameters
    ----------
    z : array_like, shape (..., channels, N)
        An analytic signal. A real one is made analytic, without its mean.
    weighted : bool
    threads : int

    References
    ----------
    Stam CJ et al. (2007). Hum Brain Mapp 28:1178–1193. Vinck M et al. (2011). NeuroImage 55:1548–1565.

    Examples
    --------
    >>> phase_lag_index(np.sin(np.arange(200) * np.pi / 10 + [[0], [1]])).tolist()
    [[nan, 1.0], [1.0, nan]]
    """

    def measure(real: Array, imaginary: Array, n: int) -> tuple[Array, Array]:
        signed, sizes = lag_sums(real, imaginary, bool(weighted))
        return signed / (sizes if weighted else n), sizes

    return _per_epoch(measure, z, threads)


def envelope_correlation(z: ArrayLike, *, threads: int = 1) -> Array:
    """The corrected envelope correlation: |r| of |zⱼ| with |Im(zᵢ z̄ⱼ)| / |zⱼ|, averaged with that for i and j swapped.

    Parameters
    ----------
    z, threads
        As in `phase_lag_index`, whose shape and NaNs the result has.

    References
    ----------
    Hipp JF et al. (2012). Nat Neurosci 15:884–890.

    Examples
    --------
    >>> envelope_correlation(np.random.default_rng(0).normal(size=(30, 19, 848))).shape
    (30, 19, 19)
    """

    def measure(real: Array, imaginary: Array, n: int) -> tuple[Array, Array]:
        envelopes = np.sqrt(real**2 + imaginary**2)
        sums, squares, products = orthogonal_sums(real, imaginary, np.where(envelopes > 0, 1 / envelopes, 0))
        means, spreads = envelopes[:, :n].mean(axis=1), envelopes[:, :n].std(axis=1)
        spreads[spreads < ROUNDING * means] = np.nan
        one_way = np.abs(products - sums * means) / (spreads * np.sqrt(n * squares - sums**2))
        return (one_way + one_way.T) / 2, products

    return _per_epoch(measure, z, threads)


def _as_analytic(z: Any) -> Array:
    try:
        is_complex = np.iscomplexobj(z)
    except ValueError:  # ragged, which as_samples explains
        is_complex = False
    if is_complex:
        signals = np.ma.filled(np.ma.asarray(z, np.complex128), np.nan)
        as_samples(signals.real, 3)
    else:
        with np.errstate(invalid="ignore"):
            x = as_samples(z, 3)
            x = x - x[..., :1]
            signals = analytic(x - x.mean(axis=-1, keepdims=True))
    if signals.ndim < 2 or signals.shape[-2] < 2:
        raise InputError(f"z has the shape {signals.shape}. Give (..., channels, time), with two channels or more.")
    return signals


def _per_epoch(measure: Callable[[Array, Array, int], tuple[Array, Array]], z: ArrayLike, threads: int) -> Array:
    signals, threads = _as_analytic(z), whole_number("threads", threads)
    *_, channels, n = signals.shape

    def matrix(epoch: Array) -> Array:
        real, imaginary = parts = np.zeros((2, channels, -(-n // LANES) * LANES))
        real[:, :n], imaginary[:, :n] = epoch.real, epoch.imag
        with np.errstate(all="ignore"):
            norms = np.sqrt(np.einsum("kct,kct->c", parts, parts))
            values, lagged = measure(real, imaginary, n)
            values[lagged <= ROUNDING * np.outer(norms, norms)] = 0
        undefined = ~np.isfinite(norms) | (epoch == epoch[:, :1]).all(axis=1)
        values[undefined[:, np.newaxis] | undefined | np.eye(channels, dtype=bool) | np.isinf(values)] = np.nan
        return values

    epochs = signals.reshape(-1, channels, n)
    with ThreadPoolExecutor(threads) as pool:
        matrices = list(pool.map(matrix, epochs) if threads > 1 else map(matrix, epochs))
    return np.reshape(matrices, (*signals.shape[:-1], channels))
