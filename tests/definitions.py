"""The measures exactly as they are defined, slowly. The kernels are tested against these."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def distances(templates):
    return np.abs(templates[:, None] - templates[None]).max(axis=2)


def matches(x, length, tolerance):
    """For each template of that length, how many templates match it, itself included."""
    templates = sliding_window_view(x, length)
    return np.array([(np.abs(templates - template).max(axis=1) <= tolerance).sum() for template in templates])


def sample_entropy(x, m, tolerance):
    count = len(x) - m
    b = matches(x[:-1], m, tolerance).sum() - count
    a = matches(x, m + 1, tolerance).sum() - count
    return -np.log(a / b) if a else np.nan


def approximate_entropy(x, m, tolerance):
    phi = [np.log(matches(x, k, tolerance) / (len(x) - k + 1)).mean() for k in (m, m + 1)]
    return phi[0] - phi[1]


def multiscale_entropy(x, scales, m, tolerance):
    coarse = (x[: len(x) // k * k].reshape(-1, k).mean(axis=1) for k in range(1, scales + 1))
    return [sample_entropy(series, m, tolerance) for series in coarse]


def fuzzy_entropy(x, m, n, r):
    z = (x - x.mean()) / x.std(ddof=1)
    phi = []
    for length in (m, m + 1):
        templates = sliding_window_view(z, length)[: len(z) - m]
        similarity = np.exp(-(distances(templates - templates.mean(axis=1, keepdims=True)) ** n) / r)
        phi.append(similarity[~np.eye(len(templates), dtype=bool)].mean())
    return np.log(phi[0]) - np.log(phi[1]) if min(phi) > 0 else np.nan


def phrases(bits):
    text, start, count = "".join(str(int(bit)) for bit in bits), 0, 0
    while start < len(text):
        end = start + 1
        while end <= len(text) and text[start:end] in text[: end - 1]:
            end += 1
        count, start = count + 1, end
    return count


def lempel_ziv_complexity(x):
    return phrases(x >= np.median(x)) * np.log2(len(x)) / len(x)


def spectrum(x, rate, band):
    """The Fourier transform of the biased autocorrelation, within the band and summing to one."""
    centred = x - x.mean()
    lags = np.correlate(centred, centred, "full") / len(x)
    power = np.abs(np.fft.fft(lags))[: len(x)]
    frequencies = np.arange(len(x)) * rate / len(lags)
    inside = (frequencies >= band[0]) & (frequencies <= band[1])
    return frequencies[inside], power[inside] / power[inside].sum()
