"""Measure each channel of one subject: per epoch, then averaged."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from restropy.common.arrays import Array
from restropy.common.inspected import inspection_of
from restropy.common.store import save_arrays
from restropy.common.tasks import Filtering, Measuring, Selecting, SubjectTask
from restropy.epochs.selection import Reason, Selection, cut
from restropy.measures import spectral
from restropy.measures.catalogue import measure_named
from restropy.measures.entropy import multiscale_entropy
from restropy.preprocess.signals import Signal

OVERVIEW_STEP_HZ = 0.5
Results = dict[str, Array]


def measure_subject(task: SubjectTask, signals: Path, threads: int) -> None:
    for filtering, selecting in task.selections():
        pending = [measuring for measuring in selecting.measurings if not measuring.result.exists()]
        if pending and not inspection_of(task).error:
            signal, selection = Signal.open(signals, filtering.key), Selection.load(selecting)
            for measuring in pending:
                save_arrays(measure(signal, selection, filtering, selecting, measuring, threads), measuring.result)


def measure(
    signal: Signal, selection: Selection, filtering: Filtering, selecting: Selecting, measuring: Measuring, threads: int
) -> Results:
    """Per channel, `<measure>` and `n_<measure>`: its mean, and the number of kept epochs in which it is defined."""
    band = measuring.within or filtering.band

    def measure_block(rows: slice) -> Results:
        x = signal.read(rows)
        if measuring.within and not measuring.spectrum:
            from restropy.preprocess.path import filter_stretches

            x = filter_stretches(x, signal.lengths, signal.rate, band)
        epochs, kept = cut(x, selection.starts, selecting.samples), selection.reasons[rows] == Reason.KEPT
        if measuring.spectrum:
            return _from_spectra(epochs, kept, signal.rate, band, measuring)
        return _from_profiles(epochs, kept, measuring) if measuring.matching else _from_epochs(epochs, kept, measuring)

    if threads > 1:
        with ThreadPoolExecutor(threads) as pool:
            blocks = list(pool.map(measure_block, signal.blocks()))
    else:
        blocks = list(map(measure_block, signal.blocks()))
    return {
        name: values if name.endswith("frequencies") else np.concatenate([block[name] for block in blocks])
        for name, values in blocks[0].items()
    }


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
            results[name], results[f"n_{name}"] = _channel_means(function(epochs[kept], **parameters), kept)
    return results


def _from_profiles(epochs: Array, kept: Array, measuring: Measuring) -> Results:
    recipes = {
        name: (partial(entry.of_profile, **parameters), entry.scales(**parameters))
        for name, parameters in measuring.measures.items()
        if (entry := measure_named(name)).of_profile and entry.scales
    }
    scales = max(last for _, last in recipes.values())
    profiles, counts = _channel_means(multiscale_entropy(epochs[kept], scales, **measuring.matching or {}), kept)
    results = {}
    for name, (function, last) in recipes.items():
        results[name], results[f"n_{name}"] = function(profiles), counts[:, last - 1]
    return results


def _from_spectra(epochs: Array, kept: Array, rate: float, band: tuple[float, float], measuring: Measuring) -> Results:
    kept = kept & (np.ptp(epochs, axis=2) > 0)
    if measuring.spectrum in ("epoch", "region"):
        frequencies, each = spectral.power_spectrum(epochs[kept], rate, band)
        power = _channel_means(spectral.scaled(each), kept)[0]
    else:
        frequencies, power = spectral.mean_power_spectrum(epochs, kept, rate, band)
    results = _overview(frequencies, power)
    if measuring.spectrum in ("region", "region_scaled_last"):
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
