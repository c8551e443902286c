"""What ingestion found in one subject's recording. Later stages read it without importing the readers."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from restropy.files.writing import PathLike, read_json, write_json


@dataclass(frozen=True)
class Inspection:
    error: str | None = None
    """Why the recording cannot be used, in which case all else is empty."""
    labels: list[str] = field(default_factory=list)
    sensor_type: str = ""
    rate: float = 0.0
    stretches: list[tuple[int, int]] = field(default_factory=list)
    origins: list[float] = field(default_factory=list)
    """Where each stretch starts, in seconds of the whole recording."""
    reference: str | None = None
    grade: int | None = None
    bad_spans: list[tuple[int, int]] = field(default_factory=list)
    defects: list[list[tuple[int, int, str]]] = field(default_factory=list)
    dead: list[bool] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    unused_sensors: list[str] = field(default_factory=list)
    """Those among `left_out` that are brain sensors of the analysed type."""
    directions: list[list[float] | None] = field(default_factory=list)
    """Unit vectors from the head's centre: x to the right, y forwards, z up."""
    mains_db: dict[str, float] = field(default_factory=dict)
    high_pass: float | None = None
    low_pass: float | None = None
    lines: list[tuple[float, float]] = field(default_factory=list)
    """The frequency and height of each narrow line."""
    file_format: str | None = None
    simulated: bool = False
    content: str | None = None
    """The same for two files that hold the same samples."""
    checksums: dict[str, str] = field(default_factory=dict)
    stored: dict[str, Any] | None = None
    """The fields of its `StoredSamples`."""

    @property
    def seconds(self) -> float:
        return self.stretches[-1][1] / self.rate


def write_inspections(inspections: dict[str, Inspection], path: PathLike) -> None:
    write_json({subject: vars(inspection) for subject, inspection in inspections.items()}, path, indent=None)


def read_inspections(paths: Iterable[PathLike]) -> dict[str, Inspection]:
    return {subject: Inspection(**found) for path in paths for subject, found in read_json(path).items()}
