"""The work for one subject, as a tree: a recording, its filterings, their epoch selections, and their measurings.

Each node carries its own settings and the key of its result. Studies that agree on a node share it. No node knows
the subject's group.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from restropy.common.files import PathLike, digest, write_text
from restropy.common.store import item
from restropy.settings.cohort import Reading
from restropy.settings.signal import Spectrum


class Node(BaseModel):
    model_config = ConfigDict(defer_build=True)
    key: str


class Measuring(Node):
    """Measures that come from one pass over the epochs."""

    measures: dict[str, dict[str, Any]]
    """Names, with their parameters."""
    matching: dict[str, Any] | None = None
    """m and r, for measures of the multiscale profile."""
    spectrum: Spectrum | None = None
    within: tuple[float, float] | None = None
    """A narrower band than the filtering's."""

    @property
    def result(self) -> Path:
        return item("features", self.key, ".npz")


class Decision(BaseModel):
    """One row of an epoch review."""

    model_config = ConfigDict(defer_build=True)
    channel: str
    onset: float
    duration: float
    keep: bool
    origin: str


class Selecting(Node):
    samples: int
    reject: bool
    limit: float
    max_amplitude: float | None
    review: list[Decision]
    page_name: str | None
    """What the review page calls the subject. None where no page is needed."""
    measurings: list[Measuring] = []

    @property
    def result(self) -> Path:
        return item("epochs", self.key, ".npz")

    @property
    def page(self) -> Path:
        return item("epochs", digest(self.key, self.page_name), ".html")

    def is_done(self) -> bool:
        return self.result.exists() and (self.page_name is None or self.page.exists())


class Filtering(Node):
    reference: Literal["recorded", "average"]
    notch: float | None
    rate: float
    band: tuple[float, float]
    selectings: list[Selecting] = []

    def is_needed(self) -> bool:
        """Filtered signals are as large as the recordings, so they are kept only while something waits for them."""
        return not all(
            selecting.is_done() and all(measuring.result.exists() for measuring in selecting.measurings)
            for selecting in self.selectings
        )


class SubjectTask(Node):
    files: list[str]
    reading: Reading
    filterings: list[Filtering] = []

    @property
    def result(self) -> Path:
        return item("ingest", self.key, ".json")

    def selections(self) -> Iterator[tuple[Filtering, Selecting]]:
        return ((filtering, selecting) for filtering in self.filterings for selecting in filtering.selectings)


def load_tasks(texts: list[str]) -> list[SubjectTask]:
    return [SubjectTask.model_validate_json(text) for text in texts]


def mark_done(tasks: list[SubjectTask], path: PathLike) -> None:
    """The output by which Snakemake knows that a batch's results are in the store."""
    write_text("".join(f"{task.key}\n" for task in tasks), path)
