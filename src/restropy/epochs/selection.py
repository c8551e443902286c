"""Cut epochs, and decide for each channel which to keep."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from restropy.arrays import Array
from restropy.channels import find_channel
from restropy.epochs.nuisance import nuisance_indices
from restropy.epochs.reviews import Decision
from restropy.errors import InputError
from restropy.ingest.inspection import Inspection
from restropy.preprocess.landmarks import as_directions
from restropy.preprocess.signals import Signal
from restropy.settings.steps import Selecting

MOST_JUDGED = 3_000_000  # values
SLACK_SECONDS = 0.02
FAINTEST = 0.1  # of the typical amplitude: a loose lead gives amplifier noise, which is not quite flat


class Reason(IntEnum):
    KEPT = 0
    DEAD_CHANNEL = 1
    NON_FINITE = 2
    FLAT = 3
    CLIPPED = 4
    BAD_ANNOTATION = 5
    AMPLITUDE_LIMIT = 6
    AMPLITUDE_OUTLIER = 7
    REVIEWER = 8
    NOISY_CHANNEL = 9

    @property
    def text(self) -> str:
        return "non-finite" if self is Reason.NON_FINITE else self.name.lower().replace("_", " ")


@dataclass(frozen=True)
class Selection:
    starts: Array
    """Each epoch's first sample in the filtered signal."""
    onsets: Array
    """The same in seconds of the recording, not counting gaps."""
    duration: float
    samples: int
    automatic: Array
    """Channels × epochs of Reason, by the rule."""
    reasons: Array
    """The same after the review."""
    swings: Array
    """Channels × epochs of peak-to-peak amplitudes."""
    nuisance: Array
    """As in `nuisance.INDICES`."""

    @classmethod
    def of_arrays(cls, arrays: dict[str, Any]) -> "Selection":
        return cls(**{name: values if values.ndim else values.item() for name, values in arrays.items()})

    @property
    def kept(self) -> Array:
        return self.reasons == Reason.KEPT


def cut(x: Array, starts: Array, samples: int) -> Array:
    """Channels × epochs × samples."""
    if len(starts) and starts[-1] == (len(starts) - 1) * samples and starts[0] == 0:
        return x[:, : len(starts) * samples].reshape(len(x), -1, samples)
    if not len(starts):
        return np.empty((len(x), 0, samples))
    return sliding_window_view(x, samples, axis=1)[:, starts]


def select_epochs(
    signal: Signal, inspection: Inspection, rule: Selecting, review: Sequence[Decision] = (), noisy: Array | None = None
) -> Selection:
    starts, within_part, onsets = _epoch_grid(signal, inspection, rule.samples)
    duration = rule.samples / signal.rate
    first, last = np.round(within_part * inspection.rate), np.round((within_part + duration) * inspection.rate)
    reasons = np.zeros((len(signal.labels), len(starts)), np.uint8)

    def mark(channels: slice | int, start: int, stop: int, reason: Reason) -> None:
        reasons[channels, np.searchsorted(last, start, "right") : np.searchsorted(first, stop)] = reason

    # Later marks overwrite earlier ones, so the graver reason is the one recorded.
    for start, stop in inspection.bad_spans:
        mark(slice(None), start, stop, Reason.BAD_ANNOTATION)
    for reason in (Reason.CLIPPED, Reason.FLAT, Reason.NON_FINITE) if rule.reject else (Reason.NON_FINITE,):
        for channel, spans in enumerate(inspection.defects):
            for start, stop, _ in (span for span in spans if span[2] == reason.text):
                mark(channel, start, stop, reason)
    if noisy is not None:
        reasons[noisy] = Reason.NOISY_CHANNEL
    swings = np.vstack([np.ptp(cut(signal.read(rows), starts, rule.samples), axis=2) for rows in signal.blocks()])
    if rule.reject and len(starts):
        reasons[np.array(inspection.dead)] = Reason.DEAD_CHANNEL
        _mark_amplitudes(reasons, swings, rule)
    reviewed = _reviewed(reasons, onsets, duration, signal.labels, review, must_apply=rule.has_pages)
    nuisance = (
        _nuisance(signal, inspection, starts, rule.samples, reviewed == Reason.KEPT) if rule.has_pages else np.empty(0)
    )
    return Selection(starts, onsets, duration, rule.samples, reasons, reviewed, swings, nuisance)


