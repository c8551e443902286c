"""One subject's review page. It is made before subjects meet their groups, and holds no path."""

import base64
import json
import zlib
from functools import cache
from pathlib import Path

import numpy as np

from restropy.arrays import Array
from restropy.channels import DISPLAY_UNITS
from restropy.cleaning.reviews import CLEANING_REVIEW_VERSION
from restropy.epochs.reviews import REVIEW_VERSION
from restropy.epochs.selection import Reason, Selection, cut
from restropy.files.text import guarded
from restropy.files.writing import file_name
from restropy.ingest.inspection import Inspection
from restropy.preprocess.signals import Signal
from restropy.preprocess.spatial import Decomposition

MOST_POINTS = 1_500_000  # about three bits each
LEVELS = 40  # to either side, which is a step of about one pixel on the screen
FULL_SCALE = 2.0  # in the channel's typical peak-to-peak amplitudes
SPECTRUM_SECONDS = 2


@cache
def _template() -> str:
    page, cleaning = (
        (Path(__file__).parent / "templates" / f"{name}.html").read_text(encoding="utf-8")
        for name in ("review", "cleaning")
    )
    return page.replace("@CLEANING@", cleaning)


def page_file(name: str) -> str:
    return f"{file_name(name)}.html"


def review_page(
    name: str, signal: Signal, inspection: Inspection, selection: Selection, cleaning: Decomposition | None
) -> str:
    band = signal.band
    step = max(1, -(-selection.reasons.size * selection.samples // MOST_POINTS))
    segment = min(selection.samples, 2 ** int(SPECTRUM_SECONDS * signal.rate).bit_length() // 2)
    frequencies = np.fft.rfftfreq(segment, 1 / signal.rate)
    in_band = (frequencies >= band[0]) & (frequencies <= band[1])
    traces, scales, spectra = [], [], []
    for rows in signal.blocks() if len(selection.starts) else []:
        epochs = cut(signal.read(rows), selection.starts, selection.samples)
        scale = FULL_SCALE * np.median(selection.swings[rows], axis=1)
        gains = (LEVELS / np.where(scale > 0, scale, 1))[:, np.newaxis, np.newaxis]
        levels = np.multiply(epochs, gains, out=np.empty(epochs.shape, np.float32))
        scales += scale.tolist()
        segments = levels[..., : selection.samples // segment * segment].reshape(*epochs.shape[:2], -1, segment)
        # Like its traces, a large recording's spectra are from a part of each epoch.
        spectra += _decibels(segments[:, :, :: 1 + step // 2], gains, selection.kept[rows], signal.rate, in_band)
        np.rint(levels.clip(-LEVELS, LEVELS, out=levels), out=levels)
        traces.append(_thinned(levels.astype(np.int8), step))
    content = {
        "version": REVIEW_VERSION,
        "name": name,
        "subjectCell": guarded(name),
        "channels": inspection.labels,
        "channelCells": list(map(guarded, inspection.labels)),
        "unit": DISPLAY_UNITS[inspection.sensor_type],
        "onsets": selection.onsets.round(4).tolist(),
        "duration": round(selection.duration, 4),
        "reasonNames": [reason.text for reason in Reason],
        "automatic": _encoded(selection.automatic),
        "reviewed": _encoded(selection.reasons),
        "levels": LEVELS,
        "thinned": step > 1,
        "scales": scales,
        "frequencies": frequencies[in_band].round(2).tolist(),
        "spectra": spectra,
        "band": band,
        "simulated": inspection.simulated,
        "cleaning": cleaning and json.loads(cleaning.preview.item()) | {"version": CLEANING_REVIEW_VERSION},
    }
    # Escaping "<" keeps a name such as </script> from ending the block.
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    before, _, after = _template().partition("@DATA@")
    return (
        before
        + data
        + after.replace("@TRACES@", _packed(np.concatenate(traces).ravel() if traces else np.empty(0, np.int8)))
    )


def _thinned(levels: Array, step: int) -> Array:
    """Keep the lowest and highest of every 2 × step samples, so that no spike disappears."""
    width = 2 * step
    if step == 1 or levels.shape[-1] < width:
        return levels
    used = levels.shape[-1] // width * width
    phases = np.stack([levels[..., offset:used:width] for offset in range(width)])
    low, high, rising = phases.min(axis=0), phases.max(axis=0), phases[0] <= phases[-1]
    pairs = np.stack([np.where(rising, low, high), np.where(rising, high, low)], axis=-1)
    return pairs.reshape(*levels.shape[:-1], -1)


def _decibels(segments: Array, gains: Array, kept: Array, rate: float, in_band: Array) -> list[list[float] | None]:
    window = np.hanning(segments.shape[-1]).astype(np.float32)
    transform = np.fft.rfft(segments * window, norm="ortho")[..., in_band]
    power = (transform.real**2 + transform.imag**2).mean(axis=2) * (2 / (rate * (window**2).mean() * gains**2))
    means = power.sum(axis=1, where=kept[..., np.newaxis]) / kept.sum(axis=1, keepdims=True).clip(1)
    return [(10 * np.log10(mean)).round(1).tolist() if mean.all() else None for mean in means]


def _packed(levels: Array) -> str:
    """The steps between samples, which are small, in Huffman codes that any browser unpacks."""
    packer = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
    steps = np.diff(levels, prepend=np.int8(0))
    return base64.b64encode(packer.compress(steps.data) + packer.flush()).decode()


def _encoded(values: Array) -> str:
    return base64.b64encode(values.tobytes()).decode()
