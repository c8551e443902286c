"""Filtered signals on disk, written and read a few channels at a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from restropy.arrays import Array
from restropy.files.digests import digest
from restropy.files.writing import PathLike, read_json, write_json

BLOCK_VALUES = 1_000_000


@dataclass(frozen=True)
class Signal:
    """Channels × samples of float64, with the stretches end to end."""

    path: Path
    rate: float
    band: tuple[float, float]
    labels: list[str]
    lengths: list[int]

    @classmethod
    def open(cls, folder: PathLike, subject: str) -> "Signal":
        path = signal_path(folder, subject)
        return cls(path, **read_json(path.with_suffix(".json")))

    def write(self, blocks: Iterable[Array]) -> None:
        with self.path.open("wb") as file:
            for block in blocks:
                file.write(np.ascontiguousarray(block).data)
        write_json(
            {name: value for name, value in vars(self).items() if name != "path"}, self.path.with_suffix(".json")
        )

    def blocks(self) -> list[slice]:
        rows = max(1, BLOCK_VALUES // max(sum(self.lengths), 1))
        return [slice(first, min(first + rows, len(self.labels))) for first in range(0, len(self.labels), rows)]

    def read(self, channels: slice) -> Array:
        """A view of the file, which is quicker than a copy. Changes to it stay in memory."""
        count, length = channels.stop - channels.start, sum(self.lengths)
        if not length:
            return np.empty((count, 0))
        return np.asarray(np.memmap(self.path, float, "c", 8 * channels.start * length, (count, length)))


def signal_path(folder: PathLike, subject: str) -> Path:
    return Path(folder, digest(subject))
