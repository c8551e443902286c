"""Measures of an epoch's patterns and roughness: Lempel–Ziv, permutation and dispersion entropy, and Higuchi's."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from restropy.arrays import Array
from restropy.errors import InputError
from restropy.kernels.patterns import curve_lengths, dispersion_entropies, ordinal_entropies
from restropy.kernels.phrases import count_phrases
from restropy.measures.batches import as_samples, whole_number
from restropy.measures.per_epoch import per_epoch


def lempel_ziv_complexity(x: ArrayLike, *, threads: int = 1) -> Any:
    """Normalised Lempel–Ziv complexity, c · log₂(N) / N.

    A sample becomes 1 where it is at least the epoch's median, else 0, and c counts the phrases of that sequence.

    Parameters
    ----------
    x, threads
        As in `sample_entropy`.

    References
    ----------
    Lempel A, Ziv J (1976). IEEE Trans Inf Theory 22:75–81.

    Examples
    --------
    >>> lempel_ziv_complexity([1, 0, 0, 1, 1, 1, 1, 0, 1, 1, 0, 0, 0, 0, 1, 0])
    1.5
    """
    samples = as_samples(x, 2)
    n = samples.shape[-1]
    return per_epoch(lambda rows: count_phrases(rows) * math.log2(n) / n, samples, threads)


def permutation_entropy(x: ArrayLike, order: int = 3, delay: int = 1, *, threads: int = 1) -> Any:
    """The Shannon entropy of the ordinal patterns, over ln(order!). Of equal samples, the earlier ranks lower.

    Parameters
    ----------
    x, threads
        As in `sample_entropy`.
    order, delay : int
        A pattern has `order` samples, `delay` apart.

    References
    ----------
    Bandt C, Pompe B (2002). Phys Rev Lett 88:174102.

    Examples
    --------
    >>> round(permutation_entropy([4, 7, 9, 10, 6, 11, 3]), 4)
    0.5888
    """
    order, delay = whole_number("order", order, 2), whole_number("delay", delay)
    possible = _countable(math.factorial(min(order, 21)), "order")
    samples = as_samples(x, (order - 1) * delay + 2)
    return per_epoch(
        lambda rows: ordinal_entropies(rows, order, delay, possible) / math.log(possible), samples, threads
    )


def dispersion_entropy(x: ArrayLike, m: int = 3, classes: int = 6, *, threads: int = 1) -> Any:
    """The Shannon entropy of the patterns of m classes, over m ln(classes).

    A sample's class is the part of the normal distribution function, in equal parts, that its z score falls into. The
    SD is over N, as in EntropyHub.

    Parameters
    ----------
    x, threads
        As in `sample_entropy`.
    m, classes : int

    References
    ----------
    Rostaghi M, Azami H (2016). IEEE Signal Process Lett 23:610–614.

    Examples
    --------
    >>> round(dispersion_entropy([1, 1, 5, 5, 1], m=2, classes=2), 4)
    1.0
    """
    m, classes = whole_number("m", m), whole_number("classes", classes, 2)
    possible = _countable(classes ** min(m, 64), "m or classes")
    borders = np.array([NormalDist().inv_cdf(k / classes) for k in range(1, classes)])

    def measure(rows: Array) -> Array:
        centred = rows - rows.mean(axis=1, keepdims=True)
        spreads = np.sqrt(np.einsum("ij,ij->i", centred, centred) / rows.shape[1])
        return dispersion_entropies(centred, np.outer(spreads, borders), m) / math.log(possible)

    return per_epoch(measure, as_samples(x, m + 2), threads)


def higuchi_dimension(x: ArrayLike, kmax: int = 10, *, threads: int = 1) -> Any:
    """Higuchi's fractal dimension: the slope of ln L(k) on ln(1/k), for the length L of the curve of every k-th sample.

    Parameters
    ----------
    x, threads
        As in `sample_entropy`.
    kmax : int

    References
    ----------
    Higuchi T (1988). Physica D 31:277–283.

    Examples
    --------
    >>> round(higuchi_dimension(np.arange(100)), 9)
    1.0
    """
    kmax = whole_number("kmax", kmax, 2)
    samples, steps = as_samples(x, 2 * kmax), -np.log(np.arange(1, kmax + 1))
    weights = (steps - steps.mean()) / (kmax * steps.var())
    return per_epoch(lambda rows: (np.log(curve_lengths(rows, kmax)) * weights).sum(axis=1), samples, threads)


def _countable(patterns: int, setting: str) -> int:
    if patterns >= 2**63:
        raise InputError(f"These settings have more patterns than can be counted. Lower {setting}.")
    return patterns
