"""Entropies that compare templates: sample, approximate, multiscale and fuzzy.

Time is the last axis of ``x``. Leading axes are kept, and one epoch gives a float. An epoch that is constant, holds a
NaN or has no matching templates gives NaN. ``threads`` spreads the epochs over that many threads.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from restropy.arrays import Array
from restropy.errors import InputError
from restropy.kernels import followers, templates
from restropy.kernels.fuzzy import similarity_sums
from restropy.kernels.spread import deviations
from restropy.measures.batches import as_result, as_samples, positive_number, whole_number
from restropy.measures.per_epoch import per_epoch

SWEEP_FROM = 4000  # samples, where N log N starts to win


def sample_entropy(
    x: ArrayLike, m: int = 1, r: float = 0.25, *, tolerance: float | None = None, threads: int = 1
) -> Any:
    """Sample entropy, -ln(A / B).

    B and A count the pairs among the first N - m templates, of length m and m + 1, that differ by at most the
    tolerance at every sample. A template is not paired with itself.

    Parameters
    ----------
    x : array_like, shape (..., N)
        Epochs. Leading axes are kept, and one epoch gives a float: NaN if it is constant or has no match.
    m : int
        Template length.
    r : float
        Tolerance, in sample standard deviations of each epoch.
    tolerance : float, optional
        Tolerance in the signal's own unit, in place of `r`.
    threads : int

    References
    ----------
    Richman JS, Moorman JR (2000). Am J Physiol Heart Circ Physiol 278:H2039–H2049.

    Examples
    --------
    >>> round(sample_entropy([1, 2, 3, 5, 3, 1, 2, 4, 5, 7, 3, 2, 6, 2, 4, 8, 2], m=2, tolerance=2), 4)
    0.4947
    """
    _check(m, r, tolerance)
    return per_epoch(
        lambda rows: _sample_entropies(rows, m, _tolerances(rows, r, tolerance), 1)[:, 0], as_samples(x, m + 2), threads
    )


def approximate_entropy(
    x: ArrayLike, m: int = 1, r: float = 0.25, *, tolerance: float | None = None, threads: int = 1
) -> Any:
    """Approximate entropy, Φ(m) - Φ(m + 1).

    Φ(k) is the mean log fraction of the N - k + 1 templates of length k that match each template, itself included.

    Parameters
    ----------
    x, m, r, tolerance, threads
        As in `sample_entropy`.

    References
    ----------
    Pincus SM (1991). Proc Natl Acad Sci USA 88:2297–2301.

    Examples
    --------
    >>> round(approximate_entropy(np.random.RandomState(0).standard_normal(500)), 4)
    1.9997
    """
    _check(m, r, tolerance)
    samples = as_samples(x, m + 2)
    totals = np.array([[samples.shape[-1] - m + 1], [samples.shape[-1] - m]])
    logs = np.zeros((2, totals.max() + 1))
    logs[:, 1:] = np.log(np.arange(1, logs.shape[1]) / totals)

    def measure(rows: Array) -> Array:
        short, long = _counting(rows, m).log_match_sums(rows, _tolerances(rows, r, tolerance), int(m), logs) / totals
        return short - long

    return per_epoch(measure, samples, threads)


def multiscale_entropy(
    x: ArrayLike, scales: int = 8, m: int = 1, r: float = 0.25, *, tolerance: float | None = None, threads: int = 1
) -> Array:
    """Sample entropy of the means of blocks of 1, 2, ... `scales` samples, with r from the original epoch.

    Parameters
    ----------
    scales : int
        The length of the result's last axis.
    x, m, r, tolerance, threads
        As in `sample_entropy`.

    References
    ----------
    Costa M, Goldberger AL, Peng C-K (2002). Phys Rev Lett 89:068102.

    Examples
    --------
    >>> multiscale_entropy(np.random.default_rng(0).normal(size=(19, 1696))).shape
    (19, 8)
    """
    _check(m, r, tolerance)
    scales = whole_number("scales", scales)

    def measure(rows: Array) -> Array:
        # r stays that of the original epoch: rescaling it would hide the variance that coarse-graining removes.
        return _sample_entropies(rows, m, _tolerances(rows, r, tolerance), scales)

    return per_epoch(measure, as_samples(x, scales * (m + 2)), threads, (scales,))


def multiscale_slope(profile: ArrayLike, first: int, last: int) -> Any:
    """Least-squares slope of a multiscale profile y: Σ (k - mean k) y / Σ (k - mean k)².

    Parameters
    ----------
    profile : array_like, shape (..., scales)
    first, last : int
        The scales k to fit, counted from 1.

    References
    ----------
    Costa M, Goldberger AL, Peng C-K (2002). Phys Rev Lett 89:068102.

    Examples
    --------
    >>> multiscale_slope([1.0, 1.5, 2.0, 2.5, 2.4], 1, 4)
    0.5
    """
    first = whole_number("first", first)
    last = whole_number("last", last, first + 1)
    values = np.asarray(profile, np.float64)
    if values.ndim == 0 or values.shape[-1] < last:
        raise InputError(f"The profile has fewer than {last} scales. Lower `last`, or compute more scales.")
    centred = np.arange(first, last + 1) - (first + last) / 2
    return as_result((values[..., first - 1 : last] * centred).sum(axis=-1) / (centred**2).sum())


def fuzzy_entropy(x: ArrayLike, m: int = 2, n: float = 2, r: float = 0.2, *, threads: int = 1) -> Any:
    """Fuzzy entropy, ln φ(m) - ln φ(m + 1), within 1e-6.

    φ is the mean of exp(-dⁿ / r) over pairs of the first N - m templates, each minus its own mean, where d is their
    largest difference. The epoch is standardised first, since the formula would otherwise depend on its unit.

    Parameters
    ----------
    x, m, threads
        As in `sample_entropy`.
    n, r : float
        The exponent and the width of the similarity.

    References
    ----------
    Chen W, Wang Z, Xie H, Yu W (2007). IEEE Trans Neural Syst Rehabil Eng 15:266–272.

    Examples
    --------
    >>> round(fuzzy_entropy(np.random.RandomState(0).standard_normal(500)), 4)
    1.3701
    """
    _check(m, r, None)
    exponent = positive_number("n", n)

    def measure(rows: Array) -> Array:
        standardised = (rows - rows.mean(axis=1, keepdims=True)) / deviations(rows)[:, np.newaxis]
        short, long = np.log(similarity_sums(standardised, int(m), exponent, float(r))).T
        return short - long

    return per_epoch(measure, as_samples(x, m + 2), threads)


def _check(m: int, r: float, tolerance: float | None) -> None:
    whole_number("m", m)
    positive_number("r", r)
    if tolerance is not None:
        positive_number("tolerance", tolerance)


def _tolerances(rows: Array, r: float, tolerance: float | None) -> Array:
    return float(r) * deviations(rows) if tolerance is None else np.full(len(rows), float(tolerance))


def _counting(rows: Array, m: int) -> Any:
    return followers if m == 1 and rows.shape[1] < SWEEP_FROM else templates


def _sample_entropies(rows: Array, m: int, tolerances: Array, scales: int) -> Array:
    short, long = _counting(rows, m).count_pairs(rows, tolerances, int(m), scales)
    return np.log(short / long)
