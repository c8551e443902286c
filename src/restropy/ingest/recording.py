"""One subject's brain sensors, from one file or several pooled."""

import re
import sys
import tempfile
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from restropy.arrays import Array
from restropy.channels import find_channel, is_scalp_site, keyed_names, site_key
from restropy.errors import InputError, NoSegment, all_problems, listed
from restropy.files.writing import PathLike
from restropy.ingest.fif_buffers import Block, StoredSamples
from restropy.ingest.formats import Part, first_file, format_of, main_file, naming, open_source
from restropy.ingest.reference import bipolar_pairs, reference_named, without_shared_suffix
from restropy.ingest.segments import marked_spans, other_states, without_type
from restropy.ingest.sensors import SENSOR_TYPES, choose_sensors, is_lettered_cap, reasons_to_leave_out
from restropy.ingest.source import Source
from restropy.settings.base import validated
from restropy.settings.cohort import Reading, Segments

IN_MEMORY_VALUES = 40_000_000
BLOCK_VALUES = 500_000


@dataclass(frozen=True)
class Recording:
    """A recording's good brain sensors."""

    data: Array
    """Sensors × samples, in V or T."""
    sampling_rate: float
    channels: list[str]
    sensor_type: str
    """eeg, mag or grad."""
    stretches: list[tuple[int, int]]
    """The (start, stop) samples of each contiguous part. Never filter or cut epochs across two."""
    left_out: dict[str, str]
    """Every other channel of the file, with the reason."""
    guesses: list[str]
    """What the file did not state and had to be guessed."""


def read_recording(
    path: PathLike, sampling_rate: float | None = None, channels: Sequence[str] | None = None, **options: Any
) -> Recording:
    """Read the brain sensors of an EEG or MEG file.

    Parameters
    ----------
    sampling_rate : float, optional
        Hz, for a file that does not state it.
    channels : list of str, optional
        For a bare matrix, its channels in order. For a file with names, exactly the channels to take.
    **options
        `sensor_type`, `unit`, `orientation`, `variable`, `segments` and `exclude_channels`, as in a cohort's settings.

    Examples
    --------
    >>> np.save("rest.npy", np.random.default_rng(0).normal(size=(1280, 2)))
    >>> read_recording("rest.npy", sampling_rate=256, channels=["O1", "O2"]).data.shape
    (2, 1280)
    """
    problems: list[str] = []
    names = channels if channels is None or isinstance(channels, str) else list(channels)
    given = {"sampling_rate": sampling_rate, "channels": names, **options}
    if (reading := validated(Reading, given, "", "read_recording", problems)) is None:
        raise all_problems(problems)
    opened = OpenRecording([path], reading)
    data = opened.read(0, opened.n_samples)
    return Recording(
        data, opened.rate, opened.stored_labels, opened.sensor_type, opened.stretches(), opened.left_out, opened.guesses
    )


class Piece(NamedTuple):
    """A span of one source."""

    source: int
    start: int
    stop: int


