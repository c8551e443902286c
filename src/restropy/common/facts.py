"""What a study-level job is told about its study."""

from typing import Any

from pydantic import BaseModel, ConfigDict

from restropy.common.tasks import SubjectTask

GROUPS = ("patient", "control")
FEWEST_PER_GROUP = 3


class Message(BaseModel):
    model_config = ConfigDict(defer_build=True)


class Member(Message):
    subject: str
    group: str
    task: SubjectTask
    """With exactly one filtering and one selection."""


class Enrolment(Message):
    """Who takes part, and the rules by which channels and people drop out."""

    study: str
    members: list[Member]
    excluded: list[tuple[str, str]]
    """(subject, reason) for those who are out before any sample is read."""
    measures: list[str]
    drop_channels: list[str]
    drop_outer_ring: bool
    min_epochs: int
    min_channels: float
    stop_on_bad_recording: bool
    assumed_mains: float | None
    """The notched frequency, if nothing stated it."""


class Facts(Message):
    """What a reader must know beside the protocol."""

    study: str
    cohort: str
    protocol_name: str
    simulated: bool
    sensor_type: str
    rate: float
    samples: int
    reference: str
    notch: float | None
    diagnosis: str | None
    labels: dict[str, str]
    """How the participants table names each group."""
    cohort_settings: dict[str, Any] = {}
    overrides: list[str] = []
    warnings: list[str] = []
    guesses: list[str] = []
    reviewed: int = 0
    """How many review decisions apply."""
