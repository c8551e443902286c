"""The one pass over a subject's raw samples: defects, mains noise, sensor positions and checksums."""

import hashlib
from functools import cache
from pathlib import Path

import numpy as np

from restropy.arrays import Array
from restropy.errors import InputError
from restropy.files.digests import checksum
from restropy.ingest.defects import activity, channel_defects, dead_channels
from restropy.ingest.formats import Part
from restropy.ingest.inspection import Inspection
from restropy.ingest.pass_band import MOST_CHANNELS, channel_spectrum, pass_band, window_starts
from restropy.ingest.positions import sensor_directions
from restropy.ingest.recording import OpenRecording
from restropy.jobs.frame import logged
from restropy.settings.cohort import Reading

MAINS = (50, 60)
MOST_MAINS_SEGMENTS = 20
OUTLINE_SAMPLES = 20_000


def inspect_batch(files: dict[str, list[Part]], reading: Reading, scratch: Path) -> dict[str, Inspection]:
    """A bad recording is noted as such, so that its batch goes on and the study can name all bad ones at once."""
    inspections = {}
    for subject in logged(files):
        try:
            inspections[subject] = inspect(OpenRecording(files[subject], reading), scratch)
        except InputError as error:
            # A failing disk or a lack of memory says nothing about the recording, and must not be remembered.
            if isinstance(error.__cause__, MemoryError) or getattr(error.__cause__, "errno", None):
                raise
            inspections[subject] = Inspection(error=str(error))
    return inspections


def inspect(opened: OpenRecording, scratch: Path | None = None) -> Inspection:
    defects, activities, peaks, outlines = [], [], [], []
    stretches, spectra = opened.stretches(), []
    starts, every = window_starts(stretches, opened.rate), -(-len(opened.labels) // MOST_CHANNELS)
    for first, block, scales in opened.channel_blocks(scratch):
        with np.errstate(invalid="ignore", over="ignore"):
            peaks.append(mains_peaks(block, opened.rate))
            for index, (x, scale) in enumerate(zip(block, scales, strict=True), first):
                defects.append(channel_defects(x, opened.rate))
                activities.append(activity(x) * scale)
                if starts and index % every == 0:
                    spectra.append(channel_spectrum(x, starts, opened.rate) * scale**2)
                # Rises and falls are the same in a copy with another unit, offset or channel order.
                outlines.append(np.packbits(x[:OUTLINE_SAMPLES][1:] > x[:OUTLINE_SAMPLES][:-1]).tobytes())
    dead = dead_channels(defects, activities, opened.n_samples)
    alive, (high_pass, low_pass, lines) = ~np.array(dead), pass_band(spectra)
    mains = {}
    for frequency, values in zip(MAINS, np.concatenate(peaks)[alive].T, strict=True):
        if np.isfinite(values).any():
            mains[str(frequency)] = float(np.median(values[np.isfinite(values)]))
    content = b"".join(sorted(outline for outline, is_alive in zip(outlines, alive, strict=True) if is_alive))
    return Inspection(
        labels=opened.labels,
        sensor_type=opened.sensor_type,
        rate=opened.rate,
        stretches=stretches,
        origins=[opened.seconds_into_recording(start) for start, _ in stretches],
        reference=opened.reference,
        grade=opened.grade,
        bad_spans=opened.bad_spans,
        defects=defects,
        dead=dead,
        left_out=opened.left_out,
        unused_sensors=opened.unused_sensors(),
        directions=sensor_directions(opened.labels, opened.sensor_type, opened.positions),
        mains_db=mains,
        high_pass=high_pass,
        low_pass=low_pass,
        lines=lines,
        file_format=opened.file_format,
        simulated=opened.simulated,
        content=hashlib.sha256(content).hexdigest() if content else None,
        checksums={str(file): checksum(file) for file in opened.files},
        stored=vars(opened.stored) if opened.stored else None,
    )


def mains_peaks(block: Array, rate: float) -> Array:
    """Channels × MAINS: the power within 1 Hz of the frequency over that 2 to 5 Hz away, in dB."""
    length = round(rate)
    count = block.shape[1] // max(length, 1)
    peaks = np.full((len(block), len(MAINS)), np.nan)
    if count == 0 or rate / 2 <= MAINS[0] + 1:
        return peaks
    segments = block[:, : count * length].reshape(len(block), count, length)[:, :: -(-count // MOST_MAINS_SEGMENTS)]
    centred = segments.astype(float).reshape(-1, length)
    centred -= centred.mean(axis=1, keepdims=True)
    centred[~np.isfinite(centred[:, 0])] = 0
    frequencies, waves = _waves_near_mains(rate)
    power = (np.abs((centred @ waves).view(complex)) ** 2).reshape(len(block), -1, len(frequencies)).mean(axis=1)
    for column, frequency in enumerate(MAINS):
        if frequency + 1 < rate / 2:
            away = np.abs(frequencies - frequency)
            with np.errstate(divide="ignore"):
                ratio = power[:, away <= 1.2].mean(axis=1) / power[:, (away > 1.8) & (away <= 5.2)].mean(axis=1)
                peaks[:, column] = 10 * np.log10(ratio)
    return peaks


@cache
def _waves_near_mains(rate: float) -> tuple[Array, Array]:
    """The few bins that matter, and their windowed cosines and sines. An FFT of a second's length is often slow."""
    frequencies, time = np.fft.rfftfreq(round(rate), 1 / rate), np.arange(round(rate)) / rate
    near = frequencies[(frequencies > min(MAINS) - 6) & (frequencies < max(MAINS) + 6)]
    return near, (np.exp(2j * np.pi * np.outer(time, near)) * np.c_[np.hanning(len(time))]).view(float)
