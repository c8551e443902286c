"""A plain FIF file's samples as they are stored. MNE first turns all into doubles, which is several times as slow."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from restropy.arrays import Array
from restropy.errors import InputError

DATA_BUFFER = 300
SAMPLE_TYPES = {2: ">i2", 3: ">i4", 4: ">f4", 16: ">i2"}
MOST_BYTES = 320_000_000  # in memory at once
BLOCK_BYTES = 4_000_000
SAMPLES_IN_CACHE = 350
_TAG = struct.Struct(">4i")  # kind, type, size, next


class Block(NamedTuple):
    """A few whole channels."""

    first: int
    samples: Array
    """Of any type. A later block may take their place in memory."""
    scales: Array
    """Each channel's positive factor to V or T."""


@dataclass(frozen=True)
class StoredSamples:
    """All that it takes to read the samples, so that a later job need not import MNE or parse the header."""

    path: str
    n_channels: int
    n_samples: int
    picks: list[int]
    scales: list[float]
    spans: list[tuple[int, int]]

    def of(self, picks: list[int], spans: list[tuple[int, int]]) -> "StoredSamples":
        return StoredSamples(self.path, self.n_channels, self.n_samples, picks, [self.scales[i] for i in picks], spans)

    def channel_blocks(self) -> Iterator[Block]:
        if not (found := _buffers(Path(self.path), self.n_channels, self.n_samples)):
            raise InputError(f"{self.path} has changed since it was opened. Run the same command again.")
        sample_type, buffers = found
        size, scales = sample_type.itemsize * self.n_samples, np.array(self.scales)
        held, rows = max(1, MOST_BYTES // size), max(1, BLOCK_BYTES // size)
        stored = np.empty((min(held, len(self.picks)), self.n_samples), sample_type.newbyteorder("="))
        for loaded in range(0, len(self.picks), held):
            picks = self.picks[loaded : loaded + held]
            self._load(sample_type, buffers, picks, stored[: len(picks)])
            for first in range(0, len(picks), rows):
                parts = [stored[first : min(first + rows, len(picks)), start:stop] for start, stop in self.spans]
                samples = parts[0] if len(parts) == 1 else np.hstack(parts)
                yield Block(loaded + first, samples, scales[loaded + first :][: len(samples)])

    def _load(self, sample_type: np.dtype, buffers: list[tuple[int, int]], picks: list[int], out: Array) -> None:
        filled, rows = 0, slice(picks[0], picks[-1] + 1) if (np.diff(picks) == 1).all() else np.array(picks)
        with Path(self.path).open("rb", buffering=0) as file:
            for offset, size in buffers:
                file.seek(offset)
                buffer = np.frombuffer(file.read(size), sample_type).reshape(-1, self.n_channels)
                for first in range(0, len(buffer), SAMPLES_IN_CACHE):
                    part = buffer[first : first + SAMPLES_IN_CACHE].astype(out.dtype)
                    out[:, filled : filled + len(part)] = part.T[rows]
                    filled += len(part)


def stored_samples(raw: Any, path: Path) -> StoredSamples | None:
    """None for anything but one file with one run of buffers. MNE's own path is absolute, and a project may move."""
    length = int(raw.n_times)
    scales = [float(channel["range"] * channel["cal"]) for channel in raw.info["chs"]]
    is_plain = len(raw.filenames) == 1 and not raw.info["comps"] and path.suffix == ".fif"
    if not (is_plain and all(0 < scale < np.inf for scale in scales) and _buffers(path, len(scales), length)):
        return None
    return StoredSamples(str(path), len(scales), length, list(range(len(scales))), scales, [(0, length)])


def _buffers(path: Path, n_channels: int, n_samples: int) -> tuple[np.dtype, list[tuple[int, int]]] | None:
    """The type of the samples, and each buffer's offset and size, if together they hold just these samples."""
    types, buffers = set(), []
    with path.open("rb", buffering=0) as file:
        while len(head := file.read(_TAG.size)) == _TAG.size:
            kind, sample_type, size, following = _TAG.unpack(head)
            if size < 0 or following > 0 or (kind == DATA_BUFFER and sample_type not in SAMPLE_TYPES):
                return None
            if kind == DATA_BUFFER:
                types.add(SAMPLE_TYPES[sample_type])
                buffers.append((file.tell(), size))
            file.seek(size, 1)
    if len(types) != 1 or sum(buffers[-1]) > path.stat().st_size:
        return None
    only = np.dtype(types.pop())
    counts, rests = np.divmod([size for _, size in buffers], only.itemsize * n_channels)
    return (only, buffers) if counts.sum() == n_samples and not rests.any() else None  # a skip leaves fewer