class OpenRecording:
    """Reads headers at once and samples on demand. The chosen spans of all parts lie end to end, with joins between."""

    def __init__(self, parts: Sequence[Part], reading: Reading) -> None:
        self._paths = paths = list(map(first_file, parts))
        self._sources = [open_source(part, reading) for part in parts]
        stored = self._sources[0].labels
        for source in self._sources:
            _rename_to_sites(source)
        self.left_out: dict[str, str] = {}
        self.guessed_not_brain: list[str] = []
        self.has_other_types = False
        self.has_names = self._sources[0].has_names
        self.guesses = list(dict.fromkeys(guess for source in self._sources for guess in source.guesses))
        chosen = [self._good_sensors(path, source, reading) for path, source in zip(paths, self._sources, strict=True)]
        first = self._sources[0]
        self.sensor_type, self.rate, self.mains = chosen[0][0], first.rate, first.mains
        for path, source, (sensor_type, _) in zip(paths, self._sources, chosen, strict=True):
            if sensor_type != self.sensor_type or abs(source.rate / self.rate - 1) > 1e-6:
                raise InputError(f"{path} and {paths[0]} differ in rate or sensor type. Choose one with 'select'.")
        common = [key for key in chosen[0][1] if all(key in picks for _, picks in chosen)]
        if not common:
            raise InputError(
                f"{listed(paths, 3)}: no good sensor is left. Check the bad channels and 'exclude_channels'."
            )
        for source, (_, picks) in zip(self._sources, chosen, strict=True):
            self.left_out |= {
                source.labels[i]: "not good in every pooled file" for key, i in picks.items() if key not in common
            }
        self._picks = [[picks[key] for key in common] for _, picks in chosen]
        self.labels = [first.labels[index] for index in self._picks[0]]
        self.positions = [first.positions.get(label) for label in self.labels]
        self.stored_labels = [stored[index] for index in self._picks[0]]
        self.pairs = (
            bipolar_pairs(self.labels) if self.sensor_type == "eeg" and not is_lettered_cap(self.labels) else []
        )
        self.reference = None
        if self.sensor_type == "eeg":
            self.reference = "bipolar" if self.pairs else reference_named(self.stored_labels, first.reference)
        self.file_format = format_of(main_file(paths[0]))
        self.grade = first.grade if self.sensor_type != "eeg" else None
        self.files = list(dict.fromkeys(file for source in self._sources for file in source.files))
        self.simulated = any(source.simulated for source in self._sources)
        self._choose_pieces(reading.segments)
        self._offsets = [0, *accumulate(piece.stop - piece.start for piece in self._pieces)]
        self.n_samples = self._offsets[-1]
        self.bad_spans = [
            (offset + max(start, piece.start) - piece.start, offset + min(stop, piece.stop) - piece.start)
            for offset, piece in zip(self._offsets, self._pieces, strict=False)
            for start, stop in self._sources[piece.source].bad_spans
            if start < piece.stop and stop > piece.start
        ]

    def _choose_pieces(self, segments: Segments) -> None:
        self._pieces: list[Piece] = []
        self.other_states: list[str] = []
        self.marks = sorted({without_type(text) for source in self._sources for *_, text in source.marks})
        allowed = round(segments.seconds * self.rate) if segments.seconds else sys.maxsize
        for index, source in enumerate(self._sources):
            for start, stop in marked_spans(source.marks, source.n_samples, self.rate, segments):
                if taken := min(stop - start, allowed):
                    self._pieces.append(Piece(index, start, start + taken))
                    allowed -= taken
            spans = [(piece.start, piece.stop) for piece in self._pieces if piece.source == index]
            self.other_states += other_states(source.marks, spans, segments)
        if not self._pieces:
            wanted = f"under a mark {' or '.join(map(repr, segments.during))}" if segments.during else "left"
            skipped = f" after skipping {segments.skip:g} s" if segments.skip else ""
            raise NoSegment(
                f"{self._paths[0]} has nothing {wanted}{skipped}. Its marks: {listed(self.marks) or 'none'}. Change"
                " 'segments'."
            )

    def seconds_into_recording(self, sample: int) -> float:
        """Counted from the start of the first part, so that reviews hold whatever `segments` chooses."""
        index = bisect_right(self._offsets, sample) - 1
        piece = self._pieces[index]
        before = sum(source.n_samples for source in self._sources[: piece.source])
        return (before + piece.start + sample - self._offsets[index]) / self.rate

    def _good_sensors(self, path: Path, source: Source, reading: Reading) -> tuple[str, dict[str, int]]:
        with naming(path):
            kind, picks, reasons, guessed = choose_sensors(source, reading)
        self.guessed_not_brain += guessed
        self.has_other_types |= any(other in SENSOR_TYPES and other != kind for other in source.types)
        excluded = {find_channel(name, source.labels) for name in reading.exclude_channels}
        for index in picks:
            if source.labels[index] in source.bad or index in excluded:
                reasons[source.labels[index]] = "listed in 'exclude_channels'" if index in excluded else "marked bad"
        self.left_out |= source.left_out | reasons
        good = [index for index in picks if source.labels[index] not in reasons]
        keys = [key for key, _ in keyed_names([source.labels[index] for index in good])]
        return kind, dict(zip(keys, good, strict=True))

    def unused_sensors(self) -> list[str]:
        """The channels that are left out although they would pass as sensors."""
        sensors = set()
        for source in self._sources:
            labels = [*source.labels, *source.left_out]
            others = reasons_to_leave_out(labels) if self.sensor_type == "eeg" else {}
            kinds = [*source.types, *("eeg" if is_scalp_site(label) else "" for label in source.left_out)]
            sensors |= {name for name, kind in zip(labels, kinds, strict=True) if kind == self.sensor_type} - set(
                others
            )
        return [label for label in self.left_out if label in sensors]

    def stretches(self, use_clock: bool = True) -> list[tuple[int, int]]:
        """Contiguous parts. Reading a clock channel takes a pass over the file, which a header check leaves out."""
        edges, joins = set(self._offsets), []
        for path, source in zip(self._paths, self._sources, strict=True):
            with naming(path):
                joins.append(source.joins + (source.find_joins() if use_clock and source.n_samples > 2 else []))
        for offset, (index, start, stop) in zip(self._offsets, self._pieces, strict=False):
            edges |= {offset + join - start for join in joins[index] if start < join < stop}
        return list(pairwise(sorted(edges)))

    def read_beside(self, kind: str) -> Array:
        """The `eog` or `ecg` channels, by type or name, that every part has."""
        pattern = {"eog": "eog|^[hv]eo|^[lr]oc$", "ecg": "e[ck]g"}[kind]
        found = [
            {
                label: index
                for index, label in enumerate(source.labels)
                if source.types[index] == kind or re.search(pattern, site_key(label))
            }
            for source in self._sources
        ]
        common = [label for label in found[0] if all(label in each for each in found)]
        return (
            self.read(0, self.n_samples, [[each[label] for label in common] for each in found])
            if common
            else np.empty((0, self.n_samples))
        )

    def read(self, start: int, stop: int, picks: list[list[int]] | None = None) -> Array:
        parts, picks = [], picks or self._picks
        for offset, piece in zip(self._offsets, self._pieces, strict=False):
            first, last = piece.start + max(start - offset, 0), min(piece.start + stop - offset, piece.stop)
            if first < last:
                with naming(self._paths[piece.source]):
                    parts.append(self._sources[piece.source].read(picks[piece.source], first, last))
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)

    @cached_property
    def stored(self) -> StoredSamples | None:
        with naming(self._paths[0]):
            whole = self._sources[0].stored() if len(self._sources) == 1 else None
        return whole.of(self._picks[0], [(piece.start, piece.stop) for piece in self._pieces]) if whole else None

    def channel_blocks(self, scratch: Path | None = None) -> Iterator[Block]:
        if self.stored:
            return self.stored.channel_blocks()
        return (Block(first, x, np.ones(len(x))) for first, x in self._read_by_channel(scratch))

    def _read_by_channel(self, scratch: Path | None) -> Iterator[tuple[int, Array]]:
        count, length = len(self.labels), self.n_samples
        rows = max(1, BLOCK_VALUES // length)
        if count * length <= IN_MEMORY_VALUES:
            data = self.read(0, length)
            yield from ((first, data[first : first + rows]) for first in range(0, count, rows))
            return
        # Files store time slice after time slice. A long one is turned round on disk, in a single pass.
        with tempfile.TemporaryFile(dir=scratch) as file:
            step = max(1, IN_MEMORY_VALUES // (4 * count))
            for start in range(0, length, step):
                for channel, samples in enumerate(self.read(start, min(start + step, length))):
                    file.seek(8 * (channel * length + start))
                    file.write(np.ascontiguousarray(samples).data)
            file.seek(0)
            for first in range(0, count, rows):
                block = np.empty((min(rows, count - first), length))
                file.readinto(block.data)
                yield first, block


def _rename_to_sites(source: Source) -> None:
    names = dict(zip(source.labels, without_shared_suffix(source.labels), strict=True))
    source.labels = [names[label] for label in source.labels]
    source.bad = {names.get(label, label) for label in source.bad}
    source.positions = {names.get(label, label): place for label, place in source.positions.items()}
