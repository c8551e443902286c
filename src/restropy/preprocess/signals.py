"""Filtered signals on disk, written and read a few channels at a time."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from restropy.common.arrays import Array
from restropy.common.files import read_json, write_json
from restropy.common.store import existing

BLOCK_VALUES = 500_000


@dataclass(frozen=True)
class Signal:
    """Channels × samples of float64, with the stretches end to end."""

    path: Path
    rate: float
    n_channels: int
    lengths: list[int]

    @classmethod
    def open(cls, folder: Path, key: str) -> "Signal":
        return cls(folder / key, **read_json(existing(folder / f"{key}.json")))

    def write(self, blocks: Iterable[Array]) -> None:
        with self.path.open("wb") as file:
            for block in blocks:
                file.write(np.ascontiguousarray(block).data)
        description = {"rate": self.rate, "n_channels": self.n_channels, "lengths": self.lengths}
        write_json(description, self.path.with_suffix(".json"))

    def blocks(self, values: int = BLOCK_VALUES) -> list[slice]:
        rows = max(1, values // max(sum(self.lengths), 1))
        return [slice(first, min(first + rows, self.n_channels)) for first in range(0, self.n_channels, rows)]

    def read(self, channels: slice) -> Array:
        count, length = channels.stop - channels.start, sum(self.lengths)
        return np.fromfile(self.path, count=count * length, offset=8 * channels.start * length).reshape(count, length)


def split_stretches(x: Array, lengths: list[int]) -> list[Array]:
    return [stretch for stretch in np.split(x, np.cumsum(lengths)[:-1], axis=-1) if stretch.shape[-1]]