def _nuisance(signal: Signal, inspection: Inspection, starts: Array, samples: int, kept: Array) -> Array:
    """In the epochs that most channels keep, since an artefact reaches those too."""
    channels = np.flatnonzero(kept.any(axis=1) & ~np.array(inspection.dead))
    usual = np.flatnonzero(2 * kept[channels].sum(axis=0) > len(channels))
    usual = usual[:: max(1, -(-len(usual) * len(channels) * samples // MOST_JUDGED))]
    epochs = np.empty((len(channels), len(usual), samples))
    for rows in signal.blocks():
        inside = (channels >= rows.start) & (channels < rows.stop)
        epochs[inside] = cut(signal.read(rows), starts[usual], samples)[channels[inside] - rows.start]
    directions = as_directions(inspection.directions)[channels]
    return nuisance_indices(epochs, signal.rate, signal.band, directions, inspection.sensor_type != "eeg")


def _epoch_grid(signal: Signal, inspection: Inspection, samples: int) -> list[Array]:
    """Each epoch's first filtered sample, and its seconds into the analysed part and into the whole recording."""
    grids, position = [], 0
    for (raw_start, _), origin, length in zip(inspection.stretches, inspection.origins, signal.lengths, strict=True):
        within = np.arange(length // samples) * samples
        grids.append(
            (position + within, raw_start / inspection.rate + within / signal.rate, origin + within / signal.rate)
        )
        position += length
    return [np.concatenate(parts) for parts in zip(*grids, strict=True)]


def _mark_amplitudes(reasons: Array, swings: Array, rule: Selecting) -> None:
    if rule.max_amplitude:
        reasons[(reasons == Reason.KEPT) & (swings > rule.max_amplitude)] = Reason.AMPLITUDE_LIMIT
    with warnings.catch_warnings(action="ignore"):  # a channel may have no epoch left
        typical = np.nanmedian(np.where(reasons == Reason.KEPT, swings, np.nan), axis=1, keepdims=True)
    outlying = (swings > rule.limit * typical) | (swings < FAINTEST * typical)
    reasons[(reasons == Reason.KEPT) & outlying] = Reason.AMPLITUDE_OUTLIER


def _reviewed(
    automatic: Array, onsets: Array, duration: float, labels: list[str], review: Sequence[Decision], must_apply: bool
) -> Array:
    """A `keep` counts for the epochs within its span, and a `reject` for all that touch it, whatever their length."""
    reasons = automatic.copy()
    for decision in sorted(review, key=lambda decision: not decision.keep):
        named = find_channel(decision.channel, labels)
        if named is None and decision.channel != "all":
            continue  # a channel that is left out anyway; planning has refused unknown ones
        start, stop = decision.onset, decision.onset + decision.duration
        if decision.keep:
            epochs = (onsets >= start - SLACK_SECONDS) & (onsets + duration <= stop + SLACK_SECONDS)
        else:
            start, stop = start + SLACK_SECONDS, max(stop - SLACK_SECONDS, start + SLACK_SECONDS)
            epochs = (onsets <= stop) & (onsets + duration > start)
        if not epochs.any() and must_apply:
            raise InputError(
                f"{decision.origin}: the span from {decision.onset:g} s holds no epoch of {duration:.3f} s. "
                "The review may be of another recording or epoch length. Remove the row, or review again."
            )
        for channel in range(len(reasons)) if named is None else [named]:
            # Non-finite samples cannot be kept, and only the cleaning's own review brings a noisy channel back.
            hit = epochs & ~np.isin(automatic[channel], (Reason.NON_FINITE, Reason.NOISY_CHANNEL))
            reasons[channel, hit] = Reason.KEPT if decision.keep else Reason.REVIEWER
    return reasons
