"""Measure each channel of one subject: per epoch, then averaged."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from restropy.arrays import Array
from restropy.epochs.selection import Selection, cut
from restropy.features.coupling import analytic_epochs, mean_matrices
from restropy.files.batch_arrays import load_batches
from restropy.files.writing import PathLike
from restropy.jobs.frame import logged
from restropy.kernels.spread import varies
from restropy.measures import spectral
from restropy.measures.catalogue import measure_named
from restropy.measures.entropy import multiscale_entropy
from restropy.measures.mean_spectrum import mean_power_spectrum
from restropy.preprocess.filters import filter_stretches
from restropy.preprocess.signals import Signal
from restropy.settings.steps import Measuring

OVERVIEW_STEP_HZ = 0.5
Results = dict[str, Array]


def measure_batch(signals: PathLike, epochs: PathLike, passes: list[Measuring], threads: int) -> dict[str, Results]:
    """By subject: the channels' `labels`, and each pass's results under its name and a slash."""
    selections = {subject: Selection.of_arrays(arrays) for subject, arrays in load_batches([epochs])}
    results = {}
    for subject in logged(selections):
        signal = Signal.open(signals, subject)
        results[subject] = {"labels": np.array(signal.labels)}
        for prefix, found in measure(signal, selections[subject], passes, threads).items():
            results[subject] |= {f"{prefix}/{name}": values for name, values in found.items()}
    return results


def couples(measuring: Measuring) -> bool:
    return any(measure_named(name).of_pairs for name in measuring.measures)


def measure(signal: Signal, selection: Selection, passes: list[Measuring], threads: int = 1) -> dict[str, Results]:
    """By the name of the pass."""
    of_channels = {each.name: each for each in passes if not couples(each)}
    measure_block = partial(_measure_block, signal, selection, of_channels)
    if threads > 1:
        with ThreadPoolExecutor(threads) as pool:
            blocks = list(pool.map(measure_block, signal.blocks()))
    else:
        blocks = list(map(measure_block, signal.blocks()))
    results = {name: _joined([block[name] for block in blocks]) for name in of_channels}
    for each in passes:
        if each.within and couples(each):
            epochs = analytic_epochs(signal, selection, each.within)
            results[each.name] = mean_matrices(epochs, selection.kept, list(each.measures))
    return results


def _measure_block(
    signal: Signal, selection: Selection, passes: dict[str, Measuring], channels: slice
) -> dict[str, Results]:
    x, kept = signal.read(channels), selection.kept[channels]
    broadband, results = cut(x, selection.starts, selection.samples)[kept], {}
    for name, each in passes.items():
        epochs = broadband
        if each.within and not each.spectrum:
            filtered = filter_stretches(x, signal.lengths, signal.rate, each.within)
            epochs = cut(filtered, selection.starts, selection.samples)[kept]
        results[name] = measure_epochs(epochs, kept, signal.rate, signal.band, each)
    return results


def _joined(blocks: list[Results]) -> Results:
    return {
        name: values if name.endswith("frequencies") else np.concatenate([block[name] for block in blocks])
        for name, values in blocks[0].items()
    }


def measure_epochs(epochs: Array, kept: Array, rate: float, band: tuple[float, float], measuring: Measuring) -> Results:
    """Per channel, `<measure>` and `n_<measure>`: its mean, and the number of kept epochs in which it is defined.

    `epochs` has a row for each true entry of `kept`, which is channels × epochs.
    """
    if measuring.spectrum:
        return _from_spectra(epochs, kept, rate, measuring.within or band, measuring)
    return _from_profiles(epochs, kept, measuring) if measuring.matching else _from_epochs(epochs, kept, measuring)


def _channel_means(values: Array, kept: Array) -> tuple[Array, Array]:
    """From a value per kept epoch to each channel's mean and count of the defined ones."""
    grid = np.full(kept.shape + values.shape[1:], np.nan)
    grid[kept] = values
    counts = np.isfinite(grid).sum(axis=1)
    return np.nansum(grid, axis=1) / np.where(counts, counts, np.nan), counts


def _from_epochs(epochs: Array, kept: Array, measuring: Measuring) -> Results:
    results = {}
    for name, parameters in measuring.measures.items():
        if function := measure_named(name).of_epochs:
            results[name], results[f"n_{name}"] = _channel_means(function(epochs, **parameters), kept)
    return results


def _from_profiles(epochs: Array, kept: Array, measuring: Measuring) -> Results:
    recipes = {
        name: (partial(entry.of_profile, **parameters), entry.scales(**parameters))
        for name, parameters in measuring.measures.items()
        if (entry := measure_named(name)).of_profile and entry.scales
    }
    scales = max(last for _, last in recipes.values())
    profiles, counts = _channel_means(multiscale_entropy(epochs, scales, **measuring.matching or {}), kept)
    results = {}
    for name, (function, last) in recipes.items():
        results[name], results[f"n_{name}"] = function(profiles), counts[:, last - 1]
    return results


def _from_spectra(epochs: Array, kept: Array, rate: float, band: tuple[float, float], measuring: Measuring) -> Results:
    if not (has_spectrum := varies(epochs)).all():
        epochs, kept = epochs[has_spectrum], kept.copy()
        kept[kept.nonzero()] = has_spectrum
    if measuring.spectrum in ("epoch", "region"):
        frequencies, each = spectral.power_spectrum(epochs, rate, band)
        power = _channel_means(spectral.scaled(each), kept)[0]
    else:
        frequencies, power = mean_power_spectrum(epochs, kept.sum(axis=1), rate, band)
    results = _overview(frequencies, power)
    if measuring.is_regional:
        results |= {"frequencies": frequencies, "power": power}
    for name, parameters in measuring.measures.items():
        if (function := measure_named(name).of_spectrum) is None:
            continue
        if measuring.spectrum == "epoch":
            results[name], results[f"n_{name}"] = _channel_means(function(frequencies, each, **parameters), kept)
        else:
            results[name] = function(frequencies, power, **parameters)
            results[f"n_{name}"] = kept.sum(axis=1) * np.isfinite(results[name])
    return results


def _overview(frequencies: Array, power: Array) -> Results:
    """The share of power per Hz on a coarse grid that all subjects have in common, for the group spectra."""
    cells, first, counts = np.unique(frequencies // OVERVIEW_STEP_HZ, return_index=True, return_counts=True)
    density = spectral.scaled(power) / (frequencies[1] - frequencies[0])
    return {
        "overview_frequencies": (cells + 0.5) * OVERVIEW_STEP_HZ,
        "overview": np.add.reduceat(density, first, axis=1) / counts,
    }
