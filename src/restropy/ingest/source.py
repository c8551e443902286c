"""An opened recording: what its header says, and a way to its samples."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from restropy.arrays import Array
from restropy.ingest.fif_buffers import StoredSamples

UNITS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9, "T": 1.0, "pT": 1e-12, "fT": 1e-15}
MOST_CHANNELS = 2048
LARGEST_FILE = 64_000_000_000
LARGEST_MATRIX = 2_000_000_000  # these are read whole
SIMULATED_MARK = "restropy-simulated"


@dataclass
class Source:
    rate: float
    n_samples: int
    labels: list[str]
    types: list[str]
    read: Callable[[list[int], int, int], Array]
    """(channels, start, stop) to samples in V or T."""
    files: list[Path]
    left_out: dict[str, str] = field(default_factory=dict)
    """Channels that are not among `labels`, with the reason."""
    bad: set[str] = field(default_factory=set)
    joins: list[int] = field(default_factory=list)
    """Samples that do not follow on from the one before."""
    bad_spans: list[tuple[int, int]] = field(default_factory=list)
    positions: dict[str, list[float]] = field(default_factory=dict)
    marks: list[tuple[int, int, str]] = field(default_factory=list)
    find_joins: Callable[[], list[int]] = list
    """Further joins, which take a pass over a clock or status channel."""
    stored: Callable[[], StoredSamples | None] = lambda: None
    """A quicker way than `read` to whole channels, where the file has one."""
    aliases: dict[str, str] = field(default_factory=dict)
    """Other names by which a BIDS sidecar may know the channels."""
    reference: str | None = None
    """As stated outside the labels."""
    grade: int | None = None
    """Of CTF's gradient compensation."""
    set_grade: Callable[[int], object] | None = None
    is_actively_shielded: bool = False
    mains: float | None = None
    guesses: list[str] = field(default_factory=list)
    types_are_stated: bool = False
    named_by_user: bool = False
    has_names: bool = True
    simulated: bool = False
