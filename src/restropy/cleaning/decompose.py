"""Clean one recording: bad channels, then independent components, then canonical ones."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from restropy.arrays import Array
from restropy.cleaning import independent, muscle
from restropy.cleaning.channels import FEWEST_CHANNELS, channel_faults
from restropy.cleaning.independent import Label
from restropy.cleaning.preview import preview
from restropy.cleaning.reviews import Choice, reviewed
from restropy.ingest.fif_buffers import Block
from restropy.ingest.formats import Part
from restropy.ingest.inspection import Inspection
from restropy.ingest.recording import OpenRecording
from restropy.jobs.frame import logged
from restropy.preprocess.downsampling import downsampled
from restropy.preprocess.filters import filter_stretches, notch
from restropy.preprocess.landmarks import as_directions
from restropy.preprocess.rates import reached_rate
from restropy.preprocess.spatial import Decomposition, subtract_average
from restropy.settings.cleaning import Cleaning
from restropy.settings.cohort import Reading
from restropy.settings.steps import Filtering

BAND = (1, 100)
LOWEST_RATE, FIT_RATE = 85, 220
SHORTEST_SECONDS = 10
MOST_VALUES = 20_000_000  # of a long recording, this much is enough to fit to
HUM_DB = 3
ARTEFACTS = ("eye", "heart", "muscle")


def clean_batch(
    files: dict[str, list[Part]],
    reading: Reading,
    inspections: dict[str, Inspection],
    settings: Cleaning,
    choices: dict[str, list[Choice]],
    scratch: Path,
) -> dict[str, Decomposition]:
    import mne

    found = {}
    # One thread sums in one order, and ICA would blow a difference in the last digit up.
    with threadpool_limits(1), mne.use_log_level("error"), warnings.catch_warnings(action="ignore"):
        for subject in logged(subject for subject in files if not inspections[subject].error):
            opened, inspection = OpenRecording(files[subject], reading), inspections[subject]
            x, rate, beside = _copy_to_fit(opened, inspection, scratch)
            decomposition = reviewed(
                decompose(x, rate, inspection, settings, beside), inspection, choices.get(subject, [])
            )
            found[subject] = replace(
                decomposition, preview=np.array(preview(x, rate, inspection, decomposition).encode())
            )
    return found


def _copy_to_fit(opened: OpenRecording, inspection: Inspection, scratch: Path) -> tuple[Array, float, dict[str, Array]]:
    """The sensors, and the EOG and ECG: at 1–100 Hz, without mains, and less what is marked bad or damaged."""
    target = opened.rate / max(1, int(opened.rate / FIT_RATE))
    rate = reached_rate(opened.rate, target)
    filtering = Filtering("recorded", None, target, (BAND[0], min(BAND[1], 0.45 * rate)))
    hums = [float(hum) for hum, height in inspection.mains_db.items() if height > HUM_DB]
    extra = {kind: np.nan_to_num(opened.read_beside(kind)) for kind in ("eog", "ecg")}
    blocks = {"sensors": opened.channel_blocks(scratch)} | {
        kind: iter([Block(0, x, np.ones(len(x)))] * bool(len(x))) for kind, x in extra.items()
    }
    counts, copies = {"sensors": len(opened.labels)} | {kind: len(x) for kind, x in extra.items()}, {}
    for kind, count in counts.items():
        x, lengths = downsampled(blocks[kind], count, inspection, filtering)
        for rows in (slice(first, first + 16) for first in range(0, count if x.size else 0, 16)):
            x[rows] = filter_stretches(x[rows], lengths, rate, filtering.band)
            for hum in hums:
                x[rows] = notch(x[rows], rate, hum)
        copies[kind] = x
    usable = np.flatnonzero(_undamaged(inspection, lengths))
    if len(usable) * len(opened.labels) > MOST_VALUES:
        usable = usable[usable // round(10 * rate) % -(-len(usable) * len(opened.labels) // MOST_VALUES) == 0]
    copies = {kind: x[:, usable] for kind, x in copies.items()}
    return copies.pop("sensors"), rate, copies


def _undamaged(inspection: Inspection, lengths: list[int]) -> Array:
    usable = np.ones(inspection.stretches[-1][1], bool)
    defects = (
        span[:2] for spans, dead in zip(inspection.defects, inspection.dead, strict=True) if not dead for span in spans
    )
    for start, stop in (*inspection.bad_spans, *defects):
        usable[start:stop] = False
    places = [
        np.linspace(start, stop - 1, length).astype(int)
        for (start, stop), length in zip(inspection.stretches, lengths, strict=True)
    ]
    return usable[np.concatenate(places)] | (usable.mean() < 0.5)


def decompose(
    x: Array, rate: float, inspection: Inspection, settings: Cleaning, beside: dict[str, Array]
) -> Decomposition:
    is_eeg, alive, notes = inspection.sensor_type == "eeg", ~np.array(inspection.dead), list[str]()
    faults = np.full(len(x), "", object)
    is_enough = x.shape[1] >= SHORTEST_SECONDS * rate and rate >= LOWEST_RATE and alive.sum() > 1
    if not is_enough:
        notes.append(f"nothing but the reference: cleaning needs {SHORTEST_SECONDS} s at {LOWEST_RATE} Hz")
    elif settings.channels:
        faults[alive] = channel_faults(x[alive], rate, is_eeg, notes)
    good = alive & (faults == "")
    subtract_average(x, good & is_eeg)
    # Each row takes a component from the good channels, whatever their reference.
    rows, labels, names = np.empty((0, good.sum())), list[Label](), list[str]()
    count, signal = independent.dimensions(x[good]) if is_enough else 0, x[good]
    if is_enough and count < independent.FEWEST_COMPONENTS and (settings.ica or settings.muscle):
        notes.append(
            f"no components: channels and samples allow {count}, and {independent.FEWEST_COMPONENTS} are needed"
        )
    elif is_enough:
        directions = as_directions(inspection.directions)[good]
        if settings.ica:
            rows, labels = _independent(signal, rate, directions, is_eeg, count, settings, beside, notes)
            names = [f"ICA {number + 1}" for number in range(count)]
        if settings.muscle:
            gone = rows[[_goes(label, settings) for label in labels]]
            rest = np.eye(len(signal)) - _mixing(signal, gone @ signal) @ gone
            further = (
                muscle.canonical_unmixing(rest @ signal, count - len(gone)) @ rest if count > len(gone) else rows[:0]
            )
            slopes = muscle.spectral_slopes(further @ signal, rate) if len(further) else np.empty(0)
            labels += [
                Label("muscle" if slope > settings.muscle_slope else "brain", "spectral slope") for slope in slopes
            ]
            rows, names = np.vstack([rows, further]), names + [f"CCA {number + 1}" for number in range(len(further))]
    unmixing = np.zeros((len(rows), len(x)))
    unmixing[:, good] = rows - rows.mean(axis=1, keepdims=True) * is_eeg
    sources, goes = unmixing @ x, np.array([_goes(label, settings) for label in labels], bool)
    # Each set of sources is regressed on every channel, so that one which a reviewer takes back is cleaned too.
    is_canonical, mixing = np.char.startswith(np.array(names, str), "CCA"), np.zeros(unmixing.T.shape)
    mixing[:, ~is_canonical] = _mixing(x, sources[~is_canonical])
    mixing[:, is_canonical] = _mixing(
        x - mixing[:, goes & ~is_canonical] @ sources[goes & ~is_canonical], sources[is_canonical]
    )
    steps = {
        "channel search": is_enough and settings.channels and alive.sum() >= FEWEST_CHANNELS,
        "independent components": (~is_canonical).any(),
        "ICLabel": any(label.method == "ICLabel" for label in labels),
        "canonical correlation": is_canonical.any(),
    }
    return Decomposition(
        faults=faults.astype(str),
        left_out=faults != "",
        is_averaged=good & is_eeg,
        mixing=mixing,
        unmixing=unmixing,
        names=np.array(names, str),
        labels=np.array([label.name for label in labels], str),
        methods=np.array([label.method for label in labels], str),
        probabilities=np.array([label.probability for label in labels], float),
        shares=(mixing[good] ** 2).sum(axis=0) * (sources**2).sum(axis=1) / max((signal**2).sum(), 1e-300),
        is_artefact=goes,
        removed=goes,
        steps=np.array([step for step, ran in steps.items() if ran], str),
        notes=np.array(notes, str),
        preview=np.array(b""),
    )


def _independent(
    x: Array,
    rate: float,
    directions: Array,
    is_eeg: bool,
    count: int,
    settings: Cleaning,
    beside: dict[str, Array],
    notes: list[str],
) -> tuple[Array, list[Label]]:
    rows, ica, raw = independent.fit_ica(x, rate, directions, count, settings.seed)
    labels = [Label("other", "none")] * count
    if is_eeg and rate >= independent.ICLABEL_RATE and np.isfinite(directions).all():
        labels = independent.iclabel(raw, ica)
    elif is_eeg:
        notes.append(f"no ICLabel: it needs {independent.ICLABEL_RATE} Hz and every channel's position")
    for row, label in independent.by_likeness(rows @ x, x, rate, directions, beside).items():
        if not _goes(labels[row], settings) and not (
            labels[row].name == "brain" and labels[row].probability >= settings.probability
        ):
            labels[row] = label
    return rows, labels


def _goes(label: Label, settings: Cleaning) -> bool:
    return label.name in ARTEFACTS and not label.probability < settings.probability


def _mixing(x: Array, sources: Array) -> Array:
    return np.linalg.solve(sources @ sources.T, sources @ x.T).T
